"""The fonts and colours of PDFs and charts, and how their text is fitted."""

import re
from functools import cache, lru_cache
from pathlib import Path

import matplotlib
from reportlab.lib.colors import HexColor
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from ccgd.verdict import Verdict

FONT, BOLD = "DejaVuSans", "DejaVuSans-Bold"
INK, GREY, RULE, SHADE = map(HexColor, ("#1b2733", "#55626f", "#d5dbe1", "#eef2f6"))
REHEARSAL = HexColor("#6a3d9a")
COLOURS = {
    Verdict.PASS: HexColor("#1b6e35"),
    Verdict.BREACH: HexColor("#b3261e"),
    Verdict.NOT_SHOWN: HexColor("#945c00"),
}
TINTS = {Verdict.BREACH: HexColor("#f6cdca"), Verdict.NOT_SHOWN: HexColor("#fcebc4")}


@cache
def register_fonts() -> None:
    """Matplotlib's wheel carries DejaVu, so no font of the system's is needed."""
    folder = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
    for name in (FONT, BOLD):
        pdfmetrics.registerFont(TTFont(name, str(folder / f"{name}.ttf")))


@lru_cache(maxsize=20_000)
def width_of(text: str, size: float, font: str = FONT) -> float:
    register_fonts()
    return float(pdfmetrics.stringWidth(text, font, size))


def shortened(text: str, size: float, width: float) -> str:
    """For the few places where a line cannot wrap."""
    while len(text) > 1 and width_of(text, size) > width:
        text = text[:-2] + "…"
    return text


def pieces(text: str) -> list[str]:
    """What stays together on a line. A name may break after a hyphen; a date or number may not."""
    return re.split(r"(?<= )|(?<=[^\W\d][-_/])(?=[^\W\d])", text)


def wrapped(text: str, size: float, width: float, font: str = FONT) -> str:
    """With line ends. Only a piece that is wider than a whole line is cut."""
    if width_of(text, size, font) <= width:
        return text
    lines = [""]
    for piece in pieces(text):
        fits = width_of(piece.rstrip(), size, font) <= width
        for part in [piece] if fits else piece:
            if lines[-1] and width_of((lines[-1] + part).rstrip(), size, font) > width:
                lines.append("")
            lines[-1] += part
    return "\n".join(line.strip() for line in lines)
