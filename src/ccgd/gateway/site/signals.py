"""The signals that the gateway offers to the centres, and those that a profile can map."""

from typing import Literal, NamedTuple

from ccgd.adapters.vocabulary import PointKind

Service = Literal["srap", "srad", "limit", "voltage"]

MEASUREMENTS = ("p", "q", "u")
SRAP_ACTIVATIONS = ("srap_fast", "srap_medium", "srap_slow")
ACTIVATIONS = (*SRAP_ACTIVATIONS, "srad")
VOLTAGE_ORDERS = ("voltage_mode", "u_setpoint", "q_setpoint")
PLANT_COMMANDS = ("srap_predisposition", *ACTIVATIONS, "p_limit", *VOLTAGE_ORDERS, "test_mode")
PROFILE_SIGNALS = (*MEASUREMENTS, *PLANT_COMMANDS, "heartbeat", "watchdog")
"""`heartbeat` is a value that the plant keeps changing; `watchdog` is one that the gateway does."""

ECHO_OFFSET = 50
ECHO_SUFFIX = "_echo"


class Signal(NamedTuple):
    offset: int
    kind: PointKind
    unit: str = ""
    service: Service | None = None


SIGNALS = {
    "p": Signal(0, PointKind.MEASUREMENT, "MW"),
    "q": Signal(1, PointKind.MEASUREMENT, "Mvar"),
    "u": Signal(2, PointKind.MEASUREMENT, "kV"),
    "link": Signal(3, PointKind.STATE),
    "srap_predisposition": Signal(10, PointKind.SWITCH, service="srap"),
    "srap_fast": Signal(11, PointKind.SWITCH, service="srap"),
    "srap_medium": Signal(12, PointKind.SWITCH, service="srap"),
    "srap_slow": Signal(13, PointKind.SWITCH, service="srap"),
    "test_mode": Signal(19, PointKind.SWITCH),
    "p_limit": Signal(20, PointKind.SETPOINT, "MW", "limit"),
    "p_limit_motive": Signal(21, PointKind.SETPOINT, service="limit"),
    "voltage_mode": Signal(30, PointKind.SETPOINT, service="voltage"),
    "u_setpoint": Signal(31, PointKind.SETPOINT, "kV", "voltage"),
    "q_setpoint": Signal(32, PointKind.SETPOINT, "Mvar", "voltage"),
    "srad": Signal(40, PointKind.SETPOINT),
}

CARRIERS: dict[Service, tuple[str, ...]] = {
    "srap": (*SRAP_ACTIVATIONS, "p_limit"),
    "limit": ("p_limit",),
    "srad": ("srad",),
    "voltage": ("u_setpoint", "q_setpoint"),
}
"""A profile can carry a service if it maps any one of these."""
WRITTEN_SIGNALS = (*PLANT_COMMANDS, "watchdog")
