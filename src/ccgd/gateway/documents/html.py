"""A document as one HTML file, which loads nothing and runs nothing."""

from base64 import b64encode

from jinja2 import Environment, PackageLoader, StrictUndefined

from ccgd.gateway.documents import cells
from ccgd.gateway.documents.charts import as_svg
from ccgd.gateway.documents.model import Chart, Document, Histogram, Section, Table, all_parts
from ccgd.gateway.documents.words import label
from ccgd.verdict import Verdict
from ccgd.words import Language

_CHART_WIDTH = 720
_MOST_ROWS_UNFOLDED, _MOST_SECTIONS_UNFOLDED = 50, 12


def as_html(document: Document, language: Language) -> str:
    def picture(chart: Chart | Histogram) -> str:
        svg = as_svg(chart, _CHART_WIDTH, language)
        return f"data:image/svg+xml;base64,{b64encode(svg).decode()}"

    pages = Environment(
        loader=PackageLoader(__package__ or "", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.tests |= {
        "table": lambda part: isinstance(part, Table),
        "section": lambda part: isinstance(part, Section),
        "verdict": lambda cell: isinstance(cell, Verdict),
    }
    sections = (part for part in all_parts(document.parts) if isinstance(part, Section))
    explained = {section.explains for section in sections} - {None}
    return pages.get_template("report.html").render(
        document=document,
        language=language,
        say=lambda cell: cells.text_of(cell, language),
        label=lambda key: label(key).say(language),
        columns_of=lambda table: cells.shown_columns(table, document, language),
        rows_left_out=cells.rows_left_out,
        picture=picture,
        logo=document.logo and f"data:image/png;base64,{b64encode(document.logo).decode()}",
        anchors={cell: f"d{n}" for n, cell in enumerate(sorted(explained, key=str))},
        most_rows=_MOST_ROWS_UNFOLDED,
        most_sections=_MOST_SECTIONS_UNFOLDED,
    )
