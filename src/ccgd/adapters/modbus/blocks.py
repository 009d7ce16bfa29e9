"""Reads registers that belong together from one reply, and makes values of them."""

from collections.abc import Iterable, Mapping, Sequence

from ccgd.adapters.modbus import reasons, values
from ccgd.adapters.modbus.exchange import Step, Steps, again_while_busy
from ccgd.adapters.modbus.pdu import Outcome, RequestFailure, read_request
from ccgd.adapters.modbus.settings import Register
from ccgd.adapters.modbus.span import Span
from ccgd.adapters.modbus.values import Unusable

Found = Mapping[Span, Outcome]


class Block:
    """Parts of one table, and the one read that covers them."""

    def __init__(self, parts: Iterable[Span], gapless: bool = False) -> None:
        self.parts = tuple(dict.fromkeys(parts))
        self.gapless = gapless
        """The registers between the parts exist too, as in a SunSpec map."""
        start = min(part.address for part in self.parts)
        self.span = Span(self.parts[0].table, start, max(p.end for p in self.parts) - start)
        self.apart = False
        """The device gives the parts, and not the whole."""
        self._request = read_request(self.span)

    def whole(self, retry: bool = True) -> Steps[Found]:
        outcome = yield from _read(self._request, retry)
        if isinstance(outcome, RequestFailure):
            return dict.fromkeys(self.parts, outcome)
        return self.cut(outcome)

    def cut(self, words: bytes) -> dict[Span, Outcome]:
        start = self.span.address
        return {p: words[2 * (p.address - start) : 2 * (p.end - start)] for p in self.parts}

    def read(self, max_block: int, retry: bool = True) -> Steps[Found]:
        """Where the whole cannot be had, the first part is read before and after the others.

        That part is the scale factor, and must be the same both times.
        """
        if len(self.parts) == 1 or not (self.apart or self.span.size > max_block):
            found = yield from self.whole(retry)
            failure = found[self.parts[0]]
            if len(self.parts) == 1 or not isinstance(failure, RequestFailure):
                return found
            if failure.busy or (self.gapless and not failure.lasting):
                return found
        each: dict[Span, Outcome] = {}
        for part in self.parts:
            each[part] = yield from _read(read_request(part), retry)
        self.apart |= all(isinstance(outcome, bytes) for outcome in each.values())
        first = self.parts[0]
        if isinstance(each[first], bytes):
            again = yield from _read(read_request(first), retry)
            if again != each[first]:
                changed = RequestFailure(reasons.ScaleFactorChanged(), answered=True)
                each[first] = changed if isinstance(again, bytes) else again
        return each


def _read(request: bytes, retry: bool) -> Steps[Outcome]:
    outcome = yield Step(request)
    if retry and isinstance(outcome, RequestFailure) and not (outcome.lasting or outcome.busy):
        outcome = yield Step(request)
    return (yield from again_while_busy(Step(request), outcome))


def blocks_of(register: Register, companions: Sequence[Span] = ()) -> list[Block]:
    """A value with its scale factor, and the registers that are written along with it."""
    own = [span for span in (values.factor_span(register), values.span_of(register)) if span]
    if register.sunspec:
        return [Block([*own, *companions], gapless=True)]
    return [Block(own), *(Block([span]) for span in companions)]


def read_blocks(blocks: Iterable[Block], max_block: int, retry: bool = True) -> Steps[Found]:
    found: dict[Span, Outcome] = {}
    for block in blocks:
        found.update((yield from block.read(max_block, retry)))
    return found


def words_at(span: Span, found: Found) -> bytes:
    """Raises Unusable."""
    outcome = found[span]
    if isinstance(outcome, RequestFailure):
        raise Unusable(reasons.AtRegister(str(span), outcome.reason))
    return outcome


def factor_in(register: Register, found: Found) -> float:
    """Raises Unusable."""
    span = values.factor_span(register)
    return values.factor_of(words_at(span, found)) if span else 1.0


def value_in(register: Register, found: Found) -> float:
    """Raises Unusable."""
    words = words_at(values.span_of(register), found)
    return values.decode(register, words, factor_in(register, found))
