"""A report as one HTML file, which loads nothing and runs nothing."""

from base64 import b64encode

from jinja2 import Environment, PackageLoader, StrictUndefined

from ccgd.gateway.compliance.output import columns
from ccgd.gateway.compliance.output.plots import as_svg, figure_of
from ccgd.gateway.compliance.output.words import Words
from ccgd.gateway.compliance.report import Bars, Plot, Report

_MOST_DETAIL_PLOTS = 12
"""For each table. Every failed hour has its samples, but a plot takes a while to draw."""
_MOST_ROWS_UNFOLDED = 50


def as_html(report: Report, site_name: str, words: Words) -> str:
    def picture(plot: Plot | Bars) -> str:
        return "data:image/svg+xml;base64," + b64encode(as_svg(figure_of(plot, words))).decode()

    pages = Environment(
        loader=PackageLoader(__package__ or "", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return pages.get_template("report.html").render(
        report=report,
        site_name=site_name,
        words=words,
        columns=columns,
        picture=picture,
        plots=[plot for plot in report.plots if _has_data(plot)],
        most_plots=_MOST_DETAIL_PLOTS,
        most_rows=_MOST_ROWS_UNFOLDED,
    )


def _has_data(plot: Plot | Bars) -> bool:
    if isinstance(plot, Bars):
        return True
    span = plot.start_us, plot.end_us
    return any(line.signal.between(*span).good().duration_us for line in plot.lines)
