"""The dossier of one activation, or of a period's."""

from collections.abc import Iterator, Sequence

from ccgd.gateway.documents.model import Cell, Document, Part, Section
from ccgd.gateway.qualification.audit.judging import Activation
from ccgd.gateway.qualification.audit.listing import activations_table
from ccgd.gateway.qualification.evidence import parts
from ccgd.gateway.qualification.evidence.incidents import incidents_table
from ccgd.gateway.qualification.judging.facts import Facts
from ccgd.gateway.qualification.judging.reduction import release_of
from ccgd.gateway.qualification.plan import file_name, names_of, subject_of
from ccgd.gateway.qualification.wording import Text
from ccgd.gateway.site.model import Site
from ccgd.verdict import Verdict, worst

_PROCEDURES = {"srap": "P.O. 3.11", "srad": "P.O. 7.5"}


def dossier_of_one(activation: Activation) -> Document:
    facts, order = activation.facts, activation.order
    return Document(
        file_name("activation", order.owner or "", time_us=order.arrived_us),
        Text("title_activation", service=activation.service.upper()),
        facts.site.name,
        order.owner or "",
        activation.state,
        facts.start_us,
        facts.end_us,
        [activation.detail, activation.consequence],
        [*_heading(facts.site, [activation]), *_fields(activation)],
        parts=[*_charts(activation), *_records([activation])],
    )


def dossier_of_period(
    site: Site, activations: Sequence[Activation], start_us: int, end_us: int, plant: str | None
) -> Document:
    judged = [each.state for each in activations if each.nature != "test"]
    natures = [each.nature for each in activations]
    counts = {nature: natures.count(nature) for nature in ("real", "test", "refused")}
    amiss = [
        Text("activation_finding", heading=_title(each), state=each.state)
        for state in (Verdict.BREACH, Verdict.NOT_SHOWN)
        for each in activations
        if each.state is state
    ]
    body: list[Part] = [activations_table(activations)]
    for each in activations:
        if each.nature != "test":
            told: list[tuple[Text, Cell]] = [
                (Text("column_result"), each.state),
                (Text("column_detail"), each.detail),
                (Text("column_consequence"), each.consequence),
            ]
            body += [Section(_title(each), [*told, *_fields(each)]), *_charts(each)]
    period = Text("period", from_us=start_us, to_us=end_us)
    return Document(
        file_name("activations", plant or "", time_us=start_us),
        Text("title_period"),
        site.name,
        plant or Text("all_plants"),
        worst(judged) if judged else Verdict.SKIPPED,
        start_us,
        max([end_us, *(each.facts.end_us for each in activations)]),
        [Text("activation_counts", **counts), *parts.first_few(amiss)],
        [*_heading(site, activations), (Text("field_period"), period)],
        parts=[*body, *_records(activations)],
    )


def names_in(activations: Sequence[Activation]) -> set[str]:
    subjects = (subject_of(each.facts.site, each.order.owner or "") for each in activations)
    return {name for subject in subjects for name in names_of(subject)}


def _title(activation: Activation) -> Text:
    order = activation.order
    signal = Text(f"signal_{order.signal}")
    return Text("activation_heading", plant=order.owner, signal=signal, at_us=order.arrived_us)


def _heading(site: Site, activations: Sequence[Activation]) -> list[tuple[Text, Cell]]:
    services = {each.service for each in activations} or _PROCEDURES.keys()
    procedures = ", ".join(name for service, name in _PROCEDURES.items() if service in services)
    return [(Text("field_procedure"), procedures), (Text("field_site"), site.name)]


def _fields(activation: Activation) -> list[tuple[Text, Cell]]:
    delivered: Cell = activation.delivery.text
    if activation.delivery_s is not None:
        delivered = Text("delivered_in", s=activation.delivery_s, source=delivered)
    fields = [*parts.order_fields(activation.order), (Text("field_delivery"), delivered)]
    return fields + (parts.reduction_fields(activation.reduction) if activation.reduction else [])


def _charts(activation: Activation) -> Iterator[Part]:
    if activation.reduction:
        yield from parts.reduction_charts(activation.order, activation.reduction, activation.facts)


def _records(activations: Sequence[Activation]) -> Iterator[Part]:
    if not activations:
        return
    windows: list[Facts] = [each.facts for each in activations]
    signals = [
        (each.facts, order, plant)
        for each in activations
        for order in (each.order, release_of(each.facts, each.order))
        for plant in each.receptions
        if order
    ]
    yield parts.signals_table(signals, name_plants=len({plant for *_, plant in signals}) > 1)
    events = {event.seq: event for facts in windows for event in facts.events}
    yield incidents_table(events[seq] for seq in sorted(events))
    yield parts.clock_section(
        windows, [r for each in activations for r in each.receptions.values()]
    )
    tolerance = windows[-1].site.rules.srap.tolerance_percent
    services = dict.fromkeys(each.service for each in activations)
    method = [Text(f"method_{service}_activation", tolerance=tolerance) for service in services]
    yield Section(Text("section_method"), paragraphs=[*method, Text("method_verdicts")])
    yield parts.samples_table(windows)
