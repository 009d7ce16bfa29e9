"""Writes a plant's commands, keeps those with a revert timer in force, and feeds its watchdog."""

import asyncio
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from ccgd.adapters.modbus import reasons, values
from ccgd.adapters.modbus.blocks import read_blocks
from ccgd.adapters.modbus.bus import Bus
from ccgd.adapters.modbus.exchange import Exchange, Steps
from ccgd.adapters.modbus.setpoint import Setpoint, deliver, held_value, state_blocks
from ccgd.adapters.modbus.settings import Register
from ccgd.adapters.modbus.unit import Rank, Unit
from ccgd.adapters.modbus.word_writes import write_words
from ccgd.adapters.reasons import Withdrawn
from ccgd.adapters.vocabulary import Done, Failure
from ccgd.reason import Reason
from ccgd.signals import CAPACITIES, POWER_LIMITS, Signal

_REFRESHES_A_REVERT = 3
_ASK_AGAIN_S = 0.1
_WATCHDOG_WRAP = 0x7FFF  # fits every type
_ROUNDING = 0.005
"""Of maximum power, or of a voltage: what a device may round away, or else one step."""


@dataclass(slots=True, eq=False)
class _Write:
    setpoint: Setpoint[Signal]
    done: Done
    sent: Callable[[], None] | None
    exchange: Exchange[Failure | None] | None = None
    left: bool = False
    over: bool = False


