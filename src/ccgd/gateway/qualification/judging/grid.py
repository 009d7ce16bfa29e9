"""A provider's answer in mode U to the grid's own voltage: a step of it, and an emergency.

P.O. 7.4 §6.2.1, or §6.2.2 at a PPS, gives the times for a step. §8 does not say what it means by
an emergency, so that is taken from annex 1: beyond Ua or Ub a provider must stay connected, and
give its obligatory capacity.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ccgd.gateway.compliance.signals import Waveform, align
from ccgd.gateway.qualification.judging.response import (
    RESPONSE_SHARE,
    RUNNING_MW,
    SETTLING_SHARE,
    STEADY_S,
    Limits,
    Response,
    Setpoint,
    hold_to_limits,
    lacks_resource,
    measure_step,
    mvar_per_unit,
    unsteady,
)
from ccgd.gateway.services import reactive
from ccgd.gateway.services.reactive import Mode, Provider
from ccgd.gateway.site.model import Plant, Pps
from ccgd.signals import Signal
from ccgd.tables.times import SECOND_US
from ccgd.verdict import Verdict

Samples = Mapping[Signal, Waveform]

STEP_WITHIN_S = 5.0
"""A change of voltage that takes longer is a drift."""
_EXTREMES_KV = {400: (380.0, 420.0), 220: (205.0, 235.0)}
_EXTREMES_PU = (0.95, 1.05)
"""Ub and Ua of annex 1: for these two levels, and for any other."""


class Emergency(NamedTuple):
    start_us: int
    state: Verdict
    u_kv: float
    given_mvar: float
    capacity_mvar: float


def limits_of(provider: Provider, entry: Plant | Pps) -> Limits:
    rules, settings = provider.rules, entry.voltage
    if isinstance(entry, Pps):
        return Limits(rules.response_s, rules.settling_s, rules.overshoot_percent)
    return Limits(
        settings.grid_response_s or rules.grid_response_s,
        settings.grid_settling_s or rules.grid_settling_s,
        rules.overshoot_percent,
    )


def extremes_kv(nominal_kv: float) -> tuple[float, float]:
    low_pu, high_pu = _EXTREMES_PU
    return _EXTREMES_KV.get(round(nominal_kv), (low_pu * nominal_kv, high_pu * nominal_kv))


def steps_us(provider: Provider, setpoint: Setpoint, samples: Samples, speed: float) -> list[int]:
    """When U jumped by enough to change the required Q by the wide tolerance."""
    if setpoint.mode != Mode.U:
        return []
    span = setpoint.start_us, setpoint.end_us
    u, q = samples[Signal.U].between(*span).good(), samples[Signal.Q]
    within_us = _real_us(STEP_WITHIN_S, speed)
    earlier_us = np.maximum(u.start_us - within_us, setpoint.start_us)
    jump_kv = u.value - u.at(earlier_us)
    least_kv = provider.wide_mvar / mvar_per_unit(provider, Mode.U)
    # A provider's own Q moves U the same way, and may be read a little later.
    own_mvar = (q.at(u.end_us - 1) - q.at(earlier_us)) * np.sign(jump_kv)
    found: list[int] = []
    for index in np.flatnonzero((abs(jump_kv) >= least_kv) & ~(own_mvar > provider.narrow_mvar)):
        if not found or earlier_us[index] > found[-1]:
            lead = u.between(int(earlier_us[index]), int(u.end_us[index]))
            found.append(
                int(lead.start_us[np.argmax(abs(lead.value - lead.value[0]) >= least_kv / 2)])
            )
    return found


def until_step(stretch: Setpoint, step_us: int, speed: float) -> Setpoint:
    """It ends a little before the step, as Q's answer to that may be read sooner than U is."""
    end_us = max(stretch.start_us, step_us - _real_us(STEP_WITHIN_S, speed))
    return stretch._replace(end_us=end_us, open=False)


