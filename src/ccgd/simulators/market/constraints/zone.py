"""Phase 1: relieving the zone (P.O. 3.2 §6.1.3 a, b and §7.1, P.O. 3.11 §5.1)."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal

from ccgd.simulators.market.amounts import UNLIMITED, ZERO, total
from ccgd.simulators.market.blocks import Rule
from ccgd.simulators.market.constraints.curtailment import CURTAILMENT, Change, Curtailment
from ccgd.simulators.market.constraints.increase import INCREASE, Increase, Slice, slices
from ccgd.simulators.market.constraints.model import Bid, Parameters, Study, Unit
from ccgd.words import Phrase

REAL_TIME = "P.O. 3.2 §7.1"


class Zone:
    """One period, as its measures are taken. `relieve` takes them."""

    def __init__(
        self,
        units: Sequence[Unit],
        study: Study,
        bids: Sequence[Bid],
        parameters: Parameters,
        real_time: bool,
    ) -> None:
        self.units = {unit.name: unit for unit in sorted(units, key=lambda unit: unit.name)}
        self.study = study
        self.programme_mw = {name: unit.programme_mw for name, unit in self.units.items()}
        self.excess_mw = study.excess_mw
        self.contingency_excess_mw = study.contingency_excess_mw
        self.real_time = real_time
        self.cuts: list[Change] = []
        self.increases: list[Change] = []
        self.held: dict[str, Rule] = {}
        """Those that were producing over their programme."""
        self.predisposed: list[str] = []
        self.solved = True
        self._bids = bids
        self._down_prices = _down_prices(bids)
        self._parameters = parameters

    def relieve(self, predisposed_h: Mapping[str, Decimal]) -> None:
        for name, unit in self.units.items():
            if (mw := unit.security_min_mw - unit.programme_mw) > 0:
                self.increases.append(
                    Change(name, mw, Rule(INCREASE, Phrase("market.study_requires")))
                )
                self._move(name, mw)
        if self.real_time:
            self._hold_to_programme()
        self._relieve(
            Phrase("market.base_case"),
            lambda unit: unit.factor,
            lambda: self.excess_mw,
            self._curtail,
        )
        self._relieve(
            Phrase("market.contingency"),
            lambda unit: unit.contingency_factor,
            lambda: self.contingency_excess_mw,
            lambda: self._curtail_or_predispose(predisposed_h),
        )

    def _relieve(
        self,
        why: Phrase,
        factor: Callable[[Unit], Decimal],
        excess_mw: Callable[[], Decimal],
        reduce: Callable[[], bool],
    ) -> None:
        """Pumps that offer to consume more, then reductions, then whatever can be raised."""
        relief = {name: -factor(unit) for name, unit in self.units.items()}

        def add(available: Sequence[Slice]) -> None:
            increase = Increase(available, relief, excess_mw(), self.real_time, self._parameters)
            section = REAL_TIME if self.real_time else INCREASE
            for name, mw in increase.cheapest(self.programme_mw).items():
                self.increases.append(
                    Change(name, mw, Rule(section, Phrase("market.least_cost", why=why)))
                )
                self._move(name, mw)

        if excess_mw() > 0:
            add([each for each in self._slices(relief) if each.unit.pumping and each.offered])
        if excess_mw() > 0 and not reduce():
            add(self._slices(relief))
            self.solved &= excess_mw() <= 0

    def _slices(self, relief: Mapping[str, Decimal]) -> list[Slice]:
        """The day ahead has no way to make a pump consume more (§6.1.2)."""
        return [
            each
            for name, unit in self.units.items()
            if relief[name] > 0 and (self.real_time or not unit.pumping)
            for each in slices(
                unit, self.programme_mw[name], self._bids, self.study, self.real_time
            )
        ]

    def _move(self, name: str, more_mw: Decimal) -> None:
        self.programme_mw[name] += more_mw
        self._produce(self.units[name], more_mw)

    def _produce(self, unit: Unit, more_mw: Decimal) -> None:
        self.excess_mw += more_mw * unit.factor
        self.contingency_excess_mw += more_mw * unit.contingency_factor

    def _hold_to_programme(self) -> None:
        base_case, contingency = self.excess_mw > 0, self.contingency_excess_mw > 0
        for unit in self.units.values():
            over_mw = (unit.output_mw or ZERO) - self.programme_mw[unit.name]
            over_mw -= unit.secondary_band_mw
            factors = base_case * unit.factor, contingency * unit.contingency_factor
            if over_mw > 0 and max(factors) > 0:
                self.held[unit.name] = Rule(REAL_TIME, Phrase("market.over_programme"))
                self._produce(unit, -over_mw)

    def _tiers(self, factor: Callable[[Unit], Decimal]) -> Iterator[tuple[Decimal, list[Unit]]]:
        for level in sorted({factor(unit) for unit in self.units.values()}, reverse=True):
            if level > 0:
                yield level, [unit for unit in self.units.values() if factor(unit) == level]

    def _curtailment(self, units: Sequence[Unit], mw: Decimal) -> Curtailment:
        return Curtailment(units, self.programme_mw, mw, self._down_prices, self._parameters)

    def _apply(self, curtailment: Curtailment, why: Phrase) -> None:
        for name, mw, rule in curtailment.cuts:
            self.cuts.append(
                Change(
                    name, mw, Rule(rule.section, Phrase("common.at", place=why, cause=rule.text))
                )
            )
            self._move(name, -mw)

    def _curtail(self) -> bool:
        """Returns whether that was enough, but for rounding."""
        for factor, units in self._tiers(lambda unit: unit.factor):
            curtailment = self._curtailment(units, self.excess_mw / factor)
            self._apply(curtailment, Phrase("market.base_case"))
            if not curtailment.missing_mw:
                return True
        return False

    def _curtail_or_predispose(self, predisposed_h: Mapping[str, Decimal]) -> bool:
        for factor, units in self._tiers(lambda unit: unit.contingency_factor):
            without = [unit for unit in units if not unit.srap]
            curtailment = self._curtailment(without, self.contingency_excess_mw / factor)
            self._apply(curtailment, Phrase("market.contingency_no_srap"))
            if not curtailment.missing_mw:
                return True
            # Reverse dispatch priority (§7.1), then whoever has been predisposed least this year.
            queue = sorted(
                (unit for unit in units if unit.srap),
                key=lambda u: (-u.technology, u.predisposed_h + predisposed_h.get(u.name, ZERO)),
            )
            if self._use_srap(queue, self.contingency_excess_mw / factor):
                return True
        return False

    def _use_srap(self, queue: Sequence[Unit], need_mw: Decimal) -> bool:
        """Predispose, and curtail the least with which predisposing is enough.

        A unit trips whole, so a curtailment changes which units fit under the maximum.
        """
        room_mw = self.study.srap_max_mw - total(self.programme_mw[n] for n in self.predisposed)
        cut_mw = ZERO
        while True:
            curtailment = self._curtailment(queue, cut_mw)
            left_mw = need_mw - total(cut.mw for cut in curtailment.cuts)
            shed_mw = _predispose(queue, curtailment.programme_mw, left_mw, room_mw)
            enough = total(shed_mw.values()) >= left_mw
            if enough or curtailment.missing_mw or cut_mw == need_mw:
                break
            step_mw = self._parameters.pro_rata_step_mw
            cut_mw = min(need_mw, max(cut_mw + step_mw, need_mw - room_mw))
        self._apply(curtailment, Phrase("market.beyond_srap"))
        for name, mw in shed_mw.items():
            self.predisposed.append(name)
            self.contingency_excess_mw -= mw * self.units[name].contingency_factor
        return enough or not curtailment.missing_mw

    @property
    def rule(self) -> Rule | None:
        """Why an excess remains, where one does."""
        if not self.solved:
            return Rule("P.O. 3.2 §9", Phrase("market.nothing_more"))
        if max(self.excess_mw, self.contingency_excess_mw) > 0:
            return Rule(CURTAILMENT, Phrase("market.by_rounding"))
        return None


def _down_prices(bids: Sequence[Bid]) -> dict[str, Decimal]:
    """A stop is the last of a unit's reduction, so its lowest block speaks for it."""
    prices: dict[str, Decimal] = {}
    for bid in bids:
        if not bid.up:
            prices[bid.unit] = min(bid.price, prices.get(bid.unit, UNLIMITED))
    return prices


def _predispose(
    queue: Sequence[Unit], programme_mw: Mapping[str, Decimal], need_mw: Decimal, room_mw: Decimal
) -> dict[str, Decimal]:
    shed_mw: dict[str, Decimal] = {}
    for unit in queue:
        mw, so_far_mw = programme_mw[unit.name], total(shed_mw.values())
        if so_far_mw < need_mw and 0 < mw <= room_mw - so_far_mw:
            shed_mw[unit.name] = mw
    return shed_mw
