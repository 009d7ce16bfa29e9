"""A provider's answer to each voltage setpoint, against P.O. 7.4 §6.2 and §10.3.

§6.2 asks both for a ramp of 10 % of Qmax a minute and for 90 % within two minutes, which no large
step could meet at once. The ramp shapes the setpoint, so times count from the ramped setpoint.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ccgd.gateway.compliance.signals import Floats, Waveform, align, known
from ccgd.gateway.services import reactive, voltage
from ccgd.gateway.services.reactive import Provider
from ccgd.signals import Signal
from ccgd.tables.times import SECOND_US
from ccgd.verdict import Verdict, worst
from ccgd.words import Phrase

RESPONSE_SHARE = 0.9
"""§6.2, note 10."""
SETTLING_SHARE = 0.05
"""§6.2, note 11."""
LARGEST_TIMED_MVAR = 50.0
"""§6.2 sets times only for smaller changes."""
STEADY_S = 60.0
"""How long Q must stay in its band, once the ramp is over, to count as stable (§8)."""
RUNNING_MW = math.inf
"""§8 asks for enough primary resource, so a test is judged as of a provider that is producing."""
_RAMP_SPAN = (0.2, 0.8)
"""The part of the way over which the ramp is measured."""


class Setpoint(NamedTuple):
    mode: float
    value: float
    start_us: int
    end_us: int
    changes_mode: bool
    """From one mode to the other."""
    open: bool
    """It still stands, and the test goes on."""


@dataclass
class Response:
    """Times are in seconds from the order, simulated ones in a rehearsal."""

    setpoint: Setpoint
    state: Verdict = Verdict.NOT_SHOWN
    problems: list[Phrase] = field(default_factory=list)
    ramp_end: float | None = None
    """Where the ramped setpoint had got to when the next one came."""
    asked_mvar: float | None = None
    given_mvar: float | None = None
    capacity_mvar: float = 0
    """The obligatory one of a running provider, in the direction asked."""
    change_mvar: float | None = None
    ramp_s: float | None = None
    reached_s: float | None = None
    response_s: float | None = None
    settling_s: float | None = None
    peak_percent: float | None = None
    ramp_percent_per_min: float | None = None
    lead_mvar: float | None = None
    """The furthest that Q ran ahead of the ramp."""
    stray_mvar: float | None = None
    """The furthest that Q went against the change."""

    def found(self, state: Verdict, problem: str, **values: object) -> None:
        self.state = worst([self.state, state])
        self.problems.append(Phrase(problem, **values))


class Limits(NamedTuple):
    response_s: float
    settling_s: float
    peak_percent: float


class _Trace(NamedTuple):
    start_s: Floats
    end_s: Floats
    q_mvar: Floats
    levelled_mvar: Floats
    """In mode U, the Q that the final voltage would have drawn: a drifting grid is taken out."""
    implied: Floats
    """The setpoint that would ask for each Q, in kV or Mvar."""


def judge_response(
    provider: Provider,
    setpoint: Setpoint,
    samples: dict[Signal, Waveform],
    ramp_from: float | None,
    speed: float = 1,
) -> Response:
    """`ramp_from` is where the last ramp of this mode ended; without it, the measured Q is."""
    response = Response(setpoint, Verdict.PASS)
    begun = {
        name: known(each.at(np.array([setpoint.start_us]))[0]) for name, each in samples.items()
    }
    if ramp_from is None:
        ramp_from = voltage.neutral(provider, setpoint.mode, begun[Signal.U], begun[Signal.Q])
    # What Q does long after it had to settle is the grid's doing, not the setpoint's.
    ramp_s = abs(setpoint.value - (ramp_from or 0)) / _rate(provider, setpoint.mode)
    judged_us = math.ceil((ramp_s + provider.rules.settling_s + STEADY_S + 1) / speed * SECOND_US)
    span = setpoint.start_us, min(setpoint.end_us, setpoint.start_us + judged_us)
    needed = (Signal.Q, Signal.U) if setpoint.mode == voltage.U_MODE else (Signal.Q,)
    q, *u = align([samples[name].between(*span) for name in needed])
    covered_us = min(each.good().duration_us for each in (q, *u))
    if ramp_from is None or covered_us < max(1, span[1] - span[0]):
        response.found(Verdict.NOT_SHOWN, "no_reactive")
        return response
    u_kv = u[0].value if u else np.zeros(len(q.value))
    pairs = zip(u_kv.tolist(), q.value.tolist(), strict=True)
    implied = np.array([voltage.neutral(provider, setpoint.mode, *pair) for pair in pairs], float)
    start_s, end_s = ((t - span[0]) * speed / SECOND_US for t in (q.start_us, q.end_us))
    last_us = max(span[0], span[1] - round(STEADY_S / 2 / speed * SECOND_US)), span[1]
    means = {name: signal.between(*last_us).mean() for name, signal in samples.items()}
    drift_mvar = (
        (u_kv - (means[Signal.U] or 0)) * mvar_per_unit(provider, setpoint.mode) if u else 0
    )
    trace = _Trace(start_s, end_s, q.value, q.value + drift_mvar, implied)
    _measure(response, provider, trace, ramp_from, means)
    return response


def _rate(provider: Provider, mode: float) -> float:
    """Ru or Rq, in kV or Mvar a second."""
    return voltage.ramp(provider, mode, 0, math.inf, 1)


def _whole(provider: Provider, mode: float) -> float:
    return (provider.nominal_kv or 1) if mode == voltage.U_MODE else provider.qmax_mvar


def mvar_per_unit(provider: Provider, mode: float) -> float:
    gain = provider.rules.gain if mode == voltage.U_MODE else 1
    return gain * provider.qmax_mvar / _whole(provider, mode)


def _measure(
    response: Response,
    provider: Provider,
    trace: _Trace,
    ramp_from: float,
    means: dict[Signal, float | None],
) -> None:
    mode, value, held_s = response.setpoint.mode, response.setpoint.value, float(trace.end_s[-1])
    asked, given = (
        reactive.required_mvar(provider, mode, value, value, means[Signal.U]),
        means[Signal.Q],
    )
    assert asked is not None and given is not None, "the samples were good throughout"
    response.asked_mvar, response.given_mvar = asked, given
    response.ramp_end = voltage.ramp(provider, mode, ramp_from, value, held_s)
    rate = _rate(provider, mode)
    _measure_ramp(response, provider, trace, rate)
    response.capacity_mvar = provider.capacity.at(RUNNING_MW, means[Signal.U], asked > 0)
    capacity = response.capacity_mvar - provider.narrow_mvar
    saturated = capacity <= given * np.sign(asked) < abs(asked) - provider.narrow_mvar
    if held_s < abs(value - ramp_from) / rate + STEADY_S:
        return unsteady(response)
    # A saturated provider owes nothing for the part of the ramp beyond its limit.
    response.ramp_s = float(abs((trace.implied[-1] if saturated else value) - ramp_from) / rate)
    band = max(SETTLING_SHARE * abs(given), provider.narrow_mvar)
    q_mvar = trace.q_mvar if saturated else trace.levelled_mvar
    outside = trace.end_s[np.abs(q_mvar - given) > band]
    settled_s = float(outside[-1]) if len(outside) else 0.0
    judgement = reactive.judge(provider, asked, given, RUNNING_MW, u_kv=means[Signal.U])
    target = given if saturated else asked
    change, response.change_mvar = float(target - q_mvar[0]), float(target - trace.q_mvar[0])
    way = (q_mvar - q_mvar[0]) * np.sign(change)
    reached = trace.start_s[way >= RESPONSE_SHARE * abs(change)]
    is_step = abs(change) >= provider.wide_mvar
    arrived = judgement.complies and (len(reached) or not is_step)
    out_of_time = held_s >= response.ramp_s + provider.rules.settling_s + STEADY_S
    if not out_of_time and not (arrived and held_s - settled_s >= STEADY_S):
        return unsteady(response)
    if not judgement.complies and lacks_resource(provider, means[Signal.P]):
        return response.found(Verdict.NOT_SHOWN, "no_resource")
    if not judgement.complies:
        response.found(Verdict.BREACH, "out_of_tolerance", asked=asked, given=given)
    response.settling_s = max(0.0, settled_s - response.ramp_s)
    if is_step:
        measure_step(response, way, reached, float(abs(given - q_mvar[0])))
    rules = provider.rules
    is_timed = abs(response.change_mvar) < LARGEST_TIMED_MVAR
    if not is_timed:
        response.problems.append(Phrase("too_large_to_time", mvar=LARGEST_TIMED_MVAR))
    limits = Limits(rules.response_s, rules.settling_s, rules.overshoot_percent)
    return hold_to_limits(response, limits if is_timed else None, is_step)


def lacks_resource(provider: Provider, p_mw: float | None) -> bool:
    """§10.3 would not then ask it for its capacity."""
    return p_mw is not None and (
        (provider.rd_413 and p_mw <= 0) or provider.capacity.is_waived(p_mw)
    )


def unsteady(response: Response) -> None:
    response.found(Verdict.WAITING if response.setpoint.open else Verdict.NOT_SHOWN, "not_steady")


def measure_step(response: Response, way: Floats, reached: Floats, moved_mvar: float) -> None:
    if len(reached):
        response.reached_s = float(reached[0])
        ramped_s = RESPONSE_SHARE * (response.ramp_s or 0)
        response.response_s = max(0.0, response.reached_s - ramped_s)
        response.peak_percent = float(100 * way.max() / max(moved_mvar, 1e-9))


def hold_to_limits(response: Response, limits: Limits | None, is_step: bool) -> None:
    if is_step and response.response_s is None:
        response.found(Verdict.BREACH, "never_responded")
    if limits is None:
        return
    for measured, limit, problem in (
        (response.response_s, limits.response_s, "slow_response"),
        (response.settling_s, limits.settling_s, "slow_settling"),
        (response.peak_percent, limits.peak_percent, "overshoot"),
    ):
        if measured is not None and measured >= limit:
            response.found(Verdict.BREACH, problem, value=round(measured), limit=limit)


def _measure_ramp(response: Response, provider: Provider, trace: _Trace, rate: float) -> None:
    """A slow ramp shows as a slow response, so only running ahead of it is looked for here."""
    whole = _whole(provider, response.setpoint.mode)
    slope_mvar = mvar_per_unit(provider, response.setpoint.mode)
    distance = response.setpoint.value - trace.implied[0]
    way = (trace.implied - trace.implied[0]) * np.sign(distance)
    lead = np.minimum(way, abs(distance)) - rate * trace.start_s
    response.lead_mvar = float(max(0, lead.max()) * slope_mvar)
    response.stray_mvar = float(max(0, -way.min()) * slope_mvar)
    travelled = min(way.max(), abs(distance))
    if travelled * slope_mvar >= 2 * provider.wide_mvar:
        first, last = (int(np.argmax(way >= share * travelled)) for share in _RAMP_SPAN)
        first -= first == last
        slope = (way[last] - way[first]) / (trace.start_s[last] - trace.start_s[first])
        response.ramp_percent_per_min = float(100 * 60 * slope / whole)
