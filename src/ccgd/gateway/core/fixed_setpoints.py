"""Fixed setpoints (P.O. 7.4 §6.1.1 b): the operator e-mails them, and a person enters them."""

from collections.abc import Mapping

from ccgd.errors import InputError
from ccgd.gateway import events as ev
from ccgd.gateway.core import commands
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.context import Context
from ccgd.gateway.core.entries import FixedSetpoint
from ccgd.gateway.core.intake import Intake
from ccgd.gateway.core.messages import EnterFixedSetpoint
from ccgd.gateway.core.plant import Addressee
from ccgd.gateway.reasons import people as why
from ccgd.gateway.services.voltage import SETPOINTS
from ccgd.gateway.site.model import Plant, Pps
from ccgd.gateway.site.profiles import misfit
from ccgd.reason import Reason
from ccgd.signals import VOLTAGE_ORDERS, Signal
from ccgd.tables.times import HOUR_US, MINUTE_US, iso
from ccgd.words import Phrase

_WARNING_US = 4 * HOUR_US
_LOOK_S = 1.0
"""They fall due by the date, which can jump."""


class FixedSetpoints:
    def __init__(self, context: Context, intake: Intake, owners: Mapping[str, Addressee]) -> None:
        self._context, self._intake, self._owners = context, intake, owners
        self._timer = context.timer(self.apply_due)

    def enter(self, entry: EnterFixedSetpoint) -> None:
        """Schedule a setpoint in place of any that waits."""
        context, owner, now_us = self._context, entry.owner, self._context.now.us
        if reason := self._obstacle(owner, entry.mode, entry.setpoint):
            raise InputError(Phrase("gateway.fixed_refused", owner=owner, reason=reason))
        if entry.notified_us > now_us + MINUTE_US:
            when = iso(entry.notified_us)
            raise InputError(Phrase("gateway.notice_in_future", when=when))
        rules = context.site.rules.voltage
        deadline_us = entry.notified_us + int(rules.fixed_deadline_h * HOUR_US)
        notes: list[Reason] = []
        if max(entry.effective_us, now_us) > deadline_us:
            if now_us < deadline_us:
                late = Phrase("gateway.must_apply", hours=rules.fixed_deadline_h)
                raise InputError(
                    Phrase("gateway.fixed_late", owner=owner, late=late, deadline=iso(deadline_us))
                )
            notes.append(why.EnteredLate(rules.fixed_deadline_h))
        if entry.effective_us - entry.notified_us < rules.fixed_notice_h * HOUR_US:
            notes.append(why.ShortNotice(rules.fixed_notice_h))
        if waiting := context.standing.fixed.get(owner):
            notes.append(why.ReplacesEntry(waiting.setpoint, waiting.by))
        times_us = (entry.notified_us, entry.effective_us, deadline_us)
        context.record(
            ev.FixedSetpointEntered(entry.by, entry.mode, entry.setpoint, *times_us), owner
        )
        context.effects.append(fx.Advise(entry.reply, tuple(notes)))
        self.apply_due()

    def cancel(self, owner: str, by: str) -> None:
        if owner not in self._context.standing.fixed:
            raise InputError(Phrase("gateway.no_fixed", owner=owner))
        self._context.record(ev.FixedSetpointClosed(by, why.Cancelled()), owner)

    def apply_due(self) -> None:
        now, waiting = self._context.now, self._context.standing.fixed
        for owner, entry in list(waiting.items()):
            if now.us >= entry.effective_us:
                self._apply(owner, entry)
            else:
                self._timer.set_by(now.s + min(_LOOK_S, (entry.effective_us - now.us) / 1e6 + 1e-3))

    def lose(self, owner: str, reason: Reason) -> None:
        context = self._context
        context.record(ev.FixedSetpointClosed(context.standing.fixed[owner].by, reason), owner)
        context.alarms.set(Code.FIXED_SETPOINT_LOST, owner, why.FixedSetpointLost(reason))

    def _obstacle(self, name: str, mode: int, setpoint: float) -> Reason | None:
        owner = self._owners.get(name)
        if owner is None or not isinstance(owner.entry, Plant | Pps):
            return why.NoSuchProvider()
        terms, now_us = owner.entry.voltage, self._context.now.us
        if "fixed" not in (terms.at(now_us).provision, terms.to_test(now_us)):
            return why.NotOnFixedSetpoints()
        if mode not in SETPOINTS:
            return why.NoSuchFixedMode()
        if objection := commands.objection(self._context, owner, SETPOINTS[mode], setpoint):
            return objection.reason
        return misfit(self._context.site, owner.entry, SETPOINTS[mode], setpoint)

    def _apply(self, name: str, entry: FixedSetpoint) -> None:
        context = self._context
        if reason := self._obstacle(name, entry.mode, entry.setpoint):
            self.lose(name, reason)
            return
        orders = {SETPOINTS[entry.mode]: entry.setpoint, Signal.VOLTAGE_MODE: entry.mode}
        for signal, value in orders.items():
            # A plant with a single mode has no signal to choose it by.
            if context.routes.obstacle(name, signal) is None:
                owner = self._owners[name]
                self._intake.give(owner, signal, float(value), entry.by, entry.deadline_us)
        context.record(ev.FixedSetpointClosed(entry.by, why.Applied()), name)


def watch(owner: Addressee) -> None:
    """An alarm stands from shortly before the deadline until the plant has the setpoint."""
    context = owner.context
    deadlines = [
        order.until_us
        for signal, order in context.standing.orders.get(owner.name, {}).items()
        if signal in VOLTAGE_ORDERS and order.until_us is not None
        if ev.Kind.ORDER_OVERDUE in order.progress.values()
    ]
    due_us, message = min(deadlines, default=None), None
    if due_us is not None and context.now.us > due_us - _WARNING_US:
        message = why.FixedSetpointDue(iso(due_us))
    context.alarms.set(Code.FIXED_SETPOINT_DUE, owner.name, message)
