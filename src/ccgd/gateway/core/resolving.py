"""A named person says what stands at a plant that is in doubt."""

from ccgd.errors import InputError
from ccgd.gateway import events as ev
from ccgd.gateway.core import dispatch, doubts, echoes
from ccgd.gateway.core.intake import Intake
from ccgd.gateway.core.output import Evidence
from ccgd.gateway.core.plant import Plant
from ccgd.gateway.events import Resolution
from ccgd.signals import ACTIVATIONS, Signal
from ccgd.words import Phrase


def is_resolvable(plant: Plant) -> bool:
    record = plant.record
    unknown = record.unknown.intersection(ACTIVATIONS)
    is_unknown = any(plant.points.has((o, s)) for s in unknown for o in (plant, *plant.groups))
    in_doubt = bool(record.presumed or doubts.unverified(plant)) or is_unknown
    # What waits for the disk is not the plant's yet, so a release could undo it.
    return not plant.arriving and (in_doubt or echoes.is_not_released(plant))


def resolve(intake: Intake, plant: Plant, by: str, resolution: Resolution) -> None:
    if not is_resolvable(plant):
        raise InputError(Phrase("gateway.nothing_in_doubt", name=plant.name))
    old = doubts.unverified(plant)
    releases = _to_release(plant) if resolution is Resolution.RELEASE else []
    if any(signal in plant.setup.through_limit for signal in releases) and plant.record.cut:
        # The cut hid whether it still stands. The release goes no higher, and so shows that.
        old = [each for each in old if each.order.signal is not Signal.P_LIMIT]
    orders = tuple((each.order.owner.name, each.order.signal) for each in old)
    plant.note(ev.DoubtResolved(by, resolution, orders))
    if resolution is Resolution.STANDS:
        for delivery in old:
            if carrier := plant.carrier(delivery.order.signal):
                plant.outputs[carrier].lose_touch()
            plant.is_owed_limit |= delivery.order.signal is Signal.P_LIMIT
    else:
        for owner, signal in ((each.order.owner, each.order.signal) for each in old):
            dispatch.drop(plant, owner, signal)
            if plant.context.standing.order(owner.name, signal) is None:
                owner.latest.pop(signal, None)
                owner.echoed.pop(signal, None)
    if resolution is Resolution.LEAVE:
        _leave(plant)
    for signal in releases:
        intake.give(plant, signal, 0.0, by)
    for each in (plant, *plant.groups):
        if each.regulator:
            each.regulator.steer()
    dispatch.advance(plant)


def _is_ordered(plant: Plant, signal: Signal) -> bool:
    return any(each.order.signal is signal and not each.unverified for each in plant.activations())


def _to_release(plant: Plant) -> list[Signal]:
    """Never an activation that the role holder is known to have ordered."""
    record, through_limit = plant.record, plant.setup.through_limit
    suspects = {*record.presumed, *record.unknown}
    suspects.update(each.order.signal for each in doubts.unverified(plant))
    signals = [s for s in ACTIVATIONS if s in suspects and s in plant.setup.mapped]
    if record.cut or not suspects.isdisjoint(through_limit):
        signals += [s for s in through_limit if not _is_ordered(plant, s)][:1]
        output = plant.outputs.get(Signal.P_LIMIT)
        if through_limit and output and output.value is None and not record.cut:
            plant.note(ev.CutBegan(None))
    return [signal for signal in signals if not _is_ordered(plant, signal)]


def _leave(plant: Plant) -> None:
    """Its limit is the plant's own from now on."""
    is_ordered = any(_is_ordered(plant, signal) for signal in plant.setup.through_limit)
    if plant.record.cut and not is_ordered:
        plant.note(ev.CutEnded())
        limit_mw = plant.outputs[Signal.P_LIMIT].value
        if limit_mw is not None and plant.setup.is_reduced(limit_mw):
            plant.note(ev.OwnLimit(limit_mw))
    for signal in ACTIVATIONS:
        output = plant.outputs.get(signal)
        if output and output.value and not _is_ordered(plant, signal):
            output.evidence, output.expected = Evidence.CONTRADICTED, 0.0
