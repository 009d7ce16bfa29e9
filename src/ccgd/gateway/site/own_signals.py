"""The signals that a site defines for itself. A plant has one when its profile maps it."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from ccgd.adapters.iec104.settings import PointType
from ccgd.adapters.settings import Settings
from ccgd.adapters.vocabulary import COMMAND_KINDS, Form, PointKind

LAST_GROUP = 16
LAST_COUNTER_GROUP = 4

InterrogationGroup = Annotated[int, Field(ge=1, le=LAST_GROUP)]


def _listed(value: Any) -> Any:
    """A list's cell may hold `1, 3`."""
    if isinstance(value, str):
        return value.replace(",", " ").replace(";", " ").split()
    return value if isinstance(value, list | tuple) else [value]


class OwnSignal(Settings):
    offset: int = Field(ge=0, le=0xFFFF, description="From each plant's `base_address`")
    kind: Literal[
        "measurement", "value", "state", "double_state", "step", "counter", "switch", "setpoint"
    ] = Field(description="A switch and a setpoint go to the plant; the rest come from it")
    unit: str = Field("", max_length=20, description="Unit in which the centres see it")
    description: str = Field("", max_length=200, description="For the address list and the console")
    deadband: float | None = Field(
        None,
        ge=0,
        description="Smaller changes, in its unit, are not sent; for a measurement of power, the "
        "plant's `deadband_percent` unless given",
    )
    range: tuple[float, float] | None = Field(
        None, description="Lowest and highest: beyond them a reading is bad, and a setpoint refused"
    )
    alarm_when: Annotated[tuple[int, ...], BeforeValidator(_listed)] = Field(
        (), description="Values of a state, a double state or a step that raise an alarm"
    )
    echo: bool = Field(False, description="A command has an echo, at its offset plus 50")
    iec104_type: PointType | None = Field(
        None, description="Type towards IEC 104 centres, if not the usual one of its kind"
    )
    iec104_scale: float = Field(
        1, gt=0, description="One count of a scaled value, or the full scale of a normalised one"
    )

    @property
    def point_kind(self) -> PointKind:
        return PointKind(self.kind)

    @property
    def is_command(self) -> bool:
        return self.point_kind in COMMAND_KINDS

    @property
    def form(self) -> Form:
        return Form(self.iec104_type or "", self.iec104_scale)
