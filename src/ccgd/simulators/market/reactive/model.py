"""What one session of a zonal market for reactive capacity is made of."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Literal

from ccgd.simulators.market.amounts import UNLIMITED, ZERO
from ccgd.simulators.market.blocks import Block
from ccgd.simulators.market.hours import HOUR, next_whole_minute, start_of

Direction = Literal["generation", "absorption"]
Kind = Literal["thermal", "hydro", "other"]


@dataclass(frozen=True)
class Parameters:
    """The numbers of P.O. 7.4."""

    min_unit_mw: Decimal = Decimal(5)  # annex 3
    min_offer_mvar: Decimal = Decimal(1)  # annex 3
    step_mvar: Decimal = Decimal("0.1")  # annex 3
    price_step_eur: Decimal = Decimal("0.01")  # annex 3
    max_blocks: int = 10  # annex 3
    real_time_notice_min: int = 12  # annex 3
    breakdown_tolerance_mvar: Decimal = Decimal("0.1")  # annex 3
    penalty_factor: Decimal = Decimal("1.2")  # annex 3, kpen
    started_capacity_pct: Decimal = Decimal(15)  # §7.5 e
    obligatory_capacity_pct: Decimal = Decimal(30)  # annex 2, Qmax
    obligatory_price_eur_mvarh: Decimal = Decimal(2)  # §11
    hot_start_hours: int = 5  # P.O. 3.2 §3.3
    min_run_periods: int = 1  # §7.5.3: the operator publishes it, and 1 is no condition


@dataclass(frozen=True, kw_only=True)
class Bid(Block):
    direction: Direction
    group_a: bool = False
    mode: int = 1
    """The gas turbines that a thermal unit needs running to give this block."""
    fixed_eur: Decimal = ZERO
    """Of a thermal unit, for the period and mode; of a hydro unit, for the block (§7.4)."""


@dataclass(frozen=True)
class Hour:
    mode: int = 0
    """The gas turbines that earlier markets have running: 0 under the technical minimum."""
    limit_mvar: Decimal = UNLIMITED
    """Set before the allocation (§7.5.5)."""
    withdrawn_mvar: Decimal = ZERO
    """Taken back after it (§7.9)."""


@dataclass(frozen=True)
class Unit:
    kind: Kind = "other"
    max_mw: Decimal | None = None
    company: str = ""
    qualified: bool = True
    transmission: bool = True
    cold_start_eur: Decimal = ZERO
    hot_start_eur: Decimal = ZERO
    cold_notice_min: Decimal = ZERO
    hot_notice_min: Decimal = ZERO
    hours_off: int | None = None
    """How long it had been stopped at midnight."""
    hours: Mapping[int, Hour] = field(default_factory=dict)

    def hour(self, period: int) -> Hour:
        return self.hours.get(period, Hour())

    def is_scheduled(self, period: int, mode: int) -> bool:
        """Whether earlier markets have it in this mode or a higher one. Period 0 is yesterday's."""
        if period < 1:
            return mode == 1 and self.hours_off is not None and period <= -self.hours_off
        return self.hour(period).mode >= mode

    def needs_start(self, bid: Bid) -> bool:
        return self.kind == "thermal" and not self.is_scheduled(bid.period, bid.mode)

    def hydro_term_eur(self, bid: Bid) -> Decimal:
        return bid.fixed_eur if self.kind == "hydro" else ZERO


@dataclass(frozen=True)
class Requirement:
    direction: Direction
    mvar: Decimal
    priority_mvar: Decimal = ZERO
    """The part of `mvar` that goes to group A first."""


@dataclass(frozen=True)
class Session:
    day: date
    requirements: Mapping[int, Requirement]
    units: Mapping[str, Unit]
    called: datetime | None = None
    """When a real-time session was called; None for the daily one."""

    def span(self, period: int, parameters: Parameters) -> tuple[datetime, datetime]:
        """A real-time session may take what is left of a period (annex 3)."""
        start = start_of(self.day, period)
        if self.called is None:
            return start, start + HOUR
        earliest = next_whole_minute(self.called) + timedelta(
            minutes=parameters.real_time_notice_min
        )
        return max(start, earliest), start + HOUR

    def hours(self, period: int, parameters: Parameters) -> Decimal:
        """How much of the period is assigned and paid for."""
        start, end = self.span(period, parameters)
        return Decimal((end - start).total_seconds()) / Decimal(HOUR.total_seconds())


@dataclass(frozen=True)
class Run:
    """Consecutive periods in which this market keeps a thermal unit in a mode, or above it."""

    unit: str
    mode: int
    periods: range
    start: Literal["cold", "hot", "none"]
    """There is none where the run prolongs one that was already scheduled."""
    cost_eur: Decimal
