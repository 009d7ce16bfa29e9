"""The voltage test's own table and plots."""

from collections.abc import Iterator, Sequence

import numpy as np

from ccgd.gateway.compliance.signals import Waveform, align
from ccgd.gateway.documents.curves import curve
from ccgd.gateway.documents.model import Cell, Chart, Moment, Part
from ccgd.gateway.qualification.evidence.tables import table
from ccgd.gateway.qualification.judging.facts import Facts
from ccgd.gateway.qualification.judging.response import Response
from ccgd.gateway.qualification.judging.voltage import (
    MODE_NAMES,
    capacity_mvar,
    entry_of,
    phases_of,
    responses,
)
from ccgd.gateway.qualification.plan import Plan, meters_of
from ccgd.gateway.services.reactive import Provider, droop_mvar, provider_of
from ccgd.gateway.services.voltage import U_MODE
from ccgd.signals import Signal
from ccgd.words import Phrase

_COLUMNS = (
    *("arrival", "phase", "setpoint", "asked_mvar", "given_mvar", "ramp_s", "reached_s"),
    *("ramped_response_s", "settling_s", "peak_percent", "ramp_rate", "result"),
)


def voltage_parts(facts: Facts, plan: Plan) -> Iterator[Part]:
    entry, rules = entry_of(facts.site, plan.subject), facts.site.rules.voltage
    provider, (meter,) = provider_of(facts.site, entry), meters_of(entry)
    found = responses(facts, plan)
    phases = phases_of(provider, found)
    note = Phrase(
        "setpoints_note",
        capacity=capacity_mvar(provider),
        response=rules.response_s,
        settling=rules.settling_s,
        peak=rules.overshoot_percent,
    )
    yield table("setpoints", _COLUMNS, list(map(_row, found, phases)), note)
    q, u = facts.measured(meter, Signal.Q), facts.measured(meter, Signal.U)
    for mode, name in MODE_NAMES.items():
        own = [pair for pair in zip(found, phases, strict=True) if pair[0].setpoint.mode == mode]
        if not own:
            continue
        ordered = _ordered([response for response, _ in own])
        span = int(ordered.start_us[0]), int(ordered.end_us[-1])
        marks = [(each.setpoint.start_us, f"c{phase}" if phase else "") for each, phase in own]
        asked = _asked(provider, ordered, u.between(*span)) if mode == U_MODE else ordered
        plots = {
            "Mvar": [
                curve(Phrase("curve_q"), q, span),
                curve(Phrase("curve_asked"), asked, span, True),
            ]
        }
        if mode == U_MODE:
            setpoint = curve(Phrase("curve_setpoint"), ordered, span, reference=True)
            plots["kV"] = [curve(Phrase("curve_u"), u, span), setpoint]
        for unit, curves in plots.items():
            what = Phrase("chart_q" if unit == "Mvar" else "chart_u", mode=name)
            title = Phrase("chart_of", subject=plan.subject, what=what)
            yield Chart(title, unit, *span, curves, marks, span[0], plan.speed)


def _row(response: Response, phase: int | None) -> list[Cell]:
    setpoint = response.setpoint
    unit = "kV" if setpoint.mode == U_MODE else "Mvar"
    mvars = (response.asked_mvar, response.given_mvar)
    wholes = (response.ramp_s, response.reached_s, response.response_s, response.settling_s)
    return [
        Moment(setpoint.start_us),
        f"{MODE_NAMES[setpoint.mode]} {phase or '–'}",
        Phrase("as_is", text=[round(setpoint.value, 2), unit]),
        *(_rounded(mvar, 2) for mvar in mvars),
        *(_rounded(each, 0) for each in (*wholes, response.peak_percent)),
        _rounded(response.ramp_percent_per_min, 2),
        response.state if phase or response.ramp_s is not None else Phrase("stage"),
    ]


def _rounded(value: float | None, places: int) -> float | None:
    return None if value is None else round(value, places)


def _ordered(found: Sequence[Response]) -> Waveform:
    setpoints = [response.setpoint for response in found]
    return Waveform(
        np.array([each.start_us for each in setpoints]),
        np.array([each.end_us for each in setpoints]),
        np.array([each.value for each in setpoints]),
    )


def _asked(provider: Provider, ordered: Waveform, u: Waveform) -> Waveform:
    ordered, u = align([ordered, u])
    pairs = zip(ordered.value.tolist(), u.value.tolist(), strict=True)
    return u.with_values(np.array([droop_mvar(provider, *pair) for pair in pairs]))
