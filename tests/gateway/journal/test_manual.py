import re
from pathlib import Path

from ccgd.gateway.events import Kind

MANUAL = Path(__file__).parents[3] / "docs/journal.md"


def test_the_manual_lists_every_kind_of_event():
    table = MANUAL.read_text().partition("| Kind |")[2].partition("\n\n")[0]
    assert set(re.findall(r"^\| `(\w+)`", table, re.MULTILINE)) == set(Kind)
