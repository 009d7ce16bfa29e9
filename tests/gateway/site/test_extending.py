"""Profiles that add to a built-in one."""

import pytest

from ccgd.errors import InputError
from ccgd.gateway.site.checks.warnings import find_warnings
from ccgd.gateway.site.lists.exporting import export_workbook
from ccgd.gateway.site.lists.importing import import_into
from ccgd.gateway.site.loading import SiteText, load_site
from ccgd.gateway.site.points import site_points
from ccgd.gateway.site.profiles import built_in

SITE = """name: Levante
centres: [{name: CECOEL, iec104: {}}]
signals:
  breaker: {offset: 5, kind: state}
  reset: {offset: 41, kind: switch}
plants:
  - {name: PV, max_power_mw: 5, base_address: 1000, services: [limit],
     modbus: {host: 192.0.2.7, profile: NAME}}
"""
BREAKER = "breaker: {table: discrete, address: 8, type: bool}"


def saved(tmp_path, name, *lines):
    profile = "\n    ".join((f"profiles:\n  {name}:", *lines)) if lines else ""
    path = tmp_path / "site.yaml"
    path.write_text(SITE.replace("NAME", name) + profile + "\n")
    return path


@pytest.mark.parametrize("name", ["mine", "sungrow-logger"])
def test_it_has_the_signals_unit_id_and_warning_of_its_base(tmp_path, name):
    site = load_site(saved(tmp_path, name, "extends: sungrow-logger", BREAKER))
    assert list(site.profiles[name]) == [*built_in("sungrow-logger").signals, "breaker"]
    assert site.plants[0].modbus.unit_id == 247
    assert (1005, "PV", "breaker") in [point[:3] for point in site_points(site)]
    assert "site.unverified" in [each.cause.key for each in find_warnings(site)]


def test_a_signal_is_changed_by_its_keys_or_mapped_anew_by_its_address(tmp_path):
    meter = "q: {table: input, address: 0, type: float32}"
    site = load_site(saved(tmp_path, "mine", "extends: sunspec", "p: {scale: -1}", meter))
    profile, base = site.profiles["mine"], built_in("sunspec").signals
    assert profile["p"] == base["p"].model_copy(update={"scale": -1})
    assert (profile["q"].sunspec, profile["q"].unit, base["p"].scale) == ((), None, 1)


@pytest.mark.parametrize(
    ("name", "lines", "cause"),
    [
        ("mine", ["extends: sunspek", BREAKER], ":11: profiles.mine.extends: .* mean 'sunspec'"),
        ("mine", ["extends: [sunspec]", BREAKER], "only a built-in profile"),
        ("sunspec", [BREAKER], "write the line 'extends: sunspec'"),
        ("mine", ["extends: sunspec", "p: {scale: 0}"], ":12: profiles.mine.p"),
        (
            "mine",
            ["extends: generic-modbus", "reset: {table: coil, address: 1, type: bool}"],
            "overlaps srap_fast",
        ),
    ],
)
def test_each_mistake_is_told_once(tmp_path, name, lines, cause):
    with pytest.raises(InputError, match=cause) as raised:
        load_site(saved(tmp_path, name, *lines))
    assert "\n" not in str(raised.value)


def test_a_list_adds_to_a_built_in_profile_and_the_workbook_imports_back(tmp_path):
    path, rows = saved(tmp_path, "sunspec"), tmp_path / "rows.csv"
    rows.write_text("Perfil;Señal;Tabla;Dirección;Tipo\nsunspec;breaker;discrete;8;bool\n")
    text = import_into([rows], path, update=False).saved.text
    site = SiteText(path, text).site()
    assert "extends: sunspec" in text
    assert list(site.profiles["sunspec"]) == [*built_in("sunspec").signals, "breaker"]
    path.write_text(text)
    export_workbook(site, tmp_path / "points.xlsx", "es")
    assert import_into([tmp_path / "points.xlsx"], path, update=False).saved.text == text
