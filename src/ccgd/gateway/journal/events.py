"""What an event is."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any, NamedTuple

from ccgd.tables.times import from_us


class Kind(StrEnum):
    """Every kind of event, with its fields. ORDER stands for order, centre, signal and value."""

    # ORDER, address, peer; tag_us if it had a time tag; flags, a list, if any. Timed at arrival.
    # `plant` names the plant, programming unit or PPS addressed, and `plants` lists a unit's.
    # Test mode and fixed setpoints are orders too, from the centre `local` unless a centre sent
    # them, with `by` and `until_us`.
    ORDER_RECEIVED = "order_received"
    # ORDER as far as known (a value that is not finite is text), address, peer, reason.
    ORDER_REFUSED = "order_refused"
    # The next six are per plant, with `via` naming the unit or PPS that the order came through.
    # ORDER, wrote (the plant's signal), written (its value), elapsed_ms since arrival.
    ORDER_SENT = "order_sent"
    # ORDER, elapsed_ms; late if past the deadline; held if the gateway itself keeps the value.
    ORDER_CONFIRMED = "order_confirmed"
    # ORDER, reason. One attempt failed; the order stands.
    ORDER_FAILED = "order_failed"
    # ORDER, reason. Unconfirmed at the deadline; the order stands.
    ORDER_OVERDUE = "order_overdue"
    # ORDER, successor. A later order came before this one was confirmed.
    ORDER_REPLACED = "order_replaced"
    # ORDER. Not passed on, because of test mode.
    ORDER_WITHHELD = "order_withheld"
    # wrote, written, reason. A standing value was written again, or moved on by a step.
    PLANT_REWRITTEN = "plant_rewritten"
    # echo (the command's signal), reading, quality; tag_us if the plant time-tagged it.
    PLANT_ECHO = "plant_echo"
    # up, detail.
    PLANT_LINK = "plant_link"
    # centre, up, detail.
    CENTRE_LINK = "centre_link"
    # centre, peer, reason; or unrecorded, a count, past the rate limit.
    PEER_TURNED_AWAY = "peer_turned_away"
    # centre, claim (true or false), following (the centre obeyed afterwards); tag_us.
    ROLE_CLAIMED = "role_claimed"
    # following, position (from 1).
    ROLE_CHANGED = "role_changed"
    # by, until_us, withheld (true where the gateway withholds, false where the plant confirmed).
    TEST_MODE_BEGAN = "test_mode_began"
    # by, reason (ended, expired, or why it could not begin).
    TEST_MODE_ENDED = "test_mode_ended"
    # by, mode (1 or 2), setpoint, notified_us, effective_us, deadline_us.
    FIXED_SETPOINT_ENTERED = "fixed_setpoint_entered"
    # by, reason (applied, cancelled, or why it can no longer be applied).
    FIXED_SETPOINT_CLOSED = "fixed_setpoint_closed"
    # alarm (its id), code, message.
    ALARM_RAISED = "alarm_raised"
    # alarm, by.
    ALARM_ACKNOWLEDGED = "alarm_acknowledged"
    # alarm.
    ALARM_CLEARED = "alarm_cleared"
    # source, locked, detail.
    CLOCK_CHANGED = "clock_changed"
    # step_ms.
    CLOCK_STEPPED = "clock_stepped"
    # version, restored (how many standing orders), clean (whether the last run ended in order).
    GATEWAY_STARTED = "gateway_started"
    GATEWAY_STOPPED = "gateway_stopped"
    # sha256; site (the settings) if they changed; dropped ([name, signal] that no longer stand).
    SITE_LOADED = "site_loaded"
    # reason.
    SITE_REFUSED = "site_refused"
    # topic, by, and the topic's own fields: logins, phone calls, the steps of a test.
    NOTE = "note"
    # lost (a count), from_us, to_us. Events that could not be kept.
    JOURNAL_GAP = "journal_gap"
    # kept_as, reason. The first event of a journal that replaces a damaged one.
    JOURNAL_DAMAGED = "journal_damaged"


class Event(NamedTuple):
    seq: int
    time_us: int
    kind: str
    plant: str | None
    clock_source: str
    clock_error_ms: float | None
    fields: Mapping[str, Any]

    def as_json(self) -> dict[str, Any]:
        """The public form: flat, with each `name_us` field as an ISO 8601 `name`."""
        shown: dict[str, Any] = {"seq": self.seq, "time": iso(self.time_us), "kind": self.kind}
        if self.plant is not None:
            shown["plant"] = self.plant
        for name, value in self.fields.items():
            if name.endswith("_us") and isinstance(value, int):
                shown.setdefault(name.removesuffix("_us"), iso(value))
            else:
                shown.setdefault(name, value)
        shown["clock"] = {"source": self.clock_source, "error_ms": self.clock_error_ms}
        return shown


def iso(time_us: int) -> str:
    return from_us(time_us).isoformat(timespec="microseconds")
