"""Reads the sheets of a list into rows of values, going on past a bad cell."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ccgd.errors import InputError
from ccgd.gateway.site.lists.cells import BLANKS, from_text
from ccgd.gateway.site.lists.columns import (
    POINTS_SHEET,
    SECTIONS,
    TEXT,
    TITLES,
    Key,
    Subject,
    columns,
    subject_keys,
)
from ccgd.gateway.site.mistakes import nearest, quote
from ccgd.gateway.site.shape import Shape
from ccgd.tables import Options, sheet_names
from ccgd.tables.columns import Cell, text_of
from ccgd.tables.header import Found, Layout, find_layout
from ccgd.tables.numbers import Number, groups_thousands, parse_number

_SUBJECTS: tuple[Subject, ...] = (*SECTIONS, "signal")


class Spot:
    """A row, or one cell of it."""

    def __init__(self, sheet: "Sheet", row: int, column: str | None = None) -> None:
        self.sheet = sheet
        self.row = row
        self.column = column

    def __str__(self) -> str:
        return self.sheet.layout.place(self.row, self.column)


class Findings:
    def __init__(self) -> None:
        self.warnings: list[str] = []
        self.sheets_read = 0
        self._errors: list[tuple[int, int, str]] = []

    def blame(self, spot: Spot | None, cause: str) -> None:
        """Without a spot, the cause says where it is."""
        if spot:
            self._errors.append((spot.sheet.position, spot.row, f"{spot}: {cause}"))
        else:
            self._errors.append((self.sheets_read, 0, cause))

    def raise_any(self) -> None:
        ordered = sorted(self._errors, key=lambda error: error[:2])
        if lines := list(dict.fromkeys(text for *_, text in ordered)):
            count = f"{len(lines)} mistake{'s' * (len(lines) > 1)}; nothing was written"
            raise InputError("\n".join([*self.warnings, *lines, count]))


def read_sheets(path: Path, findings: Findings) -> Iterator["Sheet"]:
    """Every sheet that lists something. A cover or notes beside them are only remarked on."""
    names: list[str | None] = [name for name in sheet_names(path) if name not in POINTS_SHEET]
    is_any_read = False
    for name in names or [None]:
        try:
            layout = find_layout(path, columns(), name)
        except InputError as error:
            if "found no header row" not in str(error):
                raise
            layout = None
        if layout and any(subject in layout.found for subject in _SUBJECTS):
            is_any_read = True
            yield Sheet(layout, findings)
        elif name is not None:
            findings.warnings.append(f"{path}, sheet {name!r}: warning: lists nothing; skipped")
    if not is_any_read:
        wanted = ", ".join(f"{TITLES[each].english} ({TITLES[each].spanish})" for each in _SUBJECTS)
        raise InputError(f"{path}: found no header row with one of the columns {wanted}")


class Sheet:
    """A column belongs to the first of the sheet's subjects that has such a key."""

    def __init__(self, layout: Layout, findings: Findings) -> None:
        self.layout = layout
        self.position = findings.sheets_read
        findings.sheets_read += 1
        self._findings = findings
        self.subjects = [subject for subject in _SUBJECTS if subject in layout.found]
        self.keys: dict[str, tuple[Subject, Key]] = {}
        for subject in self.subjects:
            for name, key in subject_keys(subject).items():
                if name in layout.found:
                    self.keys.setdefault(name, (subject, key))
        self._shapes = {name: key.shape for name, (_, key) in self.keys.items()}
        self._shapes |= dict.fromkeys(self.subjects, TEXT)
        if "signal" in self.subjects and "profile" in layout.found:
            self._shapes["profile"] = TEXT
        self._lines = [line for chunk in layout.data(None) for line in layout.tidy(*chunk)]
        self._marks = {name: self._marks_in(name) for name in self._shapes}
        self._remark_on_unused()

    def rows(self) -> Iterator[tuple[int, dict[str, Any]]]:
        """Each row's number and its filled cells. One that could not be read is None."""
        for number, cells in self._lines:
            values: dict[str, Any] = {}
            for name, shape in self._shapes.items():
                found = self.layout.found[name]
                try:
                    value = self._value(cells[found.index], found, shape)
                except ValueError as error:
                    self._findings.blame(Spot(self, number, name), str(error))
                    values[name] = None
                    continue
                if value is not None:
                    values[name] = value
            if values:
                yield number, values

    def _value(self, cell: Cell, found: Found, shape: Shape) -> Any:
        text = text_of(cell)
        if text in BLANKS:
            return None
        if not shape.takes_number or text.startswith('"'):
            return from_text(re.sub(r"^'(?='*[=+\-@])", "", text), shape)
        if re.fullmatch(r"0[xX][0-9a-fA-F]+", text):
            return int(text, 16)
        number = parse_number(cell, found)
        if number is None:
            return None
        value = number.value
        if number.doubtful and self._groups_thousands(number, found.column.name):
            value = value.scaleb(3)
        elif number.doubtful and not shape.takes_float:
            raise ValueError(f"{quote(text)} must be a whole number, written with digits alone")
        value *= found.factor
        return int(value) if value == int(value) else float(value)

    def _groups_thousands(self, number: Number, name: str) -> bool:
        in_sheet = set[str]().union(*self._marks.values())
        delimiter = self.layout.sheet.delimiter
        return groups_thousands(
            number.mark or "", self._marks[name], in_sheet, delimiter, Options()
        )

    def _marks_in(self, name: str) -> set[str]:
        """The decimal marks of a column's numbers that leave no doubt."""
        found, marks = self.layout.found[name], set()
        for _, cells in self._lines if self._shapes[name].takes_number else ():
            try:
                number = parse_number(cells[found.index], found)
            except ValueError:
                continue  # Reported when its row is read.
            if number and number.mark and not number.doubtful:
                marks.add(number.mark)
        return marks

    def _remark_on_unused(self) -> None:
        layout = self.layout
        idle = [found.header for name, found in layout.found.items() if name not in self._shapes]
        titles: Sequence[str] = [alias for column in columns() for alias in column.aliases]
        for header in (*layout.ignored, *idle):
            meant = None if header in idle else nearest(header, titles)
            advice = f"; did you mean {quote(meant)}?" if meant else ""
            place = layout.sheet.place(layout.header_rows, header)
            self._findings.warnings.append(f"{place}: warning: column not used{advice}")