def judge_step(
    provider: Provider, limits: Limits, stretch: Setpoint, samples: Samples, speed: float
) -> Response | None:
    """`stretch` runs from the step. None if it saturates the provider, or is too small."""
    response, start_us = Response(stretch, Verdict.PASS), stretch.start_us
    longest_s = limits.settling_s + STEADY_S
    end_us = min(stretch.end_us, start_us + _real_us(longest_s + 1, speed))
    before = start_us - _real_us(STEP_WITHIN_S, speed), start_us
    last = max(start_us, end_us - _real_us(STEADY_S / 2, speed)), end_us
    q = samples[Signal.Q].between(start_us, end_us).good()
    from_kv, from_mvar, to_kv, given = (
        samples[name].whole_mean(*span) for span in (before, last) for name in (Signal.U, Signal.Q)
    )
    is_whole = q.duration_us == end_us - start_us
    if from_kv is None or from_mvar is None or to_kv is None or given is None or not is_whole:
        response.found(Verdict.NOT_SHOWN, "no_reactive")
        return response
    was_asked, asked = (reactive.droop_mvar(provider, stretch.value, u) for u in (from_kv, to_kv))
    change = asked - was_asked
    ends = ((was_asked, from_kv), (asked, to_kv))
    if abs(change) < provider.wide_mvar or any(_saturates(provider, *end) for end in ends):
        return None
    response.asked_mvar, response.given_mvar, response.change_mvar = asked, given, change
    start_s, end_s = ((t - start_us) * speed / SECOND_US for t in (q.start_us, q.end_us))
    way = (q.value - from_mvar) * np.sign(change)
    reached = start_s[way >= RESPONSE_SHARE * abs(change)]
    outside = end_s[abs(q.value - given) > max(SETTLING_SHARE * abs(given), provider.narrow_mvar)]
    settled_s = float(outside[-1]) if len(outside) else 0.0
    complies = reactive.judge(provider, asked, given, RUNNING_MW, u_kv=to_kv).complies
    if end_s[-1] < longest_s and not (
        complies and len(reached) and end_s[-1] - settled_s >= STEADY_S
    ):
        unsteady(response)
    elif not complies and lacks_resource(provider, samples[Signal.P].between(*last).mean()):
        response.found(Verdict.NOT_SHOWN, "no_resource")
    else:
        if not complies:
            response.found(Verdict.BREACH, "out_of_tolerance")
        response.settling_s = settled_s
        measure_step(response, way, reached, abs(given - from_mvar))
        hold_to_limits(response, limits, is_step=True)
    return response


def emergencies(
    provider: Provider, limits: Limits, setpoint: Setpoint, samples: Samples, speed: float
) -> Iterator[Emergency]:
    """Each time that U was beyond Ua or Ub for long enough to tell."""
    if setpoint.mode != Mode.U or provider.nominal_kv is None:
        return
    low_kv, high_kv = extremes_kv(provider.nominal_kv)
    span = setpoint.start_us, setpoint.end_us
    u, q = align([samples[name].between(*span) for name in (Signal.U, Signal.Q)])
    is_extreme = ((u.value < low_kv) | (u.value > high_kv)) & ~np.isnan(q.value)
    for start_us, end_us in u.where(is_extreme).runs():
        held_s = (end_us - start_us) * speed / SECOND_US
        if held_s < STEADY_S:
            continue
        last = end_us - _real_us(STEADY_S / 2, speed), end_us
        u_kv, given = (each.between(*last).mean() or 0.0 for each in (u, q))
        asked = reactive.droop_mvar(provider, setpoint.value, u_kv)
        # A setpoint that itself asks for this voltage makes no emergency.
        if not _saturates(provider, asked, u_kv) or (asked > 0) != (u_kv < low_kv):
            continue
        figures = u_kv, given, provider.capacity.at(RUNNING_MW, u_kv, asked > 0)
        if reactive.judge(provider, asked, given, RUNNING_MW, u_kv=u_kv).complies:
            yield Emergency(start_us, Verdict.PASS, *figures)
        elif held_s >= limits.settling_s + STEADY_S / 2:
            # One that was producing and is not any more has tripped.
            p_mw = samples[Signal.P].between(setpoint.start_us, start_us).mean()
            if not lacks_resource(provider, p_mw):
                yield Emergency(start_us, Verdict.BREACH, *figures)


def _saturates(provider: Provider, asked_mvar: float, u_kv: float) -> bool:
    capacity_mvar = provider.capacity.at(RUNNING_MW, u_kv, asked_mvar > 0)
    return abs(asked_mvar) > (capacity_mvar or provider.qmax_mvar)


def _real_us(seconds: float, speed: float) -> int:
    return round(seconds / speed * SECOND_US)
