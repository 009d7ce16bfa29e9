"""What a node of a pair may write, given that the other may be writing too.

Without the lease it carries out fresh orders, and does nothing of its own initiative. Without the
lease, or with the other node unaccounted for, invariant 3 holds at every reading and not only the
first: the plant is read before its limit is written, and a reduction found there counts.
"""

import math

from ccgd.adapters.vocabulary import ReadBack
from ccgd.gateway import events as ev
from ccgd.gateway.core import demands, dispatch, doubts
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core.centres import Centres
from ccgd.gateway.core.context import Context
from ccgd.gateway.core.entries import UNREADABLE
from ccgd.gateway.core.orders import Delivery, State
from ccgd.gateway.core.output import Evidence
from ccgd.gateway.core.plant import Link, Plant
from ccgd.gateway.core.sequence import Demand, Rank
from ccgd.gateway.events import Gap
from ccgd.gateway.reasons import pair as why
from ccgd.gateway.reasons.delivery import InDoubt, NotYetRead
from ccgd.gateway.reasons.record import EndedByReading
from ccgd.reason import Reason
from ccgd.signals import ACTIVATIONS, Signal

_READING_S = 0.25
"""A reading is good for this long, and is asked for this often."""
_ON_ITS_WAY_S = 0.5
"""An order this much older than the lease's end had not been tried by then."""
_MOVING_S = 2.0
"""A centre that has just connected may still be giving its last orders to the other node."""
_FOR_AN_ACTIVATION = (Rank.TEST, Rank.PREDISPOSITION)


