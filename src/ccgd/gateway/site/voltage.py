"""Site keys of voltage control (P.O. 7.4)."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field, field_validator

from ccgd.adapters.settings import Amount, Positive, Seconds, Settings, Share
from ccgd.gateway.site.dates import Change, check_changes
from ccgd.words import Phrase

ClockHour = Annotated[int, Field(ge=0, le=23)]
Provision = Literal["real_time", "fixed", "power_factor", "basic_u"]
ON_SETPOINTS: tuple[Provision, ...] = ("real_time", "fixed")


class VoltageLevel(Settings):
    """What annexes 1 and 2 set for one nominal voltage."""

    nominal_kv: Positive = Field(description="The nominal voltage that this applies to")
    setpoint_kv: Positive = Field(description="Uc, the default setpoint of §10.2")
    tolerance_kv: Positive = Field(description="ε_V, the voltage tolerance of §10.2")
    upper_kv: Positive = Field(description="Us: above it, generating Q harms the system (§10.5)")
    lower_kv: Positive = Field(description="Ui: below it, absorbing Q harms the system (§10.5)")


class CapacityPoint(Settings):
    """A corner of the obligatory capacity curve of annex 1."""

    u_kv: Positive = Field(description="Voltage at the busbars")
    generation_mvar: Amount = Field(description="Obligatory generation at that voltage")
    absorption_mvar: Amount = Field(description="Obligatory absorption at that voltage")


class Module(Settings):
    """A generating module or the storage of a hybrid plant (§6.1.3)."""

    name: str | None = Field(None, description="Such as wind, solar or battery")
    max_power_mw: Positive = Field(description="Its own maximum power")
    obligatory_mvar: Amount | None = Field(
        None, description="Its own obligatory capacity; 30 % of its power unless given"
    )
    rd_413: bool = Field(True, description="Under Real Decreto 413/2014, or inverter-based storage")


class ProvisionChange(Change):
    provision: Provision = Field(description="How it provides the service from then on")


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
    provision: Provision = Field(
        "real_time", description="How it provides the service: §6.2, §6.1.1 b, §6.1.1 a or §6.1.2"
    )
    changes: tuple[ProvisionChange, ...] = Field((), description="Later provisions, by date")
    modules: tuple[Module, ...] = Field(
        (), description="Of a hybrid plant, whose Qmax and obligatory capacity they add up to"
    )
    obligatory_mvar: Amount | None = Field(
        None, description="Obligatory reactive capacity; Qmax unless given, and 0 for a consumer"
    )
    rd_413: bool = Field(
        True, description="A §6.1.1 plant: under Real Decreto 413/2014, or inverter-based storage"
    )
    installed_mw: Positive | None = Field(
        None, description="Power that earns the daily payment; `max_power_mw` unless given"
    )
    power_factor_range: tuple[float, float] = Field(
        (-0.98, 0.98), description="For `power_factor`: negative absorbs Q, positive generates it"
    )
    capacity_curve: tuple[CapacityPoint, ...] = Field(
        (), description="Obligatory capacity by voltage, joined by straight lines"
    )
    technical_minimum_mw: Amount = Field(
        0, description="Below this power there is no obligatory capacity"
    )
    declared_generation_mvar: Amount | None = Field(
        None, description="Total capacity declared for the test of §8; the obligatory unless given"
    )
    declared_absorption_mvar: Amount | None = Field(None, description="The same, absorbing")
    grid_response_s: Seconds | None = Field(
        None, description="To answer a step of the grid's voltage, where its own grid code says"
    )
    grid_settling_s: Seconds | None = Field(None, description="The same, to settle")
    connection_kv: Positive | None = Field(
        None, description="Nominal voltage at the grid connection point, for §10.5"
    )
    connection_penalty_from: date | None = Field(
        None, description="First day after the two years that §10.5 gives to compensate"
    )

    @field_validator("power_factor_range")
    @classmethod
    def _power_factors(cls, factors: tuple[float, float]) -> tuple[float, float]:
        if not all(0 < abs(factor) <= 1 for factor in factors):
            raise ValueError(Phrase("site.power_factor"))
        return factors

    @field_validator("changes")
    @classmethod
    def _in_order(cls, changes: tuple[ProvisionChange, ...]) -> tuple[ProvisionChange, ...]:
        check_changes(changes)
        return changes

    def at(self, time_us: int) -> "VoltageSettings":
        """With the provision that is in force then."""
        begun = [each.provision for each in self.changes if each.start_us <= time_us]
        return self.model_copy(update={"provision": begun[-1]}) if begun else self

    def to_test(self, time_us: int) -> Provision:
        """§6.2: the test of a provision comes before its date."""
        coming = (each.provision for each in self.changes if each.start_us > time_us)
        return next((each for each in coming if each in ON_SETPOINTS), self.at(time_us).provision)


class Tolerance(Settings):
    """ε_Q of annex 2."""

    share: Share = Field(description="Of Qmax")
    min_mvar: Amount = Field(description="Never less than this")
    max_mvar: Amount = Field(description="Never more than this")


class SetpointPrices(Settings):
    """§11, for one way of following setpoints."""

    producing_eur_mvarh: Amount = Field(description="Paid in hours of net production")
    producing_penalty_eur_mvarh: Amount = Field(description="Penalty in hours of net production")
    idle_eur_mvarh: Amount = Field(description="Paid in other hours, on top of the market term")
    daily_eur_mw: Amount = Field(description="Paid each day for installed power")


class VoltageRules(Settings):
    """The parameters of P.O. 7.4, which the operator may revise."""

    gain: Positive = Field(30, description="K, the gain of mode U (annex 2)")
    deadband_kv: Amount = Field(0, description="dB, the deadband of mode U (annex 2)")
    ru_percent_per_min: Positive = Field(0.33, description="Ru, of nominal voltage (annex 2)")
    rq_percent_per_min: Positive = Field(10, description="Rq, of Qmax (annex 2)")
    additional_mvar_per_min: Positive = Field(
        25, description="Fastest change of assigned additional capacity (§7.10, annex 3)"
    )
    qmax_share: Share = Field(0.3, description="Qmax as a share of maximum power (annex 2)")
    samples_per_hour: int = Field(12, ge=1, le=900, description="Samples judged (annex 2)")
    s1_share: Share = Field(0.75, description="Of the samples, complying, for state S1 (§10.3)")
    response_s: Seconds = Field(120, description="To 90 % of a change of setpoint (§6.2)")
    settling_s: Seconds = Field(300, description="To stay within 5 % of the final value (§6.2)")
    overshoot_percent: Positive = Field(120, description="Highest peak, of the change (§6.2)")
    grid_response_s: Seconds = Field(20, description="To 90 %, after a step of voltage (§6.2.1)")
    grid_settling_s: Seconds = Field(60, description="To settle after it (§6.2.1)")
    fixed_notice_h: Amount = Field(4, description="Least notice of a fixed setpoint (§6.1.1)")
    fixed_deadline_h: Positive = Field(62, description="To apply a fixed setpoint (§6.1.1)")
    wide: Tolerance = Field(
        Tolerance(share=0.15, min_mvar=0.5, max_mvar=15), description="The wide reactive tolerance"
    )
    narrow: Tolerance = Field(
        Tolerance(share=0.05, min_mvar=0.25, max_mvar=5), description="The narrow one"
    )
    small_request_share: Share = Field(
        0.15, description="Of Qmax: up to here the wide tolerance applies both ways (annex 2)"
    )
    levels: tuple[VoltageLevel, ...] = Field(
        (
            VoltageLevel(
                nominal_kv=400, setpoint_kv=400, tolerance_kv=10, upper_kv=410, lower_kv=390
            ),
            VoltageLevel(
                nominal_kv=220, setpoint_kv=223, tolerance_kv=5, upper_kv=228, lower_kv=218
            ),
        ),
        description="Voltages of §10.2 and §10.5; the text gives only 400 kV and 220 kV",
    )
    real_time: SetpointPrices = Field(
        SetpointPrices(
            producing_eur_mvarh=2,
            producing_penalty_eur_mvarh=2.4,
            idle_eur_mvarh=5,
            daily_eur_mw=2.7,
        ),
        description="Prices of real-time setpoints (§11)",
    )
    fixed: SetpointPrices = Field(
        SetpointPrices(
            producing_eur_mvarh=0, producing_penalty_eur_mvarh=1, idle_eur_mvarh=4, daily_eur_mw=0.7
        ),
        description="Prices of fixed setpoints (§11)",
    )
    market_price_share: Amount = Field(
        0.0575, description="0.05 × 1.15 of the market price, paid without net production (§11)"
    )
    penalty_factor: Amount = Field(
        1.2, description="On the price without net production, and on additional capacity (§11)"
    )
    daily_share: Share = Field(
        0.5, description="Of the Mvarh required without net production, for the daily payment (§11)"
    )
    basic_penalty_eur_mvarh: Amount = Field(1, description="Under §10.1 and §10.2 (§11)")
    connection_penalty_eur_mvarh: Amount = Field(1, description="Under §10.5 (§11)")
    connection_limit_mvarh: Amount = Field(1000, description="A month's allowance under §10.5")
    connection_hours: tuple[ClockHour, ...] = Field(
        (0, 1, 2, 3, 4, 5, 6, 22, 23), description="Clock hours at which H1–H7, H23 and H24 begin"
    )
