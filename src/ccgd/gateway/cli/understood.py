"""What `ccgd inspect` tells of one table."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, tzinfo
from typing import NamedTuple

from ccgd.tables import MADRID
from ccgd.tables.columns import text_of
from ccgd.tables.header import Layout
from ccgd.tables.headings import Found
from ccgd.tables.terminal import format_table, printable
from ccgd.tables.writer import Value
from ccgd.words import Phrase, Wording, joined, say


class ReadColumn(NamedTuple):
    header: str
    name: str
    unit_in_file: str | None = None
    unit: str | None = None
    is_chosen: bool = False

    @classmethod
    def of(cls, found: Found) -> "ReadColumn":
        given = found.remark if found.unit and found.remark else None
        return cls(found.header, str(found.column.name), given, found.unit, found.is_chosen)


@dataclass
class Understood:
    file: Wording | str
    kind: Phrase | None = None
    """None if it is none of the tables that ccgd reads."""
    form: Wording | str | None = None
    header_row: int | None = None
    header: Sequence[str] = ()
    columns: Sequence[ReadColumn] = ()
    zone: Phrase | str | None = None
    count: int | None = None
    first_rows: Sequence[dict[str, Value]] = ()
    ignored: Sequence[str] = ()
    notes: list[Wording] = field(default_factory=list)
    error: Wording | None = None

    def take_layout(self, layout: Layout) -> None:
        sheet = layout.sheet
        separator = sheet.delimiter and Phrase("cli.inspect.separated", sign=sheet.delimiter)
        self.file = sheet.place()
        self.form = joined(
            filter(None, (Phrase(f"tables.form.{sheet.form}"), sheet.encoding, separator))
        )
        self.header_row, self.header = layout.header_row, list(map(text_of, layout.header))
        in_order = sorted(layout.found.values(), key=lambda found: found.index)
        self.columns, self.ignored = list(map(ReadColumn.of, in_order)), layout.ignored
        if layout.header_row > 1:
            self.notes.append(Phrase("cli.inspect.titles", count=layout.header_row - 1))
        if layout.rows_under:
            self.notes.append(Phrase("cli.inspect.under", count=layout.rows_under))

    def take_zone(self, zone: tzinfo | None, stated: bool, given: tzinfo | None) -> None:
        why = "cli.inspect.zone_given" if given else "cli.inspect.zone_assumed"
        why = "cli.inspect.zone_stated" if stated else why
        self.zone = Phrase(why if zone else "cli.inspect.zone_of_each_time", zone=zone)

    def as_json(self) -> dict[str, object]:
        columns = [dict(zip(ReadColumn._fields[:4], each, strict=False)) for each in self.columns]
        rows = [{name: _local(value) for name, value in row.items()} for row in self.first_rows]
        texts = {key: vars(self)[key] for key in ("file", "kind", "form", "zone", "error")}
        english = {key: None if text is None else str(text) for key, text in texts.items()}
        notes = list(map(str, self.notes))
        return vars(self) | english | {"columns": columns, "first_rows": rows, "notes": notes}

    def as_text(self) -> str:
        header = Phrase("cli.inspect.header", row=self.header_row, cells=" | ".join(self.header))
        facts = (
            self.file,
            self.kind or Phrase("cli.inspect.kind.none"),
            self.form,
            header if self.header else None,
            self.zone,
            None if self.count is None else Phrase("cli.inspect.count", count=self.count),
            ", ".join(self.ignored),
        )
        labels = say("cli.inspect.facts").split("|")
        lines = (
            f"{label:<{max(map(len, labels)) + 1}} {printable(say(joined([fact])))}"
            for label, fact in zip(labels, facts, strict=True)
            if fact
        )
        blocks = ["\n".join(lines)]
        if self.columns:
            titles = say("cli.inspect.columns").split("|")
            blocks.append(format_table(titles, (each[:4] for each in self.columns)))
        if self.first_rows:
            names = list(dict.fromkeys(name for row in self.first_rows for name in row))
            order = {column.name: number for number, column in enumerate(self.columns, 1)}
            names.sort(key=lambda name: order.get(name, 0))
            blocks.append(
                format_table(names, (list(map(row.get, names)) for row in self.first_rows))
            )
        if self.notes:
            blocks.append("\n".join(printable(say(note)) for note in self.notes))
        return "\n\n".join(blocks)


def _local(value: Value) -> Value:
    return value.astimezone(MADRID) if isinstance(value, datetime) else value
