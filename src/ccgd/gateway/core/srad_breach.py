"""Judges each SRAD activation as it happens, by the rules of the reports, `srad_response`.

It knows no programme. The reduction is judged at its deadline, and each quarter's energy once the
quarter is over. Whatever the readings cannot show is alarmed too, under a code of its own.
"""

import math
from collections import deque
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise

from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.plant import Addressee, Plant
from ccgd.gateway.events import Declared
from ccgd.gateway.reasons import annunciation as why
from ccgd.gateway.services import availability, srad_response
from ccgd.gateway.services.srad_response import REFERENCE_US, Generation, Mean
from ccgd.gateway.site.srad import SradSettings
from ccgd.reason import Reason
from ccgd.signals import Signal
from ccgd.tables.times import HOUR_US, QUARTER_US, SECOND_US
from ccgd.verdict import Verdict

_KEPT_S = QUARTER_US / 1e6 + 60
_JUST_AFTER_S = 0.001


class _Trend:
    """The recent changes of a power, in monotonic time. None is no good reading."""

    def __init__(self) -> None:
        self._changes: deque[tuple[float, float | None]] = deque([(-math.inf, None)])

    def add(self, now_s: float, mw: float | None) -> None:
        if mw != self._changes[-1][1]:
            self._changes.append((now_s, mw))
        while len(self._changes) > 1 and self._changes[1][0] < now_s - _KEPT_S:
            self._changes.popleft()

    def at(self, time_s: float) -> float | None:
        return next((mw for from_s, mw in reversed(self._changes) if from_s <= time_s), None)

    def mean(self, start_s: float, end_s: float) -> Mean:
        total = seen_s = 0.0
        is_whole = True
        for (from_s, mw), (to_s, _) in pairwise([*self._changes, (math.inf, None)]):
            if (held_s := min(to_s, end_s) - max(from_s, start_s)) <= 0:
                continue
            if mw is None:
                is_whole = False
            else:
                total, seen_s = total + mw * held_s, seen_s + held_s
        return Mean(total / seen_s if seen_s else None, is_whole)


