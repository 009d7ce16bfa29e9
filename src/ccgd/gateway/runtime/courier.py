"""Brings one plant to what its standing orders demand, and keeps it there.

The courier never queues values. It compares what is wanted with what the plant has confirmed,
and has at most one write a signal under way, so a replaced order cannot follow its successor.
"""

import math
import time
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from ccgd.adapters.vocabulary import PlantLink
from ccgd.gateway.journal.events import Kind
from ccgd.gateway.runtime.alarms import Alarms, Code
from ccgd.gateway.runtime.orders import Part, Tracker
from ccgd.gateway.runtime.recorder import Recorder
from ccgd.gateway.services import demands, srap
from ccgd.gateway.site.model import Plant, Rules
from ccgd.gateway.site.signals import ACTIVATIONS, VOLTAGE_ORDERS

_FIRST_RETRY_S = 0.1
_LONGEST_RETRY_S = 2.0
_STEERING_RECORD_S = 60.0


@dataclass(slots=True)
class Steering:
    """A regulator's say over the plant's voltage signals, in place of the orders themselves."""

    values: Mapping[str, float]
    carriers: Mapping[str, str]
    """By order signal, the plant's signal that carries it. The gateway holds any other."""


@dataclass(slots=True, eq=False)
class _Write:
    value: float
    parts: list[Part]


@dataclass(slots=True, frozen=True)
class Destination:
    """The plant as the site describes it, and the way to it."""

    plant: Plant
    rules: Rules
    mapped: frozenset[str]
    link: PlantLink
    highest_limit_mw: float


