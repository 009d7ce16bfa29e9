"""A dossier as a PDF, with the verdict first."""

from collections.abc import Sequence
from decimal import Decimal
from io import BytesIO
from typing import Any
from xml.sax.saxutils import escape

from reportlab import platypus
from reportlab.lib.colors import white
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm

from ccgd.gateway.compliance.output.words import Language, Words
from ccgd.gateway.qualification.evidence import look
from ccgd.gateway.qualification.evidence.charts import drawing
from ccgd.gateway.qualification.evidence.dossier import Cell, Chart, Dossier, Moment, Part, Table
from ccgd.gateway.qualification.wording import Text, worded
from ccgd.gateway.services.availability import local
from ccgd.tables.terminal import printable
from ccgd.verdict import Verdict

_MARGIN = 17 * mm
_WIDTH = A4[0] - 2 * _MARGIN
_DECIMALS = 3
_LABEL_SHARE = 0.28
_ROOM_UNDER_HEADING = 40 * mm


def _style(size: float, font: str = look.FONT, **more: Any) -> Any:
    options = {"fontName": font, "fontSize": size, "leading": 1.3 * size, "textColor": look.INK}
    return ParagraphStyle(f"{font}-{size}", **(options | more))


_BODY, _CELL, _NUMBER = _style(8.5, spaceAfter=4), _style(7), _style(7, alignment=2, rightIndent=2)
_HEADING = _style(11, look.BOLD, spaceBefore=12, spaceAfter=5)
_GRID = [
    ("VALIGN", (0, 0), (-1, -1), "TOP"),
    ("LINEBELOW", (0, 0), (-1, -1), 0.4, look.RULE),
    *((f"{side}PADDING", (0, 0), (-1, -1), 2.5) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")),
]


def as_pdf(dossier: Dossier, language: Language) -> bytes:
    look.register_fonts()
    # Each page says how many there are, which is known only once they have been laid out.
    return _Writer(dossier, language, _Writer(dossier, language, 0).write()[1]).write()[0]


def _even(cells: Sequence[Cell]) -> list[Cell | Decimal]:
    """A column's numbers, with as many decimals as the finest of them needs."""
    numbers = [round(cell, _DECIMALS) for cell in cells if isinstance(cell, float)]
    places = next(n for n in range(_DECIMALS + 1) if all(round(x, n) == x for x in numbers))
    return [Decimal(f"{c:z.{places}f}") if isinstance(c, float) else c for c in cells]


class _Writer:
    def __init__(self, dossier: Dossier, language: Language, pages: int) -> None:
        self._dossier, self._language, self._pages = dossier, language, pages
        self._one_day = local(dossier.start_us).date() == local(dossier.end_us).date()

    def write(self) -> tuple[bytes, int]:
        dossier, file = self._dossier, BytesIO()
        mark = [Text("rehearsal_mark")] if dossier.rehearsal else []
        title = self._say([*mark, dossier.title, "·", dossier.subject])
        document = platypus.BaseDocTemplate(
            file, pagesize=A4, title=title, author=dossier.site, lang=self._language
        )
        unpadded = {f"{side}Padding": 0 for side in ("left", "right", "top", "bottom")}
        frame = platypus.Frame(_MARGIN, 18 * mm, _WIDTH, A4[1] - 37 * mm, **unpadded)
        document.addPageTemplates(platypus.PageTemplate(frames=[frame], onPageEnd=self._margins))
        story = [
            self._text(dossier.title, _style(16, look.BOLD, spaceAfter=2)),
            self._text(dossier.subject, _style(12, textColor=look.GREY, spaceAfter=9)),
            self._verdict(),
            platypus.Spacer(0, 8),
            self._fields(dossier.fields),
        ]
        document.build(story + [item for part in dossier.parts for item in self._part(part)])
        return file.getvalue(), document.page

    def _say(self, value: object) -> str:
        return printable(worded(value, self._language))

    def _text(self, value: object, style: Any) -> Any:
        return platypus.Paragraph(escape(self._say(value)), style)

    def _verdict(self) -> Any:
        dossier = self._dossier
        colour = look.STATE_COLOURS.get(dossier.verdict, look.GREY)
        told = "verdict_of_rehearsal" if dossier.rehearsal else "verdict"
        banner = self._say(Text(told, state=dossier.verdict)).upper()
        rows = [[self._text(banner, _style(13, look.BOLD, textColor=white))]]
        rows += [[self._text(finding, _BODY)] for finding in dossier.findings]
        style = [
            ("BACKGROUND", (0, 0), (0, 0), colour),
            ("BOX", (0, 0), (-1, -1), 0.8, colour),
            *((f"{side}PADDING", (0, 0), (0, 0), 7) for side in ("TOP", "BOTTOM")),
            ("TOPPADDING", (0, 1), (0, 1), 6),
            ("BOTTOMPADDING", (0, -1), (0, -1), 6),
        ]
        return platypus.Table(rows, [_WIDTH], style=style)

    def _fields(self, fields: Sequence[tuple[Text, Cell]]) -> Any:
        label = _style(8, textColor=look.GREY)
        rows = [[self._text(name, label), self._cell(value, _style(8))] for name, value in fields]
        widths = [_LABEL_SHARE * _WIDTH, (1 - _LABEL_SHARE) * _WIDTH]
        return platypus.Table(rows, widths, style=_GRID, splitInRow=1)

    def _cell(self, cell: Cell | Decimal, style: Any = _CELL) -> Any:
        if isinstance(cell, Verdict):
            colour = look.STATE_COLOURS.get(cell, look.GREY)
            word = Text("as_is", text=cell)
            return self._text(word, _style(style.fontSize, look.BOLD, textColor=colour))
        if isinstance(cell, Moment):
            return self._text(self._time(cell.time_us, self._one_day and style is _CELL), style)
        return self._text(cell, style)

    def _time(self, time_us: int, bare: bool) -> str:
        """Always to the millisecond, so that a column's times line up."""
        day, _, rest = Words(self._language).time(time_us // 1000 * 1000 + 1).partition(" ")
        return rest if bare else f"{day} {rest}"

    def _part(self, part: Part) -> list[Any]:
        if isinstance(part, Table) and not (part.rows and any(part.columns.values())):
            return []
        heading = self._text(part.title, _HEADING)
        if isinstance(part, Chart):
            small = self._text(part.title, _style(9, look.BOLD, spaceBefore=10, spaceAfter=3))
            return [platypus.KeepTogether([small, drawing(part, _WIDTH, self._language)])]
        items = [heading]
        if isinstance(part, Table):
            note = _style(7, textColor=look.GREY, spaceAfter=4)
            return [
                platypus.CondPageBreak(_ROOM_UNDER_HEADING),
                *items,
                *([self._text(part.note, note)] if part.note else []),
                self._table(part),
            ]
        if part.fields:
            items += [self._fields(part.fields), platypus.Spacer(0, 5)]
        return [
            platypus.KeepTogether(items + [self._text(each, _BODY) for each in part.paragraphs])
        ]

    def _table(self, table: Table) -> Any:
        columns, shares = [], []
        for index, (name, share) in enumerate(table.columns.items()):
            cells = [row[index] for row in table.rows]
            if share and any(cell is not None for cell in cells):
                numeric = any(isinstance(cell, int | float) for cell in cells)
                head = _style(6.5, look.BOLD, alignment=2 if numeric else 0)
                body = [self._cell(cell, _NUMBER if numeric else _CELL) for cell in _even(cells)]
                columns.append([self._text(Text(f"column_{name}"), head), *body])
                shares.append(share)
        widths = [share / sum(shares) * _WIDTH for share in shares]
        style = [*_GRID, ("BACKGROUND", (0, 0), (-1, 0), look.SHADE)]
        rows = [list(row) for row in zip(*columns, strict=True)]
        return platypus.LongTable(rows, widths, style=style, repeatRows=1)

    def _margins(self, canvas: Any, document: Any) -> None:
        dossier, right = self._dossier, A4[0] - _MARGIN
        canvas.saveState()
        canvas.setFont(look.FONT, 7)
        canvas.setFillColor(look.GREY)
        canvas.setStrokeColor(look.RULE)
        canvas.line(_MARGIN, 14 * mm, right, 14 * mm)
        footer = self._say([dossier.name, "·", dossier.site])
        canvas.drawString(_MARGIN, 10 * mm, look.shortened(footer, 7, _WIDTH - 30 * mm))
        page = Text("page", number=document.page, pages=self._pages)
        canvas.drawRightString(right, 10 * mm, self._say(page))
        if dossier.rehearsal:
            canvas.setFillColor(look.REHEARSAL)
            canvas.rect(_MARGIN, A4[1] - 15 * mm, _WIDTH, 6 * mm, stroke=0, fill=1)
            canvas.setFillColor(white)
            canvas.setFont(look.BOLD, 8)
            canvas.drawCentredString(
                A4[0] / 2, A4[1] - 13 * mm, self._say(Text("rehearsal_banner"))
            )
            canvas.setFillColor(look.REHEARSAL, alpha=0.06)
            canvas.setFont(look.BOLD, 90)
            canvas.translate(A4[0] / 2, A4[1] / 2)
            canvas.rotate(50)
            canvas.drawCentredString(0, -30, self._say(Text("rehearsal_mark")))
        canvas.restoreState()
