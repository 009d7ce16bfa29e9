"""Finds the table in a file: its sheet, its header row, and the caller's columns in it."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import tzinfo
from itertools import chain

from ccgd.errors import InputError, at
from ccgd.tables import headings, preamble, zones
from ccgd.tables.archives import File, sources_in
from ccgd.tables.columns import (
    Banner,
    Cell,
    Column,
    Kind,
    Options,
    Progress,
    fold,
    text_of,
    texts_of,
)
from ccgd.tables.headings import Found
from ccgd.tables.source import Chunk, PlainRows, Sheet, open_sheets, split_again
from ccgd.tables.times import MADRID
from ccgd.words import Phrase, joined

MAX_ROWS = 1_000_000
"""For readers that keep an object for every cell. `arrays_of` has no such limit."""
_TITLE_ROWS = 100
_WORD = re.compile(r"[^\W\d]")
_MOST_TOTALS = 10
_TOTAL = re.compile(r"(?i)\b(total|sum|media|promedio|average|avg|mean|m[aá]x|m[ií]n)")
_REMARK = re.compile(r"\W*[^\W\d]{3,}\W+[^\W\d]{2}")
"""Two words, which no date begins with."""
_FOOTER = re.compile(rf"{_TOTAL.pattern}|\n{_REMARK.pattern}")

Line = tuple[int, Sequence[Cell]]


class NoHeader(InputError):
    """The columns that are needed are not there: perhaps it is another kind of file."""

    def __init__(self, message: Phrase, matched: int = 0) -> None:
        super().__init__(message)
        self.matched = matched


@dataclass(frozen=True)
class Layout:
    sheet: Sheet
    header: Sequence[Cell]
    header_row: int
    found: dict[str, Found]
    rows_under: int = 0
    """Rows of units or types between the header and the data."""

    @property
    def ignored(self) -> tuple[str, ...]:
        used = {index for found in self.found.values() for index in found.indexes}
        names = preamble.own_texts(self.header)
        return tuple(name for index, name in enumerate(names) if name and index not in used)

    def place(self, row: int, name: str | None = None) -> Phrase:
        return self.sheet.place(row, self.found[name].header if name in self.found else name)

    def data(
        self, progress: Progress | None, zone: tzinfo | None = None
    ) -> Iterator[tuple[int, Chunk]]:
        """The rows under the header, in chunks, each with the number of its first row.

        `zone` is the one that the user gave.
        """
        chunks = self.sheet.chunks(progress)
        number = self.header_row + self.rows_under + 1
        for chunk in chain([next(chunks)[number - 1 :]], chunks):
            if self.sheet.form != "text":
                chunk = [() if Banner in map(type, row) else row for row in chunk]
            yield number, self._without_totals(number, chunk, zone)
            number += len(chunk)

    def _without_totals(self, number: int, chunk: Chunk, zone: tzinfo | None) -> Chunk:
        """A portal ends a series with its total or a remark. In a list, such a row is refused."""
        time = next((each for each in self.found.values() if each.column.stamps), None)
        if time is None or (
            isinstance(chunk, PlainRows) and not _FOOTER.search(chunk.text[-2000:])
        ):
            return chunk
        end = len(chunk)
        while end and len(chunk) - end < _MOST_TOTALS:
            texts = texts_of(chunk[end - 1])
            has_time = any(sign.isdigit() for sign in "".join(texts[time.index : time.index + 1]))
            first, *others = list(filter(None, texts)) or [""]
            is_remark = not others and _REMARK.match(first)
            if first and not is_remark and (has_time or not _TOTAL.match(first)):
                break
            self._refuse_other_zone(number + end - 1, " ".join(texts), time.zone or zone)
            end -= 1
        return chunk[:end] if end < len(chunk) else chunk

    def _refuse_other_zone(self, row: int, footer: str, zone: tzinfo | None) -> None:
        """The end of a text is reached only after its times have been read."""
        with suppress(zones.UnclearZone):
            if zones.zone_in_titles([footer]) in (None, MADRID):
                return
        if zone is None:
            raise InputError(
                Phrase("tables.zone_in_footer", place=self.place(row), footer=footer.strip()[:60])
            )

    def tidy(self, first: int, chunk: Chunk) -> Iterator[Line]:
        """Number rows and give them the header's width; drop empty rows and repeated headers."""
        width = len(self.header)
        for number, row in enumerate(chunk, first):
            if not any(map(text_of, row)) or list(row) == list(self.header):
                continue
            if any(map(text_of, row[width:])):
                raise InputError(
                    Phrase(
                        "tables.too_many_cells",
                        place=self.place(number),
                        count=len(row),
                        width=width,
                        delimiter=self.sheet.delimiter,
                    )
                )
            yield number, [*row[:width], *[""] * (width - len(row))]

    def lines(self, progress: Progress | None = None, zone: tzinfo | None = None) -> list[Line]:
        """Every row of data. They are counted first, so that too many are refused at once."""
        count = 0
        for _, chunk in self.data(None, zone) if self.sheet.source.size > MAX_ROWS else ():
            if (count := count + len(chunk)) > MAX_ROWS and any(map(any, chunk)):
                raise InputError(
                    Phrase("tables.too_many_rows", place=self.sheet.place(), most=MAX_ROWS)
                )
        return [line for chunk in self.data(progress, zone) for line in self.tidy(*chunk)]


