import pytest

from ccgd.errors import InputError
from ccgd.gateway.site import document, syntax
from ccgd.gateway.site.loading import load_site
from ccgd.gateway.site.model import Site
from tests.support.sites import example_with, load_text

BARE = "name: A\ncentres: [{name: C, iec104: {<<: *last}}]\n"


def test_a_long_chain_of_merges_is_read(tmp_path):
    chain = "".join(f"x-{n}: &a{n} {{<<: *a{n - 1}}}\n" for n in range(1, 2000))
    text = f"x-0: &a0 {{port: 7}}\n{chain}x-end: &last {{<<: *a1999}}\n{BARE}"
    assert load_text(tmp_path, text).centres[0].link.port == 7


def test_nesting_size_and_anchors_have_limits(tmp_path, monkeypatch):
    for depth in (40, 100_000):
        with pytest.raises(InputError, match=r"site.yaml:2: .*nested over the limit of 32"):
            load_text(tmp_path, "name: A\nplants: " + "[" * depth)
    with (tmp_path / "huge.yaml").open("wb") as file:
        file.truncate(syntax.MAX_SITE_BYTES + 1)
    with pytest.raises(InputError, match="over the limit of 10 MB"):
        load_site(tmp_path / "huge.yaml")
    monkeypatch.setattr(document, "MAX_VALUES", 1000)
    with pytest.raises(InputError, match="with its anchors written out"):
        load_text(tmp_path, f"x-a: &a {{services: [{'srap,' * 50}]}}\nplants: [{'*a,' * 50}]")


def test_a_site_comes_back_whole_from_its_json(tmp_path):
    text = example_with(("max_power_mw: 12", "max_power_mw: 12\n    telephone: 0034600000000"))
    site = load_text(tmp_path, text + "mappings: {pi: {columns: {p: '{plant}.P'}, time_zone: +1}}")
    assert site.plants_by_name["PV-HELLIN"].telephone == "0034600000000"
    assert (
        Site.model_validate_json(site.model_dump_json(by_alias=True, exclude_defaults=True)) == site
    )
