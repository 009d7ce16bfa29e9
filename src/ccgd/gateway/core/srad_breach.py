"""Judges each SRAD activation as it happens, as `ccgd check srad` does with no programme.

That is: the reduction at its deadline, and each quarter's energy once the quarter is over (P.O. 7.5
§8, §9 b). Whatever the readings cannot show is alarmed too, under a code of its own.
"""

import math
from collections import deque
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.plant import Addressee, Plant
from ccgd.gateway.events import Declared
from ccgd.gateway.reasons import annunciation as why
from ccgd.gateway.services import availability
from ccgd.gateway.services.availability import REFERENCE_US
from ccgd.gateway.site.srad import SradSettings
from ccgd.reason import Reason
from ccgd.signals import Signal
from ccgd.tables.times import HOUR_US, QUARTER_US

_KEPT_S = QUARTER_US / 1e6 + 60


class _Mean(NamedTuple):
    mw: float | None
    is_whole: bool


class _Trend:
    """The recent changes of a power, in monotonic time. None is no good reading."""

    def __init__(self) -> None:
        self._changes: deque[tuple[float, float | None]] = deque([(-math.inf, None)])

    def add(self, now_s: float, mw: float | None) -> None:
        if mw != self._changes[-1][1]:
            self._changes.append((now_s, mw))
        while len(self._changes) > 1 and self._changes[1][0] < now_s - _KEPT_S:
            self._changes.popleft()

    def mean(self, start_s: float, end_s: float) -> _Mean:
        total = seen_s = 0.0
        is_whole = True
        for (from_s, mw), (to_s, _) in pairwise([*self._changes, (math.inf, None)]):
            if (held_s := min(to_s, end_s) - max(from_s, start_s)) <= 0:
                continue
            if mw is None:
                is_whole = False
            else:
                total, seen_s = total + mw * held_s, seen_s + held_s
        return _Mean(total / seen_s if seen_s else None, is_whole)


@dataclass(slots=True)
class _Activation:
    """Its times are UTC as the clock had it at the call, so a later step moves no deadline."""

    called_us: int
    sent_us: int
    sent_s: float
    reference: _Mean
    generation: _Mean
    quarter_us: int
    """The next to be judged."""
    released_us: int | None = None
    is_past_deadline: bool = False
    alarmed: Code | None = None

    def us(self, monotonic_s: float) -> int:
        return self.sent_us + round((monotonic_s - self.sent_s) * 1e6)

    def s(self, time_us: int) -> float:
        return self.sent_s + (time_us - self.sent_us) / 1e6


