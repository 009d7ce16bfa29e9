"""Turns the additional capacity that was entered into orders, each at its time (P.O. 7.4 §7.10)."""

import math
from collections.abc import Mapping, Sequence

from ccgd.gateway import events as ev
from ccgd.gateway.core import commands
from ccgd.gateway.core.context import Context
from ccgd.gateway.core.intake import Intake
from ccgd.gateway.core.plant import Addressee, Plant
from ccgd.gateway.events import Declared
from ccgd.gateway.services import declarations, reactive
from ccgd.gateway.services.declarations import DIRECTIONS, Declaration
from ccgd.signals import Signal
from ccgd.tables.times import HOUR_US, SECOND_US

_LOOK_S = 1.0
"""They fall due by the date, which can jump."""
_RAMP_MARGIN = 1.1


class Assignments:
    def __init__(self, context: Context, intake: Intake, plants: Mapping[str, Plant]) -> None:
        self._context, self._intake, self._plants = context, intake, plants
        self._timer = context.timer(self._look)
        self._planned_us, self._next_us = 0, math.inf

    def plan(self) -> None:
        """Gives the orders that are due, and notes when the next may be."""
        context = self._context
        self._planned_us, self._next_us = context.now.us, math.inf
        for name, declared in context.standing.register.declarations.items():
            plant = self._plants.get(name)
            for direction, signal in DIRECTIONS.items() if plant else ():
                if plant and context.routes.obstacle(name, signal) is None:
                    self._follow(plant, signal, [d for d in declared if d.direction == direction])
        self._wait()

    def _look(self) -> None:
        if self._planned_us <= self._context.now.us < self._next_us:
            self._wait()
        else:
            self.plan()

    def _wait(self) -> None:
        if self._next_us < math.inf:
            self._timer.set(self._context.now.s + _LOOK_S)

    def _follow(self, plant: Plant, signal: Signal, declared: Sequence[Declaration]) -> None:
        context, now_us = self._context, self._context.now.us
        if any(each.end_us > now_us for each in declared):
            self._next_us = min(self._next_us, now_us + HOUR_US // 2)
        near = [each for each in declared if each.overlaps(now_us, now_us + HOUR_US)]
        mvar = min(self._due_mvar(near), reactive.most_additional_mvar(plant.setup.settings))
        order = context.standing.order(plant.name, signal)
        if order and order.centre != ev.LOCAL:
            # A centre's order stands until the schedule next has something to say.
            rows = declarations.of_kind(declared, Declared.ASSIGNED)
            edges_us = (max(t, r.entered_us) for r in rows for t in (r.start_us, r.end_us))
            if not any(order.time_us < edge_us <= now_us for edge_us in edges_us):
                return
        elif mvar == (order.value if order else 0):
            return
        if commands.objection(context, plant, signal, mvar) is None:
            by = max(near, key=lambda each: each.number).by if near else None
            self._intake.give(plant, signal, mvar, by)

    def _due_mvar(self, near: Sequence[Declaration]) -> float:
        """A rise is ordered early enough for its ramp to end as its period begins."""
        if not near:
            return 0.0
        context, now_us, direction = self._context, self._context.now.us, near[0].direction
        rules = context.site.rules
        due_mvar = before_mvar = declarations.additional_mvar(near, direction, now_us)
        for edge_us in sorted({t for d in near for t in (d.start_us, d.end_us) if t > now_us}):
            mvar = declarations.additional_mvar(near, direction, edge_us)
            ramp_s = 60 * (mvar - before_mvar) / rules.voltage.additional_mvar_per_min
            # What the operator took back for the grid's safety is not given back early.
            is_limit = any(d.what is Declared.DEASSIGNED and d.end_us == edge_us for d in near)
            if ramp_s > 0 and not is_limit:
                edge_us -= round((_RAMP_MARGIN * ramp_s + rules.forwarding_s) * SECOND_US)
            if edge_us <= now_us:
                due_mvar = max(due_mvar, mvar)
            else:
                self._next_us = min(self._next_us, edge_us)
            before_mvar = mvar
        return due_mvar


def additional_now_mvar(owner: Addressee, required_mvar: float) -> float:
    """Of a plant or a PPS, in the direction of what is asked of it."""
    standing, now_us = owner.context.standing, owner.context.now.us
    direction, total_mvar = declarations.direction_of(required_mvar), 0.0
    for plant in owner.members:
        order = standing.order(plant.name, DIRECTIONS[direction])
        ordered_mvar = order.value if order and order.centre != ev.LOCAL else 0.0
        declared = standing.register.declarations.get(plant.name, ())
        total_mvar += declarations.additional_mvar(declared, direction, now_us, ordered_mvar)
    return total_mvar
