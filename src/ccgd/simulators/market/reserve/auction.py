"""The allocation of P.O. 3.9 annex II, and the exceptional one of §9."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from ccgd.simulators.market.amounts import UNLIMITED, ZERO, cents, plain, total
from ccgd.simulators.market.blocks import Award, Block, Rule, Technology, screen
from ccgd.simulators.market.merit import assigned_by_unit, marginal_price, walk
from ccgd.simulators.market.reserve.model import Parameters, Requirement, Session, Unit
from ccgd.simulators.market.reserve.validation import OFFERS, VALIDATION, offer_fault, unit_fault
from ccgd.words import Phrase

ALLOCATION = "P.O. 3.9 annex II §2.3"
LIMITS = "P.O. 3.9 annex II §2.4"


@dataclass(frozen=True)
class Cleared:
    requirement: Requirement
    assigned_mw: dict[str, Decimal]
    marginal_price: Decimal | None
    exceptional_mw: dict[str, Decimal]
    exceptional_price: Decimal | None
    covered: bool
    """Within the margin."""


@dataclass(frozen=True)
class Allocation:
    periods: list[Cleared]
    awards: list[Award[Block]]
    defaulters: list[tuple[str, Rule]]
    """Units that did not offer as much as they must."""


def allocate(blocks: Iterable[Block], session: Session, parameters: Parameters) -> Allocation:
    valid, rejected = screen(
        blocks, lambda offer: offer_fault(offer, session, parameters), f"{VALIDATION} a"
    )
    units = session.units or {}
    eligible = {name: units[name] for name in sorted(units)}
    eligible = {name: unit for name, unit in eligible.items() if not unit_fault(unit, parameters)}
    required = {requirement.period: requirement for requirement in session.requirements}
    periods, awards = [], []
    for period in session.periods:
        requirement = required.get(period, Requirement(period, ZERO))
        offered = [block for block in valid if block.period == period]
        own = _assign(offered, requirement.mw, eligible, parameters)
        awards += own
        if requirement.mw:
            periods.append(_clear(own, requirement, eligible, session.exceptional, parameters))
    awards += sorted(rejected, key=lambda award: (award.block.period, award.block.row))
    called = [cleared.requirement.period for cleared in periods]
    return Allocation(periods, awards, _defaulters(valid, called, eligible))


def _assign(
    blocks: Sequence[Block], mw: Decimal, units: Mapping[str, Unit], parameters: Parameters
) -> list[Award[Block]]:
    def merit(block: Block) -> tuple[object, ...]:
        unit = units.get(block.unit)
        technology = unit.technology if unit else Technology.CONVENTIONAL
        return block.price, not block.divisible, block.quantity, technology.merit, block.arrival

    def cap(block: Block, own_mw: Decimal, _: Decimal) -> tuple[Decimal, Rule]:
        room_mw, rule = _room(units.get(block.unit), block.period)
        return room_mw - own_mw, rule

    ordered = sorted(blocks, key=merit)
    return walk(ordered, mw, parameters.margin_pct, cap, ALLOCATION, withdrawal_bars_unit=True)


def _room(unit: Unit | None, period: int) -> tuple[Decimal, Rule]:
    if unit is None:
        return UNLIMITED, Rule(LIMITS, Phrase("market.no_limit"))
    hour = unit.hour(period)
    ceiling_mw, letter, name = min(
        (hour.available_mw, "a", Phrase("market.available_power")),
        (hour.limit_mw, "b", Phrase("market.security_limit")),
        (unit.max_mw, "c", Phrase("market.maximum_power")),
    )
    rule = Rule(
        f"{LIMITS} {letter}", Phrase("market.over_its", name=name, ceiling_mw=plain(ceiling_mw))
    )
    return max(ZERO, ceiling_mw - hour.programme_mw), rule


def _clear(
    awards: Sequence[Award[Block]],
    requirement: Requirement,
    units: Mapping[str, Unit],
    exceptional: bool,
    parameters: Parameters,
) -> Cleared:
    assigned_mw = assigned_by_unit(awards)
    missing_mw = requirement.mw - total(assigned_mw.values())
    margin_mw = requirement.mw * parameters.margin_pct / 100
    extra_mw, price = {}, None
    if missing_mw > margin_mw and requirement.market_price is not None:
        price = cents(max(ZERO, requirement.market_price) * parameters.exceptional_factor)
        if exceptional:
            extra_mw = _make_up(missing_mw, assigned_mw, units, requirement.period)
    covered = missing_mw - total(extra_mw.values()) <= margin_mw
    return Cleared(requirement, assigned_mw, marginal_price(awards), extra_mw, price, covered)


def _make_up(
    missing_mw: Decimal, assigned_mw: Mapping[str, Decimal], units: Mapping[str, Unit], period: int
) -> dict[str, Decimal]:
    """§9 leaves the choice to the operator. Taking the most room first starts the fewest units."""
    room_mw = {
        name: _room(unit, period)[0] - assigned_mw.get(name, ZERO) for name, unit in units.items()
    }
    extra_mw = {}
    for name in sorted(room_mw, key=lambda name: (-room_mw[name], name)):
        if taken_mw := min(missing_mw, room_mw[name]):
            extra_mw[name] = taken_mw
            missing_mw -= taken_mw
    return extra_mw


def _defaulters(
    valid: Sequence[Block], periods: Sequence[int], units: Mapping[str, Unit]
) -> list[tuple[str, Rule]]:
    found = []
    for name, unit in units.items():
        own = [block for block in valid if block.unit == name]
        short = [
            str(period)
            for period in periods
            if unit.hour(period).available_mw >= unit.min_mw
            and total(block.quantity for block in own if block.period == period)
            < unit.min_mw - unit.base_mw(period)
        ]
        if short:
            text = Phrase("market.must_offer", short=tuple(short))
            found.append((name, Rule(OFFERS, text)))
    return found
