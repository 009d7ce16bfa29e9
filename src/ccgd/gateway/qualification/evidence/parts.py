"""The tables, plots and notes that tests and reports on activations have in common."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from ccgd.gateway.compliance.signals import Waveform, align, known
from ccgd.gateway.documents.curves import curve
from ccgd.gateway.documents.model import Cell, Chart, Moment, Section, Table, moment
from ccgd.gateway.events import Body, ClockChanged, Kind, OrderReceived, OrderRefused, RoleClaimed
from ccgd.gateway.journal.events import Event, only
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.qualification.evidence.tables import table
from ccgd.gateway.qualification.judging.facts import Clock, Facts
from ccgd.gateway.qualification.judging.orders import Order
from ccgd.gateway.qualification.judging.reception import Reception, judge_arrival, reception_of
from ccgd.gateway.qualification.judging.reduction import Reduction
from ccgd.gateway.qualification.plan import plants_of, subject_of
from ccgd.gateway.services.srap import is_activation
from ccgd.signals import MEASUREMENTS
from ccgd.tables.times import SECOND_US
from ccgd.words import Phrase, sentences

_FEW = 5
_SIGNAL_DETAIL = (
    "limit_s",
    "result",
    "origin",
    "ccgd_clock",
    "bastidor_clock",
    "echo_tag",
    "order",
)
_SIGNAL_COLUMNS = (
    *("signal", "plant", "centre", "tag", "arrival", "bastidor", "source", "elapsed_s", "margin_s"),
    *_SIGNAL_DETAIL,
)
_SAMPLE_COLUMNS = ("time", "plant", *MEASUREMENTS)


def deliveries(facts: Facts, orders: Iterable[Order]) -> Iterator[tuple[Order, str]]:
    """Each order with each plant that it was for."""
    for order in orders:
        if order.owner is not None:
            yield from ((order, plant) for plant in plants_of(subject_of(facts.site, order.owner)))


def signals_table(rows: Sequence[tuple[Facts, Order, str]], name_plants: bool) -> Table:
    """Annex I §2: the time of each signal at the centre and at the bastidor."""
    off_page = _SIGNAL_DETAIL if name_plants else ("plant", *_SIGNAL_DETAIL)
    cells = [_signal(*row) for row in rows]
    return table("signals", _SIGNAL_COLUMNS, cells, Phrase("signals_note"), off_page)


def _signal(facts: Facts, order: Order, plant: str) -> list[Cell]:
    reception, rules = reception_of(facts, order, plant), facts.site.rules
    is_timed = is_activation(order.signal, order.value or 0)
    limit_s = rules.srap.response_s(order.signal) if is_timed else None
    arrival = judge_arrival(facts, order, plant, limit_s) if limit_s else None
    elapsed_s = reception.time_us and (reception.time_us - order.origin_us) / SECOND_US
    source = reception.text
    if reception.echo_tag_us and reception.is_upper_bound:
        source = Phrase("source_with_tag", source=source, tag_us=reception.echo_tag_us)
    return [
        *(order.text, plant, order.centre, tag_of(order.event.body), Moment(order.arrived_us)),
        *(moment(reception.time_us), source, elapsed_s),
        *(arrival.timing.margin_s if arrival and arrival.timing else None, limit_s),
        *(arrival.state if arrival else None, order.origin, Clock.of(order.event).text),
        *(reception.clock.text if reception.clock else None, moment(reception.echo_tag_us)),
        order.id,
    ]


def tag_of(order: Body) -> Cell:
    """Older journals never kept a refused order's tag, so there the lack of one says nothing."""
    if isinstance(order, OrderRefused) and order.tag_us is None:
        return Phrase("tag_invalid" if order.tag_invalid else "tag_unrecorded")
    if isinstance(order, OrderReceived | OrderRefused | RoleClaimed):
        return moment(order.tag_us)
    return None


def samples_table(windows: Iterable[Facts], shows: Callable[[str], bool] = bool) -> Table:
    """Every change that was recorded. An empty value is a bad one, or none."""
    rows: list[list[Cell]] = []
    for facts in windows:
        for plant in dict.fromkeys(plant for plant, _ in facts.samples if shows(plant)):
            signals = align([facts.measured(plant, name) for name in MEASUREMENTS])
            columns = (map(known, signal.value.tolist()) for signal in signals)
            times = map(Moment, signals[0].start_us.tolist())
            rows += [[time, plant, *values] for time, *values in zip(times, *columns, strict=True)]
    return table("samples", _SAMPLE_COLUMNS, rows, off_page=_SAMPLE_COLUMNS)


