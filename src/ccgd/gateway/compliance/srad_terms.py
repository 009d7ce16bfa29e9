"""What an SRAD unit has undertaken, hour by hour, and its consumption at the busbars."""

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

import numpy as np

from ccgd.gateway.compliance.commitments import Commitment, allocation, by_hour
from ccgd.gateway.compliance.money import Amount, exact
from ccgd.gateway.compliance.past_settings import Version, in_force
from ccgd.gateway.compliance.signals import Waveform, align, summed
from ccgd.gateway.compliance.spans import NEVER_US
from ccgd.gateway.services import availability
from ccgd.gateway.services.availability import hour_of, local
from ccgd.gateway.site.model import ProgrammingUnit
from ccgd.gateway.site.srad import SradRules, SradSettings
from ccgd.signals import Signal
from ccgd.tables.times import DAY_US, HOUR_US, MADRID, from_us, to_us


class Terms(NamedTuple):
    assigned_mw: float
    price_eur_mw: Amount


LOADS = "loads"
"""In a record whose `p` counts one load's bad reading as nothing: the sum, bad if any is."""
_LEAD_US = DAY_US
"""An activation that began up to this long before a record may reach into it."""


class Calendar:
    """Each service period's hours, in order.

    `past` is the unit's `PastSettings.versions`, which have the site's dated changes too.
    Commitments take the place of the site's power and dates. Where neither gives both dates, a
    period is a half of the year, as §6 has it.
    """

    def __init__(
        self,
        unit: SradSettings,
        rules: SradRules,
        span: tuple[int, int],
        commitments: Sequence[Commitment] = (),
        past: Sequence[Version[ProgrammingUnit]] = (),
    ) -> None:
        self._rules, self.has_earlier_auction = rules, False
        if commitments:
            periods = [
                _committed(terms := unit.at(rows[0].start_us), rules, rows, _price(terms))
                for rows in _auctions(commitments)
            ]
        else:
            listed_from_us, unit = unit.start_us or 0, unit.at(NEVER_US)
            earlier = [s for s in _earlier(unit, past) if (s.end_us or 0) > span[0] - _LEAD_US]
            self.has_earlier_auction = any(
                span[0] < (s.end_us or 0) <= listed_from_us for s in earlier
            )
            periods = [
                {
                    hour_us: _terms(auction, past, hour_us)
                    for hour_us in hours_us
                    if availability.is_service_hour(hour_us, auction, rules)
                }
                for auction in (*reversed(earlier), unit)
                for hours_us in _dated(auction, span)
            ]
        self.periods = [period for period in periods if period]
        self.terms = {hour_us: terms for period in periods for hour_us, terms in period.items()}
        self.spans = Waveform.of_spans((min(each), max(each) + HOUR_US) for each in self.periods)

    def called(self, sent_us: int) -> tuple[Terms, int] | None:
        """The terms under which a consigna activates the unit, and when its service ends."""
        for hour_us in reversed(availability.calling_hours_us(sent_us, self._rules)):
            if hour_us in self.terms:
                return self.terms[hour_us], self.spans.between(hour_us, NEVER_US).runs()[0][1]
        return None


def _price(unit: SradSettings) -> Amount:
    return None if unit.price_eur_mw is None else exact(unit.price_eur_mw)


def _earlier(
    today: SradSettings, past: Sequence[Version[ProgrammingUnit]]
) -> Iterator[SradSettings]:
    """The auctions that the site had before today's, newest first.

    Dates that run into a later auction's were that one's, and have been corrected.
    """
    next_us = today.start_us
    for version in reversed(past):
        then = version.entry.srad
        end_us = then.end_us or min(version.end_us, next_us or 0)
        if (
            next_us
            and max(then.start_us or 0, version.start_us * (not then.to)) < end_us <= next_us
        ):
            yield then.model_copy(update={"to": from_us(end_us)})
            next_us = then.start_us


