"""The one list of alarms. It lives in the journal, so it outlasts a restart."""

from collections.abc import Container
from enum import StrEnum

from ccgd.errors import InputError
from ccgd.gateway.events import Kind
from ccgd.gateway.runtime.recorder import Recorder


class Code(StrEnum):
    PLANT_LINK = "plant_link"
    CENTRE_LINK = "centre_link"
    CENTRE_OVERFLOW = "centre_overflow"
    ORDER_OVERDUE = "order_overdue"
    ORDER_FORGOTTEN = "order_forgotten"
    ACTIVATION_REFUSED = "activation_refused"
    ACTIVATION_FLAGGED = "activation_flagged"
    ACTIVATION_ORPHANED = "activation_orphaned"
    SRAP_OFF_COURSE = "srap_off_course"
    SRAD_OFF_COURSE = "srad_off_course"
    SRAD_OVERRUN = "srad_overrun"
    SRAD_SHORTFALL = "srad_shortfall"
    VOLTAGE_S2 = "voltage_s2"
    VOLTAGE_HOLDING = "voltage_holding"
    FIXED_SETPOINT_DUE = "fixed_setpoint_due"
    FIXED_SETPOINT_LOST = "fixed_setpoint_lost"
    TEST_MODE = "test_mode"
    TEST_MODE_EXPIRING = "test_mode_expiring"
    CLOCK_UNLOCKED = "clock_unlocked"
    CLOCK_ERROR = "clock_error"
    CLOCK_STEPPED = "clock_stepped"
    JOURNAL_DISK = "journal_disk"
    JOURNAL_DAMAGED = "journal_damaged"
    HISTORY_DISK = "history_disk"
    SITE_REFUSED = "site_refused"
    CONSOLE = "console"
    MQTT = "mqtt"
    MQTT_BROKER = "mqtt_broker"
    INTERNAL_FAULT = "internal_fault"


_ONE_OFF = {
    Code.ORDER_FORGOTTEN,
    Code.ACTIVATION_REFUSED,
    Code.ACTIVATION_FLAGGED,
    Code.ACTIVATION_ORPHANED,
    Code.FIXED_SETPOINT_LOST,
    Code.CLOCK_STEPPED,
    Code.JOURNAL_DAMAGED,
    Code.SITE_REFUSED,
    Code.INTERNAL_FAULT,
}
"""These tell of something that happened, so they stand until someone acknowledges them."""

_OF_ONE_RUN = {
    Code.CENTRE_OVERFLOW,
    Code.JOURNAL_DISK,
    Code.HISTORY_DISK,
    Code.CONSOLE,
    Code.MQTT,
    Code.MQTT_BROKER,
}
"""Their cause ends with the process. Any other alarm is looked at again after a start."""


class Alarms:
    def __init__(self, recorder: Recorder) -> None:
        self._recorder = recorder
        self._standing = recorder.standing.alarms

    def set(
        self, code: Code, subject: str | None, message: str | None, again: bool = False
    ) -> None:
        """Raise the alarm unless it stands, or `again` if it does; or with no message clear it."""
        name = code.value if subject is None else f"{code}:{subject}"
        if message is None:
            self._clear(name)
        elif again or name not in self._standing:
            fields = {"alarm": name, "code": code.value, "message": message}
            self._recorder.record(Kind.ALARM_RAISED, subject, fields)

    def acknowledge(self, name: str, by: str) -> None:
        alarm = self._standing.get(name)
        if alarm is None:
            raise InputError(f"no alarm {name!r} stands; `ccgd status` lists those that do")
        if alarm.acknowledged_by is None:
            self._recorder.record(Kind.ALARM_ACKNOWLEDGED, alarm.subject, {"alarm": name, "by": by})
        if alarm.code in _ONE_OFF:
            self._clear(name)

    def clear_last_run(self) -> None:
        for name, alarm in list(self._standing.items()):
            if alarm.code in _OF_ONE_RUN:
                self._clear(name)

    def keep_only(self, subjects: Container[str]) -> None:
        """Clear the conditions of whatever has left the site."""
        for name, alarm in list(self._standing.items()):
            gone = alarm.subject is not None and alarm.subject not in subjects
            if gone and alarm.code not in _ONE_OFF:
                self._clear(name)

    def _clear(self, name: str) -> None:
        if alarm := self._standing.get(name):
            self._recorder.record(Kind.ALARM_CLEARED, alarm.subject, {"alarm": name})