def clock_section(windows: Sequence[Facts], receptions: Sequence[Reception]) -> Section:
    """Where each kind of time comes from, and what is known of its clock."""
    own: dict[str, Clock] = {}
    for facts in windows:
        for source in dict.fromkeys(order.event.clock_source for order in facts.orders):
            clocks = [Clock.of(o.event) for o in facts.orders if o.event.clock_source == source]
            own[source] = facts.worst_clock([*clocks, own.get(source, clocks[0])])
    fields: list[tuple[Phrase, Cell]] = [
        (
            Phrase("field_ccgd_clock"),
            Phrase("as_is", text=tuple(c.text for c in own.values()) or None),
        )
    ]
    facts = windows[0]
    clocks_there = tuple(each.text for each in dict.fromkeys(r.clock for r in receptions) if each)
    if clocks_there:
        fields.append((Phrase("field_bastidor_clock"), Phrase("as_is", text=clocks_there)))
    if facts.bastidor:
        fields.append((Phrase("field_bastidor_record"), facts.bastidor.about))
    if any(each.clock and each.clock.source == "declared" for each in receptions):
        fields.append((Phrase("field_declared_by"), facts.declared_by))
    paragraphs = [Phrase("clock_rule", ms=facts.site.clock.max_error_ms)]
    paragraphs += [Phrase("gps_server_rule", server=each) for each in _gps_servers(windows)]
    if any(order.tag_us for facts in windows for order in facts.orders):
        paragraphs.append(Phrase("tag_rule"))
    if any(each.is_upper_bound for each in receptions):
        paragraphs.append(Phrase("upper_bound_rule"))
    return Section(Phrase("section_clocks"), fields, paragraphs)


def _gps_servers(windows: Sequence[Facts]) -> list[str]:
    """Those on which the GPS time of an order rested, by the site's word."""
    servers = {
        change.body.gps_server
        for facts in windows
        for order in (facts.orders if facts.site.clock.gps_servers else ())
        for change in only(_last_clock_change(facts.site.data, order.event.seq), ClockChanged)
    }
    return sorted(filter(None, servers))


def _last_clock_change(data: Path, seq: int) -> Iterator[Event[Body]]:
    return read_events(data, kinds=[Kind.CLOCK_CHANGED], before_seq=seq, limit=1, newest_first=True)


def reduction_charts(order: Order, reduction: Reduction, facts: Facts) -> list[Chart]:
    """Up to the deadline and a little more; then, if it lasted much longer, the whole of it."""
    limit_us, end_us = round(reduction.limit_s * SECOND_US), facts.end_us
    marks: list[tuple[int, Phrase | str]] = [(order.origin_us, Phrase("mark_order"))]
    marks.append((order.origin_us + limit_us, Phrase("mark_due", s=reduction.limit_s)))
    if reduction.released_us:
        marks.append((reduction.released_us, Phrase("mark_release")))
    lines = [(Phrase("curve_power"), reduction.power, False)]
    if reduction.ceiling_mw is not None:
        span = np.array([[order.origin_us], [reduction.released_us or end_us]])
        ceiling = Waveform(span[0], span[1], np.array([reduction.ceiling_mw]))
        lines.append((Phrase("curve_ceiling"), ceiling, True))
    near_us = order.origin_us + 2 * limit_us
    start_us = order.origin_us - (min(end_us, near_us) - order.origin_us) // 6
    views = {"chart_reduction": min(end_us, near_us)}
    if end_us > near_us + limit_us:
        views["chart_until_release"] = end_us
    return [
        Chart(
            Phrase("chart_of", subject=order.owner, what=Phrase(title)),
            "MW",
            start_us,
            until_us,
            [curve(label, line, (start_us, until_us), dashed) for label, line, dashed in lines],
            marks,
            order.origin_us,
        )
        for title, until_us in views.items()
    ]


def order_fields(order: Order) -> list[tuple[Phrase, Cell]]:
    told = Phrase("order_from", order=order.text, centre=order.centre, id=order.id)
    origin = Phrase("origin_at", at_us=order.origin_us, origin=order.origin)
    return [(Phrase("field_order"), told), (Phrase("field_origin"), origin)]


def reduction_fields(reduction: Reduction) -> list[tuple[Phrase, Cell]]:
    response_s = reduction.response_s
    rises = [
        Phrase("rise", at_us=start_us, mw=peak_mw, s=(end_us - start_us) / SECOND_US)
        for start_us, end_us, peak_mw in reduction.rises
    ]
    calm = None if response_s is None else Phrase("no_rise")
    return [
        (Phrase("column_before_mw"), reduction.before_mw),
        (Phrase("column_ceiling_mw"), reduction.ceiling_mw),
        (Phrase("column_response_s"), response_s),
        (Phrase("column_limit_s"), reduction.limit_s),
        (Phrase("column_margin_s"), None if response_s is None else reduction.limit_s - response_s),
        (Phrase("field_rises"), sentences(*first_few(rises)) if rises else calm),
        (Phrase("column_released"), moment(reduction.released_us) or Phrase("still_stands")),
    ]


def first_few(texts: list[Phrase]) -> list[Phrase]:
    left = len(texts) - _FEW
    return [*texts[:_FEW], Phrase("and_more", count=left)] if left > 0 else texts
