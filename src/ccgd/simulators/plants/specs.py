"""What the simulators are told about a plant. Every regulatory number comes from the caller."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ccgd.adapters.habits import Habits
from ccgd.adapters.iec104.settings import Iec104Plant, Iec104Signal
from ccgd.adapters.modbus.settings import ModbusPlant, Register
from ccgd.adapters.vocabulary import COMMAND_KINDS, PointKind
from ccgd.signals import MEASUREMENTS, Signal

OUTPUTS = (*MEASUREMENTS, Signal.HEARTBEAT)


class Step(NamedTuple):
    after_s: float
    mw: float


@dataclass(frozen=True)
class PowerSpec:
    max_mw: float
    consumes: bool
    response_s: Mapping[str, float]
    """Time allowed for each activation: `srap_fast`, `srap_medium`, `srap_slow` and `srad`."""
    srap_steps: tuple[Step, ...] = (Step(0, 0),)
    """Power left by an SRAP activation. A plain target is one step."""


@dataclass(frozen=True)
class VoltageSpec:
    nominal_kv: float
    qmax_mvar: float
    capacity_mvar: float
    """What it is bound to give. It saturates somewhat above this."""
    gain: float
    """K of the droop law."""
    deadband_kv: float
    ramp_kv_s: float
    """Ru; infinite where the plant leaves ramping to the gateway."""
    ramp_mvar_s: float
    """Rq; likewise."""
    has_mode: bool = True
    """Without a `voltage_mode` signal, a plant follows whichever setpoint came last."""


class OwnSpec(NamedTuple):
    """One of the site's own signals."""

    kind: PointKind
    resting: float = 0
    """What it shows while nothing is wrong, unless it follows the plant."""
    follows: Literal["available", "reactive_capacity", "energy"] | None = None
    size: float = 1
    """How many of its unit make a MW, a Mvar or a MWh."""


@dataclass(frozen=True)
class PlantSpec:
    name: str
    power: PowerSpec
    voltage: VoltageSpec
    link: ModbusPlant | Iec104Plant
    signals: Mapping[str, Register | Iec104Signal]
    """With units folded into scales."""
    habits: Habits = field(default_factory=Habits)
    own: Mapping[str, OwnSpec] = field(default_factory=dict)

    def produces(self, signal: str) -> bool:
        """It receives every other one."""
        own = self.own.get(signal)
        return own.kind not in COMMAND_KINDS if own else signal in OUTPUTS


class GroupSpec(NamedTuple):
    """Plants behind one PPS, and the plant entry that stands for its meter."""

    meter: str
    members: tuple[str, ...]
    nominal_kv: float


@dataclass
class Faults:
    """What is wrong with a plant. They can be changed while it runs."""

    delay_s: float = 0
    """Real seconds from the link's acknowledgement until a command reaches the bastidor."""
    slowness: float = 1
    """How many times slower than usual its P and Q move."""
    lost: frozenset[str] = frozenset()
    """Signals that are never confirmed, recorded, echoed or acted on."""
    overshoot: float = 0
    """Share of each change of voltage or reactive setpoint by which it goes too far."""
    silent: bool = False
    """It does not answer on its link, and goes on producing."""
    tripped: bool = False
    """Its P and Q are zero, and its own states are the other way round."""
    own: Mapping[str, float] = field(default_factory=dict)
    """Values that its own signals show instead."""
    grid_pu: float = 0
    """By how much the grid's voltage at its connection is raised."""


class Arrival(NamedTuple):
    """A line of the simulated bastidor's recorder."""

    time_us: int
    plant: str
    signal: str
    value: float
