"""Judges each SRAP activation as it happens, by the rule of the reports, `srap_response`.

Times are monotonic, so the verdict does not wait for a good clock. Whatever the readings cannot
show is alarmed too, under a code of its own.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from ccgd.gateway.core import effects as fx
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.orders import Order
from ccgd.gateway.core.plant import Addressee, Plant
from ccgd.gateway.reasons import annunciation as why
from ccgd.gateway.services import srap
from ccgd.gateway.services.srap_response import CATCH_UP_S, Finding, Response, poll_s_of
from ccgd.reason import Reason
from ccgd.signals import Signal
from ccgd.verdict import Verdict, against_limit, worst

_JUST_AFTER_S = 0.001
_POLL_SHARES = (0.4, 0.65, 0.9)
"""Of the response time. A slowly polled plant is asked then, so that its verdict is not luck."""
_SLOW_POLL_SHARE = 0.2


@dataclass(slots=True)
class _Activation:
    order: Order
    origin_s: float
    owed_s: float
    due_s: float
    """From `origin_s`."""
    response: Response
    seen_s: float = math.inf
    polled_s: float = -math.inf
    alarmed: Code | None = None

    def timed(self, earliest_s: float, latest_s: float) -> Verdict:
        return against_limit(earliest_s, latest_s, self.origin_s + self.due_s - self.owed_s)


class SrapWatch:
    """Of a plant, or a group's sum. It hears readings only while an activation stands."""

    def __init__(self, plant: Addressee) -> None:
        self._plant, self._context = plant, plant.context
        self._timer = self._context.watch(self._on_timer)
        self._watched: dict[Signal, _Activation] = {}
        self._was_in_test = False

    def wake(self, orders: Mapping[Signal, Order]) -> None:
        plant = self._plant
        if not (orders or self._watched or self._was_in_test):
            return
        was_in_test, self._was_in_test = self._was_in_test, bool(orders) and plant.test_ordered
        for signal in [s for s in self._watched if s not in orders or plant.test_ordered]:
            self._judge(self._watched.pop(signal), has_ended=True)
        for signal, order in () if plant.test_ordered else orders.items():
            if signal not in self._watched:
                self._watched[signal] = self._begin(order, was_in_test)
        plant.on_power = self._look if self._watched else None
        self._look()

    @property
    def reading_age_s(self) -> float:
        """How old P may be."""
        now_s, lag_s = self._context.now.s, self._context.lag_s
        ages_s = (a.response.age_s(now_s - a.owed_s, lag_s) for a in self._watched.values())
        return min(ages_s, default=lag_s)

    def close(self) -> None:
        self._timer.cancel()
        self._plant.on_power = None

    def _begin(self, order: Order, after_test: bool) -> _Activation:
        plant, context = self._plant, self._context
        origin_s = owed_s = context.now.s
        stored = None if after_test else order.restored
        since_us = stored.since_us or stored.time_us if stored else 0
        if not after_test:
            owed_s = order.began_s - (max(0, stored.time_us - since_us) / 1e6 if stored else 0)
            origin_s = owed_s - self._travel_s(order)
        settings, rules = plant.installation, context.site.rules.srap
        is_sum = not isinstance(plant, Plant)
        response = Response(srap.reduced_mw(settings, rules), poll_s_of(settings), is_sum)
        begun = _Activation(order, origin_s, owed_s, rules.response_s(order.signal), response)
        for code in (Code.SRAP_NOT_SHOWN, Code.SRAP_BREACH) if stored else ():
            if context.alarms.raised_since(code, plant.name, since_us):
                begun.alarmed = code
        return begun

    def _travel_s(self, order: Order) -> float:
        """Time runs from the command's time tag, if our clock is fit to be compared with it."""
        context = self._context
        stored = context.standing.order(order.owner.name, order.signal)
        is_fit = context.clock_is_gps and not context.alarms.stands(Code.CLOCK_ERROR, None)
        if not (is_fit and stored and stored.order == order.id and stored.tag_us):
            return 0.0
        travel_s = (stored.time_us - stored.tag_us) / 1e6
        return travel_s if 0 < travel_s <= context.site.station.max_command_age_s else 0.0

    def _look(self) -> None:
        self._timer.cancel()
        for activation in self._watched.values():
            self._judge(activation, has_ended=False)
            self._timer.set_by(self._next_poll_s(activation) + _JUST_AFTER_S)

    def _on_timer(self) -> None:
        for activation in self._watched.values():
            if self._next_poll_s(activation) <= self._context.now.s:
                members, slow_s = self._plant.members, _SLOW_POLL_SHARE * activation.due_s
                slow = (plant for plant in members if poll_s_of(plant.setup.settings) > slow_s)
                self._context.effects += [fx.Poll(plant.link_id) for plant in slow]
                activation.polled_s = self._context.now.s
        self._look()

    def _next_poll_s(self, activation: _Activation) -> float:
        due_s = activation.due_s
        is_quick = poll_s_of(self._plant.installation) <= _SLOW_POLL_SHARE * due_s
        if is_quick or activation.response.reached_s is not None:
            return math.inf
        times_s = (activation.origin_s + share * due_s for share in _POLL_SHARES)
        return next((time_s for time_s in times_s if time_s > activation.polled_s), math.inf)

    def _judge(self, activation: _Activation, has_ended: bool) -> None:
        context, settings, response = self._context, self._plant.installation, activation.response
        mw = self._plant.good(Signal.P)
        mw = None if mw is None else srap.counted_mw(settings, context.site.rules.srap, mw)
        (frozen_s, thawed_s), lag_s = context.frozen_s, context.lag_s
        if activation.seen_s < thawed_s:
            response.see(max(frozen_s, activation.seen_s) - activation.owed_s, None)
        if context.now.s < thawed_s + CATCH_UP_S:
            lag_s = max(lag_s, context.now.s - frozen_s)
        activation.seen_s = context.now.s
        response.see(context.now.s - activation.owed_s, mw, lag_s)
        # The alarm needs no list of rises, which a plant that hunts would make endless.
        del response.rises[:-1]
        deadline_s = activation.origin_s + activation.due_s
        is_due = context.now.s > deadline_s
        found = response.findings(activation.timed, is_due)
        if response.reached_s is None and not has_ended and found[0] is Finding.TIME_IN_DOUBT:
            del found[0]  # A later reading may settle it.
        verdict = worst(each.verdict for each in found) if found else Verdict.WAITING
        if verdict is Verdict.BREACH or (verdict is Verdict.NOT_SHOWN and (has_ended or is_due)):
            finding = next(each for each in reversed(found) if each.verdict is verdict)
            self._alarm(activation, finding, mw or 0)
        read_s = deadline_s + poll_s_of(settings) + context.lag_s
        for look_s in (deadline_s, read_s, thawed_s + CATCH_UP_S):
            if context.now.s <= look_s and not has_ended:
                self._timer.set_by(look_s + _JUST_AFTER_S)

    def _alarm(self, activation: _Activation, finding: Finding, mw: float) -> None:
        code = Code.SRAP_BREACH if finding.verdict is Verdict.BREACH else Code.SRAP_NOT_SHOWN
        if activation.alarmed in (code, Code.SRAP_BREACH):
            return
        activation.alarmed = code
        signal, target_mw = activation.order.signal, activation.response.ceiling_mw
        messages: dict[Finding, Reason] = {
            Finding.LATE: why.NotReducedInTime(signal, mw, target_mw, activation.due_s),
            Finding.ROSE: why.RoseAgain(signal, mw, target_mw),
            Finding.POWER_MISSING: why.PowerMissing(signal),
            Finding.TIME_IN_DOUBT: why.DueBetweenReadings(signal, activation.due_s),
            Finding.RISE_IN_DOUBT: why.RoseAroundOrder(signal),
        }
        self._context.alarms.set(code, self._plant.name, messages[finding], again=True)
