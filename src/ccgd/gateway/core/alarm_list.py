"""The alarms' part of what stands, after the state diagram of ISA-18.2.

| An alarm is | when it is in |
|---|---|
| unacknowledged, or acknowledged | `alarms` |
| returned to normal, unacknowledged | `returned` |
| shelved, whatever else it is | `shelves` |
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from ccgd.gateway import events as ev
from ccgd.gateway.core.codes import VERDICTS, Code


@dataclass(slots=True)
class Alarm:
    code: str
    subject: str | None
    message: str
    raised_us: int
    acknowledged_by: str | None = None
    cause: Mapping[str, object] | None = None
    returned_us: int | None = None
    unanswered_us: int | None = None
    """Since when nobody has acknowledged it, however often it has come and gone."""
    occurrence: str | None = None
    """Tells this annunciation from any other, and outlasts a rename."""


@dataclass(slots=True)
class Shelf:
    code: str
    subject: str | None
    by: str
    since_us: int
    until_us: int
    reason: str


_Entry = TypeVar("_Entry", Alarm, Shelf)


@dataclass(slots=True)
class AlarmList:
    """Each table is by `alarm_name`."""

    alarms: dict[str, Alarm] = field(default_factory=dict)
    returned: dict[str, Alarm] = field(default_factory=dict)
    shelves: dict[str, Shelf] = field(default_factory=dict)
    verdicts: dict[str, Alarm] = field(default_factory=dict)
    """The last of each that was acknowledged, so that a restart does not raise it again."""

    def in_view(self, name: str) -> Alarm | None:
        return self.alarms.get(name) or self.returned.get(name)

    def _apply_to_alarm(self, body: ev.Body, subject: str | None, time_us: int) -> None:
        match body:
            case ev.AlarmRaised():
                self._raise(body, subject, time_us)
            case ev.AlarmAcknowledged():
                self.returned.pop(body.alarm, None)
                if alarm := self.alarms.get(body.alarm):
                    alarm.acknowledged_by, alarm.unanswered_us = body.by, None
            case ev.AlarmCleared() if alarm := self.alarms.pop(body.alarm, None):
                if body.unacknowledged:
                    alarm.returned_us, self.returned[body.alarm] = time_us, alarm
                elif alarm.code in VERDICTS:
                    self.verdicts[body.alarm] = alarm
            case ev.AlarmShelved():
                self.shelves[body.alarm] = Shelf(
                    body.code, subject, body.by, time_us, body.until_us, body.reason
                )
            case ev.AlarmUnshelved():
                self.shelves.pop(body.alarm, None)
                if alarm := self.in_view(body.alarm):
                    alarm.acknowledged_by, alarm.unanswered_us = None, time_us
                    alarm.occurrence = occurrence(body.alarm, time_us)

    def _raise(self, body: ev.AlarmRaised, subject: str | None, time_us: int) -> None:
        before = self.in_view(body.alarm)
        self.returned.pop(body.alarm, None)
        self.alarms[body.alarm] = Alarm(
            body.code,
            subject,
            str(body.message),
            time_us,
            cause=body.message.coded(),
            unanswered_us=(before and before.unanswered_us) or time_us,
            occurrence=occurrence(body.alarm, time_us),
        )

    def _rename_alarms(self, names: Mapping[str, str], of_centres: bool) -> None:
        is_concerned = is_of_centre if of_centres else is_of_owner

        def renamed(table: dict[str, _Entry]) -> dict[str, _Entry]:
            for each in table.values():
                if each.subject in names and is_concerned(each.code):
                    each.subject = names[each.subject or ""]
            return {alarm_name(each.code, each.subject): each for each in table.values()}

        self.alarms, self.verdicts = renamed(self.alarms), renamed(self.verdicts)
        self.shelves = renamed(self.shelves)
        self.returned = {n: a for n, a in renamed(self.returned).items() if n not in self.alarms}


def alarm_name(code: str, subject: str | None) -> str:
    return str(code) if subject is None else f"{code}:{subject}"


def occurrence(name: str, time_us: int) -> str:
    return f"{time_us} {name}"


def is_of_centre(code: str) -> bool:
    return code.startswith("centre_")


def is_of_owner(code: str) -> bool:
    """Whether its subject, if any, is a plant, group, unit or PPS. A certificate's is a file."""
    return not is_of_centre(code) and code != Code.CERTIFICATE
