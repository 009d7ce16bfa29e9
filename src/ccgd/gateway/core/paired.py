"""The core of a pair's active node."""

import math
from collections.abc import Callable, Mapping
from functools import partial

from ccgd.adapters.vocabulary import Refusal
from ccgd.gateway import events as ev
from ccgd.gateway.core import adoption, own_commands
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core import messages as m
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.machine import OrderCore
from ccgd.gateway.core.output import Write
from ccgd.gateway.core.pairing import Pairing
from ccgd.gateway.core.standing import Standing
from ccgd.gateway.events.pair import NodeTookOver
from ccgd.gateway.reasons import pair as why
from ccgd.gateway.reasons.delivery import GatewayStopped
from ccgd.gateway.site.model import Site
from ccgd.reason import Reason
from ccgd.signals import ACTIVATIONS, Signal

_HOLD_S = 1.0
"""How long a node that thaws without the lease waits to hear whether it is still active."""
_OLDEST_STATE_S = 60.0
_LONGEST_STEP_S = 2.0
"""A ramp makes up this much of the time since its state was shared, so that it never steps back."""


class TakeOver(m.Message):
    """Follows `Start`."""

    node: str
    former: str | None
    reason: Reason
    by: str | None = None


class LeaseKnown(m.Message):
    """Send it ahead of any other message, whenever it has changed."""

    until_s: float
    unaccounted: tuple[str, ...]


class ResumeRegulators(m.Message):
    """Follows `LoadSite`. Without it they start from what is measured, as after a restart."""

    states: Mapping[str, list[float]]
    time_us: int


class KeepSplit(m.Message):
    parted: adoption.Parted


class HandOver(m.Message):
    """In place of `Halt`. What is undelivered is still in time, and is the other node's to do."""


class PairedCore(OrderCore):
    def __init__(self, standing: Standing, site: Site | None) -> None:
        super().__init__(standing, site)
        self.pairing = self.context.pairing = Pairing(self.context, self.centres)
        self._held: list[m.Command] = []
        self._hold = self.context.timer(self._release_held)
        self._take, self._thawed = self._handlers[m.Command], self._handlers[m.Thaw]
        self._handlers |= {
            m.CentreLinkChanged: self._centre_moved,
            TakeOver: self._take_over,
            LeaseKnown: self._lease_known,
            ResumeRegulators: self._resume_regulators,
            KeepSplit: self._keep_split,
            HandOver: self._hand_over,
            m.Command: self._command,
            m.Thaw: self._thaw,
        }

    def receive(self, message: m.Message, now: m.Now) -> None:
        plant = self.fleet.by_link.get(message.link) if isinstance(message, m.Read) else None
        if not (plant and isinstance(message, m.Read)):
            super().receive(message, now)
            return
        context, pairing = self.context, self.pairing
        context.now = now
        context.guard("a reading", partial(pairing.read, plant, message.values, message.survey))
        super().receive(message, now)
        context.guard("a reading", partial(pairing.go_on, plant))

    def may_repeat(self, link: int, signal: Signal) -> bool:
        """Without the lease: only where that cannot undo what the other node has written."""
        plant = self.fleet.by_link.get(link)
        if plant is None or self._hold.running:
            return False
        if signal is Signal.WATCHDOG or signal in plant.setup.readable:
            return True  # A link repeats only what it has just read there.
        is_cut = signal is Signal.P_LIMIT and self.pairing.has_cut(plant)
        return is_cut and self.pairing.thawed_s == -math.inf

    def regulation(self) -> dict[str, list[float]]:
        """Where each regulator is, for the node that takes over."""
        return {name: state for name, it in self.fleet.regulators() if (state := it.state())}

    def _resume_regulators(self, message: ResumeRegulators) -> None:
        age_s = (self.context.now.us - message.time_us) / 1e6
        for name, regulator in self.fleet.regulators() if abs(age_s) < _OLDEST_STATE_S else ():
            if state := message.states.get(name):
                regulator.go_on_from(state, min(max(age_s, 0), _LONGEST_STEP_S))

    def _take_over(self, message: TakeOver) -> None:
        context, reason = self.context, message.reason
        context.record(NodeTookOver(message.former, reason, message.by))
        if isinstance(reason, why.NodeLost | why.PlantsUnreached | why.ResumedAlone):
            context.alarms.set(Code.TAKEOVER, None, why.TookOver(message.node, reason), again=True)

    def _lease_known(self, message: LeaseKnown) -> None:
        self.pairing.know(message.until_s, message.unaccounted)
        if self.pairing.has_lease and self._hold.running:
            self._release_held()

    def _thaw(self, message: m.Thaw) -> None:
        self._thawed(message)
        context = self.context
        if self.pairing.has_lease:
            return
        self.pairing.thawed_s = context.now.s
        self._hold.set(context.now.s + _HOLD_S)
        self._withdraw(lambda signal, write: True)

    def _centre_moved(self, message: m.CentreLinkChanged) -> None:
        """It may have gone to the other node, so what waits its turn in a link is judged again."""
        self._centre_link_changed(message)
        if self.pairing.is_contested and not message.up:
            self._withdraw(_may_yet_raise)

    def _withdraw(self, is_meant: Callable[[Signal, Write], bool]) -> None:
        for plant in self.fleet.plants.values():
            for signal, output in plant.outputs.items():
                if (write := output.write) and not write.withdrawn and is_meant(signal, write):
                    write.withdrawn = True
                    self.context.effects.append(fx.Withdraw(plant.link_id, signal))

    def _command(self, command: m.Command) -> None:
        if self._hold.running:
            self._held.append(command)
        else:
            self._take(command)

    def _release_held(self) -> None:
        """With no word from etcd, only what cannot raise a plant is obeyed."""
        held, self._held = self._held, []
        self._hold.cancel()
        if held and not self.pairing.has_lease:
            self.pairing.thawed_s = min(self.pairing.thawed_s, held[0].arrived.s)
        for command in held:
            points, address = self.points, command.address
            if address not in points.keys and address not in points.own_commands:  # A reload.
                self.context.effects.append(fx.Refuse(command.reply, Refusal.UNKNOWN_ADDRESS))
                continue
            _, signal = self.points.keys.get(command.address, (None, None))
            reduces = command.value and signal in (*ACTIVATIONS, Signal.SRAP_PREDISPOSITION)
            if self.pairing.has_lease or reduces:
                self._take(command)
            else:
                self.context.effects.append(fx.Refuse(command.reply, Refusal.NOT_ALLOWED))
                self._commands.refused(command, command.value, why.UnreadWhileFrozen())

    def _keep_split(self, message: KeepSplit) -> None:
        context, theirs = self.context, message.parted.standing
        self._settle_waiting()
        adoption.adopt(context, self.fleet, message.parted, self._intake.run)
        self._entries.adopt(theirs.register, message.parted.since_us)
        has_moved = context.standing.role_us >= message.parted.since_us
        if theirs.following and theirs.following in self.centres.by_name and not has_moved:
            self.centres.adopt(theirs.following)

    def _hand_over(self, _: HandOver) -> None:
        self._settle_waiting()
        for plant in self.fleet.plants.values():
            own_commands.abandon(plant, GatewayStopped())  # They never stand.
        self.context.review()
        self.context.record(ev.GatewayStopped())

    def _settle_waiting(self) -> None:
        while self.context.awaits_disk:
            self.context.durable()
            self.context.review()


def _may_yet_raise(signal: Signal, write: Write) -> bool:
    return not write.sent and (write.raises or (signal is Signal.P_LIMIT and write.value > 0))
