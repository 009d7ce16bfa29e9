"""The signals that the gateway offers to the centres, and those that a profile can map."""

from typing import Literal, NamedTuple

from ccgd.adapters.vocabulary import PointKind
from ccgd.signals import MEASUREMENTS, PLANT_COMMANDS, SRAP_ACTIVATIONS, Signal

Service = Literal["srap", "srad", "limit", "voltage"]

PROFILE_SIGNALS = (*MEASUREMENTS, *PLANT_COMMANDS, Signal.HEARTBEAT, Signal.WATCHDOG)

ECHO_OFFSET = 50
ECHO_SUFFIX = "_echo"


class Slot(NamedTuple):
    offset: int
    kind: PointKind
    unit: str = ""
    service: Service | None = None
    if_mapped: bool = False
    """Only a plant whose profile maps it has it, so that it takes no address from any other."""


SIGNALS: dict[str, Slot] = {
    Signal.P: Slot(0, PointKind.MEASUREMENT, "MW"),
    Signal.Q: Slot(1, PointKind.MEASUREMENT, "Mvar"),
    Signal.U: Slot(2, PointKind.MEASUREMENT, "kV"),
    Signal.LINK: Slot(3, PointKind.STATE),
    Signal.SRAP_PREDISPOSITION: Slot(10, PointKind.SWITCH, service="srap"),
    Signal.SRAP_FAST: Slot(11, PointKind.SWITCH, service="srap"),
    Signal.SRAP_MEDIUM: Slot(12, PointKind.SWITCH, service="srap"),
    Signal.SRAP_SLOW: Slot(13, PointKind.SWITCH, service="srap"),
    Signal.TEST_MODE: Slot(19, PointKind.SWITCH),
    Signal.P_LIMIT: Slot(20, PointKind.SETPOINT, "MW", "limit"),
    Signal.P_LIMIT_MOTIVE: Slot(21, PointKind.SETPOINT, service="limit"),
    Signal.P_MIN: Slot(22, PointKind.SETPOINT, "MW", "limit", True),
    Signal.VOLTAGE_MODE: Slot(30, PointKind.SETPOINT, service="voltage"),
    Signal.U_SETPOINT: Slot(31, PointKind.SETPOINT, "kV", "voltage"),
    Signal.Q_SETPOINT: Slot(32, PointKind.SETPOINT, "Mvar", "voltage"),
    Signal.Q_ADDITIONAL_GENERATION: Slot(33, PointKind.SETPOINT, "Mvar", "voltage", True),
    Signal.Q_ADDITIONAL_ABSORPTION: Slot(34, PointKind.SETPOINT, "Mvar", "voltage", True),
    Signal.SRAD: Slot(40, PointKind.SETPOINT),
}

CARRIERS: dict[Service, tuple[Signal, ...]] = {
    "srap": (*SRAP_ACTIVATIONS, Signal.P_LIMIT),
    "limit": (Signal.P_LIMIT,),
    "srad": (Signal.SRAD,),
    "voltage": (Signal.U_SETPOINT, Signal.Q_SETPOINT),
}
"""A profile can carry a service if it maps any one of these."""
WRITTEN_SIGNALS = (*PLANT_COMMANDS, Signal.WATCHDOG)
