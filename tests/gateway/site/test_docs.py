import re

from ccgd.gateway.site.review import SITE_SHAPE
from ccgd.gateway.site.shape import keys_of
from ccgd.gateway.site.signals import PROFILE_SIGNALS, SIGNALS
from scripts.site_reference import PAGE, fresh_page, models
from tests.support.sites import load_text


def test_the_key_reference_is_fresh():
    assert PAGE.read_text("utf-8") == fresh_page(), "run python scripts/site_reference.py"


def test_every_key_has_a_description():
    keys = [(at, *item) for model, at in models(SITE_SHAPE) for item in keys_of(model).items()]
    assert [f"{at}.{key}" for at, key, field in keys if not field.description] == []


def test_the_pages_example_loads(tmp_path):
    example = re.search(r"(?s)```yaml\n(.*?)```", PAGE.read_text("utf-8"))[1]
    assert load_text(tmp_path, example).plants[0].name == "PV-HELLIN"


def test_the_signal_list_is_the_gateways():
    page = PAGE.with_name("signals.md").read_text("utf-8")
    rows = re.findall(r"(?m)^\| (\d+) \| `(\w+)` \| (\w+) \| ?(\w*) \|", page)
    assert rows == [(str(s.offset), name, s.kind.value, s.unit) for name, s in SIGNALS.items()]
    mapped = page.partition("## What a profile maps")[2]
    assert [name for name in PROFILE_SIGNALS if f"`{name}`" not in mapped] == []
