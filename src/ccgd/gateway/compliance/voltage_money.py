"""What voltage control earns and costs (P.O. 7.4 §11, P.O. 14.4 §29)."""

from calendar import monthrange
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from ccgd.gateway.compliance.commitments import Commitment, allocation
from ccgd.gateway.compliance.money import ZERO, Amount, euros, exact, total
from ccgd.gateway.compliance.notes import Row
from ccgd.gateway.services.availability import local
from ccgd.gateway.site.voltage import SetpointPrices, VoltageRules
from ccgd.tables.times import HOUR_US


class Rates(NamedTuple):
    """€/Mvarh. None for want of the hour's market price."""

    paid: Amount
    penalty: Amount


def setpoint_rates(
    prices: SetpointPrices, rules: VoltageRules, producing: bool, market_eur_mwh: Decimal | None
) -> Rates:
    if producing:
        return Rates(exact(prices.producing_eur_mvarh), exact(prices.producing_penalty_eur_mvarh))
    if market_eur_mwh is None:
        return Rates(None, None)
    paid = exact(rules.market_price_share) * max(ZERO, market_eur_mwh) + exact(
        prices.idle_eur_mvarh
    )
    return Rates(paid, paid * exact(rules.penalty_factor))


def additional_amounts(
    extra: Sequence[Commitment], hour_us: int, unmet_mvar: Mapping[str, float], rules: VoltageRules
) -> tuple[Amount, Amount]:
    """§29.3: income as bid, and the penalty at each direction's mean price."""
    incomes, penalties = [], []
    for direction in {each.direction for each in extra}:
        assigned = allocation([each for each in extra if each.direction == direction], hour_us)
        incomes.append(euros(assigned.income_eur))
        penalties.append(euros(unmet_mvar.get(direction, 0), assigned.price, rules.penalty_factor))
    return total(incomes), total(penalties)


class IdleEnergy(NamedTuple):
    """Obligatory Mvarh of one hour, which are zero if it had net production."""

    hour_us: int
    provided: bool = False
    """A setpoint applied in it."""
    required_mvarh: float = 0
    given_mvarh: float = 0
    unseen_mvarh: float = 0
    """The most that samples which are missing or bad may have required besides."""
    sampled: bool = False


def daily_payments(
    hours: Sequence[IdleEnergy],
    installed_mw: Mapping[int, float],
    prices: SetpointPrices,
    rules: VoltageRules,
    counted: set[date],
) -> list[Row]:
    """A row for each month. What was not seen is not shown to have been given.

    The row is provisional until the whole month is judged, and while what was not seen decides it.
    A day is paid once: those `counted` under an earlier provision are left out, and these added.
    """
    rows = []
    for month, group in groupby(hours, key=lambda hour: f"{local(hour.hour_us):%Y-%m}"):
        month_hours = list(group)
        provided_us = (hour.hour_us for hour in month_hours if hour.provided)
        provided = {local(hour_us).date(): installed_mw[hour_us] for hour_us in provided_us}
        if not (days := {day: mw for day, mw in provided.items() if day not in counted}):
            continue
        counted.update(days)
        unseen = sum(hour.unseen_mvarh for hour in month_hours)
        required = sum(hour.required_mvarh for hour in month_hours) + unseen
        given = sum(hour.given_mvarh for hour in month_hours)
        earned = round(given - rules.daily_share * required, 9) >= 0
        may_be_earned = round(given + unseen - rules.daily_share * required, 9) >= 0
        is_whole = sum(hour.sampled for hour in month_hours) == hours_in_month(
            month_hours[0].hour_us
        )
        paid_eur = total(euros(mw, prices.daily_eur_mw) for mw in days.values())
        rows.append(
            {
                "month": month,
                "required_mvarh": required,
                "given_mvarh": given,
                "given_percent": 100 * given / required if required else None,
                "earned": earned,
                "days": len(days),
                "daily_payment_eur": paid_eur if earned else ZERO,
                "unproven": earned != may_be_earned,
                "provisional": not is_whole or earned != may_be_earned,
            }
        )
    return rows


def hours_in_month(time_us: int) -> int:
    first = local(time_us).replace(day=1, hour=0, minute=0, second=0, microsecond=0)
    last_hour = first.replace(day=monthrange(first.year, first.month)[1], hour=23)
    return round((last_hour.timestamp() - first.timestamp()) * 1e6) // HOUR_US + 1
