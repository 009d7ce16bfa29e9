"""Writes a plant's setpoints with all that goes with them, and keeps them in force."""

import asyncio
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

from ccgd.adapters.modbus import values
from ccgd.adapters.modbus.bus import Bus
from ccgd.adapters.modbus.pdu import Failure, Outcome, Span, read_request, write_request
from ccgd.adapters.modbus.reading import Reader, factor_in
from ccgd.adapters.modbus.settings import Register, width
from ccgd.adapters.modbus.unit import Rank, Request, Unit
from ccgd.adapters.vocabulary import Done

_REFRESHES_A_REVERT = 3
_WATCHDOG_WRAP = 0x7FFF  # fits every type


@dataclass(slots=True, eq=False)
class _Setting:
    """One value on its way to a plant, or held by it."""

    signal: str
    register: Register
    value: float
    rank: Rank
    done: Done
    steps: list[tuple[Span, bytes]] = field(default_factory=list)
    expected: dict[Span, bytes] = field(default_factory=dict)
    request: Request | None = None
    refresh: asyncio.TimerHandle | None = None
    held: bool = False


class Writer:
    """Serves one spell of a unit's answering. After `close` it writes nothing more."""

    def __init__(
        self,
        bus: Bus,
        unit: Unit,
        signals: Mapping[str, Register],
        forgot: Callable[[str, str], None],
        rated_mw: float,
    ) -> None:
        self._bus = bus
        self._unit = unit
        self._signals = signals
        self._forgot = forgot
        self._rated_mw = rated_mw
        self._latest: dict[str, _Setting] = {}
        self._watchdog: asyncio.TimerHandle | None = None
        self._closed = False
        if "watchdog" in signals:
            self._feed_watchdog(1)

    def close(self) -> None:
        self._closed = True
        if self._watchdog:
            self._watchdog.cancel()
        for signal in list(self._latest):
            self._drop(signal)

    def write(self, signal: str, value: float, done: Done, urgent: bool) -> None:
        self._drop(signal)
        register = self._signals[signal]
        setting = _Setting(signal, register, value, Rank.URGENT if urgent else Rank.ORDER, done)
        self._latest[signal] = setting
        if span := values.factor_span(register):
            self._ask(setting, read_request(span), partial(self._factor_read, setting, span), False)
        elif problem := self._begin(setting, 1.0, first=False):
            asyncio.get_running_loop().call_soon(done, problem)

    def expedite(self, signal: str) -> None:
        """A request that has gone must be waited out, or the two could land in either order."""
        if (setting := self._latest.get(signal)) and setting.request and not setting.held:
            setting.rank = setting.request.rank = Rank.URGENT

    def _drop(self, signal: str) -> None:
        """Cease to refresh and to check a value."""
        setting = self._latest.pop(signal, None)
        if setting and setting.held:
            setting.held = False
            if setting.refresh:
                setting.refresh.cancel()
            if setting.request:
                self._bus.withdraw(setting.request)

    def _ask(
        self, setting: _Setting, pdu: bytes, ended: Callable[[Outcome], None], first: bool
    ) -> None:
        setting.request = Request(self._unit, pdu, setting.rank, ended)
        self._bus.ask(setting.request, first)

    def _factor_read(self, setting: _Setting, span: Span, outcome: Outcome) -> None:
        try:
            factor = factor_in(setting.register, {span: outcome})
        except ValueError as error:
            setting.done(str(error))
            return
        assert isinstance(outcome, bytes)
        setting.expected[span] = outcome
        if problem := self._begin(setting, factor, first=True):
            setting.done(problem)

    def _begin(self, setting: _Setting, factor: float, first: bool) -> str | None:
        """The timer goes first and the enables last, so no stale value is ever put in force."""
        register = setting.register
        try:
            words = values.encode(register, setting.value, factor)
        except ValueError as error:
            return str(error)
        setting.steps = [(values.span_of(register), words)]
        unlimited = setting.signal == "p_limit" and setting.value >= self._rated_mw
        for enable in register.enable:
            raw = enable.at_full_power if unlimited else None
            span = Span(enable.table, enable.address, 1)
            setting.steps.append(
                (span, values.pack(enable.value if raw is None else raw, "uint16"))
            )
        setting.expected.update(setting.steps)
        # Not read back, since many devices count down in this very register.
        if (revert := register.revert) and revert.address is not None:
            span = Span("holding", revert.address, width(revert.type))
            seconds = values.pack(revert.seconds, revert.type, register.word_order)
            setting.steps.insert(0, (span, seconds))
        self._step(setting, 0, first)
        return None

    def _step(self, setting: _Setting, index: int, first: bool) -> None:
        pdu = self._write_request(*setting.steps[index])
        self._ask(setting, pdu, partial(self._stepped, setting, index), first)

    def _write_request(self, span: Span, words: bytes) -> bytes:
        return write_request(span.table, span.address, words, self._unit.settings.write_function)

    def _stepped(self, setting: _Setting, index: int, outcome: Outcome) -> None:
        refreshing = setting.rank is Rank.UPKEEP
        if refreshing and not setting.held:
            return
        if isinstance(outcome, Failure):
            problem = f"{setting.steps[index][0]}: {outcome.reason}"
            if refreshing:
                self._lost(setting, f"its revert timer could not be refreshed: {problem}")
            else:
                setting.done(problem)
        elif index + 1 < len(setting.steps):
            self._step(setting, index + 1, first=True)
        else:
            self._hold(setting)
            if not refreshing:
                setting.done(None)

    def _hold(self, setting: _Setting) -> None:
        setting.held = True
        setting.rank = Rank.UPKEEP
        revert = setting.register.revert
        if revert and revert.seconds:
            setting.refresh = asyncio.get_running_loop().call_later(
                revert.seconds / _REFRESHES_A_REVERT, self._step, setting, 0, False
            )

    def _lost(self, setting: _Setting, detail: str) -> None:
        self._drop(setting.signal)
        self._forgot(setting.signal, detail)

    async def read_back(self) -> None:
        """Check what the plant confirmed. What cannot be read is not judged. Raises Silent."""
        held = [each for each in self._latest.values() if each.held and each.register.read_back]
        spans = (span for setting in held for span in setting.expected)
        reader = Reader(spans, self._unit.settings.max_block, max_hole=0)
        found = await reader.read(self._bus, self._unit)
        for setting in held:
            for span, words in setting.expected.items():
                now = found[span]
                if setting.held and isinstance(now, bytes) and now != words:
                    self._lost(setting, f"{span} holds {now.hex(' ', 2)}, not {words.hex(' ', 2)}")

    def _feed_watchdog(self, count: int) -> None:
        register = self._signals["watchdog"]
        raw = count % 2 if register.type == "bool" else (count - 1) % _WATCHDOG_WRAP + 1
        words = values.pack(raw, register.type, register.word_order)
        pdu = self._write_request(values.span_of(register), words)
        self._bus.ask(Request(self._unit, pdu, Rank.UPKEEP, partial(self._watchdog_fed, count)))

    def _watchdog_fed(self, count: int, outcome: Outcome) -> None:
        if not self._closed:
            self._watchdog = asyncio.get_running_loop().call_later(
                self._unit.settings.watchdog_s, self._feed_watchdog, count + 1
            )
