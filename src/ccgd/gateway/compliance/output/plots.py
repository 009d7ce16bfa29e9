"""Draws a report's plots. A figure can go into a page as SVG, or into a PDF."""

from io import BytesIO
from typing import Any

import numpy as np
from matplotlib import dates, rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ccgd.gateway.compliance.output.words import Words
from ccgd.gateway.compliance.report import Bars, Plot
from ccgd.gateway.compliance.signals import Floats, Waveform
from ccgd.tables.times import DAY_US, MADRID

_MEASURED, _BREACH, _GRID = "#1f5fa8", "#c62828", "#e3e7eb"
_REFERENCES = (("#c77700", "--"), ("#555555", ":"), ("#555555", "-."))
_MOST_POINTS = 1200
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "text.parse_math": False,
    "svg.hashsalt": "ccgd",
}


def figure_of(plot: Plot | Bars, words: Words, size_in: tuple[float, float] = (11, 2.6)) -> Figure:
    with rc_context(_STYLE):
        figure = Figure(size_in)
        # Fixed margins, so that the times of plots under one another line up.
        width, height = size_in
        figure.subplots_adjust(0.7 / width, 0.45 / height, 1 - 0.4 / width, 1 - 0.3 / height)
        axes = figure.add_subplot()
        axes.grid(axis="y", color=_GRID)
        axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: words.number(float(y))))
        if isinstance(plot, Bars):
            _draw_bars(axes, plot, words)
        else:
            _draw_lines(axes, plot, words)
    return figure


def as_svg(figure: Figure) -> bytes:
    svg = BytesIO()
    with rc_context(_STYLE):
        figure.savefig(svg, format="svg", metadata={"Date": None})
    return svg.getvalue()


def _draw_bars(axes: Axes, plot: Bars, words: Words) -> None:
    labels, counts, breaches = zip(*plot.bars, strict=True)
    bars = axes.bar(labels, counts, color=[_BREACH if each else _MEASURED for each in breaches])
    axes.bar_label(bars, [words.number(count) if count else "" for count in counts])
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.set(xlabel=words.label(plot.x_label), ylabel=words.label(plot.y_label))


def _draw_lines(axes: Axes, plot: Plot, words: Words) -> None:
    references = 0
    for line in plot.lines:
        signal = line.signal.between(plot.start_us, plot.end_us).good()
        if not len(signal.value):
            continue
        colour, dashes = _MEASURED, "-"
        if line.reference:
            colour, dashes = _REFERENCES[references % len(_REFERENCES)]
            references += 1
        days, values = _trace(signal, plot)
        label = words.label(line.label).partition(" (")[0]
        axes.plot(days, values, color=colour, linestyle=dashes, linewidth=1.1, label=label)
    if plot.breaches_us:
        spans = [(start / DAY_US, (end - start) / DAY_US) for start, end in plot.breaches_us]
        shade: dict[str, Any] = {"color": _BREACH, "alpha": 0.18, "label": words.label("breach")}
        axes.broken_barh(spans, (0, 1), transform=axes.get_xaxis_transform(), **shade)
    for key, time_us in plot.marks_us.items():
        axes.axvline(time_us / DAY_US, color="#555555", linewidth=0.8)
        place = (time_us / DAY_US, 0.5)
        axes.text(*place, f" {words.label(key)}", transform=axes.get_xaxis_transform())
    axes.set(xlim=(plot.start_us / DAY_US, plot.end_us / DAY_US), ylabel=plot.unit)
    _time_axis(axes, plot)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=5, frameon=False, borderpad=0)


def _time_axis(axes: Axes, plot: Plot) -> None:
    """Matplotlib counts days from 1970, as `_trace` does."""
    days = (plot.end_us - plot.start_us) / DAY_US
    pattern = "%H:%M" if days <= 1.05 else "%d/%m %H:%M" if days < 7 else "%d/%m"
    pattern = "%H:%M:%S" if days < 0.01 else pattern
    ticks: Any = dates  # which has no types
    axes.xaxis.set_major_locator(ticks.AutoDateLocator(MADRID, minticks=4, maxticks=13))
    axes.xaxis.set_major_formatter(ticks.DateFormatter(pattern, MADRID))


def _trace(signal: Waveform, plot: Plot) -> tuple[Floats, Floats]:
    """Steps, broken at gaps. Crowded readings give way to their extremes, so no peak is lost."""
    start_us, end_us, low, high = signal.start_us, signal.end_us, signal.value, signal.value
    pixel_us = 0
    if len(start_us) > _MOST_POINTS:
        pixel_us = (plot.end_us - plot.start_us) // _MOST_POINTS + 1
        first = np.flatnonzero(np.diff(start_us // pixel_us, prepend=-1))
        low, high = np.minimum.reduceat(low, first), np.maximum.reduceat(high, first)
        start_us, end_us = start_us[first], np.maximum.reduceat(end_us, first)
    last = signal.value[signal.end_us.searchsorted(end_us)]
    joined = np.append(start_us[1:] - end_us[:-1] <= pixel_us, False)
    times_us = np.column_stack([start_us, start_us, start_us, end_us, end_us])
    values = np.column_stack([low, high, last, last, np.where(joined, last, np.nan)])
    return times_us.ravel() / DAY_US, values.ravel()
