"""Who is curtailed among units that contribute equally (P.O. 3.2 §6.1.3 b.1)."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from ccgd.simulators.market.amounts import (
    UNLIMITED,
    ZERO,
    pro_rata,
    round_down,
    round_half_up,
    total,
)
from ccgd.simulators.market.blocks import Rule, Technology
from ccgd.simulators.market.constraints.model import Parameters, Unit
from ccgd.words import Phrase, joined

CURTAILMENT = "P.O. 3.2 §6.1.3 b"


class Change(NamedTuple):
    """A measure of phase 1: a curtailment or an increase."""

    unit: str
    mw: Decimal
    rule: Rule


class Curtailment:
    """Takes MW from the units' present programmes. What it could not take is `missing_mw`."""

    def __init__(
        self,
        units: Sequence[Unit],
        programme_mw: Mapping[str, Decimal],
        mw: Decimal,
        down_prices: Mapping[str, Decimal],
        parameters: Parameters,
    ) -> None:
        self.cuts: list[Change] = []
        self.programme_mw = {unit.name: programme_mw[unit.name] for unit in units}
        self.missing_mw = mw
        self._down_prices = down_prices
        self._parameters = parameters
        if mw > 0 and len(units) > 1:
            self._annul_the_unfit(units)
        for _, same_class in groupby(sorted(units, key=_turn), key=lambda unit: unit.technology):
            members = list(same_class)
            for _, group in groupby(members, key=_turn):
                self._share(list(group))
            self._stop_thermal_units(members)
        self.missing_mw = max(ZERO, self.missing_mw)

    def _cut_to(self, unit: Unit, mw: Decimal, text: Phrase) -> Decimal:
        cut_mw = self.programme_mw[unit.name] - mw
        if cut_mw <= 0:
            return ZERO
        self.cuts.append(Change(unit.name, cut_mw, Rule(CURTAILMENT, text)))
        self.programme_mw[unit.name] = mw
        return cut_mw

    def _annul_the_unfit(self, units: Sequence[Unit]) -> None:
        for unit in units:
            if unit.wrong_breakdown:
                text = Phrase("market.wrong_breakdown")
            elif not unit.feasible:
                text = Phrase("market.under_minimum")
            else:
                continue
            if not unit.security_min_mw:
                self.missing_mw -= self._cut_to(unit, ZERO, text)

    def _spare_mw(self, unit: Unit) -> Decimal:
        floor_mw = max(unit.min_mw, unit.security_min_mw)
        return ZERO if unit.ramp else max(ZERO, self.programme_mw[unit.name] - floor_mw)

    def _share(self, group: Sequence[Unit]) -> None:
        spare_mw = {unit.name: self._spare_mw(unit) for unit in group}
        group = [unit for unit in group if spare_mw[unit.name]]
        if self.missing_mw <= 0 or not group:
            return
        weights = {unit.name: unit.programme_mw for unit in group}
        shares_mw = pro_rata(self.missing_mw, weights, spare_mw)
        preferred = _follow_preferences(group, shares_mw, spare_mw)
        # What rounding leaves over is not passed on to units with a higher priority.
        self.missing_mw -= min(self.missing_mw, total(spare_mw.values()))
        for unit in group:
            present_mw = self.programme_mw[unit.name]
            mw = present_mw - shares_mw[unit.name]
            text = [
                Phrase(
                    "market.pumping" if unit.pumping else "market.priority",
                    number=unit.technology.value,
                )
            ]
            if unit.name in preferred:
                text.append(Phrase("market.participants_order"))
            if shares_mw[unit.name] == spare_mw[unit.name]:
                text.append(Phrase("market.to_minimum") if mw else Phrase("market.in_full"))
            elif len(group) == 1:
                mw = round_down(mw, self._parameters.step_mw)
            elif shares_mw[unit.name]:
                mw = round_half_up(mw, self._parameters.pro_rata_step_mw)
                text.append(Phrase("market.pro_rata"))
            self._cut_to(unit, max(mw, present_mw - spare_mw[unit.name]), joined(text, "run"))

    def _stop_thermal_units(self, units: Sequence[Unit]) -> None:
        running = [
            unit
            for unit in units
            if self.programme_mw[unit.name] and not (unit.ramp or unit.security_min_mw)
        ]
        while self.missing_mw > 0 and running:
            unit = min(running, key=self._stopping_order)
            running.remove(unit)
            self.missing_mw -= self._cut_to(unit, ZERO, Phrase("market.stopped"))

    def _stopping_order(self, unit: Unit) -> tuple[Decimal, bool, Decimal, Decimal, str]:
        """The highest bid, then the one that ends the excess with the least movement."""
        mw = self.programme_mw[unit.name]
        price = self._down_prices.get(unit.name, UNLIMITED)
        return -price, mw < self.missing_mw, abs(mw - self.missing_mw), unit.notice_min, unit.name


def _turn(unit: Unit) -> tuple[Technology, bool, bool]:
    adapted = unit.adapted and unit.technology is Technology.RENEWABLE
    return unit.technology, unit.voltage_setpoints, adapted


def _follow_preferences(
    group: Sequence[Unit], shares_mw: dict[str, Decimal], spare_mw: Mapping[str, Decimal]
) -> set[str]:
    """Pool each participant's shares and take them from its units in the order that it gave."""
    ranked = defaultdict(list)
    for unit in group:
        if unit.participant and unit.preference is not None:
            ranked[unit.participant].append((unit.preference, unit.name))
    for own in ranked.values():
        pool_mw = total(shares_mw[name] for _, name in sorted(own))
        for _, name in sorted(own):
            shares_mw[name] = min(pool_mw, spare_mw[name])
            pool_mw -= shares_mw[name]
    return {name for own in ranked.values() if len(own) > 1 for _, name in own}
