"""Brings one plant to what its standing orders demand, and keeps it there.

The courier never queues values. It compares what is wanted with what the plant has confirmed,
and has at most one write a signal under way, so a replaced order cannot follow its successor.
"""

import math
import time
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from ccgd.adapters.vocabulary import PlantLink
from ccgd.gateway.events import Kind
from ccgd.gateway.runtime.alarms import Code
from ccgd.gateway.runtime.channel import Channel, Write
from ccgd.gateway.runtime.core import Core
from ccgd.gateway.runtime.orders import Part, State
from ccgd.gateway.services import demands, srap
from ccgd.gateway.site.model import Plant, Rules
from ccgd.signals import ACTIVATIONS, VOLTAGE_ORDERS

_PREDISPOSITION = "srap_predisposition"


@dataclass(slots=True)
class Steering:
    """A regulator's say over the plant's voltage signals, in place of the orders themselves."""

    values: Mapping[str, float]
    carriers: Mapping[str, str]
    """By order signal, the plant's signal that carries it. The gateway holds any other."""


@dataclass(slots=True, frozen=True)
class Destination:
    """The plant as the site describes it, and the way to it."""

    plant: Plant
    rules: Rules
    mapped: frozenset[str]
    link: PlantLink
    highest_limit_mw: float


class Courier:
    def __init__(self, core: Core, to: Destination) -> None:
        self.to = to
        self.standing: dict[str, Part] = {}
        self.steering: Steering | None = None
        self.up = False
        self.active_s: dict[str, float] = {}
        """When each activation last began; repeating one does not move that."""
        self._core, self._tracker = core, core.tracker
        self._orders: dict[str, float] = {}
        self._open: list[Part] = []
        self._channels: defaultdict[str, Channel] = defaultdict(Channel)
        self._ceiling_mw = math.inf
        self._at_rest = True

    # Orders. Call `advance` or `resume` after these.

    def take(self, part: Part, restored: bool = False) -> None:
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
            if carrier := self._carrier(order.signal):
                self._channels[carrier].start_afresh()
        if restored and srap.is_activation(order.signal, order.value):
            # The plant may have come down every step already, and must not be raised.
            self._ceiling_mw = self.to.plant.srap.final_mw
        if order.signal == "test_mode" and not restored:
            self._reopen_withheld()

    def drop(self, signal: str, successor: str | None) -> None:
        """No order for this signal is this plant's any longer."""
        for old in [old for old in self._open if old.order.signal == signal]:
            old.successor = successor
            self._give_up(old)
        self.standing.pop(signal, None)
        self._orders.pop(signal, None)

    def resume(self) -> None:
        """Go on from the orders taken at a start or a reload."""
        self._reopen_withheld()
        for part in self.standing.values():
            if not part.open and self._carrier(part.order.signal) is None:
                self._settle(part)
            elif part.state is State.DOUBTED:
                self._tracker.doubted(part)
        wanted = self._wanted(time.monotonic())
        for signal in self._channels.keys() - wanted.keys():
            self._channels[signal].trouble = None
        self._review_alarm()
        self.advance()

    # The plant

    def redirect(self, to: Destination) -> None:
        if to.link is not self.to.link:
            self.up = False
            for signal, channel in list(self._channels.items()):
                self._doubt(signal)
                if channel.write:
                    self._finished(signal, channel.write, "the link was replaced by a reload")
        self.to = to

    def link_changed(self, up: bool) -> None:
        self.up = up
        self._rewrite_all("the link came up")

    def restarted(self) -> None:
        for signal in self._channels:
            self._doubt(signal)
        self._rewrite_all("the plant restarted")

    def forgot(self, signal: str, detail: str) -> None:
        channel = self._channels[signal]
        if channel.held is not None:
            channel.lost(f"the plant forgot it: {detail}", time.monotonic())
            self._core.alarms.set(Code.ORDER_FORGOTTEN, self.to.plant.name, f"{signal}: {detail}")
            self._doubt(signal)
            self._review_alarm()
            self.advance()

    def tick(self) -> None:
        if self._at_rest:
            return
        for signal, channel in self._channels.items():
            if channel.trouble and channel.recovers(time.monotonic()):
                for part in self._carried(signal):
                    self._tracker.confirmed(part)
                self._review_alarm()
        self.advance()

    # What is owed

    def advance(self) -> None:
        """Write whatever is owed and may go now."""
        now_s, channels = time.monotonic(), self._channels
        for part in [part for part in self._open if self._carrier(part.order.signal) is None]:
            self._open.remove(part)
            self._settle(part)
        wanted = self._wanted(now_s)
        asked = {
            self._carrier(part.order.signal) for part in self._open if self._goes(part, wanted)
        }
        unsettled = [s for s, value in wanted.items() if channels[s].held != value or s in asked]
        self._at_rest = not (
            self._open
            or (unsettled and self.up)
            or self.to.plant.srap.final_mw < self._ceiling_mw < math.inf
            or any(channels[signal].trouble for signal in wanted)
        )
        if not self.up:
            self._await_link(now_s)
        elif unsettled:
            for signal, urgent in demands.sequence(wanted, self._orders, self.to.mapped, unsettled):
                write = channels[signal].write
                if write is None and channels[signal].ready_s <= now_s:
                    self._write(signal, wanted[signal], urgent)
                elif write and urgent and write.value != wanted[signal]:
                    self.to.link.expedite(signal)

    def _wanted(self, now_s: float) -> dict[str, float]:
        plant, orders = self.to.plant, self._orders
        active = [signal for signal in srap.activations(orders) if not self._withholds(signal)]
        if not active:
            self._ceiling_mw = math.inf
        for signal in active:
            # Only ever lowered: ending one of two activations must not raise the plant a step.
            response_s = self.to.rules.srap.response_s(signal)
            step_mw = srap.ceiling_mw(plant.srap, response_s, now_s - self.active_s[signal])
            self._ceiling_mw = min(self._ceiling_mw, step_mw)
        wanted = demands.demands(orders, self.to.mapped, plant.max_power_mw, self._ceiling_mw)
        if "p_limit" in wanted:
            wanted["p_limit"] = min(wanted["p_limit"], self.to.highest_limit_mw)
        if _PREDISPOSITION in wanted and any(
            s in wanted and not self._channels[s].held for s in active
        ):
            # A plant may turn down an activation without it, so its withdrawal waits.
            wanted[_PREDISPOSITION] = 1.0
        if self.steering:
            wanted = {s: value for s, value in wanted.items() if s not in VOLTAGE_ORDERS}
            wanted.update(self.steering.values)
        return wanted

    def _carrier(self, signal: str) -> str | None:
        if self.steering and signal in VOLTAGE_ORDERS:
            return self.steering.carriers.get(signal)
        return None if self._withholds(signal) else demands.carrier(signal, self.to.mapped)

    def _withholds(self, signal: str) -> bool:
        return demands.withholds(signal, self._orders, self.to.mapped)

    @staticmethod
    def _goes(part: Part, wanted: Mapping[str, float]) -> bool:
        """Whether writing what is wanted would carry this order out."""
        order = part.order
        return order.signal != _PREDISPOSITION or wanted.get(_PREDISPOSITION) == order.value

    def _carried(self, signal: str) -> list[Part]:
        """The standing orders that this signal has carried to the plant before."""
        standing = self.standing.items()
        return [part for s, part in standing if not part.open and self._carrier(s) == signal]

    def _await_link(self, now_s: float) -> None:
        for part in self._open:
            part.obstacle = "the link to the plant is down"
        if any(now_s < part.deadline_s for part in self._open):
            self.to.link.hurry()

    def _rewrite_all(self, why: str) -> None:
        for channel in self._channels.values():
            channel.held = None
            channel.start_afresh()
        for signal in self._wanted(time.monotonic()):
            self._channels[signal].why = why
        self.advance()

    # Writes

    def _write(self, signal: str, value: float, urgent: bool) -> None:
        opened = [part for part in self._open if self._carrier(part.order.signal) == signal]
        parts = [
            part for part in opened + self._carried(signal) if self._goes(part, {signal: value})
        ]
        channel = self._channels[signal]
        # Until the plant answers, it may hold either value.
        channel.held, channel.write = None, Write(value, parts)
        self.to.link.write(signal, value, partial(self._finished, signal, channel.write), urgent)
        for part in parts:
            self._tracker.sent(part, signal, value)

    def _finished(self, signal: str, write: Write, failure: str | None) -> None:
        channel = self._channels[signal]
        if channel.write is not write:
            return
        channel.write = None
        if failure is None and write.value and signal in ACTIVATIONS and self._leaving_test():
            failure = "the plant has not left test mode"
        if failure is None:
            self._succeeded(signal, write)
        else:
            self._failed(signal, write, failure)
        self._review_alarm()
        self.advance()

    def _succeeded(self, signal: str, write: Write) -> None:
        channel, now_s = self._channels[signal], time.monotonic()
        channel.succeeded(write.value, now_s)
        why, channel.why = channel.why, None
        if not any(part.open for part in write.parts):
            steers = why is None and self.steering is not None and signal in VOLTAGE_ORDERS
            if not (steers or channel.trouble) or channel.may_record(now_s):
                reason = "voltage control" if steers else why or "the standing orders imply it"
                fields = {"wrote": signal, "written": write.value, "reason": reason}
                self._core.recorder.record(Kind.PLANT_REWRITTEN, self.to.plant.name, fields)
        for part in write.parts:
            if part.open:
                self._open.remove(part)
                self._tracker.confirmed(part)
            elif self.standing.get(part.order.signal) is part and not channel.trouble:
                self._tracker.confirmed(part)
        if signal == "test_mode" and not write.value:
            # A plant leaving its own test mode is told again, in case it acts on changes alone.
            for active in (s for s in ACTIVATIONS if self._orders.get(s) and s in self.to.mapped):
                self._channels[active].held, self._channels[active].why = None, "test mode ended"
                self._channels[active].start_afresh()

    def _failed(self, signal: str, write: Write, failure: str) -> None:
        self._channels[signal].failed(failure, time.monotonic())
        for part in [part for part in write.parts if part.open]:
            self._tracker.failed(part, failure)
            if part.successor:
                self._give_up(part)
        if self.up:
            self._doubt(signal)

    def _leaving_test(self) -> bool:
        in_test = self.to.plant.name in self._core.standing.tests
        return in_test and self._orders.get("test_mode") == 0

    # Outcomes

    def _settle(self, part: Part) -> None:
        if self._withholds(part.order.signal):
            self._tracker.withheld(part)
        else:
            self._tracker.confirmed(part, held=True)

    def _doubt(self, signal: str) -> None:
        self._channels[signal].held = None
        for part in self._carried(signal):
            self._tracker.doubted(part)

    def _supersede(self, old: Part, successor: str) -> None:
        old.successor = successor
        if not any(each.write and old in each.write.parts for each in self._channels.values()):
            self._give_up(old)

    def _give_up(self, part: Part) -> None:
        self._open.remove(part)
        self._tracker.replaced(part)

    def _reopen_withheld(self) -> None:
        """An activation that still stands when test mode ends is carried out."""
        for signal, part in self.standing.items():
            if part.state is State.WITHHELD and not self._withholds(signal):
                part.reopen(self.to.rules.forwarding_s)
                self._open.append(part)
                self._tracker.watch(part.order)

    def _review_alarm(self) -> None:
        """The tracker raises it for a new order; this does for a standing one, and clears it."""
        if any(part.overdue for part in self._open):
            return
        troubles = (
            f"the plant does not keep {signal}: {channel.trouble}"
            for signal, channel in self._channels.items()
            if channel.trouble
        )
        self._core.alarms.set(Code.ORDER_OVERDUE, self.to.plant.name, next(troubles, None))
