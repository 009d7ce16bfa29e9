"""Fixed setpoints (P.O. 7.4 §6.1.1 b): the operator e-mails them, and a person enters them."""

from ccgd.errors import InputError
from ccgd.gateway.events import Kind
from ccgd.gateway.journal.events import iso
from ccgd.gateway.journal.standing import FixedSetpoint
from ccgd.gateway.runtime.alarms import Code
from ccgd.gateway.runtime.core import Core
from ccgd.gateway.runtime.desk import Desk
from ccgd.gateway.runtime.fleet import Fleet
from ccgd.gateway.services.voltage import Q_MODE, SETPOINTS
from ccgd.gateway.site.model import Plant, Pps
from ccgd.utc import now_us

_HOUR_US = 3600 * 10**6
_WARNING_US = 4 * _HOUR_US


class FixedSetpoints:
    def __init__(self, core: Core, fleet: Fleet, desk: Desk) -> None:
        self._core, self._fleet, self._desk = core, fleet, desk

    def enter(
        self, owner: str, by: str, mode: int, setpoint: float, effective_us: int, notified_us: int
    ) -> list[str]:
        """Schedule a setpoint in place of any that waits. Returns what the person should know."""
        if reason := self._obstacle(owner, mode, setpoint):
            raise InputError(f"{owner} cannot take that fixed setpoint: {reason}")
        if notified_us > now_us() + _HOUR_US // 60:
            raise InputError(f"the notice cannot have come at {iso(notified_us)}, in the future")
        rules = self._core.site.rules.voltage
        deadline_us = notified_us + int(rules.fixed_deadline_h * _HOUR_US)
        notes = []
        if max(effective_us, now_us()) > deadline_us:
            late = f"it must apply within {rules.fixed_deadline_h:g} h of the notice"
            if now_us() < deadline_us:
                raise InputError(f"{owner}: {late}, by {iso(deadline_us)} (P.O. 7.4 §6.1.1 b)")
            notes.append(f"It is late: {late}.")
        if effective_us - notified_us < rules.fixed_notice_h * _HOUR_US:
            notes.append(f"The operator owes {rules.fixed_notice_h:g} h of notice; this has less.")
        if waiting := self._core.standing.fixed.get(owner):
            notes.append(f"It replaces the {waiting.setpoint:g} that {waiting.by} had entered.")
        fields = {"by": by, "mode": mode, "setpoint": setpoint, "notified_us": notified_us}
        fields |= {"effective_us": effective_us, "deadline_us": deadline_us}
        self._core.recorder.record(Kind.FIXED_SETPOINT_ENTERED, owner, fields)
        self.tick()
        return notes

    def cancel(self, owner: str, by: str) -> None:
        if owner not in self._core.standing.fixed:
            raise InputError(f"{owner} has no fixed setpoint waiting")
        self._close(owner, by, "cancelled")

    def tick(self) -> None:
        for owner, entry in list(self._core.standing.fixed.items()):
            if now_us() >= entry.effective_us:
                self._apply(owner, entry)

    def watch(self, owner: str) -> None:
        """An alarm stands from shortly before the deadline until the plant has the setpoint."""
        standing = self._core.standing
        deadlines = [
            order.until_us
            for signal, order in standing.orders.get(owner, {}).items()
            if signal != "test_mode"
            and order.until_us is not None
            and Kind.ORDER_OVERDUE in order.progress.values()
        ]
        due_us = min(deadlines, default=None)
        message = None
        if due_us is not None and now_us() > due_us - _WARNING_US:
            message = f"the fixed setpoint is due at the plant by {iso(due_us)}, and is not there"
        self._core.alarms.set(Code.FIXED_SETPOINT_DUE, owner, message)

    def _obstacle(self, owner: str, mode: int, setpoint: float) -> str | None:
        entry = self._fleet.routes.owners.get(owner)
        if not isinstance(entry, Plant | Pps):
            return "there is no such plant or PPS"
        if entry.voltage.provision != "fixed":
            return "the site does not give it `voltage: {provision: fixed}`"
        if mode not in SETPOINTS:
            return f"the mode must be 1 (U) or {Q_MODE:g} (Q)"
        objection = self._desk.objection(owner, SETPOINTS[mode], setpoint)
        return objection.reason if objection else None

    def _apply(self, owner: str, entry: FixedSetpoint) -> None:
        if reason := self._obstacle(owner, entry.mode, entry.setpoint):
            self._close(owner, entry.by, reason)
            message = f"the fixed setpoint could not be applied: {reason}"
            self._core.alarms.set(Code.FIXED_SETPOINT_LOST, owner, message)
            return
        for signal, value in (
            (SETPOINTS[entry.mode], entry.setpoint),
            ("voltage_mode", entry.mode),
        ):
            # A plant with a single mode has no signal to choose it by.
            if self._fleet.routes.obstacle(owner, signal) is None:
                self._desk.give(
                    owner, signal, float(value), by=entry.by, until_us=entry.deadline_us
                )
        self._close(owner, entry.by, "applied")

    def _close(self, owner: str, by: str, reason: str) -> None:
        fields = {"by": by, "reason": reason}
        self._core.recorder.record(Kind.FIXED_SETPOINT_CLOSED, owner, fields)
