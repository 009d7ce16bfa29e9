"""A document as a PDF, with the verdict first and room for signatures last."""

from collections.abc import Iterator
from functools import partial
from io import BytesIO
from itertools import count
from typing import Any
from xml.sax.saxutils import escape

from reportlab import platypus, rl_config
from reportlab.lib.colors import white
from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from ccgd.gateway.documents import look
from ccgd.gateway.documents.cells import result_of, rows_left_out, shown_columns, text_of
from ccgd.gateway.documents.charts import drawing
from ccgd.gateway.documents.model import (
    Cell,
    Chart,
    Document,
    Fields,
    Histogram,
    Part,
    Section,
    Table,
)
from ccgd.gateway.documents.pdf_tables import GRID, table_of
from ccgd.gateway.documents.words import label
from ccgd.verdict import Verdict
from ccgd.words import Language

_MARGIN = 17 * mm
_LABEL_WIDTH = 52 * mm
_LOGO_SIZE = 45 * mm, 16 * mm
_ROOM_UNDER_HEADING = 32 * mm
_PAGES = "pages"
"""The form that holds the number of pages. Every page uses it, and it is drawn last."""
_SIGNERS = ("prepared_by", "approved_by")
_SIGNER_LINES = ("signer_name", "signer_post", "signer_date", "signature")
_UNPADDED = [(f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")]


def _style(size: float, font: str = look.FONT, **more: Any) -> Any:
    options = {"fontName": font, "fontSize": size, "leading": 1.3 * size, "textColor": look.INK}
    return ParagraphStyle(f"{font}-{size}", **(options | more))


_BODY, _VALUE = _style(8.5, spaceAfter=4), _style(8)
_LABEL, _NOTE = _style(8, textColor=look.GREY), _style(7, textColor=look.GREY, spaceAfter=4)
_HEADINGS = [
    _style(11, look.BOLD, spaceBefore=12, spaceAfter=5),
    _style(9, look.BOLD, spaceBefore=9, spaceAfter=3),
]


def as_pdf(document: Document, language: Language) -> bytes:
    look.register_fonts()
    rl_config.useA85 = False  # which is slow, and only makes the file larger
    return _Writer(document, language).write()


class _Canvas(Canvas):  # type: ignore[misc]
    def save(self) -> None:
        pages = self.getPageNumber() - 1
        self.beginForm(_PAGES, lowery=-5)
        self.setFont(look.FONT, 7)
        self.setFillColor(look.GREY)
        self.drawString(0, 0, str(pages))
        self.endForm()
        super().save()


class _Writer:
    def __init__(self, document: Document, language: Language) -> None:
        self._document, self._language = document, language
        self._size = landscape(A4) if document.landscape else A4
        self._width = self._size[0] - 2 * _MARGIN
        """Of the pages being filled."""
        self._bookmarks = count()
        self._section = self._continued = ""
        """The section being laid out, if it has pages of its own; and that as the page began."""

    def write(self) -> bytes:
        document, file = self._document, BytesIO()
        mark = f"{self._say(label('rehearsal_mark'))} " if document.rehearsal else ""
        title = f"{mark}{self._say(document.title)} · {self._say(document.subject)}"
        pdf = platypus.BaseDocTemplate(
            file, pagesize=self._size, title=title, author=document.site, lang=self._language
        )
        pdf.addPageTemplates([self._template("first", self._size), self._template("upright", A4)])
        pdf.afterFlowable = lambda item: self._placed(pdf.canv, item)
        story = [self._title(), self._verdict(), platypus.Spacer(0, 8)]
        story += [self._fields(each) for each in (document.fields, document.totals) if each]
        notes = [Section(label("notes"), paragraphs=document.notes)] if document.notes else []
        had_own_page = False
        for part in (*document.parts, *notes):
            has_own_page = isinstance(part, Section) and part.new_page
            if has_own_page:
                self._width = A4[0] - 2 * _MARGIN
                story.append(platypus.NextPageTemplate("upright"))
            if items := list(self._part(part, 0)):
                if has_own_page or had_own_page:
                    story.append(platypus.PageBreak())
                story, had_own_page = story + items, has_own_page
        pdf.build([*story, self._signatures()], canvasmaker=_Canvas)
        return file.getvalue()

    def _template(self, name: str, size: tuple[float, float]) -> Any:
        unpadded = {f"{side}Padding": 0 for side in ("left", "right", "top", "bottom")}
        frame = platypus.Frame(
            _MARGIN, 18 * mm, size[0] - 2 * _MARGIN, size[1] - 37 * mm, **unpadded
        )
        return platypus.PageTemplate(
            name, [frame], onPageEnd=partial(self._margins, size), pagesize=size
        )

    def _say(self, cell: Cell) -> str:
        return text_of(cell, self._language)

    def _text(self, cell: Cell, style: Any) -> Any:
        if isinstance(cell, Verdict):
            colour = look.COLOURS.get(cell, look.GREY)
            style = ParagraphStyle("verdict", style, fontName=look.BOLD, textColor=colour)
        return platypus.Paragraph(escape(self._say(cell)), style)

    def _title(self) -> Any:
        document = self._document
        lines = [
            self._text(document.title, _style(15, look.BOLD, spaceAfter=2)),
            self._text(document.subject, _style(12, textColor=look.GREY)),
        ]
        row, widths = [lines], [self._width]
        if document.logo:
            row.append(platypus.Image(BytesIO(document.logo), *_LOGO_SIZE, kind="proportional"))
            widths = [self._width - _LOGO_SIZE[0] - 4 * mm, _LOGO_SIZE[0] + 4 * mm]
        style = [
            *_UNPADDED,
            ("VALIGN", (0, 0), (-1, 0), "TOP"),
            ("ALIGN", (-1, 0), (-1, 0), "RIGHT"),
        ]
        return platypus.Table([row], widths, style=style, spaceAfter=9)

    def _verdict(self) -> Any:
        document = self._document
        colour = look.COLOURS.get(document.verdict, look.GREY)
        banner = self._say(result_of(document)).upper()
        rows = [[self._text(banner, _style(13, look.BOLD, textColor=white))]]
        rows += [[self._text(finding, _BODY)] for finding in document.findings]
        style = [
            ("BACKGROUND", (0, 0), (0, 0), colour),
            ("BOX", (0, 0), (-1, -1), 0.8, colour),
            *((f"{side}PADDING", (0, 0), (0, 0), 7) for side in ("TOP", "BOTTOM")),
            ("TOPPADDING", (0, 1), (0, 1), 6),
            ("BOTTOMPADDING", (0, -1), (0, -1), 6),
        ]
        return platypus.Table(rows, [self._width], style=style)

    def _fields(self, fields: Fields) -> Any:
        rows = [[self._text(name, _LABEL), self._text(value, _VALUE)] for name, value in fields]
        widths = [_LABEL_WIDTH, self._width - _LABEL_WIDTH]
        return platypus.Table(rows, widths, style=GRID, splitInRow=1, spaceAfter=5)

    def _heading(self, part: Part, depth: int) -> Any:
        is_minor = depth > 0 or not isinstance(part, Section | Table)
        heading = self._text(part.title, _HEADINGS[is_minor])
        heading.bookmark = None if is_minor else self._say(part.title)
        heading.has_own_page = isinstance(part, Section) and part.new_page
        return heading

    def _part(self, part: Part, depth: int) -> Iterator[Any]:
        heading = self._heading(part, depth)
        if isinstance(part, Section):
            result = [(label("verdict"), part.verdict)] if part.verdict else []
            fields = [self._fields([*result, *part.fields])] if result or part.fields else []
            paragraphs = [self._text(each, _BODY) for each in part.paragraphs]
            opening, rest = [heading, *fields, *paragraphs[:1]], list(part.parts)
            if rest and isinstance(first := rest[0], Chart) and len(paragraphs) < 2:
                opening, rest = opening + self._chart(first), rest[1:]
            yield platypus.CondPageBreak(_ROOM_UNDER_HEADING * (1 if len(opening) > 1 else 3))
            yield platypus.KeepTogether(opening)
            yield from paragraphs[1:]
            for each in rest:
                yield from self._part(each, depth + 1)
        elif not isinstance(part, Table):
            yield platypus.KeepTogether(self._chart(part))
        elif columns := shown_columns(part, self._document, self._language):
            room = _ROOM_UNDER_HEADING if len(part.rows) > 2 or part.note else 22 * mm
            yield from (platypus.CondPageBreak(room), heading)
            if part.note:
                yield self._text(part.note, _NOTE)
            yield table_of(columns, self._width, part.has_total)
            if more := rows_left_out(part):
                yield from (platypus.Spacer(0, 3), self._text(more, _NOTE))

    def _chart(self, chart: Chart | Histogram) -> list[Any]:
        return [self._heading(chart, 1), drawing(chart, self._width, self._language)]

    def _signatures(self) -> Any:
        def line(*keys: str) -> list[Any]:
            return [self._text(label(key), _LABEL) for key in keys]

        heads = [self._text(label(key), _style(8, look.BOLD)) for key in _SIGNERS]
        rows = [heads, *(line(key, key) for key in _SIGNER_LINES)]
        style = [("GRID", (0, 0), (-1, -1), 0.4, look.RULE), ("VALIGN", (0, 0), (-1, -1), "TOP")]
        heights = [None, *[7 * mm] * (len(_SIGNER_LINES) - 1), 18 * mm]
        block = platypus.Table(rows, [self._width / 2] * 2, heights, style=style)
        return platypus.KeepTogether([self._heading(Section(label("signatures")), 0), block])

    def _placed(self, canvas: Any, item: Any) -> None:
        if title := getattr(item, "bookmark", None):
            key = f"b{next(self._bookmarks)}"
            canvas.bookmarkPage(key)
            canvas.addOutlineEntry(title, key)
            self._section, self._continued = title if item.has_own_page else "", ""

    def _margins(self, size: tuple[float, float], canvas: Any, pdf: Any) -> None:
        document, right, top = self._document, size[0] - _MARGIN, size[1]
        width = right - _MARGIN
        canvas.saveState()
        canvas.setFont(look.FONT, 7)
        canvas.setFillColor(look.GREY)
        canvas.setStrokeColor(look.RULE)
        canvas.drawString(_MARGIN, top - 14 * mm, look.shortened(self._continued, 7, width))
        self._continued = self._section
        canvas.line(_MARGIN, 14 * mm, right, 14 * mm)
        footer = self._say(f"{document.name} · {document.site}")
        canvas.drawString(_MARGIN, 10 * mm, look.shortened(footer, 7, width - 30 * mm))
        total_x = right - look.width_of("000", 7)
        canvas.drawRightString(total_x, 10 * mm, self._say(label("page", number=pdf.page)))
        canvas.translate(total_x, 10 * mm)
        canvas.doForm(_PAGES)
        canvas.restoreState()
        if document.rehearsal:
            self._mark_as_rehearsal(canvas, *size)

    def _mark_as_rehearsal(self, canvas: Any, width: float, height: float) -> None:
        canvas.saveState()
        canvas.setFillColor(look.REHEARSAL)
        canvas.rect(_MARGIN, height - 15 * mm, width - 2 * _MARGIN, 6 * mm, stroke=0, fill=1)
        canvas.setFillColor(white)
        canvas.setFont(look.BOLD, 8)
        canvas.drawCentredString(width / 2, height - 13 * mm, self._say(label("rehearsal_banner")))
        canvas.setFillColor(look.REHEARSAL, alpha=0.06)
        canvas.setFont(look.BOLD, 90)
        canvas.translate(width / 2, height / 2)
        canvas.rotate(50)
        canvas.drawCentredString(0, -30, self._say(label("rehearsal_mark")))
        canvas.restoreState()
