"""The limits that keep later markets from bringing the constraint back (P.O. 3.2 §6.1.5)."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

from ccgd.simulators.market.amounts import UNLIMITED, ZERO, round_down, total
from ccgd.simulators.market.blocks import Rule
from ccgd.simulators.market.constraints.model import Bid, Parameters, Unit
from ccgd.simulators.market.constraints.zone import Zone
from ccgd.words import Phrase

LIMITS = "P.O. 3.2 §6.1.5"


class Limit(NamedTuple):
    unit: str
    direction: Literal["max", "min"]
    mw: Decimal
    """Of a pumping unit, what it consumes."""
    rule: Rule


def set_limits(zone: Zone, bids: Sequence[Bid], parameters: Parameters) -> list[Limit]:
    spare = _Spare(zone, parameters)
    limits = []
    for unit in sorted(zone.units.values(), key=lambda unit: _merit(unit, bids)):
        mw, rule = _maximum(unit, zone, spare)
        if mw < unit.ceiling_mw:
            limits.append(_limit(unit, "max", mw, rule))
        mw, rule = max(_minima(unit, zone, spare), key=lambda each: each[0])
        if mw:
            limits.append(_limit(unit, "min", mw, rule))
    return sorted(limits)


def _limit(unit: Unit, direction: Literal["max", "min"], mw: Decimal, rule: Rule) -> Limit:
    """The codes are named from the system's side: an LPMI is the most that a pump may consume."""
    code = "LPMA" if (direction == "max") != unit.pumping else "LPMI"
    return Limit(
        unit.name,
        direction,
        mw,
        Rule(rule.section, Phrase("common.at", place=code, cause=rule.text)),
    )


class _Spare:
    """The capacity that phase 1 leaves, which goes to whoever asks first."""

    def __init__(self, zone: Zone, parameters: Parameters) -> None:
        self._base_mw = max(ZERO, -zone.excess_mw)
        self._contingency_mw = max(ZERO, -zone.contingency_excess_mw)
        self._step_mw = parameters.step_mw

    def take(self, most_mw: Decimal, factor: Decimal, contingency_factor: Decimal) -> Decimal:
        """How far a unit may move, if each MW of the move adds these factors to the excess."""
        mw = min(
            _allowed_mw(self._base_mw, factor),
            _allowed_mw(self._contingency_mw, contingency_factor),
        )
        mw = min(round_down(mw, self._step_mw), most_mw)
        if mw.is_finite():
            self._base_mw -= mw * max(ZERO, factor)
            self._contingency_mw -= mw * max(ZERO, contingency_factor)
        return mw


def _maximum(unit: Unit, zone: Zone, spare: _Spare) -> tuple[Decimal, Rule]:
    mw = zone.programme_mw[unit.name]
    if any(cut.unit == unit.name for cut in zone.cuts):
        return mw, Rule(LIMITS, Phrase("market.reduced"))
    if unit.name in zone.held:
        return mw + unit.secondary_band_mw, zone.held[unit.name]
    if unit.name in zone.predisposed and zone.study.srap_max_mw.is_finite():
        return mw, Rule(LIMITS, Phrase("market.srap_sheds"))
    # SRAP exempts a unit from the contingency's limit until that contingency binds.
    exempt = unit.srap and zone.study.contingency_excess_mw <= 0
    mw += spare.take(unit.ceiling_mw - mw, unit.factor, ZERO if exempt else unit.contingency_factor)
    return mw, Rule(LIMITS, Phrase("market.share_of_spare"))


def _minima(unit: Unit, zone: Zone, spare: _Spare) -> Iterator[tuple[Decimal, Rule]]:
    mw, study = zone.programme_mw[unit.name], zone.study
    yield unit.security_min_mw, Rule(LIMITS, Phrase("market.for_security"))
    if mw > unit.programme_mw:
        yield mw, Rule(LIMITS, Phrase("market.raised"))
    else:
        less_mw = spare.take(mw - unit.security_min_mw, -unit.factor, -unit.contingency_factor)
        yield mw - less_mw, Rule(LIMITS, Phrase("market.constraint_back"))
    if unit.pumping:
        if study.downward_reserve_short:
            yield mw, Rule("P.O. 3.2 §6.1.3 d", Phrase("market.downward_short"))
    elif study.upward_reserve_short and unit.rebalances and mw >= unit.min_mw:
        yield unit.min_mw, Rule("P.O. 3.2 §6.1.3 c", Phrase("market.upward_short"))


def _allowed_mw(room_mw: Decimal, factor: Decimal) -> Decimal:
    return room_mw / factor if factor > 0 else UNLIMITED


def _merit(unit: Unit, bids: Sequence[Bid]) -> tuple[bool, Decimal, int, Decimal]:
    """Feasible programmes first, then the mean cost of going to full power."""
    own = [bid for bid in bids if bid.unit == unit.name and unit.grows(bid.up)]
    cost = UNLIMITED
    if own:
        eur = total(bid.quantity * bid.price for bid in own)
        cost = unit.sign * eur / total(bid.quantity for bid in own)
    return not unit.feasible, cost, unit.technology.merit, unit.ceiling_mw
