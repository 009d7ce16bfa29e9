"""After any change at a plant: its test, its echoes and its alarms. No write waits for this."""

from collections.abc import Iterator

from ccgd.gateway.core import doubts, echoes, test_mode
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.intake import Intake
from ccgd.gateway.core.orders import State
from ccgd.gateway.core.output import Evidence
from ccgd.gateway.core.plant import Group, Link, Plant
from ccgd.gateway.reasons import delivery as why
from ccgd.gateway.reasons.record import Doubts
from ccgd.reason import Reason
from ccgd.signals import ACTIVATIONS, Signal


def review_plant(intake: Intake, plant: Plant) -> None:
    context, name = plant.context, plant.name
    plant.timer.set_by(test_mode.review(intake, plant))
    echoes.review(plant)
    for group in plant.groups:
        if isinstance(group, Group):
            group.changed[plant] = None
        context.review_later(group.review, may_wait=True)
    _review_overdue(plant)
    if plant.link is Link.UP:
        context.alarms.set(Code.PLANT_DIFFERS, name, next(_differences(plant), None))
    found = tuple(doubts.in_doubt(plant))
    if found or plant.record.gap is None:
        context.alarms.set(Code.PLANT_IN_DOUBT, name, Doubts(found) if found else None)
    detailed = plant.test_ordered or any(plant.activations())
    if detailed != plant.detailed:
        plant.detailed = detailed
        context.effects.append(fx.KeepDetail(name, detailed))


def _review_overdue(plant: Plant) -> None:
    """A delivery raises it as it falls due. This does for a standing order, and clears it."""
    alarms = plant.context.alarms
    if not plant.open:
        alarms.set(Code.ORDER_OVERDUE, plant.name, _trouble(plant))
    elif overdue := [each for each in plant.open if each.state is State.OVERDUE]:
        # A minimum may wait for hours, and must not stand in for a missed activation.
        late = max(overdue, key=lambda each: each.order.activates)
        message = why.Overdue(late.order.signal, late.value, late.obstacle or why.Unconfirmed())
        alarms.set(Code.ORDER_OVERDUE, plant.name, message)


def _trouble(plant: Plant) -> Reason | None:
    for signal, output in plant.outputs.items():
        if output.trouble:
            return why.NotKept(signal, output.trouble)
    return None


def _differences(plant: Plant) -> Iterator[Reason]:
    """Invariant 2: what only a raise could mend is left as it is."""
    for signal in ACTIVATIONS:
        output = plant.outputs.get(signal)
        if output and output.evidence is Evidence.CONTRADICTED and not output.expected:
            yield why.OnWithoutOrder(signal)
    if echoes.is_not_released(plant):
        yield why.NotReleased()
    if echoes.limit_at_zero(plant):
        yield why.LimitAtZero()
    if (limit_mw := echoes.below_limit(plant)) is not None:
        yield why.BelowLimit(plant.outputs[Signal.P_LIMIT].value or 0.0, limit_mw)
