"""Phase 2, which rebalances (P.O. 3.2 §6.2), and the price of every redispatch (annex I)."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from ccgd.simulators.market.amounts import ZERO, apportion, cents, total
from ccgd.simulators.market.blocks import Award, Rule
from ccgd.simulators.market.constraints.limits import LIMITS, Limit
from ccgd.simulators.market.constraints.model import Bid, Parameters, Unit
from ccgd.simulators.market.constraints.zone import REAL_TIME, Zone
from ccgd.words import Phrase

REBALANCING = "P.O. 3.2 §6.2.2"


class Redispatch(NamedTuple):
    unit: str
    code: str
    """As annex I names it."""
    mwh: Decimal
    """Upwards is positive."""
    price: Decimal | None
    """None where it rests on a market price that was not given."""

    @property
    def eur(self) -> Decimal | None:
        """What the unit is paid; it pays back a negative amount."""
        return None if self.price is None else cents(self.mwh * self.price)


class Book:
    """One period's redispatches, and how much of each bid they have used."""

    def __init__(
        self, zone: Zone, limits: Sequence[Limit], bids: Sequence[Bid], parameters: Parameters
    ) -> None:
        self.redispatches: list[Redispatch] = []
        self.programme_mw = {name: unit.programme_mw for name, unit in zone.units.items()}
        self._zone = zone
        self._limits_mw = {(limit.unit, limit.direction): limit.mw for limit in limits}
        # Cheapest first going up; going down, whoever pays most to buy its energy back.
        self._bids = sorted(bids, key=lambda b: (_signed(b.price, b.up), b.unit, b.quantity))
        self._taken: dict[Bid, Decimal] = defaultdict(Decimal)
        self._parameters = parameters
        self._unused = Rule(REAL_TIME, Phrase("market.unneeded_in_real_time"))

    @property
    def imbalance_mwh(self) -> Decimal:
        """Generation over demand."""
        return total(redispatch.mwh for redispatch in self.redispatches)

    def price_phase_1(self) -> None:
        for name, unit in self._zone.units.items():
            more_mw = self._zone.programme_mw[name] - unit.programme_mw
            mwh = more_mw * unit.sign
            if self._zone.real_time:
                codes = ("UPOTROR", "UPOMER") if mwh > 0 else ("UPLTROR", "UPLMER")
                self._at_own_bids(name, abs(mwh), mwh > 0, *codes)
            elif more_mw > 0:
                self._at_own_bids(name, mwh, True, "UPOPVPV", "UPOPVPMER")
            else:
                code = "UPOPVPB" if unit.pumping else "UPLPVPV"
                self._add(name, code, mwh, self._zone.study.market_price)

    def _at_own_bids(self, name: str, mwh: Decimal, up: bool, code: str, otherwise: str) -> None:
        mwh = self._use([b for b in self._bids if (b.unit, b.up) == (name, up)], mwh, code)
        self._add(name, otherwise, _signed(mwh, up), self._exceptional_price(up))

    def _use(self, bids: Sequence[Bid], mwh: Decimal, code: str) -> Decimal:
        """Returns what the bids could not cover."""
        for bid in bids:
            used_mwh = min(mwh, bid.quantity - self._taken[bid])
            self._taken[bid] += used_mwh
            self._add(bid.unit, code, _signed(used_mwh, bid.up), bid.price)
            mwh -= used_mwh
        return mwh

    def _add(self, name: str, code: str, mwh: Decimal, price: Decimal | None) -> None:
        unit = self._zone.units[name]
        if self._zone.real_time and unit.pumping and mwh < 0:
            price = self._with_surcharge(price)
        if mwh:
            self.redispatches.append(Redispatch(name, code, mwh, price))
            self.programme_mw[name] += mwh * unit.sign

    def _with_surcharge(self, price: Decimal | None) -> Decimal | None:
        """What a pump pays for consuming more in real time (annex I §1.2 c, d)."""
        market_price = self._zone.study.market_price
        if price is None or market_price is None:
            return None
        return price + cents(max(ZERO, market_price) * self._parameters.pumping_surcharge)

    def rebalance(self) -> None:
        self._unused = Rule(REBALANCING, Phrase("market.unneeded"))
        up = self.imbalance_mwh < 0
        units = {name: unit for name, unit in self._zone.units.items() if unit.rebalances}
        bids = [bid for bid in self._bids if bid.up == up and bid.unit in units]
        # A pump need not offer to consume more (§4.3).
        obliged = [unit for unit in units.values() if up or not unit.pumping]
        silent = [unit for unit in obliged if all(bid.unit != unit.name for bid in bids)]
        self._spread(silent, up, "ECOSSO" if up else "ECOBSO", self._default_price(up))

        def rank(bid: Bid) -> tuple[Decimal, Decimal]:
            return _signed(bid.price, up), _signed(Decimal(units[bid.unit].technology.merit), up)

        for _, tied in groupby(sorted(bids, key=rank), key=rank):
            self._take_tied(list(tied), up)
        code = "ECOSMER" if up else "ECOBMER"
        self._spread(list(units.values()), up, code, self._exceptional_price(up))

    def _take_tied(self, bids: Sequence[Bid], up: bool) -> None:
        offered_mwh: dict[str, Decimal] = defaultdict(Decimal)
        for bid in bids:
            offered_mwh[bid.unit] += bid.quantity - self._taken[bid]
        caps = {name: min(mwh, self._room_mw(name, up)) for name, mwh in offered_mwh.items()}
        for name, mwh in self._shares(offered_mwh, caps).items():
            self._use([bid for bid in bids if bid.unit == name], mwh, "ECO")

    def _spread(self, units: Sequence[Unit], up: bool, code: str, price: Decimal | None) -> None:
        # With no bid and no maximum power, nothing says that a unit can grow at all.
        room_mw = {u.name: self._room_mw(u.name, up) for u in units if u.max_mw or not u.grows(up)}
        for name, mwh in self._shares(room_mw, room_mw).items():
            self._add(name, code, _signed(mwh, up), price)

    def _shares(
        self, weights: Mapping[str, Decimal], caps: Mapping[str, Decimal]
    ) -> dict[str, Decimal]:
        return apportion(abs(self.imbalance_mwh), weights, self._parameters.step_mw, caps)

    def _room_mw(self, name: str, up: bool) -> Decimal:
        if self._zone.units[name].grows(up):
            ceiling_mw = self._limits_mw.get((name, "max"), self._zone.units[name].ceiling_mw)
            return max(ZERO, ceiling_mw - self.programme_mw[name])
        return self.programme_mw[name] - self._limits_mw.get((name, "min"), ZERO)

    def _default_price(self, up: bool) -> Decimal | None:
        """For a unit that had to bid and did not: always worse for it than the market."""
        price = self._zone.study.market_price
        if price is None:
            return None
        lower = up == (price >= 0)
        return cents(price * (self._parameters.markdown if lower else self._parameters.markup))

    def _exceptional_price(self, up: bool) -> Decimal | None:
        """For what no bid covers (MER)."""
        study = self._zone.study
        if not up:
            return self._default_price(up=True)  # annex I gives both the same coefficients
        price = study.market_price
        if price is not None and price < 0:
            price = study.last_month_price
        return None if price is None else cents(price * self._parameters.markup)

    def awards(self) -> list[Award[Bid]]:
        return [Award(bid, self._taken[bid], self._why_not(bid)) for bid in self._bids]

    def _why_not(self, bid: Bid) -> Rule | None:
        if self._taken[bid] == bid.quantity:
            return None
        if not self._zone.units[bid.unit].rebalances:
            return Rule("P.O. 3.2 §6.2.1", Phrase("market.not_apt"))
        if self._room_mw(bid.unit, bid.up):
            return self._unused
        grows = self._zone.units[bid.unit].grows(bid.up)
        if (bid.unit, "max" if grows else "min") in self._limits_mw:
            return Rule(LIMITS, Phrase("market.at_limit"))
        return Rule("P.O. 3.2 §5", Phrase("market.at_full_power" if grows else "market.at_zero"))


def _signed(amount: Decimal, up: bool) -> Decimal:
    return amount if up else -amount
