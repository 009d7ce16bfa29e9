"""Reads a set of signals in few requests, so that none waits for another's trouble."""

from collections import deque
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import partial
from time import monotonic

from ccgd.adapters.modbus.blocks import Block, Found, read_blocks
from ccgd.adapters.modbus.bus import Bus
from ccgd.adapters.modbus.exchange import Exchange
from ccgd.adapters.modbus.pdu import RequestFailure
from ccgd.adapters.modbus.unit import Rank, Unit

Wanted = Mapping[str, list[Block]]

_LONGEST_REST_S = 10.0
_FIRST_REJOIN_S = 10.0


@dataclass(slots=True, eq=False)
class Batch:
    """Signals that are read together: several in one block, or one in any number."""

    signals: list[str]
    blocks: list[Block]
    busy: bool = False
    failed: bool = False
    silences: int = 0
    rest_until_s: float = 0.0


@dataclass(slots=True)
class _Round:
    ended: Callable[[], None] | None
    awaited: int = 1

    def one_less(self) -> None:
        self.awaited -= 1
        if not self.awaited and self.ended:
            self.ended()


def plan_batches(wanted: Wanted, max_block: int, max_hole: int) -> list[Batch]:
    """Batches, and the signals in each, keep the order of `wanted`."""
    order = list(wanted)
    batches = [Batch([name], blocks) for name, blocks in wanted.items() if len(blocks) > 1]
    last: Batch | None = None
    for name in sorted((n for n in order if len(wanted[n]) == 1), key=lambda n: wanted[n][0].span):
        (block,) = wanted[name]
        if last and _joins(last.blocks[0], block, max_block, max_hole):
            last.signals = sorted([*last.signals, name], key=order.index)
            last.blocks = [Block(last.blocks[0].parts + block.parts, block.gapless)]
        else:
            last = Batch([name], [block])
            batches.append(last)
    return sorted(batches, key=lambda batch: order.index(batch.signals[0]))


def _joins(one: Block, later: Block, max_block: int, max_hole: int) -> bool:
    return (
        one.span.table == later.span.table
        and (later.span.address - one.span.end <= max_hole or (one.gapless and later.gapless))
        and max(one.span.end, later.span.end) - one.span.address <= max_block
    )


class Reader:
    """Serves one spell of a unit's answering.

    A block that fails is read signal by signal, and whole again later, ever more rarely. A signal
    that goes unanswered is tried ever more rarely too, and no round waits for it.
    """

    def __init__(
        self, bus: Bus, unit: Unit, wanted: Wanted, got: Callable[[str, Found], None]
    ) -> None:
        self._bus, self._unit, self._wanted, self._got = bus, unit, wanted, got
        self._batches = self._plan()
        self._rejoin_s: float | None = None
        self._rejoin_after_s = _FIRST_REJOIN_S

    def _plan(self) -> list[Batch]:
        settings = self._unit.settings
        return plan_batches(self._wanted, settings.max_block, settings.max_hole)

    def read(
        self, ended: Callable[[], None] | None = None, only: Collection[str] | None = None
    ) -> None:
        """Begin a round. `ended` is not called if the unit is lost first."""
        now_s = monotonic()
        rejoin = self._rejoin_s is not None and self._rejoin_s < now_s
        if rejoin and not any(batch.busy or batch.failed for batch in self._batches):
            self._batches, self._rejoin_s = self._plan(), None
            self._rejoin_after_s *= 2
        this = _Round(ended)
        for batch in self._batches:
            needed = only is None or any(name in only for name in batch.signals)
            if needed and not batch.busy and batch.rest_until_s <= now_s:
                self._ask(batch, None if batch.silences else this, retry=not batch.silences)
        this.one_less()

    def _ask(self, batch: Batch, this: _Round | None, retry: bool, first: bool = False) -> None:
        batch.busy = True
        if this:
            this.awaited += 1
        if len(batch.signals) > 1:
            steps = batch.blocks[0].whole(retry=False)
        else:
            steps = read_blocks(batch.blocks, self._unit.settings.max_block, retry)
        ended = partial(self._ended, batch, this)
        Exchange(self._bus, self._unit, Rank.READ, steps, ended).start(first)

    def _ended(self, batch: Batch, this: _Round | None, found: Found) -> None:
        failures = [each for each in found.values() if isinstance(each, RequestFailure)]
        batch.busy, batch.failed = False, bool(failures)
        if failures and len(batch.signals) > 1 and not failures[0].busy:
            self._split(batch, this, retry=failures[0].answered)
        else:
            if all(failure.answered for failure in failures):
                batch.silences = 0
            else:
                batch.rest_until_s = monotonic() + min(batch.silences, _LONGEST_REST_S)
                batch.silences += 1
            for name in batch.signals:
                self._got(name, found)
        if this:
            this.one_less()

    def _split(self, batch: Batch, this: _Round | None, retry: bool) -> None:
        parts = [Batch([name], self._wanted[name]) for name in batch.signals]
        at = self._batches.index(batch)
        self._batches = [*self._batches[:at], *parts, *self._batches[at + 1 :]]
        self._rejoin_s = monotonic() + self._rejoin_after_s
        for part in reversed(parts):
            self._ask(part, this, retry, first=True)


class ReaderInTurn(Reader):
    """Queues one request at a time, so that however many it has, a P waits for only one.

    It does not tell of the end of a round.
    """

    def __init__(
        self, bus: Bus, unit: Unit, wanted: Wanted, got: Callable[[str, Found], None]
    ) -> None:
        super().__init__(bus, unit, wanted, got)
        self._turns: deque[tuple[Batch, bool]] = deque()
        self._asked: Batch | None = None

    def _ask(self, batch: Batch, this: _Round | None, retry: bool, first: bool = False) -> None:
        if batch.silences:  # The others would wait out its time-out.
            super()._ask(batch, this, retry)
            return
        batch.busy = True
        self._turns.append((batch, retry))
        self._next()

    def _ended(self, batch: Batch, this: _Round | None, found: Found) -> None:
        super()._ended(batch, this, found)
        if batch is self._asked:
            self._asked = None
            self._next()

    def _next(self) -> None:
        if self._asked is None and self._turns:
            self._asked, retry = self._turns.popleft()
            super()._ask(self._asked, None, retry)
