"""What a zone's constraint is made of. Periods are hours, so a programme's MW are its MWh."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from ccgd.simulators.market.amounts import ONE, UNLIMITED, ZERO
from ccgd.simulators.market.blocks import Block, Technology

Speed = Literal["fast", "medium", "slow"]


@dataclass(frozen=True)
class Parameters:
    """The numbers of P.O. 3.2."""

    max_blocks: int = 10  # §4.5
    pro_rata_step_mw: Decimal = ONE  # §6.1.3 b
    step_mw: Decimal = Decimal("0.1")  # of everything else; the text gives none
    markup: Decimal = Decimal("1.15")  # annex I, KMAY
    markdown: Decimal = Decimal("0.85")  # annex I, KMIN
    pumping_surcharge: Decimal = Decimal("0.70")  # annex I, KBO


@dataclass(frozen=True, kw_only=True)
class Bid(Block):
    up: bool


@dataclass(frozen=True)
class Unit:
    """A unit in one period. A pumping unit's MW, its limits included, are those it consumes."""

    name: str
    programme_mw: Decimal
    factor: Decimal = ONE
    """MW of excess for each MW of its programme: 0 outside the zone, negative if it relieves."""
    contingency_factor: Decimal = ONE
    technology: Technology = Technology.CONVENTIONAL
    pumping: bool = False
    min_mw: Decimal = ZERO
    """The technical minimum of a thermal unit."""
    max_mw: Decimal | None = None
    security_min_mw: Decimal = ZERO
    """What the study requires of it. Above its programme, that is an obliged programme (UPO)."""
    srap: bool = False
    predisposed_h: Decimal = ZERO
    """So far this year."""
    voltage_setpoints: bool = False
    adapted: bool = False
    """To P.O. 12.2 and 12.3."""
    wrong_breakdown: bool = False
    ramp: bool = False
    """Its programme is part of a ramp to connect or disconnect."""
    participant: str = ""
    preference: int | None = None
    """Its participant wants the lowest curtailed first."""
    notice_min: Decimal = ZERO
    output_mw: Decimal | None = None
    secondary_band_mw: Decimal = ZERO
    rebalances: bool = True
    """It is apt for phase 2, and so obliged to bid."""

    @property
    def sign(self) -> int:
        """What a MW of its programme gives the system."""
        return -1 if self.pumping else 1

    def grows(self, up: bool) -> bool:
        """Whether a redispatch in this direction adds to its programme."""
        return up != self.pumping

    @property
    def feasible(self) -> bool:
        return self.ramp or not 0 < self.programme_mw < self.min_mw

    @property
    def ceiling_mw(self) -> Decimal:
        return UNLIMITED if self.max_mw is None else self.max_mw


@dataclass(frozen=True)
class Study:
    """The grid study for one period. A negative excess is room to spare."""

    period: int
    excess_mw: Decimal = -UNLIMITED
    contingency_excess_mw: Decimal = -UNLIMITED
    srap_max_mw: Decimal = UNLIMITED
    """The most that security allows to be shed automatically."""
    upward_reserve_short: bool = False
    downward_reserve_short: bool = False
    srap_speed: Speed = "fast"
    trip_min: Decimal | None = None
    """For the rehearsal: how far into the period the contingency happens."""
    motive: Decimal | None = None
    market_price: Decimal | None = None
    last_month_price: Decimal | None = None
    """The mean for this hour in the month before."""