class SradWatch:
    """Of one programming unit."""

    def __init__(self, unit: Addressee, plants: Mapping[str, Plant]) -> None:
        self._unit, self._plants, self._context = unit, plants, unit.context
        self._consumption, self._generation = _Trend(), _Trend()
        self._watched: _Activation | None = None
        self._was_in_test = False

    def look(self, terms: SradSettings, loss: float, called_us: int | None, in_test: bool) -> None:
        """`called_us` is when the activation that stands was sent, if anything is due for it."""
        now_s, watched = self._context.now.s, self._watched
        load_mw = _power_mw(self._unit.members)
        load_mw = None if load_mw is None else abs(load_mw) * (1 + loss)
        self._consumption.add(now_s, load_mw)
        self._generation.add(now_s, _power_mw(self._plants[name] for name in terms.associated))
        if watched and watched.released_us is None and (in_test or called_us != watched.called_us):
            watched.released_us = watched.us(now_s)
        if called_us and not in_test and (watched is None or watched.released_us is not None):
            self._watched = self._begin(called_us)
        self._was_in_test = bool(called_us) and in_test
        if self._watched:
            self._judge(self._watched, terms, load_mw)

    def _begin(self, called_us: int) -> _Activation:
        context, now, order = self._context, self._context.now, self._unit.latest.get(Signal.SRAD)
        sent_s, sent_us = now.s - max(0, now.us - called_us) / 1e6, called_us
        if self._was_in_test:
            sent_s, sent_us = now
        elif order and order.arrived.us == called_us:
            sent_s = order.arrived.s
        before = sent_s - REFERENCE_US / 1e6, sent_s
        start_us = availability.settled_start_us(sent_us, context.site.rules.srad)
        references = self._consumption.mean(*before), self._generation.mean(*before)
        begun = _Activation(
            called_us, sent_us, sent_s, *references, start_us - start_us % QUARTER_US
        )
        for code in (Code.SRAD_NOT_SHOWN, Code.SRAD_BREACH) if order and order.restored else ():
            if context.alarms.raised_since(code, self._unit.name, called_us):
                begun.alarmed = code
        return begun

    def _judge(self, activation: _Activation, terms: SradSettings, load_mw: float | None) -> None:
        rules, now_us = self._context.site.rules.srad, activation.us(self._context.now.s)
        start_us = availability.settled_start_us(activation.sent_us, rules)
        end_us = availability.settled_end_us(start_us, activation.released_us, rules)
        end_us = min(end_us, max(start_us, terms.end_us or end_us))
        if end_us == start_us:
            return
        is_due = now_us >= activation.sent_us + rules.response_s * 1e6
        if is_due and not activation.is_past_deadline:
            activation.is_past_deadline = True
            if not self._is_shed(now_us, now_us + 1):
                self._judge_deadline(activation, terms, load_mw)
        quarter_us = activation.quarter_us
        if quarter_us < end_us and now_us >= quarter_us + QUARTER_US:
            activation.quarter_us += QUARTER_US
            active = max(quarter_us, start_us), min(quarter_us + QUARTER_US, end_us)
            if not self._is_shed(*active):
                self._judge_quarter(activation, terms, quarter_us, *active)

    def _is_shed(self, start_us: int, end_us: int) -> bool:
        register = self._context.standing.register
        return register.declares(self._unit.name, Declared.LOAD_SHEDDING, start_us, end_us)

    def _judge_deadline(
        self, activation: _Activation, terms: SradSettings, load_mw: float | None
    ) -> None:
        rules, reference = self._context.site.rules.srad, activation.reference
        if reference.mw is not None and load_mw is not None:
            target_mw = availability.shed_to_mw(reference.mw, terms.assigned_mw, rules)
            if round(load_mw - target_mw, 9) > 0:
                late = why.NotShedInTime(load_mw, target_mw, rules.response_s)
                self._alarm(activation, Code.SRAD_BREACH, late)
        if load_mw is None:
            self._alarm(activation, Code.SRAD_NOT_SHOWN, why.PowerMissing(Signal.SRAD))
        elif not reference.is_whole:
            self._alarm(activation, Code.SRAD_NOT_SHOWN, why.ReferenceMissing())

    def _judge_quarter(
        self,
        activation: _Activation,
        terms: SradSettings,
        quarter_us: int,
        from_us: int,
        to_us: int,
    ) -> None:
        active_h, at = (to_us - from_us) / HOUR_US, activation.s
        allowed = availability.tolerated_mwh(
            terms.assigned_mw, active_h, self._context.site.rules.srad
        )
        load = self._consumption.mean(at(quarter_us), at(quarter_us + QUARTER_US))
        given, due = self._generation.mean(at(from_us), at(to_us)), activation.generation
        lost_mwh = 0.0
        if given.is_whole and given.mw is not None and due.mw is not None:
            lost_mwh = availability.lost_generation_mwh(due.mw, given.mw, active_h)
        if lost_mwh > allowed:
            self._alarm(activation, Code.SRAD_BREACH, why.GenerationNotHeld(lost_mwh))
        if load.is_whole and load.mw is not None and activation.reference.mw is not None:
            delivered = availability.delivered_mwh(activation.reference.mw, load.mw, lost_mwh)
            unmet_mwh = availability.unmet_mwh(terms.assigned_mw * active_h, delivered)
            if unmet_mwh > allowed:
                self._alarm(activation, Code.SRAD_BREACH, why.EnergyNotShed(unmet_mwh))
        if not (load.is_whole and given.is_whole and due.is_whole):
            self._alarm(activation, Code.SRAD_NOT_SHOWN, why.PowerMissing(Signal.SRAD))

    def _alarm(self, activation: _Activation, code: Code, message: Reason) -> None:
        if activation.alarmed not in (code, Code.SRAD_BREACH):
            activation.alarmed = code
            self._context.alarms.set(code, self._unit.name, message, again=True)


def _power_mw(plants: Iterable[Plant]) -> float | None:
    powers = [plant.good(Signal.P) for plant in plants]
    return None if None in powers else sum(each or 0 for each in powers)
