"""Tables in a web page or in Excel 2003's XML, which many portals hand out under the name .xls."""

import re
from html.parser import HTMLParser

from ccgd.errors import InputError
from ccgd.tables.archives import Source
from ccgd.tables.columns import Banner, Cell
from ccgd.tables.encoding import decoded
from ccgd.tables.merges import Merge, fill_merged
from ccgd.words import Phrase

MAX_MARKUP_BYTES = 100_000_000
_MOST_CELLS = 10_000_000
_WIDEST = 16_384
_START = re.compile(r"\s*<(\?xml|!doctype|!--|(html|head|body|meta|style|table|div|h\d)\b)", re.I)
_ROWS, _CELLS, _UNSEEN = ("tr", "row"), ("td", "th", "cell"), ("script", "style", "comment")
_BREAKS = ("p", "div", "br", "caption", "h1", "h2", "h3", "h4")


def is_markup(start: str) -> bool:
    return bool(_START.match(start))


def markup_rows(source: Source) -> list[list[Cell]]:
    """Every table's rows in turn. Text outside them makes rows too, since it may name the zone."""
    if source.size > MAX_MARKUP_BYTES:
        raise InputError(Phrase("tables.page_too_big", source=source, mb=MAX_MARKUP_BYTES // 10**6))
    page = _Page()
    try:
        page.feed(decoded(source.read()))
        page.close()
        page.end_cell()
    except (ValueError, AssertionError) as error:
        raise InputError(Phrase("tables.not_a_page", source=source, error=error)) from None
    if not page.has_table:
        raise InputError(Phrase("tables.page_without_table", source=source))
    width = max(map(len, page.rows))
    if width * len(page.rows) > _MOST_CELLS:
        raise InputError(Phrase("tables.page_cells", source=source, most=_MOST_CELLS))
    for row in page.rows:
        row += [""] * (width - len(row))
    fill_merged(page.rows, page.merges)
    return page.rows


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[Cell]] = []
        self.merges: list[Merge] = []
        self.has_table = False
        self._covered_until: dict[int, int] = {}
        """By column, the last row that a cell above reaches."""
        self._text: list[str] = []
        self._cell: dict[str, str] | None = None
        self._cells = 0
        self._is_unseen = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name.rpartition(":")[2]: value or "" for name, value in attrs}
        if tag in _UNSEEN:
            self._is_unseen = True
        elif tag in _ROWS:
            self.end_cell()
            self.rows.append([])
            self.has_table = True
        elif tag in _CELLS and self.rows:
            self.end_cell()
            self._cell = given
        elif self._cell is not None:
            self._cell |= given if tag == "data" else {}
            self._text.append(" " * (tag in _BREAKS))
        elif tag in _BREAKS:
            self.end_cell()

    def handle_endtag(self, tag: str) -> None:
        if tag in _UNSEEN:
            self._is_unseen = False
        elif tag in (*_CELLS, *_ROWS, "table"):
            self.end_cell()

    def handle_data(self, data: str) -> None:
        if not self._is_unseen:
            self._text.append(data)

    def end_cell(self) -> None:
        text, cell = " ".join("".join(self._text).split()), self._cell
        self._text, self._cell = [], None
        if cell is not None:
            self._place(float(text) if cell.get("type") == "Number" else text, cell)
        elif text:
            self.rows.append([Banner(text)])

    def _place(self, value: Cell, cell: dict[str, str]) -> None:
        def count(name: str) -> int:
            digits = re.match(r"\d{1,9}", cell.get(name, ""), re.ASCII)
            return int(digits[0]) if digits else 0

        top, row = len(self.rows) - 1, self.rows[-1]
        left = max(len(row), count("index") - 1)
        while self._covered_until.get(left, -1) >= top:
            left += 1
        right = left + max(count("colspan") - 1, count("mergeacross"))
        bottom = top + max(count("rowspan") - 1, count("mergedown"))
        self._cells += right + 1 - len(row)
        if right >= _WIDEST or self._cells > _MOST_CELLS:
            raise ValueError(Phrase("tables.cells", most=_MOST_CELLS))
        row += [*[""] * (left - len(row)), value, *[""] * (right - left)]
        if (bottom, right) != (top, left):
            self.merges.append(Merge(top, left, bottom, right))
        if bottom > top:
            self._covered_until |= dict.fromkeys(range(left, right + 1), bottom)
