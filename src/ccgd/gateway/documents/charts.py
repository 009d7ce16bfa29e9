"""Charts as vector drawings, which go into a PDF as they are and into a web page as SVG."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.ticker import MaxNLocator
from reportlab.graphics import renderSVG
from reportlab.graphics.shapes import Drawing, Line, PolyLine, Rect, String
from reportlab.lib.colors import HexColor

from ccgd.gateway.documents import look
from ccgd.gateway.documents.cells import text_of
from ccgd.gateway.documents.model import Cell, Chart, Curve, Histogram
from ccgd.gateway.documents.words import label
from ccgd.gateway.services.availability import local
from ccgd.tables.times import DAY_US, MADRID, MINUTE_US, SECOND_US
from ccgd.verdict import Verdict
from ccgd.words import Language

_MEASURED = [HexColor(code) for code in ("#1f5fa8", "#00897b", "#7b4fa3", "#5d4037")]
_REFERENCES = [(HexColor("#c77700"), [3, 2]), (look.GREY, [1, 2]), (look.GREY, [5, 2, 1, 2])]
_HEIGHT, _LEFT, _BOTTOM, _TOP, _RIGHT = 150, 42, 26, 32, 16
_SIZE = 7
_IN_MINUTES_FROM_S = 600


def drawing(chart: Chart | Histogram, width: float, language: Language) -> Any:
    look.register_fonts()
    page = _Page(width, language)
    if isinstance(chart, Histogram):
        _draw_bars(page, chart)
    else:
        _draw_curves(page, chart)
    return page.drawing


def as_svg(chart: Chart | Histogram, width: float, language: Language) -> bytes:
    svg: str = renderSVG.drawToString(drawing(chart, width, language))
    family = f"font-family: {look.FONT};"
    return svg.replace(family, "font-family: DejaVu Sans, Verdana, sans-serif;").encode()


class _Axis:
    def __init__(self, low: float, high: float, start: float, end: float) -> None:
        self.low, self.high, self.start, self.end = low, high, start, end

    def place(self, value: Any) -> Any:
        return self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start)

    def round_values(self, unit: float = 1, zero: float = 0, whole: bool = False) -> list[float]:
        low, high = (self.low - zero) / unit, (self.high - zero) / unit
        most = round((self.end - self.start) / 45) + 3
        ticks = MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole).tick_values(low, high)
        return [float(tick) for tick in ticks if low <= tick <= high]


class _Page:
    def __init__(self, width: float, language: Language) -> None:
        self.drawing, self.width, self.language = Drawing(width, _HEIGHT), width, language
        self.add = self.drawing.add

    def across(self, low: float, high: float) -> _Axis:
        return _Axis(low, high, _LEFT, self.width - _RIGHT)

    def write(self, x: float, y: float, text: Cell, anchor: str = "middle") -> None:
        style = {"fontName": look.FONT, "fontSize": _SIZE, "fillColor": look.GREY}
        self.add(String(x, y, text_of(text, self.language), textAnchor=anchor, **style))

    def box(self, x: float, y: float, width: float, height: float, colour: Any) -> None:
        self.add(Rect(x, y, width, height, fillColor=colour, strokeColor=None))

    def grid(self, x: _Axis, y: _Axis, whole: bool = False) -> None:
        for tick in y.round_values(whole=whole):
            at = y.place(tick)
            self.add(Line(x.start, at, x.end, at, strokeColor=look.RULE, strokeWidth=0.4))
            self.write(x.start - 4, at - 2.5, tick, "end")
        self.add(Line(x.start, y.start, x.end, y.start, strokeColor=look.GREY, strokeWidth=0.5))


def _draw_bars(page: _Page, chart: Histogram) -> None:
    x = page.across(0, len(chart.bars))
    y = _Axis(0, max(1, *(count for _, count, _ in chart.bars)), _BOTTOM, _HEIGHT - 14)
    page.grid(x, y, whole=True)
    for number, (name, count, is_breach) in enumerate(chart.bars):
        left, right = x.place(number + 0.1), x.place(number + 0.9)
        page.write((left + right) / 2, y.start - 10, name)
        if count:
            colour = look.COLOURS[Verdict.BREACH] if is_breach else _MEASURED[0]
            page.box(left, y.start, right - left, max(0.7, y.place(count) - y.start), colour)
            page.write((left + right) / 2, y.place(count) + 3, count)
    page.write((x.start + x.end) / 2, 4, chart.axis)


def _draw_curves(page: _Page, chart: Chart) -> None:
    x = page.across(chart.start_us, max(chart.end_us, chart.start_us + 1))
    y = _Axis(*_range(chart), _BOTTOM, _HEIGHT - _TOP)
    for verdict, spans in chart.shaded_us.items():
        for span in spans:
            left, right = x.place(np.clip(span, x.low, x.high)).tolist()
            page.box(left, y.start, max(right - left, 1), y.end - y.start, look.TINTS[verdict])
    page.grid(x, y)
    page.write(x.start - 4, y.end + 5, chart.unit, "end")
    if chart.zero_us is None:
        _label_clock(page, x)
    else:
        _label_elapsed(page, x, chart.zero_us, chart.speed)
    _draw_marks(page, chart, x, y)
    drawn = [curve for curve in chart.curves if len(curve.values)]
    shades = [verdict for verdict, spans in chart.shaded_us.items() if spans]
    room, at = (x.end - x.start) / max(1, len(drawn) + len(shades)) - 30, x.start

    def name(cell: Cell) -> float:
        text = look.shortened(text_of(cell, page.language), _SIZE, room)
        page.write(at + 18, _HEIGHT - 8.5, text, "start")
        return at + 30 + look.width_of(text, _SIZE)

    for curve, stroke in zip(drawn, _strokes(drawn), strict=True):
        corners = np.column_stack([x.place(curve.times_us), y.place(curve.values)]).round(1)
        for run in np.split(corners, np.flatnonzero(np.isnan(curve.values)) + 1)[:-1]:
            page.add(PolyLine(run[:-1].ravel().tolist(), **stroke))
        page.add(Line(at, _HEIGHT - 6, at + 14, _HEIGHT - 6, **stroke))
        at = name(curve.label)
    for verdict in shades:
        page.box(at, _HEIGHT - 9.5, 14, 7, look.TINTS[verdict])
        at = name(verdict)
    if all(curve.reference for curve in drawn):
        page.write((x.start + x.end) / 2, (y.start + y.end) / 2, label("no_readings"))


def _strokes(curves: list[Curve]) -> Iterator[dict[str, Any]]:
    for number, curve in enumerate(curves):
        place = sum(each.reference == curve.reference for each in curves[:number])
        colour, dashes = _MEASURED[place % len(_MEASURED)], None
        if curve.reference:
            colour, dashes = _REFERENCES[place % len(_REFERENCES)]
        yield {
            "strokeColor": colour,
            "strokeDashArray": dashes,
            "strokeWidth": 0.8,
            "strokeLineJoin": 1,
        }


def _range(chart: Chart) -> tuple[float, float]:
    """Powers are drawn with their zero in sight."""
    zero = [] if chart.unit == "kV" else [0.0]
    values = np.concatenate([zero, *(curve.values for curve in chart.curves)])
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0, 0)
    margin = 0.08 * (high - low) or 1
    return low - margin, high + margin


def _label_clock(page: _Page, x: _Axis) -> None:
    days = (x.high - x.low) / DAY_US
    pattern = "%H:%M" if days <= 1.05 else "%d/%m %H:%M" if days < 7 else "%d/%m"
    pattern = "%H:%M:%S" if days < 0.01 else pattern
    calendar: Any = dates  # which has no types, and counts days from 1970
    locator = calendar.AutoDateLocator(MADRID, minticks=4, maxticks=13)
    free = 0.0
    for day in locator.tick_values(local(int(x.low)), local(int(max(x.high, x.low + MINUTE_US)))):
        time_us = round(day * DAY_US / SECOND_US) * SECOND_US
        text, at = f"{local(time_us):{pattern}}", x.place(time_us)
        half = look.width_of(text, _SIZE) / 2
        if x.low <= time_us <= x.high and free <= at - half and at + half <= page.width:
            page.add(Line(at, _BOTTOM, at, _BOTTOM - 2, strokeColor=look.GREY, strokeWidth=0.5))
            page.write(at, _BOTTOM - 10, text)
            free = at + half + 4


def _label_elapsed(page: _Page, x: _Axis, zero_us: int, speed: float) -> None:
    in_minutes = (x.high - x.low) * speed > _IN_MINUTES_FROM_S * SECOND_US
    unit_us = (MINUTE_US if in_minutes else SECOND_US) / speed
    for tick in x.round_values(unit_us, zero_us):
        page.write(x.place(zero_us + tick * unit_us), _BOTTOM - 10, tick)
    key = f"{'minutes' if in_minutes else 'seconds'}_{'from' if speed == 1 else 'simulated'}"
    page.write((x.start + x.end) / 2, 4, label(key, time_us=zero_us))


def _draw_marks(page: _Page, chart: Chart, x: _Axis, y: _Axis) -> None:
    free = [x.start - 2, 0.0]
    for time_us, name in sorted(chart.marks, key=lambda mark: mark[0]):
        if x.low <= time_us <= x.high:
            at, text = x.place(time_us), text_of(name, page.language)
            dotted = {"strokeColor": look.GREY, "strokeWidth": 0.4, "strokeDashArray": [1, 2]}
            page.add(Line(at, y.start, at, y.end + 2, **dotted))
            half = look.width_of(text, _SIZE) / 2
            at = min(at, page.width - half)
            # Labels take the lower of two rows that has room.
            row = next((row for row, left in enumerate(free) if at - half >= left), None)
            if row is not None:
                page.write(at, y.end + 5 + row * (_SIZE + 1), text)
                free[row] = at + half + 2
