"""What an SRAD auction is made of."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal


@dataclass(frozen=True)
class Parameters:
    """The numbers of P.O. 7.5."""

    large_installation_mw: Decimal = Decimal(1)  # §5 a
    min_aggregate_mw: Decimal = Decimal("0.1")  # §5 a
    min_unit_mw: Decimal = Decimal(1)  # §5 b
    qualified_working_days: int = 4  # §7.1
    last_year_of_whole_mw: int = 2026  # §7.1
    step_mw: Decimal = Decimal("0.1")  # §7.1
    price_step_eur: Decimal = Decimal("0.01")  # §7.1
    max_blocks: int = 50  # §7.1
    min_block_mw: Decimal = Decimal(1)  # §7.1
    max_indivisible_mw: Decimal = Decimal(50)  # §7.2
    competition_pct: Decimal = Decimal(20)  # §7.3
    margin_pct: Decimal = Decimal(5)  # §7.4
    response_s: int = 750  # §8
    activation_hours: int = 2  # §4


@dataclass(frozen=True)
class Installation:
    contracted_mw: Decimal | None
    """In the tariff period where it is highest."""
    minimum_mw: Decimal
    """The least it expects to consume while the service runs (§5.1)."""


@dataclass(frozen=True)
class Unit:
    installations: tuple[Installation, ...]
    participant: str = ""
    other_services: bool = False
    """It takes part in technical constraints or a standard balancing service."""
    qualified_on: date | None = None


@dataclass(frozen=True)
class Auction:
    """What the operator announces (§6), and its confidential caps (§7.3)."""

    requirement_mw: Decimal
    first_day: date | None = None
    last_day: date | None = None
    service_hours: int | None = None
    closes: datetime | None = None
    max_price: Decimal | None = None
    budget_eur: Decimal | None = None
