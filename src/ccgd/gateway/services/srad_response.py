"""Whether an SRAD unit shed its power in time, and its energy (P.O. 7.5 §8, §9 b).

The live alarm and the reports both judge by these. Powers are at the busbars.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ccgd.gateway.site.srad import SradRules
from ccgd.tables.times import HOUR_US, MINUTE_US, QUARTER_US
from ccgd.verdict import Verdict, against_limit, worst

REFERENCE_US = 5 * MINUTE_US
"""With no programme, the reference is the mean over this time before the consigna."""
_NOISE_MW = 5e-10


class Mean(NamedTuple):
    mw: float | None
    is_whole: bool
    """No reading that it rests on is missing."""

    @property
    def whole_mw(self) -> float | None:
        return self.mw if self.is_whole else None


class Generation(NamedTuple):
    """Of the associated plants, net, so that storage which takes more counts as giving less."""

    due: Mean
    given_mw: float | None
    """None unless it was measured throughout."""


NO_GENERATION = Generation(Mean(0.0, True), 0.0)


class Quarter(NamedTuple):
    energy: Verdict
    generation: Verdict
    required_mwh: float
    delivered_mwh: float | None
    unmet_mwh: float | None
    lost_generation_mwh: float | None

    @property
    def verdict(self) -> Verdict:
        return worst([self.energy, self.generation])


def shed_to_mw(reference_mw: float, assigned_mw: float, rules: SradRules) -> float:
    """The most that an activated unit may consume."""
    return reference_mw - assigned_mw * (1 - rules.tolerance_share) + _NOISE_MW


def judge_deadline(
    reference: Mean, loads_mw: Sequence[float | None], assigned_mw: float, rules: SradRules
) -> Verdict:
    """`loads_mw` are the readings of which any may be the one in force at the deadline."""
    good = [mw for mw in loads_mw if mw is not None]
    if reference.mw is None or len(good) < len(loads_mw):
        return Verdict.NOT_SHOWN
    target_mw = shed_to_mw(reference.mw, assigned_mw, rules)
    return _as_shown(against_limit(min(good), max(good), target_mw), reference)


def judge_quarter(
    reference: Mean,
    load_mw: float | None,
    generation: Generation,
    assigned_mw: float,
    active_h: float,
    rules: SradRules,
    *,
    programme_mw: float | None = None,
    active_mw: float | None = None,
    excused_h: float = 0,
    lag_h: float = 0,
) -> Quarter:
    """`load_mw` is the mean of the whole quarter, of which the activation covers `active_h`.

    `active_mw` is the mean of that part. For `excused_h` of it, no reading can be held against it.
    Readings came up to `lag_h` late.
    """
    # P.O. 14.4 §18.2: a programme smaller than the assigned power is all that can be redispatched.
    required = active_h * (assigned_mw if programme_mw is None else min(assigned_mw, programme_mw))
    allowed = rules.tolerance_share * assigned_mw * active_h
    lost, held = None, Verdict.NOT_SHOWN
    if generation.due.mw is not None and generation.given_mw is not None:
        # §8 and §9 b: they must hold their programme, whatever the load sheds.
        lost = round(max(0.0, generation.due.mw - generation.given_mw) * active_h, 12)
        held = _as_shown(against_limit(lost, lost, allowed), generation.due)
    if reference.mw is None or load_mw is None:
        return Quarter(Verdict.NOT_SHOWN, held, required, None, None, lost)
    shed = (reference.mw - load_mw) * QUARTER_US / HOUR_US
    if programme_mw is None and active_mw is not None:
        # Outside the activation, only a programme could say that it consumed too much.
        shed = max(shed, (reference.mw - active_mw) * active_h)
    delivered = shed - (lost or 0)
    unmet = round(min(required, max(0.0, required - delivered)), 12)
    least, most = (
        round(assigned_mw * active_h - min(required, max(0.0, delivered + doubt)), 12)
        for doubt in (assigned_mw * lag_h, -assigned_mw * lag_h)
    )
    energy = _as_shown(against_limit(least, most, allowed + assigned_mw * excused_h), reference)
    if lost is None and not unmet:
        return Quarter(energy, held, required, None, None, lost)
    return Quarter(energy, held, required, delivered, unmet, lost)


def _as_shown(verdict: Verdict, reference: Mean) -> Verdict:
    return verdict if reference.is_whole else worst([verdict, Verdict.NOT_SHOWN])
