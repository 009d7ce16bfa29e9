"""The limits that keep later markets from bringing the constraint back (P.O. 3.2 §6.1.5)."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

from ccgd.simulators.market.amounts import UNLIMITED, ZERO, round_down, total
from ccgd.simulators.market.blocks import Rule
from ccgd.simulators.market.constraints.model import Bid, Parameters, Unit
from ccgd.simulators.market.constraints.zone import Zone

LIMITS = "P.O. 3.2 §6.1.5"


class Limit(NamedTuple):
    unit: str
    direction: Literal["max", "min"]
    mw: Decimal
    rule: Rule


def set_limits(zone: Zone, bids: Sequence[Bid], parameters: Parameters) -> list[Limit]:
    limits = [
        Limit(name, "min", unit.security_min_mw, Rule(LIMITS, "LPMI: required for security"))
        for name, unit in zone.units.items()
        if unit.security_min_mw
    ]
    curtailed = {cut.unit for cut in zone.cuts}
    base_room_mw = max(ZERO, -zone.excess_mw)
    contingency_room_mw = max(ZERO, -zone.contingency_excess_mw)
    for unit in sorted(zone.units.values(), key=lambda unit: _merit(unit, bids)):
        mw = zone.programme_mw[unit.name]
        if unit.name in curtailed:
            rule = Rule(LIMITS, "LPMA: its programme was reduced")
        elif unit.name in zone.held:
            mw, rule = mw + unit.secondary_band_mw, zone.held[unit.name]
        elif unit.name in zone.predisposed and zone.study.srap_max_mw.is_finite():
            rule = Rule(LIMITS, "LPMA: producing more would raise what SRAP sheds")
        else:
            # SRAP exempts a unit from the contingency's limit until that contingency binds.
            exempt = unit.srap and zone.study.contingency_excess_mw <= 0
            contingency_factor = ZERO if exempt else unit.contingency_factor
            more_mw = min(
                _allowed_mw(base_room_mw, unit.factor),
                _allowed_mw(contingency_room_mw, contingency_factor),
            )
            more_mw = min(round_down(more_mw, parameters.step_mw), unit.ceiling_mw - mw)
            if more_mw.is_infinite():
                continue
            base_room_mw -= more_mw * unit.factor
            contingency_room_mw -= more_mw * contingency_factor
            mw, rule = mw + more_mw, Rule(LIMITS, "LPMA: its share of the zone's spare capacity")
        if mw < unit.ceiling_mw:
            limits.append(Limit(unit.name, "max", mw, rule))
    return sorted(limits)


def _allowed_mw(room_mw: Decimal, factor: Decimal) -> Decimal:
    return room_mw / factor if factor > 0 else UNLIMITED


def _merit(unit: Unit, bids: Sequence[Bid]) -> tuple[bool, Decimal, int, Decimal]:
    """Feasible programmes first, then the mean cost of going to full power."""
    own = [bid for bid in bids if bid.unit == unit.name and bid.up]
    cost = UNLIMITED
    if own:
        cost = total(bid.quantity * bid.price for bid in own) / total(bid.quantity for bid in own)
    return not unit.feasible, cost, unit.technology.merit, unit.ceiling_mw
