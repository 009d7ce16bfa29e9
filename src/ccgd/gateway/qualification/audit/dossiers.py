"""The document on one activation, or on several."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from ccgd.gateway.compliance.spans import Span, length_us
from ccgd.gateway.documents.model import Cell, Document, Part, Section
from ccgd.gateway.qualification.audit.judging import Activation
from ccgd.gateway.qualification.audit.listing import activations_table
from ccgd.gateway.qualification.evidence import parts
from ccgd.gateway.qualification.evidence.codes import codes_of
from ccgd.gateway.qualification.evidence.gaps import (
    Cause,
    Gap,
    counted,
    duration,
    gaps_table,
    record_verdict,
)
from ccgd.gateway.qualification.evidence.incidents import incidents_table
from ccgd.gateway.qualification.judging.reduction import release_of
from ccgd.gateway.qualification.plan import file_name, subject_of
from ccgd.gateway.site.model import Site
from ccgd.verdict import Verdict, worst
from ccgd.words import Phrase, sentences

_PROCEDURES = {"srap": "P.O. 3.11", "srad": "P.O. 7.5"}


@dataclass(frozen=True)
class Context:
    """What a document needs to know besides its activations."""

    site: Site
    outages: Mapping[str, Sequence[Span]]
    """Of each plant's link."""
    shown: Collection[str] | None = None
    """If it is for some plants only: theirs are the only rows that it has."""

    def shows(self, plant: str | None) -> bool:
        return self.shown is None or plant is None or plant in self.shown


def dossier_of_one(context: Context, activation: Activation) -> Document:
    facts, order = activation.facts, activation.order
    return Document(
        file_name("activation", order.owner or "", time_us=order.arrived_us),
        Phrase("title_activation", service=activation.service.upper()),
        facts.site.name,
        order.owner or "",
        activation.state,
        facts.start_us,
        facts.end_us,
        [activation.detail, activation.consequence],
        [*_heading(facts.site, [activation]), *_codes(activation), *_fields(context, activation)],
        parts=[*_charts(activation), *_records(context, [activation])],
    )


def dossier_of_latest(
    context: Context, activations: Sequence[Activation], plants: Sequence[str]
) -> Document:
    """The latest activation of each of several plants."""
    start_us = min(each.facts.start_us for each in activations)
    several = _several(context, activations, plants, start_us, start_us)
    return replace(several, findings=[Phrase("latest_of_each"), *several.findings])


def dossier_of_period(
    context: Context,
    activations: Sequence[Activation],
    plants: Sequence[str],
    period: Span,
    gaps: Sequence[Gap],
    for_srap: bool,
) -> Document:
    several = _several(context, activations, plants, *period)
    findings, to_come = list(several.findings), [g for g in gaps if g.cause is Cause.TO_COME]
    past = counted((gap for gap in gaps if gap.cause is not Cause.TO_COME), for_srap)
    if past:
        missing_us = length_us((gap.span for gap in past), period)
        findings.append(Phrase("period_has_gaps", duration=duration(missing_us)))
    findings += [Phrase("period_not_over", at_us=gap.start_us) for gap in to_come]
    told = Phrase("period", from_us=period[0], to_us=period[1])
    return replace(
        several,
        verdict=worst([*(each.state for each in activations), record_verdict(past, for_srap)]),
        findings=findings,
        # The signed extract must have the order of one that began earlier.
        start_us=min([period[0], *(each.order.arrived_us for each in activations)]),
        fields=[*several.fields, (Phrase("field_period"), told)],
        parts=[several.parts[0], gaps_table(gaps), *several.parts[1:]],
    )


def activation_section(
    context: Context, activation: Activation, with_codes: bool = True
) -> Section:
    told: list[tuple[Phrase, Cell]] = [
        (Phrase("column_detail"), activation.detail),
        (Phrase("column_consequence"), activation.consequence),
    ]
    charts = list(_charts(activation))
    fields = [*(_codes(activation) if with_codes else ()), *told, *_fields(context, activation)]
    return Section(title_of(activation), fields, (), charts, activation.state, bool(charts))


def counts_of(activations: Sequence[Activation]) -> Phrase:
    natures = [each.nature for each in activations]
    counts = {nature: natures.count(nature) for nature in ("real", "test", "refused")}
    return Phrase("activation_counts", **counts)