class Writer:
    """Writes only between `open` and `close`, while the unit answers."""

    def __init__(
        self,
        unit: Unit,
        rated_mw: float,
        forgot: Callable[[Signal, Reason], None],
        check: Callable[[], None],
        may_repeat: Callable[[Signal], bool],
    ) -> None:
        self._may_repeat = may_repeat
        self._unit, self._rated_mw, self._forgot, self._check = unit, rated_mw, forgot, check
        self._bus: Bus | None = None
        self.outstanding: dict[Signal, _Write] = {}
        self.written: dict[Signal, Setpoint[Signal]] = {}
        """The latest value of each signal that has left, confirmed or not."""
        self.ended: Counter[Signal] = Counter()
        """How many writes of each signal have ended."""
        self._refreshed: dict[Signal, Setpoint[Signal]] = {}
        self._upkeep: dict[Signal, asyncio.TimerHandle | Exchange[Failure | None]] = {}

    def open(self, bus: Bus, signals: Mapping[str, Register]) -> None:
        self._bus = bus
        for signal, setpoint in list(self._refreshed.items()):
            if setpoint.register == signals.get(signal) and setpoint.register.read_back:
                self._refresh(setpoint)
            else:
                del self._refreshed[signal]
        if Signal.WATCHDOG in signals:
            self._feed_watchdog(signals[Signal.WATCHDOG], 1)

    def close(self) -> None:
        self._bus = None
        while self._upkeep:
            self._upkeep.popitem()[1].cancel()

    def write(
        self,
        signal: Signal,
        register: Register,
        value: float,
        done: Done,
        urgent: bool,
        sent: Callable[[], None] | None,
    ) -> None:
        assert self._bus
        self._refreshed.pop(signal, None)
        if upkeep := self._upkeep.pop(signal, None):
            upkeep.cancel()
        unlimited = signal is Signal.P_LIMIT and value >= self._rated_mw
        write = _Write(Setpoint(signal, register, value, unlimited), done, sent)
        if former := self.written.get(signal):
            write.setpoint.in_spite_of_timers = former.in_spite_of_timers
        self.outstanding[signal] = write
        steps = deliver(self._unit, write.setpoint, partial(self._left, write))
        rank, ended = Rank.URGENT if urgent else Rank.ORDER, partial(self._end, write)
        write.exchange = Exchange(
            self._bus, self._unit, rank, steps, ended, lambda why: ended(Failure(why))
        )
        write.exchange.start()

    def withdraw(self, signal: Signal) -> None:
        write = self.outstanding.get(signal)
        if write is None or write.exchange is None:
            return
        exchange, write.exchange = write.exchange, None
        if write.left:
            exchange.stop_waiting()
        else:
            exchange.cancel()
            failure = Failure(Withdrawn())
            asyncio.get_running_loop().call_soon(self._end, write, failure)

    def _left(self, write: _Write) -> None:
        if not write.left:
            write.left = True
            self.written[write.setpoint.signal] = write.setpoint
            if write.sent:
                write.sent()

    def _end(self, write: _Write, failure: Failure | None) -> None:
        if write.over:
            return
        write.over, signal = True, write.setpoint.signal
        self.ended[signal] += 1
        if self.outstanding.get(signal) is write:
            del self.outstanding[signal]
            if failure is None:
                self._refresh_later(write.setpoint)
        write.done(failure)

    # Revert timers

    def _refresh_later(self, setpoint: Setpoint[Signal]) -> None:
        if (revert := setpoint.register.revert) and revert.seconds:
            self._refreshed[setpoint.signal] = setpoint
            self._upkeep[setpoint.signal] = asyncio.get_running_loop().call_later(
                revert.seconds / _REFRESHES_A_REVERT, self._refresh, setpoint
            )

    def _refresh(self, setpoint: Setpoint[Signal], waited_s: float = 0.0) -> None:
        ended, revert = partial(self._refresh_ended, setpoint), setpoint.register.revert
        if self._may_repeat(setpoint.signal):
            self._keep_up(setpoint.signal, self._refresh_steps(setpoint), ended)
        elif revert and waited_s < revert.seconds / _REFRESHES_A_REVERT:
            self._upkeep[setpoint.signal] = asyncio.get_running_loop().call_later(
                _ASK_AGAIN_S, self._refresh, setpoint, waited_s + _ASK_AGAIN_S
            )
        else:
            ended(Failure(Withdrawn()))

    def _refresh_steps(self, setpoint: Setpoint[Signal]) -> Steps[Failure | None]:
        """What somebody else has set at the plant is never overwritten."""
        register = setpoint.register
        if register.read_back:
            blocks = state_blocks(register)
            found = yield from read_blocks(blocks, self._unit.settings.max_block, retry=False)
            held = held_value(register, found, setpoint)
            if held is not None and abs(held - setpoint.value) > self._rounding(setpoint):
                del self._refreshed[setpoint.signal]
                self._check()
                return None
        return (yield from deliver(self._unit, setpoint, None, refresh=True))

    def _rounding(self, setpoint: Setpoint[Signal]) -> float:
        register = setpoint.register
        if setpoint.signal not in (
            *POWER_LIMITS,
            *CAPACITIES,
            Signal.Q_SETPOINT,
            Signal.U_SETPOINT,
        ):
            return 0.0
        whole = setpoint.value if setpoint.signal is Signal.U_SETPOINT else self._rated_mw
        step = 0.0 if register.type.startswith("float") else register.scale * setpoint.factor
        return max(_ROUNDING * whole, abs(step))

    def _refresh_ended(self, setpoint: Setpoint[Signal], failure: Failure | None) -> None:
        if self._refreshed.pop(setpoint.signal, None) is None:
            return
        if failure:
            self._forgot(setpoint.signal, reasons.RevertNotRefreshed(failure.reason))
        else:
            self._refresh_later(setpoint)

    # The watchdog

    def _feed_watchdog(self, register: Register, count: int) -> None:
        def steps() -> Steps[Failure | None]:
            raw = count % 2 if register.type == "bool" else (count - 1) % _WATCHDOG_WRAP + 1
            words, span = (
                values.pack(raw, register.type, register.word_order),
                values.span_of(register),
            )
            yield from write_words(self._unit, Signal.WATCHDOG, register, span, words)
            return None

        def fed(_: Failure | None) -> None:
            self._upkeep[Signal.WATCHDOG] = asyncio.get_running_loop().call_later(
                self._unit.settings.watchdog_s, self._feed_watchdog, register, count + 1
            )

        if self._may_repeat(Signal.WATCHDOG):
            self._keep_up(Signal.WATCHDOG, steps(), fed)
        else:
            self._upkeep[Signal.WATCHDOG] = asyncio.get_running_loop().call_later(
                _ASK_AGAIN_S, self._feed_watchdog, register, count
            )

    def _keep_up(
        self, signal: Signal, steps: Steps[Failure | None], ended: Callable[[Failure | None], None]
    ) -> None:
        assert self._bus
        exchange = self._upkeep[signal] = Exchange(self._bus, self._unit, Rank.UPKEEP, steps, ended)
        exchange.start()