def _terms(auction: SradSettings, past: Sequence[Version[ProgrammingUnit]], hour_us: int) -> Terms:
    """The power may change within a period (§7.8), and the price only with the auction."""
    then = in_force(past, hour_us).srad if len(past) > 1 else auction
    if then is auction or not (then.start_us or 0) <= hour_us < (then.end_us or NEVER_US):
        return Terms(auction.assigned_mw, _price(auction))
    is_undated = then.to is None and then.price_eur_mw is not None
    return Terms(then.assigned_mw, _price(then if is_undated else auction))


def _half_year(time_us: int) -> tuple[int, int]:
    moment = local(time_us)
    year, is_second = moment.year, moment.month > 6
    edges = ((year, 7), (year + 1, 1)) if is_second else ((year, 1), (year, 7))
    start_us, end_us = (to_us(datetime(*edge, 1, tzinfo=MADRID)) for edge in edges)
    return start_us, end_us


def _dated(unit: SradSettings, span: tuple[int, int]) -> Iterator[range]:
    if unit.start_us is not None and unit.end_us is not None:
        yield range(hour_of(unit.start_us), unit.end_us, HOUR_US)
        return
    end_us = span[0] - _LEAD_US
    while end_us < span[1] + 2 * HOUR_US:
        start_us, end_us = _half_year(end_us)
        yield range(start_us, end_us, HOUR_US)


def _auctions(commitments: Sequence[Commitment]) -> list[list[Commitment]]:
    """An auction has one price (§7.4), and a half of the year unless a row says otherwise (§6)."""
    auctions: list[list[Commitment]] = []
    until_us = 0
    for row in sorted(commitments, key=lambda row: row.start_us):
        last = auctions[-1][-1] if auctions else row
        is_alike = row.price == last.price and row.start_us < _half_year(until_us - 1)[1]
        if not auctions or not (is_alike or hour_of(row.start_us) < until_us):
            auctions.append([])
        auctions[-1].append(row)
        until_us = max(until_us, row.end_us)
    return auctions


def _committed(
    unit: SradSettings, rules: SradRules, rows: Sequence[Commitment], price: Amount
) -> dict[int, Terms]:
    undated = unit.model_copy(update={"from_": None, "to": None})
    hours = {
        hour_us: allocation(each, hour_us)
        for hour_us, each in sorted(by_hour(rows).items())
        if availability.is_service_hour(hour_us, undated, rules)
    }
    return {
        hour_us: Terms(float(each.quantity), price if each.price is None else each.price)
        for hour_us, each in hours.items()
        if each.quantity > 0
    }


def unit_signals(unit: ProgrammingUnit, p_of: Callable[[str], Waveform]) -> dict[str, Waveform]:
    """From each plant's P. For availability, a load's bad reading is no consumption (§18.2)."""
    loads = align([p_of(plant) for plant in unit.plants])
    signals: dict[str, Waveform] = {Signal.P: loads[0]}
    if len(loads) > 1:
        values = np.array([load.value for load in loads])
        seen = np.where(np.isnan(values).all(axis=0), np.nan, np.nansum(values, axis=0))
        signals = {Signal.P: loads[0].with_values(seen), LOADS: summed(loads)}
    if unit.srad.associated:
        signals["generation"] = summed([p_of(plant) for plant in unit.srad.associated])
    return signals


def at_busbars(p: Waveform, unit: SradSettings, rules: SradRules) -> Waveform:
    """|P| raised by the losses of the hour in which each reading was taken."""
    if p.cycle_us is None and len(p.value):
        # A value that does not change still meets each hour's own losses.
        edges_us = np.arange(hour_of(int(p.start_us[0])), p.end_us[-1], HOUR_US)
        start_us = np.union1d(p.start_us, edges_us[p.covers(edges_us)])
        rows = p.start_us.searchsorted(start_us, "right") - 1
        end_us = np.minimum(p.end_us[rows], start_us - start_us % HOUR_US + HOUR_US)
        p = Waveform(start_us, end_us, p.value[rows])
    hours, counts = np.unique(p.start_us // HOUR_US, return_counts=True)
    losses = [availability.loss_share(hour * HOUR_US, unit, rules) for hour in hours.tolist()]
    return p.with_values(availability.busbars_mw(p.value, np.repeat(np.array(losses), counts)))