def title_of(activation: Activation) -> Phrase:
    order, plant = activation.order, activation.named
    signal = Phrase(f"signal_{order.signal}")
    return Phrase("activation_heading", plant=plant, signal=signal, at_us=order.arrived_us)


def outages_during(context: Context, activation: Activation) -> list[tuple[str, Span]]:
    """Those of its plants that overlap it, each whole, since one may have begun long before."""
    first_us, reduction = activation.order.origin_us, activation.reduction
    last_us = (reduction and reduction.released_us) or activation.facts.end_us
    return [
        (plant, (start_us, end_us))
        for plant in filter(context.shows, activation.receptions)
        for start_us, end_us in context.outages.get(plant, ())
        if start_us <= last_us and end_us > first_us
    ]


def _several(
    context: Context,
    activations: Sequence[Activation],
    plants: Sequence[str],
    start_us: int,
    end_us: int,
) -> Document:
    amiss = [
        Phrase("activation_finding", heading=title_of(each), state=each.state)
        for state in (Verdict.BREACH, Verdict.NOT_SHOWN)
        for each in activations
        if each.state is state
    ]
    judged = [each for each in activations if each.nature != "test"]
    sections = [activation_section(context, each) for each in judged]
    return Document(
        file_name("activations", "-".join(plants), time_us=start_us),
        Phrase("title_period"),
        context.site.name,
        ", ".join(plants) or Phrase("all_plants"),
        worst(each.state for each in judged) if judged else Verdict.SKIPPED,
        start_us,
        max([end_us, *(each.facts.end_us for each in activations)]),
        [counts_of(activations), *parts.first_few(amiss)],
        _heading(context.site, activations),
        parts=[activations_table(activations), *sections, *_records(context, activations)],
    )


def _heading(site: Site, activations: Sequence[Activation]) -> list[tuple[Phrase, Cell]]:
    services = {each.service for each in activations} or _PROCEDURES.keys()
    procedures = ", ".join(name for service, name in _PROCEDURES.items() if service in services)
    return [(Phrase("field_procedure"), procedures), (Phrase("field_site"), site.name)]


def _codes(activation: Activation) -> list[tuple[Phrase, Cell]]:
    site = activation.facts.site
    return codes_of(site, subject_of(site, activation.order.owner or ""))


def _fields(context: Context, activation: Activation) -> list[tuple[Phrase, Cell]]:
    delivered: Cell = activation.delivery.text
    if activation.delivery_s is not None:
        delivered = Phrase("delivered_in", s=activation.delivery_s, source=delivered)
    fields = parts.order_fields(activation.order)
    fields.append((Phrase("field_delivery"), delivered))
    outages = [
        Phrase("link_was_down", plant=plant, from_us=start_us, to_us=end_us)
        for plant, (start_us, end_us) in outages_during(context, activation)
    ]
    if outages:
        fields.append((Phrase("field_link"), sentences(*parts.first_few(outages))))
    return fields + (parts.reduction_fields(activation.reduction) if activation.reduction else [])


def _charts(activation: Activation) -> Iterator[Part]:
    if activation.reduction:
        yield from parts.reduction_charts(activation.order, activation.reduction, activation.facts)


def _records(context: Context, activations: Sequence[Activation]) -> Iterator[Part]:
    if not activations:
        return
    windows = [each.facts for each in activations]
    signals = [
        (each.facts, order, plant)
        for each in activations
        for order in (each.order, release_of(each.facts, each.order))
        for plant in filter(context.shows, each.receptions)
        if order
    ]
    yield parts.signals_table(signals, name_plants=len({plant for *_, plant in signals}) > 1)
    owners = {each.order.owner for each in activations}
    events = {
        event.seq: event
        for facts in windows
        for event in facts.events
        if event.plant in owners or context.shows(event.plant)
    }
    yield incidents_table(events[seq] for seq in sorted(events))
    yield parts.clock_section(
        windows, [r for each in activations for r in each.receptions.values()]
    )
    tolerance = windows[-1].site.rules.srap.tolerance_percent
    services = dict.fromkeys(each.service for each in activations)
    method = [Phrase(f"method_{service}_activation", tolerance=tolerance) for service in services]
    yield Section(Phrase("section_method"), paragraphs=[*method, Phrase("method_verdicts")])
    yield parts.samples_table(windows, context.shows)
