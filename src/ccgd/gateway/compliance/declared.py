"""What people have declared, as the checks honour and list it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from heapq import merge
from itertools import groupby
from pathlib import Path

from ccgd.gateway.compliance.commitments import Commitment, by_hour
from ccgd.gateway.compliance.money import exact
from ccgd.gateway.compliance.notes import Row
from ccgd.gateway.compliance.report import Report
from ccgd.gateway.compliance.signals import Record, Waveform
from ccgd.gateway.compliance.spans import NEVER_US
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.register import Register
from ccgd.gateway.events import Declared, Kind
from ccgd.gateway.journal.layout import JOURNAL
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.services import declarations
from ccgd.gateway.services.declarations import DIRECTIONS, Declaration, Declarations
from ccgd.gateway.site.voltage import VoltageRules
from ccgd.tables.times import HOUR_US, MINUTE_US

_ENTRIES = (Kind.PARTICIPATION_ENTERED, Kind.DECLARATION_ENTERED, Kind.DECLARATION_WITHDRAWN)
OF_VOLTAGE = (
    *(Declared.NO_EVACUATION, Declared.UNDER_ASSESSMENT, Declared.ASSIGNED, Declared.DEASSIGNED),
)
OF_SRAD = (Declared.LOAD_SHEDDING, Declared.FORCE_MAJEURE)
_ORDERED = -1
"""The number of what a centre ordered, which no entry has."""


def read_register(data: Path, with_breaches: bool = False) -> Register:
    """From the whole journal, since a declaration may come long before or after its period."""
    register = Register()
    if not (data / JOURNAL).exists():
        return register
    found = [list(read_events(data, kinds=_ENTRIES))]
    if with_breaches:
        raised = partial(read_events, data, kinds=[Kind.ALARM_RAISED], kept_before_us=NEVER_US)
        found.append(list(raised(having=Code.SRAP_BREACH)))
    if first := min((events[0].seq for events in found if events), default=None):
        loads = read_events(data, kinds=[Kind.SITE_LOADED], after_seq=first)
        for event in merge(*found, loads, key=lambda event: event.seq):
            register.apply(event.body, event.plant, event.time_us)
    return register


def declared_spans(declared: Declarations, name: str, what: Declared) -> Waveform:
    rows = declarations.of_kind(declared.get(name, ()), what)
    return Waveform.of_spans((each.start_us, each.end_us) for each in rows)


def declaration_rows(
    declared: Declarations, names: Iterable[str], span: tuple[int, int]
) -> list[Row]:
    """One for each entry that bears on this time."""
    rows: list[Row] = [
        {
            "number": each.number,
            "name": name,
            "what": each.what,
            "start_us": each.start_us,
            "end_us": each.end_us,
            "way": each.direction or None,
            "quantity_mvar": None if each.what is Declared.UNAVAILABLE else each.quantity,
            "available_mw": each.quantity if each.what is Declared.UNAVAILABLE else None,
            "declared_by": each.by,
            "entered_us": each.entered_us - each.entered_us % 1_000_000,
            "document": each.reference or None,
        }
        for name in dict.fromkeys(names)
        for each in declarations.entries_of(d for d in declared.get(name, ()) if d.overlaps(*span))
    ]
    return sorted(rows, key=lambda row: row["number"])


def listing(
    report: Report, record: Record, names: Iterable[str], kinds: Sequence[Declared] = ()
) -> Report:
    """With the declarations that this check honours, and any unavailability."""
    rows = declaration_rows(record.declared, names, record.span)
    rows = [row for row in rows if row["what"] in (*kinds, Declared.UNAVAILABLE)]
    return replace(report, tables=report.tables | {"declarations": rows}) if rows else report


def additional_capacity(
    record: Record, plants: Sequence[str], given: Sequence[Commitment], rules: VoltageRules
) -> list[Commitment]:
    """A file's commitments, or else each plant's assignments; less what was taken back (§7.9)."""
    of_plants = [
        [d for d in record.declared.get(n, ()) if d.overlaps(*record.span)] for n in plants
    ]
    if not given:
        return [
            each
            for name, own in zip(plants, of_plants, strict=True)
            for each in _net([*own, *_ordered(record, name, rules)], record.span)
        ]
    taken = [d for own in of_plants for d in declarations.of_kind(own, Declared.DEASSIGNED)]
    return list(_net([*map(_as_assigned, given), *taken], record.span) if taken else given)


def _ordered(record: Record, plant: str, rules: VoltageRules) -> Iterator[Declaration]:
    """A centre's order has no price, and a rise is owed once its ramp has had time (§7.10)."""
    directions = {signal: direction for direction, signal in DIRECTIONS.items()}
    for _, signal, ordered in (each for each in record.capacities if each[0] == plant):
        before_mvar = 0.0
        columns = ordered.start_us.tolist(), ordered.end_us.tolist(), ordered.value.tolist()
        for start_us, end_us, mvar in zip(*columns, strict=True):
            ramp_us = round(max(0, mvar - before_mvar) / rules.additional_mvar_per_min * MINUTE_US)
            reached_us = min(end_us, start_us + ramp_us)
            for span, owed in (((start_us, reached_us), before_mvar), ((reached_us, end_us), mvar)):
                if owed and span[0] < span[1]:
                    yield Declaration(
                        _ORDERED, "", Declared.ASSIGNED, *span, owed, directions[signal]
                    )
            before_mvar = mvar if reached_us < end_us else before_mvar


def _as_assigned(row: Commitment) -> Declaration:
    price = None if row.price is None else float(row.price)
    amounts = float(row.quantity), row.direction, price, float(row.fixed_eur)
    return Declaration(0, "", Declared.ASSIGNED, row.start_us, row.end_us, *amounts)


def _net(declared: Sequence[Declaration], span: tuple[int, int]) -> Iterator[Commitment]:
    """P.O. 14.4 §29.3: what is taken back is repaid at the mean price. Fixed terms stay whole."""
    hours = by_hour([each for each in declared if each.direction in DIRECTIONS], span)
    for hour_us, rows in hours.items():
        for direction, group in groupby(sorted(rows, key=_direction), key=_direction):
            own = list(group)
            for start_us, end_us in declarations.stretches(own):
                start_us, end_us = max(start_us, hour_us), min(end_us, hour_us + HOUR_US)
                blocks = _blocks(own, direction, start_us) if start_us < end_us else []
                mvar = round(declarations.total_mvar(blocks), 6)
                whole = exact(mvar)
                left = exact(declarations.additional_mvar(own, direction, start_us, mvar))
                for block in blocks:
                    share = Decimal(end_us - start_us) / (block.end_us - block.start_us)
                    quantity = exact(block.quantity or 0) * left / whole if whole else whole
                    price = None if block.price is None else exact(block.price)
                    fixed_eur = exact(block.fixed_eur) * share
                    yield Commitment(start_us, end_us, quantity, direction, price, fixed_eur)


def _blocks(own: Sequence[Declaration], direction: str, time_us: int) -> list[Declaration]:
    """An entry never lowers what a centre ordered: the rest is a block with no price."""
    blocks = declarations.assigned(own, direction, time_us)
    entered_mvar = declarations.total_mvar(blocks)
    return blocks + [
        replace(each, quantity=rest)
        for each in own
        if each.number == _ORDERED and each.covers(time_us)
        if (rest := round((each.quantity or 0) - entered_mvar, 6)) > 0
    ]


def _direction(row: Declaration) -> str:
    return row.direction