@dataclass(slots=True)
class _Activation:
    """Its times are UTC as the clock had it at the call, so a later step moves no deadline."""

    called_us: int
    sent_us: int
    sent_s: float
    reference: Mean
    generation: Mean
    quarter_us: int
    """The next to be judged."""
    released_us: int | None = None
    is_past_deadline: bool = False
    lag_s: float = 0
    """The most that readings were late in that quarter."""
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
        self._looked_s = math.inf

    def look(self, terms: SradSettings, loss: float, called_us: int | None, in_test: bool) -> None:
        """`called_us` is when the activation that stands was sent, if anything is due for it."""
        now_s, watched = self._context.now.s, self._watched
        load_mw = _power_mw(self._unit.members)
        load_mw = None if load_mw is None else availability.busbars_mw(load_mw, loss)
        frozen_s, thawed_s = self._context.frozen_s
        if self._looked_s < thawed_s and thawed_s - frozen_s > availability.REFRESH_S:
            for trend in (self._consumption, self._generation):
                trend.add(max(frozen_s, self._looked_s), None)
        self._looked_s = now_s
        self._consumption.add(now_s, load_mw)
        self._generation.add(now_s, _power_mw(self._plants[name] for name in terms.associated))
        if watched and watched.released_us is None and (in_test or called_us != watched.called_us):
            watched.released_us = watched.us(now_s)
        if called_us and not in_test and (watched is None or watched.released_us is not None):
            self._watched = self._begin(called_us)
        self._was_in_test = bool(called_us) and in_test
        if self._watched:
            self._judge(self._watched, terms, load_mw)

    @property
    def deadline_s(self) -> float:
        """When it must next be looked at, besides the usual times."""
        if (watched := self._watched) is None:
            return math.inf
        due_s = watched.sent_s + self._context.site.rules.srad.response_s + _JUST_AFTER_S
        return due_s if due_s > self._context.now.s else math.inf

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
        lag_s, deadline_us = self._context.lag_s, activation.sent_us + round(rules.response_s * 1e6)
        activation.lag_s = max(activation.lag_s, lag_s)
        if now_us >= deadline_us + lag_s * 1e6 and not activation.is_past_deadline:
            activation.is_past_deadline = True
            # With readings late, the deadline's is any from the one then at hand to this one.
            is_late = lag_s or now_us > deadline_us + SECOND_US
            earlier = [self._consumption.at(activation.s(deadline_us))] if is_late else []
            if not self._is_shed(deadline_us, deadline_us + 1):
                self._judge_deadline(activation, terms, [*earlier, load_mw])
        quarter_us = activation.quarter_us
        if quarter_us < end_us and now_us >= quarter_us + QUARTER_US:
            activation.quarter_us += QUARTER_US
            active = max(quarter_us, start_us), min(quarter_us + QUARTER_US, end_us)
            if not self._is_shed(*active):
                self._judge_quarter(activation, terms, quarter_us, *active)
            activation.lag_s = lag_s

    def _is_shed(self, start_us: int, end_us: int) -> bool:
        register = self._context.standing.register
        return register.declares(self._unit.name, Declared.LOAD_SHEDDING, start_us, end_us)

    def _judge_deadline(
        self, activation: _Activation, terms: SradSettings, loads_mw: list[float | None]
    ) -> None:
        rules, reference = self._context.site.rules.srad, activation.reference
        verdict = srad_response.judge_deadline(reference, loads_mw, terms.assigned_mw, rules)
        if verdict is Verdict.BREACH:
            target_mw = srad_response.shed_to_mw(reference.mw or 0, terms.assigned_mw, rules)
            late = why.NotShedInTime(loads_mw[-1] or 0, round(target_mw, 6), rules.response_s)
            self._alarm(activation, Code.SRAD_BREACH, late)
        elif verdict is Verdict.NOT_SHOWN:
            between = why.DueBetweenReadings(Signal.SRAD, rules.response_s)
            self._doubt(activation, None in loads_mw, between)

    def _judge_quarter(
        self,
        activation: _Activation,
        terms: SradSettings,
        quarter_us: int,
        from_us: int,
        to_us: int,
    ) -> None:
        at = activation.s
        load = self._consumption.mean(at(quarter_us), at(quarter_us + QUARTER_US))
        given = self._generation.mean(at(from_us), at(to_us))
        quarter = srad_response.judge_quarter(
            activation.reference,
            load.whole_mw,
            Generation(activation.generation, given.whole_mw),
            terms.assigned_mw,
            (to_us - from_us) / HOUR_US,
            self._context.site.rules.srad,
            active_mw=self._consumption.mean(at(from_us), at(to_us)).whole_mw,
            lag_h=activation.lag_s * 1e6 / HOUR_US,
        )
        if quarter.generation is Verdict.BREACH:
            lost = why.GenerationNotHeld(quarter.lost_generation_mwh or 0)
            self._alarm(activation, Code.SRAD_BREACH, lost)
        elif quarter.energy is Verdict.BREACH:
            self._alarm(activation, Code.SRAD_BREACH, why.EnergyNotShed(quarter.unmet_mwh or 0))
        elif quarter.verdict is Verdict.NOT_SHOWN:
            is_missing = not load.is_whole or quarter.generation is Verdict.NOT_SHOWN
            self._doubt(activation, is_missing, why.EnergyReadLate())

    def _doubt(self, activation: _Activation, is_missing: bool, otherwise: Reason) -> None:
        message = otherwise if activation.reference.is_whole else why.ReferenceMissing()
        message = why.PowerMissing(Signal.SRAD) if is_missing else message
        self._alarm(activation, Code.SRAD_NOT_SHOWN, message)

    def _alarm(self, activation: _Activation, code: Code, message: Reason) -> None:
        if activation.alarmed not in (code, Code.SRAD_BREACH):
            activation.alarmed = code
            self._context.alarms.set(code, self._unit.name, message, again=True)


def _power_mw(plants: Iterable[Plant]) -> float | None:
    powers = [plant.good(Signal.P) for plant in plants]
    return None if None in powers else sum(each or 0 for each in powers)
