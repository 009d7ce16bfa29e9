"""A table for a PDF. Its columns are as wide as what they hold, so no number or time is broken."""

from collections.abc import Sequence
from typing import Any

from reportlab import platypus

from ccgd.gateway.documents import look
from ccgd.gateway.documents.cells import ShownColumn
from ccgd.verdict import Verdict

_SIZE, _PADDING = 7, 2.5
_HEAD_SHARE = 0.92
"""Of the cells' size, for the bold headers."""
_WIDEST_PIECE = 110
"""A name with no place to break is cut rather than take the page's width."""
_WIDEST_TEXT = 260
_SHORT = 13
"""A cell of so few letters stays on one line."""
_LAST_ROWS = 3
"""They stay together, if they are short, so that a total is never alone on a page."""
GRID = [
    ("VALIGN", (0, 0), (-1, -1), "TOP"),
    ("LINEBELOW", (0, 0), (-1, -1), 0.4, look.RULE),
    *((f"{side}PADDING", (0, 0), (-1, -1), _PADDING) for side in ("LEFT", "RIGHT")),
    *((f"{side}PADDING", (0, 0), (-1, -1), 2) for side in ("TOP", "BOTTOM")),
]


def table_of(columns: Sequence[ShownColumn], width: float, has_total: bool) -> Any:
    size, widths = _fitted(columns, width - 3 * _PADDING * len(columns))
    style = [
        *GRID,
        ("FONT", (0, 0), (-1, -1), look.FONT, size, 1.3 * size),
        ("FONT", (0, 0), (-1, 0), look.BOLD, size * _HEAD_SHARE, 1.2 * size),
        ("TEXTCOLOR", (0, 0), (-1, -1), look.INK),
        ("BACKGROUND", (0, 0), (-1, 0), look.SHADE),
    ]
    if has_total:
        style.append(("LINEABOVE", (0, -1), (-1, -1), 0.8, look.GREY))
        style.append(("BACKGROUND", (0, -1), (-1, -1), look.SHADE))
    texts = []
    for place, (column, room) in enumerate(zip(columns, widths, strict=True)):
        texts.append([look.wrapped(column.title, size * _HEAD_SHARE, room, look.BOLD)])
        if column.numeric:
            style.append(("ALIGN", (place, 0), (place, -1), "RIGHT"))
            style.append(("RIGHTPADDING", (place, 0), (place, -1), 2 * _PADDING))
        for row, (cell, text) in enumerate(zip(column.cells, column.texts, strict=True), 1):
            texts[-1].append(look.wrapped(text, size, room, _font(cell)))
            if isinstance(cell, Verdict):
                at = place, row
                style.append(("FONTNAME", at, at, _font(cell)))
                style.append(("TEXTCOLOR", at, at, look.COLOURS.get(cell, look.GREY)))
    rows = [list(row) for row in zip(*texts, strict=True)]
    if len(rows) > _LAST_ROWS and all(t.count("\n") < 4 for row in rows[-_LAST_ROWS:] for t in row):
        style.append(("NOSPLIT", (0, len(rows) - _LAST_ROWS), (-1, -1)))
    padded = [each + 3 * _PADDING for each in widths]
    return platypus.LongTable(rows, padded, style=style, repeatRows=1, splitInRow=0)


def _font(cell: object) -> str:
    return look.BOLD if isinstance(cell, Verdict) and cell in look.COLOURS else look.FONT


def _fitted(columns: Sequence[ShownColumn], width: float) -> tuple[float, list[float]]:
    """The font's size and each column's width. The font shrinks only if nothing else would fit."""
    least, usual, most = zip(*map(_needs, columns), strict=True)
    if sum(least) > width:
        share = width / sum(least)
        return _SIZE * share, [each * share for each in least]
    widths = list(least)
    # Room goes first to what most cells need, so that one long name does not make every row wrap.
    for wanted in (usual, most):
        by_need = sorted(range(len(widths)), key=lambda place: wanted[place] - widths[place])
        for done, place in enumerate(by_need):
            share = (width - sum(widths)) / (len(widths) - done)
            widths[place] += min(max(0, wanted[place] - widths[place]), share)
    return _SIZE, [each + (width - sum(widths)) / len(widths) for each in widths]


def _needs(column: ShownColumn) -> tuple[float, float, float]:
    """The width of its widest piece; and, on one line, that of most cells and of the widest."""
    texts = list(zip(column.texts, map(_font, column.cells), strict=True))
    head = [(piece, look.BOLD, _SIZE * _HEAD_SHARE) for piece in look.pieces(column.title)]
    body = [
        (piece, font, _SIZE)
        for text, font in texts
        for piece in ([text] if len(text) <= _SHORT else look.pieces(text))
    ]
    least = max(look.width_of(piece.rstrip(), size, font) for piece, font, size in head + body)
    lines = sorted(min(look.width_of(text, _SIZE, font), _WIDEST_TEXT) for text, font in texts)
    least = min(least, _WIDEST_PIECE)
    return least + 0.1, lines[len(lines) * 2 // 3] + 0.1, lines[-1] + 0.1
