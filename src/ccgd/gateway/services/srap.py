"""Automatic power reduction (P.O. 3.11). Powers are magnitudes: a pump reduces as a plant does."""

from collections.abc import Mapping

from ccgd.gateway.site.model import Plant
from ccgd.gateway.site.srap import SrapRules, SrapSettings
from ccgd.signals import SRAP_ACTIVATIONS

STEPS_SHARE = 0.5
"""Steps end within this share of the response time, leaving the rest for the plant to follow."""
COURSE_SHARE = 0.5
"""A plant is not judged off course before this share of the response time has gone."""


def activations(orders: Mapping[str, float]) -> list[str]:
    """§5.1 5 iii: each stands until the operator deactivates it, whatever else changes."""
    return [signal for signal in SRAP_ACTIVATIONS if orders.get(signal)]


def is_activation(signal: str, value: float) -> bool:
    return signal in SRAP_ACTIVATIONS and bool(value)


def may_activate(rules: SrapRules, orders: Mapping[str, float], signal: str) -> bool:
    """§5.1 5 i: only predisposed plants are activated. Repeating an activation changes nothing."""
    predisposed = bool(orders.get("srap_predisposition"))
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


def on_course(from_mw: float, now_mw: float, to_mw: float, elapsed_s: float, due_s: float) -> bool:
    """Whether a reduction that keeps its mean pace will be complete when it is due (§6 b)."""
    if now_mw <= to_mw or elapsed_s < COURSE_SHARE * due_s:
        return True
    return elapsed_s < due_s and (from_mw - now_mw) * due_s >= (from_mw - to_mw) * elapsed_s > 0
