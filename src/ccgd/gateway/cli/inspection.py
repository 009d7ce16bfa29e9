"""Tells what kind of table a file is, and reads it with the code that its command uses."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

from ccgd.errors import InputError
from ccgd.gateway.cli.understood import ReadColumn, Understood
from ccgd.gateway.compliance import meters, prices, sample_columns, simel
from ccgd.gateway.compliance.commitments import commitment_columns
from ccgd.gateway.compliance.deliveries import LOG_COLUMNS
from ccgd.gateway.compliance.sample_parts import read_contents, sample_layout
from ccgd.gateway.compliance.signals import known
from ccgd.gateway.documents.words import note_of
from ccgd.gateway.qualification import comtrade_file, recorder
from ccgd.gateway.site.lists.findings import Findings
from ccgd.gateway.site.lists.sheets import Sheet, read_sheets
from ccgd.simulators.market import files as market
from ccgd.tables import MADRID, Column, Kind, Options, from_us
from ccgd.tables.archives import Source, sources_in
from ccgd.tables.columns import text_of, texts_of
from ccgd.tables.header import Layout, find_layout
from ccgd.tables.reader import table_of
from ccgd.tables.source import open_sheets
from ccgd.tables.writer import Value
from ccgd.words import Phrase

_TABLES = {
    "cli.inspect.kind.commitments": commitment_columns(None),
    "cli.inspect.kind.orders": LOG_COLUMNS,
    "cli.inspect.kind.bids": (
        market.UNIT,
        market.MW,
        market.PRICE,
        market.DIVISIBLE,
        market.PERIOD,
        market.RECEIVED,
    ),
}


def understand(path: Path, options: Options, plant: str | None, shown: int) -> list[Understood]:
    """One for each file of an archive, and for each sheet of a list."""
    if files := comtrade_file.comtrade_files(path):
        record = comtrade_file.read_comtrade(files, options)
        told = Understood(
            str(path), Phrase("cli.inspect.kind.events"), "COMTRADE", zone=str(record.zone)
        )
        signals = {name: recorder.signal_of(name, options) for name in record.channels}
        chosen = dict(options.columns)
        told.columns = [ReadColumn(n, s, is_chosen=s in chosen) for n, s in signals.items() if s]
        _take_changes(told, record.recorded, shown)
        return [told]
    return [
        told
        for source in sources_in(path)
        for told in _Inspection(source, options, plant, shown).tables()
    ]


def _take_changes(told: Understood, recorded: recorder.Recorded, shown: int) -> None:
    told.count, told.ignored = len(recorded.changes), recorded.ignored
    told.first_rows = [
        {"time": from_us(time_us), "plant": plant or None, "signal": signal, "value": value}
        for time_us, plant, signal, value in recorded.changes[:shown]
    ]


class _Inspection:
    def __init__(self, source: Source, options: Options, plant: str | None, shown: int) -> None:
        self._source, self._options, self._shown = source, options, shown
        self._wanted = sample_columns.Wanted((), list(sample_columns.VALUES), plant, demand=True)
        self._told = Understood(source.name)
        self._failures: list[InputError] = []

    def tables(self) -> list[Understood]:
        try:
            open_sheets(self._source)
            if not (self._prices() or self._curve()):
                kinds = list(self._kinds())
                if not kinds:
                    return self._lists() or [self._unknown()]
                layout, kind, read = max(kinds, key=lambda kind: len(kind[0].found))
                self._told.kind = Phrase(kind)
                self._told.take_layout(layout)
                read(layout)
        except InputError as error:
            self._told.error = error
        return [self._told]

    def _kinds(self) -> Iterator[tuple[Layout, str, Callable[[Layout], None]]]:
        """Each kind whose columns the file has. Of two that use as many, the first is taken."""
        with suppress(InputError):
            layout = find_layout(self._source, recorder.COLUMNS, options=self._options)
            if self._names_srap(layout):
                yield layout, "cli.inspect.kind.events", self._events
                return
        for kind, columns in _TABLES.items():
            with suppress(InputError):
                layout = find_layout(self._source, columns, options=self._options)
                yield layout, kind, partial(self._rows, columns)
        try:
            if samples := sample_layout(self._source, self._wanted, self._options):
                is_long = "tag" in samples.found
                yield (
                    samples,
                    "cli.inspect.kind.long" if is_long else "cli.inspect.kind.wide",
                    self._samples,
                )
        except InputError as error:
            self._failures.append(error)

    def _names_srap(self, layout: Layout) -> bool:
        """A limit or an SRAD consigna may be a sample too."""
        naming = [
            layout.found[name].index for name in ("signal", "description") if name in layout.found
        ]
        cells = {text_of(row[i]) for row in layout.sheet.top() for i in naming if i < len(row)}
        signals = [*layout.found, *(recorder.signal_of(cell, self._options) for cell in cells)]
        return any(signal.startswith("srap") for signal in signals if signal)

    def _prices(self) -> bool:
        try:
            found = prices.read_prices([self._source], self._options)
        except prices.NotPrices:
            return False
        self._told.kind, self._told.count = Phrase("cli.inspect.kind.prices"), len(found)
        self._told.first_rows = [
            {"hour": from_us(us), "€/MWh": found[us]} for us in sorted(found)[: self._shown]
        ]
        return True

    def _curve(self) -> bool:
        if not meters.is_curve(self._source):
            return False
        told = self._told
        told.kind = Phrase("cli.inspect.kind.curve")
        if simel.simel_sheet(self._source):
            told.form, told.zone = Phrase("cli.inspect.simel"), Phrase("cli.inspect.zone_by_flag")
        else:
            told.take_layout(layout := meters.curve_layout(self._source, self._options))
            self._take_zone(layout)
        curves = meters.read_meters([self._source], self._options).curves
        hours = [(cups, us, curve[us]) for cups, curve in curves.items() for us in sorted(curve)]
        told.count = len(hours)
        told.first_rows = [
            {"cups": cups, "hour": from_us(us), **energy._asdict()}
            for cups, us, energy in hours[: self._shown]
        ]
        return True

    def _take_zone(self, layout: Layout) -> None:
        time = next((each for each in layout.found.values() if each.column.kind is Kind.TIME), None)
        if time and dict(time.parts).keys() & {"zone", "offset_min", "season"}:
            self._told.zone = Phrase("cli.inspect.zone_of_each_row")
        elif time:
            given = self._options.zone
            self._told.take_zone(time.zone or given or MADRID, bool(time.zone), given)
            self._told.zone = Phrase("cli.inspect.zone_unless", zone=self._told.zone)

    def _samples(self, layout: Layout) -> None:
        told = self._told
        self._take_zone(layout)
        contents = read_contents([self._source], self._wanted, self._options)
        told.ignored = contents.ignored
        told.notes += (
            note_of(n) for n in contents.notes if n.code not in ("ignored_columns", "zone")
        )
        if not any(part.timing.zone for part in contents.parts):
            told.take_zone(None, True, None)
        if "tag" in layout.found:
            tags = (series.found for part in contents.parts for series in part.signals.values())
            told.columns = [
                *told.columns,
                *dict.fromkeys(ReadColumn.of(tag) for tag in tags if tag),
            ]
        times_us = np.unique(np.concatenate([part.time_us for part in contents.parts]))
        rows: dict[int, dict[str, Value]] = {
            us: {"time": from_us(us)} for us in times_us[: self._shown].tolist()
        }
        for part in contents.parts:
            for index, time_us in enumerate(part.time_us[: self._shown].tolist()):
                values = {name: known(each.values[index]) for name, each in part.signals.items()}
                rows.get(time_us, {}).update(values)
        told.count, told.first_rows = len(times_us), list(rows.values())

    def _events(self, layout: Layout) -> None:
        self._take_zone(layout)
        recorded = recorder.read_recorder(self._source, self._options)
        chosen, seen = dict(self._options.columns), {each.signal for each in recorded.changes}
        named = [
            ReadColumn(chosen[s], s, is_chosen=True)
            for s in seen - layout.found.keys()
            if s in chosen
        ]
        self._told.columns = [*self._told.columns, *named]
        _take_changes(self._told, recorded, self._shown)

    def _rows(self, columns: Sequence[Column], layout: Layout) -> None:
        self._take_zone(layout)
        rows = table_of(layout, layout.lines(), columns, self._options).rows
        self._told.count = len(rows)
        self._told.first_rows = [{n: row[n] for n in layout.found} for row in rows[: self._shown]]

    def _lists(self) -> list[Understood]:
        findings, sheets = Findings(), list[Sheet]()
        with suppress(InputError):
            sheets = [each for each in read_sheets(self._source, findings) if each.keys]
        found = [Understood("", Phrase("cli.inspect.kind.list")) for _ in sheets]
        for told, sheet in zip(found, sheets, strict=True):
            rows = [row for _, row in sheet.rows()]
            told.take_layout(sheet.layout)
            told.count = len(rows)
            told.first_rows = [
                {
                    name: ", ".join(map(str, v)) if isinstance(v, list | dict) else v
                    for name, v in row.items()
                }
                for row in rows[: self._shown]
            ]
        try:
            findings.raise_any()
        except InputError as error:
            (found or [self._told])[-1].error = error
        return found

    def _unknown(self) -> Understood:
        """Its widest row near the top is most likely the header that --column can name."""
        rows: list[tuple[int, list[str]]] = []
        for sheet in open_sheets(self._source):
            with suppress(InputError):
                rows += [(n, texts_of(row)) for n, row in enumerate(sheet.top()[:20], 1)]
        told = self._told
        told.header_row, told.header = max(
            rows, key=lambda row: sum(map(bool, row[1])), default=(0, [])
        )
        cause = (
            self._failures[0]
            if self._failures
            else Phrase("cli.inspect.no_columns", path=self._source)
        )
        told.error = Phrase("cli.inspect.name_columns", cause=cause)
        return told