class Pairing:
    def __init__(self, context: Context, centres: Centres) -> None:
        self.until_s = -math.inf
        self.unaccounted: tuple[str, ...] = ()
        self.thawed_s = -math.inf
        """When it last woke without the lease. Whatever is older may have been overtaken."""
        self._context, self._centres = context, centres
        self._barred: dict[Plant, None] = {}
        self._unread: dict[Plant, None] = {}
        self._cut_at: dict[int, float] = {}
        self._read_s: dict[int, float] = {}
        self._retry = context.timer(lambda: self._advance(self._unread))

    @property
    def has_lease(self) -> bool:
        return self._context.now.s < self.until_s

    @property
    def is_contested(self) -> bool:
        return bool(self.unaccounted) or not self.has_lease

    @property
    def _has_role_holder(self) -> bool:
        centre = self._centres.by_name.get(self._context.standing.following or "")
        return bool(centre and centre.up and self._context.now.s - centre.came_s >= _MOVING_S)

    def know(self, until_s: float, unaccounted: tuple[str, ...]) -> None:
        before = (self.has_lease, self.unaccounted)
        self.until_s, self.unaccounted = until_s, unaccounted
        if self.has_lease:
            self.thawed_s = -math.inf
            if before != (True, unaccounted):
                self._advance(self._barred)

    def bar(self, plant: Plant, demand: Demand) -> Reason | None:
        """Why a write that is about to go may not."""
        if not (self.has_lease or self._is_fresh(plant, demand)):
            self._barred[plant] = None
            return why.NoLease()
        is_limit = demand.signal is Signal.P_LIMIT
        if is_limit and demand.rank is Rank.ACTIVATION:
            self._cut_at[plant.link_id] = demand.value
            return None
        if not (demand.rank is Rank.RAISE or (is_limit and demand.value)):
            return None
        # A fresh limit does not vouch for a release that would go with it.
        releases = [each for each in demand.deliveries if each.order.releases]
        is_inherited = all(each.order.restored for each in releases or demand.deliveries)
        if is_inherited and demand.deliveries and plant.link is not Link.UP:
            return NotYetRead()
        if not self.is_contested:
            return None
        if demand.rank is Rank.RAISE and not self._is_last_word(releases or demand.deliveries):
            self._barred[plant] = None
            return why.MayBeSuperseded()
        return self._unseen(plant, demand, is_inherited) if is_limit else None

    def read(self, plant: Plant, values: ReadBack, survey: bool) -> None:
        """Before anything else is made of a reading."""
        if not plant.answers or (plant.link is Link.SURVEYING and not survey):
            return
        values = {s: v for s, v in values.items() if s in plant.outputs}
        values = {s: v for s, v in values.items() if plant.outputs[s].write is None}
        for delivery in list(plant.open):
            if not (delivery.sent or delivery.successor) and self._is_done(plant, delivery, values):
                plant.confirm_held(delivery)
        if Signal.P_LIMIT in values:
            self._read_s[plant.link_id] = self._context.now.s
        if self.is_contested:
            for signal in sorted(values.keys() & {*ACTIVATIONS, Signal.P_LIMIT}):
                _weigh(plant, signal, values[signal])

    def go_on(self, plant: Plant) -> None:
        """After a reading, which is no news to the rest of the core if nothing has changed."""
        if plant in self._unread and self._read_s.get(plant.link_id) == self._context.now.s:
            del self._unread[plant]
            dispatch.advance(plant)

    def _is_done(self, plant: Plant, delivery: Delivery, values: ReadBack) -> bool:
        """Whether the other node has written it, or has released the plant for a later order."""
        order, setup = delivery.order, plant.setup
        if delivery.unverified or order.activates or order.signal is Signal.TEST_MODE:
            return False
        if order.signal not in setup.through_limit:
            return order.restored is not None and doubts.agrees(plant, delivery, values)
        limit_mw, before_mw = values.get(Signal.P_LIMIT), plant.outputs[Signal.P_LIMIT].value
        if limit_mw is None or setup.is_reduced(limit_mw):
            return False
        if not self.is_contested:  # It may only be clamping the cut.
            is_free = not setup.is_above(demands.released_mw(plant), limit_mw)
            return order.restored is not None and is_free
        return not self.has_cut(plant) or setup.is_above(limit_mw, before_mw or 0)

    def has_cut(self, plant: Plant) -> bool:
        """Whether the last limit that this node wrote to it was an activation's."""
        expected_mw = plant.outputs[Signal.P_LIMIT].expected
        return expected_mw is not None and self._cut_at.get(plant.link_id) == expected_mw

    def _is_last_word(self, deliveries: list[Delivery]) -> bool:
        """Whether any was taken here, from a centre that cannot have gone to the other node."""
        for order in (each.order for each in deliveries if not each.order.restored):
            centre = self._centres.by_name.get(order.centre)
            if centre is None or centre.left_s < order.arrived.s:
                return True
        return False

    def _is_fresh(self, plant: Plant, demand: Demand) -> bool:
        if any(self._is_fresh_order(each, demand) for each in demand.deliveries):
            return True
        activations = (d for d in plant.activations() if d.order.arrived.s >= self.thawed_s)
        if demand.rank in _FOR_AN_ACTIVATION:
            return any(each.open and self._is_fresh_order(each, demand) for each in activations)
        output = plant.outputs[demand.signal]
        is_step = output.evidence is Evidence.HOLDS and demand.value < (output.value or 0)
        is_step &= demand.rank is Rank.ACTIVATION and demand.signal is Signal.P_LIMIT
        return is_step and self.has_cut(plant) and any(activations)

    def _is_fresh_order(self, delivery: Delivery, demand: Demand) -> bool:
        order = delivery.order
        if order.restored or order.arrived.s < self.thawed_s:
            return False
        if demand.rank is Rank.RAISE:
            is_only_ours = order.arrived.s >= self.until_s - _ON_ITS_WAY_S
            return is_only_ours and delivery.state is State.OPEN
        # While its centre is here, it is not giving later orders to the other node.
        centre = self._centres.by_name.get(order.centre)
        return delivery.state is State.OPEN or (centre is not None and centre.up)

    def _unseen(self, plant: Plant, demand: Demand, is_inherited: bool) -> Reason | None:
        """A limit that lowers the plant as this node knows it may raise it as it is."""
        context, setup = self._context, plant.setup
        releases = [each for each in demand.deliveries if each.order.releases]
        reason: Reason
        if not (self._has_role_holder or self._is_last_word(demand.deliveries)):
            # The other node may be reducing it between this one's reading and its write.
            reason = why.MayBeSuperseded()
        elif Signal.P_LIMIT in setup.readable:
            read_s = self._read_s.get(plant.link_id, -math.inf)
            since_s = max((each.order.arrived.s for each in demand.deliveries), default=-math.inf)
            if read_s >= max(since_s, context.now.s - _READING_S):
                return None
            if plant not in self._unread:
                context.effects.append(fx.Check(plant.link_id))
            if _is_unanswered(plant, demand) and (releases or _exceeds(plant, demand.value)):
                return None
            reason = NotYetRead()
        elif plant.link is not Link.UP:
            return NotYetRead()
        elif releases:
            if self.has_cut(plant) or not doubts.shows_power(plant):
                return None
            for delivery in releases:
                plant.confirm_held(delivery)
            plant.note(ev.CutEnded())
            reason = NotYetRead()
        elif _exceeds(plant, demand.value):
            return None
        elif is_inherited:
            reason = why.MayBeSuperseded()
        elif doubts.presume_unread(plant):
            reason = InDoubt()
        else:
            return None
        self._unread[plant] = None
        self._retry.set_by(context.now.s + _READING_S)
        return reason

    def _advance(self, waiting: dict[Plant, None]) -> None:
        plants = list(waiting)
        waiting.clear()
        for plant in plants:
            if plant.name in self._context.standing.plants and plant.answers:
                dispatch.advance(plant)


def _exceeds(plant: Plant, limit_mw: float) -> bool:
    p_mw = plant.good(Signal.P)
    return p_mw is not None and plant.setup.is_above(abs(p_mw), limit_mw)


def _is_unanswered(plant: Plant, demand: Demand) -> bool:
    """Invariant 4: a reading that does not come bars no order for long."""
    now_s = plant.context.now.s
    return now_s - max((each.owed_s for each in demand.deliveries), default=now_s) > 2 * _READING_S


def _weigh(plant: Plant, signal: Signal, value: float) -> None:
    """The other node may have reduced the plant, or released what it was found to have reduced."""
    record, before = plant.record, plant.outputs[signal].value
    if signal is Signal.P_LIMIT:
        is_on = plant.setup.is_reduced(value)
        is_news = before is None or plant.setup.is_above(before, value)
    else:
        is_on, is_news = bool(value), not before
    found = record.presumed.get(signal)
    if found is None and is_on and is_news:
        plant.unread.setdefault(signal, Gap.UNCLEAN_STOP)
    elif found not in (None, UNREADABLE) and not (is_on or record.presumption_upheld):
        plant.note(ev.PresumptionEnded(signal, EndedByReading()))