def find_layout(
    file: File,
    columns: Sequence[Column],
    sheet: str | Sequence[str] | None = None,
    options: Options | None = None,
    any_of: Collection[str] = (),
) -> Layout:
    """Of an archive, the one file that has the columns. At least one in `any_of` must be there."""
    search, layouts, failures = Search(columns, options or Options(), any_of), [], []
    for source in sources_in(file):
        try:
            layouts.append(search.among(_named(open_sheets(source), sheet)))
        except InputError as error:
            failures.append(error)
    if len(layouts) > 1:
        one, other = (each.sheet.source.short_name for each in layouts[:2])
        raise InputError(Phrase("tables.two_files", file=file, one=one, other=other))
    if not layouts:
        raise max(failures, key=lambda error: getattr(error, "matched", 0))
    return layouts[0]


def _named(sheets: list[Sheet], name: str | Sequence[str] | None) -> list[Sheet]:
    wanted = [name] if isinstance(name, str) else list(name or ())
    if not wanted or sheets[0].name is None:
        return sheets
    if found := [each for each in sheets if fold(each.name or "") in map(fold, wanted)]:
        return found
    names = ", ".join(repr(each.name) for each in sheets)
    raise InputError(
        Phrase("tables.no_sheet", source=sheets[0].source, wanted=wanted[0], names=names)
    )


@dataclass(frozen=True)
class Search:
    columns: Sequence[Column]
    options: Options
    any_of: Collection[str] = ()

    def among(self, sheets: Sequence[Sheet]) -> Layout:
        layouts = []
        for each in sheets:
            # A quotation mark that is in order between one delimiter may run on between another.
            try:
                layouts.append(self._best_row(each))
            except InputError:
                if each.form != "text" or (each is sheets[-1] and not layouts):
                    raise
        if not any(map(self._is_complete, layouts)):
            again = filter(None, [split_again(each.sheet) for each in layouts])
            layouts += list(map(self._best_row, again))
        complete = list(filter(self._is_complete, layouts))
        best = max(complete or layouts, key=lambda each: (len(each.found), len(each.header)))
        if not complete:
            raise self._no_header(best)
        rivals = [each.sheet.name for each in complete if len(each.found) == len(best.found)]
        if best.sheet.name is not None and len(rivals) > 1:
            raise InputError(
                Phrase(
                    "tables.two_sheets",
                    source=best.sheet.source,
                    sheets=joined(map(repr, rivals), "and"),
                )
            )
        rows = best.sheet.top()[: 2 * _TITLE_ROWS]
        remarks = preamble.remarks_elsewhere(best.sheet, sheets)
        found, rows_under = preamble.read_around(rows, best.header_row, best.found, remarks)
        best = replace(best, found=found, rows_under=rows_under)
        self._refuse_doubts(best)
        return best

    def _missing(self, layout: Layout) -> list[Column]:
        absent = [column for column in self.columns if column.name not in layout.found]
        has_none = not any(name in layout.found for name in self.any_of)
        needed = [column for column in absent if column.required]
        options = [column for column in absent if has_none and column.name in self.any_of]
        return needed or options[:3]

    def _is_complete(self, layout: Layout) -> bool:
        return bool(layout.found) and not self._missing(layout)

    def _best_row(self, sheet: Sheet) -> Layout:
        rows = sheet.top()[:_TITLE_ROWS]
        best = Layout(sheet, (), 0, {})
        for number, row in enumerate(rows, 1):
            has_words = self.options.columns or _WORD.search("".join(texts_of(row)))
            if len(row) <= len(best.found) or not has_words:
                continue
            above = rows[number - 2] if number > 1 else ()
            headers = preamble.headers_under(above, row, self.columns)
            found = headings.match(headers, self.columns, self.options)
            # The lower row of a header of two repeats the cells that are merged down into it.
            is_lower = best.header_row == number - 1 and preamble.has_groups(above)
            if len(found) > len(best.found) or (is_lower and len(found) == len(best.found) > 1):
                best = Layout(sheet, row, number, found)
                if len(found) > 1 and not self._missing(best) and not preamble.has_groups(row):
                    break
        return best

    def _no_header(self, layout: Layout) -> NoHeader:
        missing = self._missing(layout) or self.columns
        if not layout.found:
            names = ", ".join(column.name for column in missing)
            return NoHeader(Phrase("tables.no_header", place=layout.sheet.place(), names=names))
        chosen = dict(self.options.columns)
        spellings = (
            [chosen[c.name]] if c.name in chosen else [c.name, *c.aliases[:2]] for c in missing
        )
        wanted = joined(
            (joined((repr(str(n)) for n in names), "or") for names in spellings), "semicolons"
        )
        present = ", ".join(repr(text_of(cell)[:40]) for cell in layout.header[:20])
        return NoHeader(
            Phrase(
                "tables.no_column",
                place=layout.place(layout.header_row),
                wanted=wanted,
                present=present,
            ),
            len(layout.found),
        )

    def _refuse_doubts(self, layout: Layout) -> None:
        row = layout.header_row
        for name, found in layout.found.items():
            try:
                _ = found.factor
            except ValueError as error:
                raise at(layout.place(row + layout.rows_under, name), error) from None
        for header in layout.ignored:
            for name, twin in headings.match([header], self.columns, self.options).items():
                first = layout.found.get(name)
                if first and are_rivals(first, twin):
                    raise InputError(
                        Phrase(
                            "tables.two_columns",
                            place=layout.place(row),
                            one=first.header,
                            other=header,
                            name=str(name),
                        )
                    )


def are_rivals(first: Found, twin: Found) -> bool:
    if first.column.kind is Kind.TIME:
        return not first.parts and headings.precedence(first) == headings.precedence(twin)
    return first.rank == twin.rank and not first.column.repeats
