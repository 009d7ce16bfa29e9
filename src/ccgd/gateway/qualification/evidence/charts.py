"""Plots as vector drawings, against the time since an order or since the test began."""

from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator
from reportlab.graphics.shapes import Drawing, Group, Line, PolyLine, String
from reportlab.lib.colors import HexColor
from reportlab.pdfbase.pdfmetrics import stringWidth

from ccgd.gateway.compliance.output.words import Language
from ccgd.gateway.compliance.signals import Waveform
from ccgd.gateway.qualification.evidence.dossier import Chart
from ccgd.gateway.qualification.evidence.look import FONT, GREY, RULE, shortened
from ccgd.gateway.qualification.wording import Text, worded
from ccgd.tables.times import SECOND_US

_MEASURED = [HexColor(code) for code in ("#1f5fa8", "#00897b", "#7b4fa3", "#5d4037")]
_REFERENCE = HexColor("#c77700")
_HEIGHT, _LEFT, _BOTTOM, _TOP, _RIGHT = 170, 42, 28, 33, 10
_SIZE = 7
_MOST_READINGS = 1500
_IN_MINUTES_FROM_S = 600


class _Axis:
    def __init__(self, low: float, high: float, start: float, end: float) -> None:
        self._low, self._high, self.start, self.end = low, high, start, end
        ticks = MaxNLocator(round((end - start) / 45) + 3, steps=[1, 2, 5, 10]).tick_values(
            low, high
        )
        self.ticks = [float(tick) for tick in ticks if low <= tick <= high]

    def place(self, value: Any) -> Any:
        return self.start + (value - self._low) / (self._high - self._low) * (self.end - self.start)


def drawing(chart: Chart, width: float, language: Language) -> Any:
    span = chart.start_us, max(chart.end_us, chart.start_us + 1)
    signals = [curve.signal.between(*span).good() for curve in chart.curves]
    in_minutes = (span[1] - span[0]) * chart.speed > _IN_MINUTES_FROM_S * SECOND_US
    per_us = chart.speed / SECOND_US / (60 if in_minutes else 1)
    low, high = ((time_us - chart.zero_us) * per_us for time_us in span)
    x = _Axis(low, high, _LEFT, width - _RIGHT)
    y = _Axis(*_range(signals, chart.unit), _BOTTOM, _HEIGHT - _TOP)
    page = Drawing(width, _HEIGHT)

    def write(at_x: float, at_y: float, text: object, anchor: str = "middle") -> None:
        style = {"fontName": FONT, "fontSize": _SIZE, "fillColor": GREY, "textAnchor": anchor}
        page.add(String(at_x, at_y, worded(text, language), **style))

    def place(time_us: Any) -> Any:
        return x.place((time_us - chart.zero_us) * per_us)

    for tick in y.ticks:
        page.add(
            Line(x.start, y.place(tick), x.end, y.place(tick), strokeColor=RULE, strokeWidth=0.4)
        )
        write(x.start - 4, y.place(tick) - 2.5, tick, "end")
    page.add(Line(x.start, y.start, x.end, y.start, strokeColor=GREY, strokeWidth=0.5))
    for tick in x.ticks:
        write(x.place(tick), y.start - 10, tick)
    unit = Text("axis_minutes" if in_minutes else "axis_seconds")
    axis = "axis_time" if chart.speed == 1 else "axis_simulated"
    write((x.start + x.end) / 2, 5, Text(axis, unit=unit, at_us=chart.zero_us))
    write(x.start - 4, y.end + 5, chart.unit, "end")
    free_x = [x.start - 2, 0.0]
    for time_us, label in sorted(chart.marks, key=lambda mark: mark[0]):
        if span[0] <= time_us <= span[1]:
            at_x, text = place(time_us), worded(label, language)
            dotted = {"strokeColor": GREY, "strokeWidth": 0.4, "strokeDashArray": [1, 2]}
            page.add(Line(at_x, y.start, at_x, y.end + 2, **dotted))
            half = stringWidth(text, FONT, _SIZE) / 2
            at_x = min(at_x, width - half)
            # Labels take the lower of two rows that has room.
            row = next((row for row, free in enumerate(free_x) if at_x - half >= free), None)
            if row is not None:
                write(at_x, y.end + 5 + row * (_SIZE + 1), text)
                free_x[row] = at_x + half + 2
    legend_x = x.start
    for number, (curve, signal) in enumerate(zip(chart.curves, signals, strict=True)):
        colour = _REFERENCE if curve.reference else _MEASURED[number % len(_MEASURED)]
        stroke = {"strokeColor": colour, "strokeWidth": 0.9, "strokeLineJoin": 1}
        stroke |= {"strokeDashArray": [3, 2]} if curve.reference else {}
        page.add(Group(*(PolyLine(run, **stroke) for run in _runs(signal, place, y))))
        page.add(Line(legend_x, _HEIGHT - 6, legend_x + 14, _HEIGHT - 6, **stroke))
        room = (x.end - x.start) / len(signals) - 30
        label = shortened(worded(curve.label, language), _SIZE, room)
        write(legend_x + 18, _HEIGHT - 8.5, label, "start")
        legend_x += 30 + stringWidth(label, FONT, _SIZE)
    if not len(signals[0].value):
        write((x.start + x.end) / 2, (y.start + y.end) / 2, Text("no_readings"))
    return page


def _range(signals: list[Waveform], unit: str) -> tuple[float, float]:
    """Powers are drawn with their zero in sight."""
    values = np.concatenate([[] if unit == "kV" else [0.0], *(s.value for s in signals)])
    low, high = (float(values.min()), float(values.max())) if len(values) else (0, 0)
    margin = 0.08 * (high - low) or 1
    return low - margin, high + margin


def _runs(signal: Waveform, place: Any, y: _Axis) -> list[list[float]]:
    """Steps, broken at gaps. Crowded readings give way to their extremes, so no peak is lost."""
    lines = []
    crowd = len(signal.value) // _MOST_READINGS + 1
    for run in signal.runs():
        part = signal.between(*run)
        first = np.arange(0, len(part.value), crowd)
        last = np.append(first[1:], len(part.value)) - 1
        low, high = np.minimum.reduceat(part.value, first), np.maximum.reduceat(part.value, first)
        times_us = np.column_stack([*[part.start_us[first]] * 3, part.end_us[last]]).ravel()
        values = np.column_stack([low, high, part.value[last], part.value[last]]).ravel()
        lines.append(np.column_stack([place(times_us), y.place(values)]).ravel().tolist())
    return lines
