"""Reads the sheets of a list into rows of values, going on past a bad cell."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from ccgd.adapters.host import without_leading_zeros
from ccgd.errors import InputError
from ccgd.gateway.site.lists.cells import BLANKS, from_text
from ccgd.gateway.site.lists.columns import (
    CHOICES_SHEET,
    POINTS_SHEET,
    SECTIONS,
    TEXT,
    TITLES,
    Key,
    Subject,
    columns,
    heading,
    subject_keys,
)
from ccgd.gateway.site.lists.findings import Findings, Spot
from ccgd.gateway.site.lists.vendor_words import AS_REGISTER, own_word
from ccgd.gateway.site.mistakes import nearest, quote
from ccgd.gateway.site.shape import Shape
from ccgd.tables import Options
from ccgd.tables.archives import File, sources_in
from ccgd.tables.columns import Cell, fold, text_of
from ccgd.tables.header import Layout, NoHeader, Search
from ccgd.tables.headings import Found
from ccgd.tables.numbers import YES_NO, Number, groups_thousands, is_spreadsheet_error, parse_number
from ccgd.tables.source import open_sheets
from ccgd.words import Phrase, phrase_of

_NO_LISTS = (*POINTS_SHEET, *CHOICES_SHEET)
_FROM_ONE = ("base1", "1based", "desde1", "from1")
_SUBJECTS: tuple[Subject, ...] = (*SECTIONS, "signal", "own_signal")


def _counts_from_one(found: Found) -> bool:
    """`Registro (base 1)`, whose 1 is 0 on the wire."""
    return found.column.name == "address" and fold(found.remark) in _FROM_ONE


def read_sheets(file: File, findings: Findings) -> Iterator["Sheet"]:
    """Every sheet that lists something. A cover or notes beside them are only remarked on."""
    search, is_any_read = Search(columns(), Options()), False
    for source in sources_in(file):
        sheets = [each for each in open_sheets(source) if each.name not in _NO_LISTS]
        # A text is one table, whichever sign it turns out to be split at.
        for group in [[each] for each in sheets] if sheets and sheets[0].name else [sheets]:
            layout = None
            with suppress(NoHeader):
                layout = search.among(group) if group else None
                if layout and "own_signal" in layout.found:
                    layout = Search(columns(of_own_signals=True), Options()).among(group)
            if layout and any(subject in layout.found for subject in _SUBJECTS):
                is_any_read = True
                yield Sheet(layout, findings)
            elif group:
                findings.warn(group[0].place(), Phrase("lists.lists_nothing"))
    if not is_any_read:
        wanted = ", ".join(f"{TITLES[each].english} ({TITLES[each].spanish})" for each in _SUBJECTS)
        raise InputError(Phrase("lists.no_header", file=file, wanted=wanted))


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
        self._lines = layout.lines()
        self._marks = {name: self._marks_in(name) for name in self._shapes}
        self._services = self._service_columns()
        if self._services:
            self.keys["services"] = ("plant", subject_keys("plant")["services"])
        self._remark_on_unused()
        if "host" in self.keys:  # Its cell may hold the port too.
            self.keys.setdefault("port", ("plant", subject_keys("plant")["port"]))

    def place(self, row: int, column: str | None) -> Phrase:
        """A column that the sheet lacks goes by the heading that it should have."""
        if column is None or column in self.layout.found:
            return self.layout.place(row, column)
        main = self.subjects[0]
        is_english = fold(self.layout.found[main].header) in (fold(TITLES[main].english), "name")
        return self.layout.sheet.place(row, heading(column, "en" if is_english else "es"))

    def rows(self) -> Iterator[tuple[int, dict[str, Any]]]:
        """Each row's number and its filled cells. One that could not be read is None."""
        for number, cells in self._lines:
            values: dict[str, Any] = {}
            for name, shape in self._shapes.items():
                found = self.layout.found[name]
                try:
                    value = self._value(cells[found.index], found, shape)
                except ValueError as error:
                    self._findings.blame(Spot(self, number, name), phrase_of(error))
                    values[name] = None
                    continue
                if value is not None:
                    values[name] = value
            self._read_services(number, cells, values)
            self._read_host(number, values)
            self._read_register(number, cells, values)
            if values:
                yield number, values

    def _service_columns(self) -> dict[int, str]:
        """A list may give each service a column, of `Sí` and `No`."""
        if "plant" not in self.subjects or "services" in self.layout.found:
            return {}
        choices = subject_keys("plant")["services"].shape.item.choices
        words = {
            index: own_word(text_of(cell), choices)
            for index, cell in enumerate(self.layout.header)
            if text_of(cell) in self.layout.ignored
        }
        return {index: word for index, word in words.items() if word in choices}

    def _read_services(self, number: int, cells: Sequence[Cell], values: dict[str, Any]) -> None:
        for index, service in self._services.items():
            text = text_of(cells[index])
            if text not in BLANKS and fold(text) not in YES_NO:
                header = text_of(self.layout.header[index])
                cause = Phrase("lists.neither_yes_nor_no", text=quote(text), header=quote(header))
                self._findings.blame(Spot(self, number, "plant"), cause)
            elif YES_NO.get(fold(text)):
                values.setdefault("services", []).append(service)

    def _read_host(self, number: int, values: dict[str, Any]) -> None:
        """In a list, zeros before a part of an address only fill its three places."""
        if not isinstance(host := values.get("host"), str):
            return
        if host == "0" or host.startswith("255."):  # an empty look-up, or a netmask
            self._findings.blame(
                Spot(self, number, "host"), Phrase("lists.no_address", host=quote(host))
            )
        if joined := re.fullmatch(r"([^:]+):(\d{1,5})|\[(.+)]:(\d{1,5})", host, re.ASCII):
            host, port = joined[1] or joined[3], int(joined[2] or joined[4])
            if values.setdefault("port", port) not in (port, None):
                cause = Phrase("lists.two_ports", port=port, given=values["port"])
                self._findings.blame(Spot(self, number, "host"), cause)
        values["host"] = without_leading_zeros(host)

    def _read_register(self, number: int, cells: Sequence[Cell], values: dict[str, Any]) -> None:
        if not values.get("table"):
            return
        if values.get("type") in AS_REGISTER:
            values["type"] = AS_REGISTER[values["type"]]
        # Manuals that write 4x often count from 40001, but some devices do answer at 40001.
        prefix = re.fullmatch(r"([134])x+", fold(text_of(cells[self.layout.found["table"].index])))
        address = values.get("address")
        if prefix and isinstance(address, int) and address // 10_000 == int(prefix[1]):
            cause = Phrase(
                "lists.numbered_address",
                address=address,
                prefix=prefix[0],
                wire=address % 10000 - 1,
                table=values["table"],
            )
            self._findings.blame(Spot(self, number, "address"), cause)

    def _value(self, cell: Cell, found: Found, shape: Shape) -> Any:
        text = text_of(cell)
        if text in BLANKS:
            return None
        if is_spreadsheet_error(text):
            raise ValueError(Phrase("lists.spreadsheet_error", text=text))
        if found.column.name == "telephone" and re.fullmatch(r"\d[.,]\d+E\+\d+", text):
            raise ValueError(Phrase("lists.cut_short", text=text))
        if not shape.takes_number or text.startswith('"'):
            return from_text(re.sub(r"^'(?='*[=+\-@])", "", text), shape)
        if re.fullmatch(r"0[xX][0-9a-fA-F]{1,16}", text):
            return int(text, 16) - _counts_from_one(found)
        if found.column.name == "address" and fold(found.remark).startswith("hex"):
            if not re.fullmatch(r"[0-9a-fA-F]{1,16}[hH]?", text):
                raise ValueError(Phrase("lists.not_hexadecimal", text=quote(text)))
            return int(text.rstrip("hH"), 16)
        number = parse_number(cell, found)
        if number is None:
            return None
        value = number.value
        if number.doubtful and self._groups_thousands(number, found.column.name):
            value = value.scaleb(3)
        elif number.doubtful and not shape.takes_float:
            raise ValueError(Phrase("lists.not_whole", text=quote(text)))
        value = value * found.factor - _counts_from_one(found)
        if found.column.name == "scale" and fold(found.remark).startswith("divi") and value:
            value = 1 / value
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
        known = columns("own_signal" in layout.found)
        titles: Sequence[str] = [alias for column in known for alias in column.aliases]
        services = [text_of(layout.header[index]) for index in self._services]
        for header in (*(each for each in layout.ignored if each not in services), *idle):
            meant = None if header in idle else nearest(header, titles)
            cause = Phrase("lists.unused_column")
            if meant:
                cause = Phrase("site.did_you_mean", cause=cause, meant=quote(meant))
            place = layout.sheet.place(layout.header_row, header)
            self._findings.warn(place, cause)
