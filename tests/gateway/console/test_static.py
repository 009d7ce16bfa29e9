"""What can be known of the pages without a browser."""

import re
from pathlib import Path

from ccgd.gateway.console.files import STATIC, page_words
from ccgd.gateway.console.server import Server
from ccgd.gateway.core.codes import Code
from ccgd.gateway.events import Kind
from ccgd.gateway.qualification.plan import Topic
from ccgd.gateway.site.console import ConsoleSettings
from ccgd.gateway.site.signals import SIGNALS
from ccgd.signals import MEASUREMENTS

WORDS = page_words()
SCRIPTS = "".join(path.read_text("utf-8") for path in STATIC.rglob("*.js"))


def test_every_alarm_event_signal_and_refusal_has_its_words():
    python = "".join(path.read_text("utf-8") for path in STATIC.parent.glob("*.py"))
    wanted = {
        *(f"{part}.{code}" for code in Code for part in ("alarm", "advice")),
        *(f"topic.{topic}" for topic in Topic),
        *(f"kind.{kind}" for kind in Kind),
        *(f"signal.{signal}" for signal in SIGNALS if signal not in (*MEASUREMENTS, "link")),
        *(f"failure.{code}" for code in re.findall(r'Refused\(\d+, "(\w+)"', python)),
        *re.findall(r'\bt\("([\w.]+)"', SCRIPTS),
    }
    assert wanted - WORDS.keys() == set()


def test_both_languages_take_the_same_values():
    for key, (spanish, english) in WORDS.items():
        assert set(re.findall(r"{\w+}", spanish)) == set(re.findall(r"{\w+}", english)), key


def test_the_manual_has_every_route(tmp_path):
    manual = (Path(__file__).parents[3] / "docs" / "api.md").read_text("utf-8")
    *routes, _pages = Server(tmp_path, ConsoleSettings()).routes()
    assert [path for method, path, *_ in routes if f"`{method} {path}`" not in manual] == []
