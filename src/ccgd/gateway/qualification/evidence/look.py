"""The fonts and colours of every PDF."""

from functools import cache
from pathlib import Path

import matplotlib
from reportlab.lib.colors import HexColor
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from ccgd.verdict import Verdict

FONT, BOLD = "DejaVuSans", "DejaVuSans-Bold"
INK, GREY, RULE, SHADE = map(HexColor, ("#1b2733", "#55626f", "#d5dbe1", "#eef2f6"))
REHEARSAL = HexColor("#6a3d9a")
STATE_COLOURS = {
    Verdict.PASS: HexColor("#1b6e35"),
    Verdict.BREACH: HexColor("#b3261e"),
    Verdict.NOT_SHOWN: HexColor("#945c00"),
}


@cache
def register_fonts() -> None:
    """Matplotlib's wheel carries DejaVu, so no font of the system's is needed."""
    folder = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
    for name in (FONT, BOLD):
        pdfmetrics.registerFont(TTFont(name, str(folder / f"{name}.ttf")))


def shortened(text: str, size: float, width: float) -> str:
    """For the few places where a line cannot wrap."""
    while len(text) > 1 and pdfmetrics.stringWidth(text, FONT, size) > width:
        text = text[:-2] + "…"
    return text
