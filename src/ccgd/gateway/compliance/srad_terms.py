"""What an SRAD unit has undertaken, hour by hour, and its consumption at the busbars."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ccgd.gateway.compliance.commitments import Commitment, allocation, by_hour
from ccgd.gateway.compliance.money import Amount, exact
from ccgd.gateway.compliance.signals import Record, Waveform
from ccgd.gateway.services import availability
from ccgd.gateway.services.availability import hour_of, local
from ccgd.gateway.site.srad import SradRules, SradSettings
from ccgd.tables.times import HOUR_US


class Terms(NamedTuple):
    assigned_mw: float
    price_eur_mw: Amount


def _half_year(time_us: int) -> tuple[date, date]:
    moment = local(time_us)
    if moment.month <= 6:
        return date(moment.year, 1, 1), date(moment.year, 6, 30)
    return date(moment.year, 7, 1), date(moment.year, 12, 31)


def service_periods(
    unit: SradSettings, rules: SradRules, record: Record, commitments: Sequence[Commitment]
) -> list[dict[int, Terms]]:
    """Each service period's hours, in order.

    Commitments take the place of the site's power and dates. Where neither gives the dates, a
    period is a half of the year, as §6 has it.
    """
    price = None if unit.price_eur_mw is None else exact(unit.price_eur_mw)
    if commitments:
        calendar = unit.model_copy(update={"from_": None, "to": None})
        hours = {
            hour_us: allocation(rows, hour_us)
            for hour_us, rows in sorted(by_hour(commitments).items())
            if availability.is_service_hour(hour_us, calendar, rules)
        }
        return [
            {
                hour_us: Terms(float(each.quantity), price if each.price is None else each.price)
                for hour_us, each in hours.items()
                if each.quantity > Decimal(0)
            }
        ]
    if unit.start_us is None and unit.end_us is None:
        dates = sorted({_half_year(hour_us) for hour_us in record.hours_us()})
    else:
        first, last = _half_year(unit.start_us or (unit.end_us or 0) - 1)
        dates = [(unit.from_ or first, unit.to or last)]
    terms = Terms(unit.assigned_mw, price)
    periods = []
    for first, last in dates:
        dated = unit.model_copy(update={"from_": first, "to": last})
        hours_us = range(hour_of(dated.start_us or 0), dated.end_us or 0, HOUR_US)
        periods.append(
            {h: terms for h in hours_us if availability.is_service_hour(h, dated, rules)}
        )
    return periods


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
    return p.with_values(np.abs(p.value) * (1 + np.repeat(np.array(losses), counts)))
