"""Site keys of voltage control (P.O. 7.4)."""

from pydantic import Field

from ccgd.adapters.settings import Settings


class VoltageSettings(Settings):
    """Of a plant or a PPS."""

    u_range_kv: tuple[float, float] | None = Field(
        None, description="Voltage setpoints accepted; ±20 % of nominal unless given"
    )
    q_range_mvar: tuple[float, float] | None = Field(
        None, description="Reactive setpoints accepted; ±`max_power_mw` unless given"
    )
    ramps: bool = Field(False, description="The gateway applies Ru and Rq for the plant")
    droop: bool = Field(False, description="The gateway turns mode U into reactive setpoints")


class VoltageRules(Settings):
    """The parameters of P.O. 7.4, which the operator may revise."""
