"""What stands after a run of events. A restart rebuilds it with the code that keeps it live."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import orjson

from ccgd.errors import InputError
from ccgd.gateway.events import Kind
from ccgd.to_json import to_json

_VERSION = 1
_PROGRESS = (Kind.ORDER_CONFIRMED, Kind.ORDER_OVERDUE, Kind.ORDER_WITHHELD)


@dataclass(slots=True)
class StandingOrder:
    order: str
    centre: str
    value: float
    time_us: int
    by: str | None = None
    until_us: int | None = None
    """When test mode expires, or when a fixed setpoint must have been applied."""
    plants: list[str] | None = None
    """A programming unit's plants when the order came."""
    progress: dict[str, str] = field(default_factory=dict)
    """By plant, the kind of the latest event that settled the order or found it overdue."""


@dataclass(slots=True)
class Alarm:
    code: str
    subject: str | None
    message: str
    raised_us: int
    acknowledged_by: str | None = None


@dataclass(slots=True)
class FixedSetpoint:
    by: str
    mode: int
    setpoint: float
    effective_us: int
    deadline_us: int


@dataclass(slots=True)
class Standing:
    orders: dict[str, dict[str, StandingOrder]] = field(default_factory=dict)
    """By plant, unit or PPS, then by signal."""
    claims: dict[str, bool] = field(default_factory=dict)
    following: str | None = None
    tests: dict[str, int] = field(default_factory=dict)
    """The plants that are in test mode, and since when."""
    alarms: dict[str, Alarm] = field(default_factory=dict)
    fixed: dict[str, FixedSetpoint] = field(default_factory=dict)
    """Entered, and not yet in effect."""
    last_srad_us: dict[str, tuple[int, int | None]] = field(default_factory=dict)
    """By unit, when its latest activation was sent and when it was ended."""
    site_sha256: str | None = None
    running: bool = False
    forgotten: bool = False
    """An earlier journal was damaged, so an order that is not here may stand all the same."""

    def values(self, owner: str) -> dict[str, float]:
        return {signal: order.value for signal, order in self.orders.get(owner, {}).items()}

    def order(self, owner: str, signal: str) -> StandingOrder | None:
        return self.orders.get(owner, {}).get(signal)

    def apply(self, kind: str, plant: str | None, fields: Mapping[str, Any], time_us: int) -> None:
        if kind == Kind.ORDER_RECEIVED and plant is not None:
            self._receive(plant, fields, time_us)
        elif kind in _PROGRESS and plant is not None:
            order = self.order(fields.get("via", plant), fields["signal"])
            if order and order.order == fields["order"]:
                order.progress[plant] = kind
        elif kind != Kind.ORDER_SENT:
            self._apply_other(kind, plant, fields, time_us)

    def _receive(self, owner: str, fields: Mapping[str, Any], time_us: int) -> None:
        signal, value = fields["signal"], fields["value"]
        orders = self.orders.setdefault(owner, {})
        if signal == "srad":
            self._note_srad(owner, bool(value), time_us)
        orders[signal] = StandingOrder(
            fields["order"],
            fields["centre"],
            value,
            time_us,
            fields.get("by"),
            fields.get("until_us"),
            fields.get("plants"),
        )

    def _note_srad(self, unit: str, active: bool, time_us: int) -> None:
        sent_us, ended_us = self.last_srad_us.get(unit, (0, 0))
        if active and ended_us is not None:
            self.last_srad_us[unit] = (time_us, None)
        elif not active and ended_us is None:
            self.last_srad_us[unit] = (sent_us, time_us)

    def _apply_other(
        self, kind: str, plant: str | None, fields: Mapping[str, Any], time_us: int
    ) -> None:
        match kind:
            case Kind.ROLE_CLAIMED:
                self.claims[fields["centre"]] = fields["claim"]
                self.following = fields["following"]
            case Kind.ROLE_CHANGED:
                self.following = fields["following"]
            case Kind.TEST_MODE_BEGAN if plant is not None:
                self.tests.setdefault(plant, time_us)
            case Kind.TEST_MODE_ENDED if plant is not None:
                self.tests.pop(plant, None)
            case Kind.ALARM_RAISED:
                alarm = Alarm(fields["code"], plant, fields["message"], time_us)
                self.alarms[fields["alarm"]] = alarm
            case Kind.ALARM_ACKNOWLEDGED if fields["alarm"] in self.alarms:
                self.alarms[fields["alarm"]].acknowledged_by = fields["by"]
            case Kind.ALARM_CLEARED:
                self.alarms.pop(fields["alarm"], None)
            case Kind.FIXED_SETPOINT_ENTERED if plant is not None:
                names = ("by", "mode", "setpoint", "effective_us", "deadline_us")
                self.fixed[plant] = FixedSetpoint(*(fields[name] for name in names))
            case Kind.FIXED_SETPOINT_CLOSED if plant is not None:
                self.fixed.pop(plant, None)
            case Kind.SITE_LOADED:
                self.site_sha256 = fields["sha256"]
                for owner, signal in fields["dropped"]:
                    self.orders.get(owner, {}).pop(signal, None)
            case Kind.GATEWAY_STARTED | Kind.GATEWAY_STOPPED:
                self.running = kind == Kind.GATEWAY_STARTED
            case Kind.JOURNAL_DAMAGED:
                self.forgotten = True

    def dump(self) -> bytes:
        return to_json({"version": _VERSION, "standing": self})

    @classmethod
    def load(cls, snapshot: bytes) -> "Standing":
        stored = orjson.loads(snapshot)
        if stored["version"] > _VERSION:
            raise InputError("the journal was written by a newer ccgd-gateway; upgrade this one")
        state = stored["standing"]
        state["orders"] = {
            owner: {signal: StandingOrder(**order) for signal, order in orders.items()}
            for owner, orders in state["orders"].items()
        }
        state["alarms"] = {name: Alarm(**alarm) for name, alarm in state["alarms"].items()}
        state["fixed"] = {name: FixedSetpoint(**entry) for name, entry in state["fixed"].items()}
        state["last_srad_us"] = {name: tuple(span) for name, span in state["last_srad_us"].items()}
        return cls(**state)
