"""Automatic power reduction (P.O. 3.11). Powers are those that `counted_mw` gives."""

from collections.abc import Mapping

from ccgd.gateway.site.model import Plant
from ccgd.gateway.site.srap import SrapRules, SrapSettings
from ccgd.signals import SRAP_ACTIVATIONS, Signal

STEPS_SHARE = 0.5
"""Steps end within this share of the response time, leaving the rest for the plant to follow."""
COURSE_SHARE = 0.5
"""A plant is not judged off course before this share of the response time has gone."""


def activations(orders: Mapping[Signal, float]) -> list[Signal]:
    """§5.1 5 iii: each stands until the operator deactivates it, whatever else changes."""
    return [signal for signal in SRAP_ACTIVATIONS if orders.get(signal)]


def is_activation(signal: Signal, value: float) -> bool:
    return signal in SRAP_ACTIVATIONS and bool(value)


def may_activate(rules: SrapRules, orders: Mapping[Signal, float], signal: Signal) -> bool:
    """§5.1 5 i: only predisposed plants are activated. Repeating an activation changes nothing."""
    predisposed = bool(orders.get(Signal.SRAP_PREDISPOSITION))
    return predisposed or bool(orders.get(signal)) or not rules.needs_predisposition


def ceiling_mw(settings: SrapSettings, response_s: float, elapsed_s: float) -> float:
    """§5.1, last paragraph: zero, another value, or steps, hastened to fit §5.2's time."""
    if len(settings.steps) < 2:
        return settings.final_mw
    pace = min(1.0, STEPS_SHARE * response_s / settings.steps[-1].after_s)
    return min(step.mw for step in settings.steps if step.after_s * pace <= max(elapsed_s, 0))


def reduced_mw(plant: Plant, rules: SrapRules) -> float:
    """§5.2: the most that a plant may produce or consume and count as reduced."""
    return plant.srap.final_mw + plant.max_power_mw * rules.tolerance_percent / 100


def counted_mw(plant: Plant, rules: SrapRules, p_mw: float) -> float:
    """§5.2: the production or consumption that a reading of P stands for.

    What a generator draws for its auxiliaries is neither. A larger draw is a pump, a battery or a
    meter with the opposite sign, and counts.
    """
    auxiliaries_mw = plant.max_power_mw * rules.auxiliaries_percent / 100
    return 0.0 if plant.only_generates and -auxiliaries_mw <= p_mw < 0 else abs(p_mw)


def is_reduced(plant: Plant, rules: SrapRules, p_mw: float) -> bool:
    """Of a reading of P, with its sign."""
    return counted_mw(plant, rules, p_mw) <= reduced_mw(plant, rules)


def on_course(
    from_mw: float, now_mw: float, to_mw: float, elapsed_s: float, due_s: float, age_s: float = 0
) -> bool:
    """Whether a reduction that keeps its mean pace will be complete when it is due (§6 b).

    `now_mw` may have been read as much as `age_s` ago.
    """
    if now_mw <= to_mw or elapsed_s < COURSE_SHARE * due_s:
        return True
    fall_mw, read_s = from_mw - now_mw, elapsed_s - age_s
    return elapsed_s < due_s and fall_mw > 0 and fall_mw * due_s >= (from_mw - to_mw) * read_s
