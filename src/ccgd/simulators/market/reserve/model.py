"""What a day's market for additional upward reserve is made of."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from ccgd.simulators.market.amounts import UNLIMITED, ZERO
from ccgd.simulators.market.blocks import Technology


@dataclass(frozen=True)
class Parameters:
    """The numbers of P.O. 3.9."""

    ramp_periods: int = 3  # §4 b
    min_unit_mw: Decimal = Decimal(10)  # §4.1 g
    max_hot_start_min: int = 420  # §4.1 h
    min_block_mw: Decimal = Decimal(1)  # §5.2
    exceptional_factor: Decimal = Decimal("1.15")  # §9, KMAY
    margin_pct: Decimal = Decimal(10)  # annex II §1 c


@dataclass(frozen=True)
class Hour:
    """A unit's position in one period of the PDVP."""

    programme_mw: Decimal = ZERO
    available_mw: Decimal = UNLIMITED
    """Its maximum power, where it has declared an unavailability."""
    limit_mw: Decimal = UNLIMITED
    """The most that security allows it to produce."""
    mode_max_mw: Decimal | None = None
    """Of a multi-shaft combined cycle that is running: the top of its present mode."""


@dataclass(frozen=True)
class Unit:
    min_mw: Decimal
    """The technical minimum; of a multi-shaft combined cycle, that of its highest mode."""
    max_mw: Decimal
    thermal: bool = True
    qualified: bool = True
    technology: Technology = Technology.CONVENTIONAL
    hot_start_min: Decimal | None = None
    participant: str = ""
    hours: Mapping[int, Hour] = field(default_factory=dict)

    def hour(self, period: int) -> Hour:
        return self.hours.get(period, Hour())

    def base_mw(self, period: int) -> Decimal:
        """Additional reserve starts here: a running mode already gives reserve up to its top."""
        hour = self.hour(period)
        return max(hour.programme_mw, hour.mode_max_mw or ZERO)


@dataclass(frozen=True)
class Requirement:
    period: int
    mw: Decimal
    market_price: Decimal | None = None


@dataclass(frozen=True)
class Session:
    periods: range
    requirements: tuple[Requirement, ...]
    units: Mapping[str, Unit] | None = None
    max_price: Decimal | None = None
    exceptional: bool = False
    """Whether the operator makes up a shortfall by §9."""
