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
    file: str
    kind: str | None = None
    """None if it is none of the tables that ccgd reads."""
    form: str | None = None
    header_row: int | None = None
    header: Sequence[str] = ()
    columns: Sequence[ReadColumn] = ()
    zone: str | None = None
    count: int | None = None
    first_rows: Sequence[dict[str, Value]] = ()
    ignored: Sequence[str] = ()
    notes: list[str] = field(default_factory=list)
    error: str | None = None

    def take_layout(self, layout: Layout) -> None:
        sheet = layout.sheet
        separator = sheet.delimiter and f"separated by {sheet.delimiter!r}"
        self.file = str(sheet.place())
        self.form = ", ".join(filter(None, (sheet.form, sheet.encoding, separator)))
        self.header_row, self.header = layout.header_row, list(map(text_of, layout.header))
        in_order = sorted(layout.found.values(), key=lambda found: found.index)
        self.columns, self.ignored = list(map(ReadColumn.of, in_order)), layout.ignored
        if layout.header_row > 1:
            self.notes.append(f"Rows above the header, taken as titles: {layout.header_row - 1}.")
        if layout.rows_under:
            self.notes.append(f"Rows under the header, of units or types: {layout.rows_under}.")

    def take_zone(self, zone: tzinfo | None, stated: bool, given: tzinfo | None) -> None:
        why = (
            "as the file states"
            if stated
            else "as given"
            if given
            else "since the file states none"
        )
        self.zone = f"{zone}, {why}" if zone else "that of each time"

    def as_json(self) -> dict[str, object]:
        columns = [dict(zip(ReadColumn._fields[:4], each, strict=False)) for each in self.columns]
        rows = [{name: _local(value) for name, value in row.items()} for row in self.first_rows]
        return vars(self) | {"columns": columns, "first_rows": rows}

    def as_text(self) -> str:
        facts = {
            "File": self.file,
            "Read as": self.kind or "none of the tables that ccgd reads",
            "Form": self.form,
            "Header": f"row {self.header_row}: {' | '.join(self.header)}" * bool(self.header),
            "Time zone": self.zone,
            "Rows": self.count is not None and f"{self.count:,}",
            "Ignored": ", ".join(self.ignored),
        }
        blocks = ["\n".join(f"{key:<10} {printable(text)}" for key, text in facts.items() if text)]
        if self.columns:
            titles = ("in the file", "read as", "its unit", "unit used")
            blocks.append(format_table(titles, (each[:4] for each in self.columns)))
        if self.first_rows:
            names = list(dict.fromkeys(name for row in self.first_rows for name in row))
            order = {column.name: number for number, column in enumerate(self.columns, 1)}
            names.sort(key=lambda name: order.get(name, 0))
            blocks.append(
                format_table(names, (list(map(row.get, names)) for row in self.first_rows))
            )
        if self.notes:
            blocks.append("\n".join(map(printable, self.notes)))
        return "\n\n".join(blocks)


def _local(value: Value) -> Value:
    return value.astimezone(MADRID) if isinstance(value, datetime) else value