class Courier:
    def __init__(
        self, to: Destination, tracker: Tracker, recorder: Recorder, alarms: Alarms
    ) -> None:
        self.to = to
        self.standing: dict[str, Part] = {}
        self.steering: Steering | None = None
        self.up = False
        self.active_s: dict[str, float] = {}
        """When each activation last began; repeating one does not move that."""
        self._tracker, self._recorder, self._alarms = tracker, recorder, alarms
        self._orders: dict[str, float] = {}
        self._open: list[Part] = []
        self._held: dict[str, float] = {}
        self._writes: dict[str, _Write] = {}
        self._retries: dict[str, tuple[float, float]] = {}
        self._why: dict[str, str] = {}
        self._ceiling_mw = math.inf
        self._steering_recorded_s = -math.inf
        self._at_rest = True

    # What the rest of the gateway tells it

    def take(self, part: Part) -> None:
        """Make an order stand. Call `advance` next."""
        order = part.order
        for old in [old for old in self._open if old.order.signal == order.signal]:
            # A repeat of an order that is still in time shares the repeat's fate.
            if old.order.value != order.value or old.overdue:
                self._supersede(old, order.id)
        if order.signal in ACTIVATIONS and not (order.value and self._orders.get(order.signal)):
            self.active_s[order.signal] = order.arrived_s
        self.standing[order.signal] = part
        self._orders[order.signal] = order.value
        if part.open:
            self._open.append(part)
            self._retries.clear()
        elif srap.is_activation(order.signal, order.value) and not part.withheld:
            # The plant had it before this start, and must not be stepped up again.
            self._ceiling_mw = self.to.plant.srap.final_mw
        if order.signal == "test_mode" and part.open:
            self._reopen_withheld()

    def drop(self, signal: str, successor: str | None) -> None:
        """No order for this signal is this plant's any longer."""
        for old in [old for old in self._open if old.order.signal == signal]:
            self._open.remove(old)
            old.successor = successor
            self._tracker.replaced(old)
        self.standing.pop(signal, None)
        self._orders.pop(signal, None)
        self._review_overdue()

    def resume(self) -> None:
        """Go on from the orders taken at a start or a reload."""
        self._reopen_withheld()
        for part in self.standing.values():
            if part.open:
                continue
            if self._carrier(part.order.signal) is None:
                self._settle(part)
            else:
                self._tracker.restored(part)
        self._review_overdue()
        self.advance()

    def redirect(self, to: Destination) -> None:
        if to.link is not self.to.link:
            self.up = False
            self._held.clear()
            for signal, write in list(self._writes.items()):
                self._finished(signal, write, "the link was replaced by a reload")
        self.to = to

    def link_changed(self, up: bool) -> None:
        self.up = up
        self.rewrite("the link came up")

    def rewrite(self, why: str) -> None:
        self._held.clear()
        self._retries.clear()
        self._why = dict.fromkeys(self._wanted(time.monotonic()), why)
        self.advance()

    def forgot(self, signal: str, detail: str) -> None:
        if self._held.pop(signal, None) is None or signal in self._writes:
            return
        self._why[signal] = f"the plant forgot it: {detail}"
        self._alarms.set(Code.ORDER_FORGOTTEN, self.to.plant.name, f"{signal}: {detail}")
        for part in self.standing.values():
            if self._carrier(part.order.signal) == signal:
                self._tracker.doubted(part)
        self.advance()

    def tick(self) -> None:
        if not self._at_rest:
            self.advance()

    # Its own work

    def advance(self) -> None:
        """Write whatever is owed and may go now."""
        now_s = time.monotonic()
        self._settle_uncarried()
        wanted = self._wanted(now_s)
        asked = {self._carrier(part.order.signal) for part in self._open}
        unsettled = [s for s, value in wanted.items() if self._held.get(s) != value or s in asked]
        stepping = self.to.plant.srap.final_mw < self._ceiling_mw < math.inf
        self._at_rest = not (self._open or stepping or (unsettled and self.up))
        if not self.up:
            self._await_link(now_s)
            return
        owed = [
            signal
            for signal in unsettled
            if signal not in self._writes and self._retries.get(signal, (0, 0))[0] <= now_s
        ]
        if owed:
            for signal, urgent in demands.sequence(
                wanted, self._orders, self.to.mapped, owed, unsettled
            ):
                self._write(signal, wanted[signal], urgent)

    def _wanted(self, now_s: float) -> dict[str, float]:
        plant, orders = self.to.plant, self._orders
        active = [] if demands.withholds(orders, self.to.mapped) else srap.activations(orders)
        if not active:
            self._ceiling_mw = math.inf
        for signal in active:
            # Only ever lowered: ending one of two activations must not raise the plant a step.
            elapsed_s = now_s - self.active_s[signal]
            step_mw = srap.ceiling_mw(plant.srap, self.to.rules.srap.response_s(signal), elapsed_s)
            self._ceiling_mw = min(self._ceiling_mw, step_mw)
        wanted = demands.demands(orders, self.to.mapped, plant.max_power_mw, self._ceiling_mw)
        if "p_limit" in wanted:
            wanted["p_limit"] = min(wanted["p_limit"], self.to.highest_limit_mw)
        if self.steering:
            wanted = {s: value for s, value in wanted.items() if s not in VOLTAGE_ORDERS}
            wanted.update(self.steering.values)
        return wanted

    def _carrier(self, signal: str) -> str | None:
        if self.steering and signal in VOLTAGE_ORDERS:
            return self.steering.carriers.get(signal)
        return None if self._withholds(signal) else demands.carrier(signal, self.to.mapped)

    def _withholds(self, signal: str) -> bool:
        return signal in ACTIVATIONS and demands.withholds(self._orders, self.to.mapped)

    def _settle_uncarried(self) -> None:
        for part in [part for part in self._open if self._carrier(part.order.signal) is None]:
            self._open.remove(part)
            self._settle(part)

    def _settle(self, part: Part) -> None:
        if self._withholds(part.order.signal):
            self._tracker.withheld(part)
        else:
            self._tracker.confirmed(part, held=True)

    def _await_link(self, now_s: float) -> None:
        for part in self._open:
            part.obstacle = "the link to the plant is down"
        if any(now_s < part.order.deadline_s for part in self._open):
            self.to.link.hurry()

    def _write(self, signal: str, value: float, urgent: bool) -> None:
        opened = [part for part in self._open if self._carrier(part.order.signal) == signal]
        again = [
            part
            for part in self.standing.values()
            if not part.open and self._carrier(part.order.signal) == signal
        ]
        write = self._writes[signal] = _Write(value, opened + again)
        # Until the plant answers, it may hold either value.
        self._held.pop(signal, None)
        self.to.link.write(signal, value, partial(self._finished, signal, write), urgent)
        for part in opened:
            self._tracker.sent(part, signal, value)

    def _finished(self, signal: str, write: _Write, failure: str | None) -> None:
        if self._writes.get(signal) is not write:
            return
        del self._writes[signal]
        if failure is None:
            self._succeeded(signal, write)
        else:
            self._failed(signal, write, failure)
        self.advance()

    def _succeeded(self, signal: str, write: _Write) -> None:
        self._held[signal] = write.value
        why = self._why.pop(signal, None)
        retried = self._retries.pop(signal, None)
        opened = [part for part in write.parts if part.open]
        for part in write.parts:
            if part.open or self.standing.get(part.order.signal) is part:
                self._tracker.confirmed(part)
        if opened:
            self._open = [part for part in self._open if part.open]
        else:
            self._record_rewrite(signal, write.value, why)
        if signal == "test_mode" and not write.value:
            # A plant leaving its own test mode is told again, in case it acts on changes alone.
            for active in (s for s in ACTIVATIONS if self._orders.get(s)):
                carrier = self._carrier(active) or active
                self._held.pop(carrier, None)
                self._why[carrier] = "test mode ended"
        if opened or retried:
            self._review_overdue()

    def _failed(self, signal: str, write: _Write, failure: str) -> None:
        pause_s = min(_LONGEST_RETRY_S, 2 * self._retries.get(signal, (0, _FIRST_RETRY_S / 2))[1])
        self._retries[signal] = (time.monotonic() + pause_s, pause_s)
        opened = [part for part in write.parts if part.open]
        for part in opened:
            self._tracker.failed(part, failure)
            if part.successor:
                self._open.remove(part)
                self._tracker.replaced(part)
        if not opened and pause_s == _LONGEST_RETRY_S:
            message = f"the plant does not take {signal} = {write.value:g} again: {failure}"
            self._alarms.set(Code.ORDER_OVERDUE, self.to.plant.name, message)

    def _supersede(self, old: Part, successor: str) -> None:
        old.successor = successor
        if not any(old in write.parts for write in self._writes.values()):
            self._open.remove(old)
            self._tracker.replaced(old)

    def _reopen_withheld(self) -> None:
        """An activation that still stands when test mode ends is carried out."""
        for part in self.standing.values():
            if part.withheld and part.order.value and not self._withholds(part.order.signal):
                part.open, part.withheld = True, False
                part.order.deadline_s = time.monotonic() + self.to.rules.forwarding_s
                self._open.append(part)
                self._tracker.watch(part.order)

    def _review_overdue(self) -> None:
        if not self._retries and not any(part.overdue for part in self._open):
            self._alarms.set(Code.ORDER_OVERDUE, self.to.plant.name, None)

    def _record_rewrite(self, signal: str, value: float, why: str | None) -> None:
        if why is None and self.steering and signal in VOLTAGE_ORDERS:
            if time.monotonic() < self._steering_recorded_s + _STEERING_RECORD_S:
                return
            self._steering_recorded_s, why = time.monotonic(), "voltage control"
        fields = {
            "wrote": signal,
            "written": value,
            "reason": why or "the standing orders imply it",
        }
        self._recorder.record(Kind.PLANT_REWRITTEN, self.to.plant.name, fields)
