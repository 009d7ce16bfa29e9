import gc
import json
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ccgd.errors import InputError
from ccgd.gateway.site.example import example_text
from ccgd.gateway.site.loading import SiteText, load_site
from ccgd.gateway.site.model import Site
from tests.support.sites import example_with, load_text, mistakes_in

SMALL = "name: A\ncentres: [{name: C, iec104: {}}]\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_a_file_saved_by_windows_reads_like_a_clean_one(tmp_path, encoding, line_end):
    text = example_with(("Example CCGD", "Cañada €"))
    clean = load_text(tmp_path, text)
    (tmp_path / "site.yaml").write_bytes(text.replace("\n", line_end).encode(encoding))
    assert load_site(tmp_path / "site.yaml") == clean
    assert clean.name == "Cañada €"


def test_accents_of_two_encodings_in_one_file(tmp_path):
    path = tmp_path / "site.yaml"
    path.write_bytes(SMALL.replace("A", "Cañada").encode() + "# año".encode("cp1252"))
    assert load_site(path).name == "Cañada"


@pytest.mark.parametrize("name", ["NO", "1e3", "007", "1.50", "true", "null", "1:30", "2026-01-01"])
def test_names_stay_text(tmp_path, name):
    text = example_text().replace("FURNACE-1", name).replace("logger", name)
    site = load_text(tmp_path, text)
    assert site.programming_units[0].plants[0] == site.plants[3].name == name
    assert site.plants[2].link.profile == name


@pytest.mark.parametrize(("written", "port"), [("05020", 5020), ("0x10", 16), ("'502'", 502)])
def test_integers_are_never_octal(tmp_path, written, port):
    assert load_text(tmp_path, example_with(("5020", written))).plants[0].link.port == port


def test_json_loads_with_exponents_escapes_and_tabs(tmp_path):
    site = {
        "name": "ñ😀",
        "centres": [{"name": "C", "iec104": {}}],
        "profiles": {"unused": {"p": {"address": 1, "type": "float", "scale": 1e-05}}},
        "plants": [],
    }
    loaded = load_text(tmp_path, json.dumps(site, indent="\t"))
    assert (loaded.name, loaded.profiles["unused"]["p"].scale) == ("ñ😀", 1e-05)


def test_anchors_and_merge_keys(tmp_path):
    text = SMALL + (
        "x-link: &link {host: a, port: 1, profile: generic-modbus}\n"
        "plants:\n"
        "  - &first {name: A, max_power_mw: 5, base_address: 100, modbus: *link}\n"
        "  - {<<: *first, name: B, base_address: 200, modbus: {port: 2, <<: [*link]}}\n"
    )
    second = load_text(tmp_path, text).plants[1]
    assert (second.name, second.max_power_mw, second.link.host, second.link.port) == (
        "B",
        5,
        "a",
        2,
    )


def test_an_anchor_inside_itself_ends(tmp_path):
    assert mistakes_in(tmp_path, SMALL + "plants: &a [*a]\nstation: &b {<<: *b, role: *b}\n")


def test_empty_sections_are_left_out(tmp_path):
    assert load_text(tmp_path, SMALL + "plants:\nprofiles:\nstation:\n") == load_text(
        tmp_path, SMALL
    )


def test_a_dump_validates_to_an_equal_site_with_absolute_paths(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = example_with(
        ("assigned_mw: 12", "assigned_mw: 12, from: 2026-01-01, to: 2026-06-30 12:00"),
        ("port: 2404}}\n  -", "port: 2404, allow: [127.0.0.1, '::1']}}\n  -"),
        more="mqtt: {host: 127.0.0.1, username: 007, password: {file: secret}}\n",
    )
    site = load_text(tmp_path.relative_to(tmp_path), text)
    assert (site.data, site.mqtt.password.file) == (tmp_path / "data", tmp_path / "secret")
    assert Site.model_validate(site.model_dump(mode="json", by_alias=True)) == site


@pytest.mark.parametrize(
    "password", ["hunter2", "[hunter2]", "{hunter2}", "{value: hunter2}", "!hunter2", "*hunter2"]
)
@pytest.mark.parametrize("key", ["password", "pasword"])
def test_an_inline_secret_is_refused_and_never_echoed(tmp_path, key, password):
    found = mistakes_in(tmp_path, SMALL + f"mqtt:\n  host: a\n  username: u\n  {key}: {password}\n")
    assert all(key in line and "hunter2" not in cause for line, cause in found)


def test_a_secret_split_by_its_comma_is_not_echoed_either(tmp_path):
    found = mistakes_in(tmp_path, SMALL + "mqtt: {host: a, username: u, password: a,hunter2}\n")
    assert "hunter2" not in str([cause for _, cause in found])


def test_every_line_indented_with_a_tab_is_named(tmp_path):
    text = example_with(("  common_address: 1\n", "\tcommon_address: 1\n"), ("  role:", "\trole:"))
    found = mistakes_in(tmp_path, text)
    assert [line[:5] for line, _ in found] == ["\tcomm", "\trole"]
    assert all("a tab" in cause for _, cause in found)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("- a\n", "is not a site"),
        ("name: a\0", "control character"),
        (SMALL + "version: 2\nfuture: 1\n", "newer than this program"),
    ],
)
def test_files_that_are_no_site(tmp_path, text, cause):
    ((_, told),) = mistakes_in(tmp_path, text)
    assert cause in told


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        load_site(tmp_path / "absent.yaml")
    with pytest.raises(InputError, match="is a folder"):
        load_site(tmp_path)
    assert gc.isenabled()


def test_mistakes_hide_no_others_in_the_same_plant_or_the_next(tmp_path):
    text = example_with(
        ("max_power_mw: 50", "max_power_mw: lots"),
        ("base_address: 1100", "base_adress: 1010"),
        ("    modbus: {host: 127.0.0.1, port: 5022, unit_id: 1, profile: load}\n", ""),
        ("max_power_mw: 8\n", "max_power_mw: 8\n    cups: ES1\n"),
    )
    found = mistakes_in(tmp_path, text)
    expected = [
        ("max_power_mw: lots", "must be a number"),
        ("base_adress", "did you mean 'base_address'"),
        ("base_adress", "overlaps srap_predisposition of 'PV-ALMANSA'"),
        ("FURNACE-1", "give either iec104 or modbus"),
        ("cups", "plants[FURNACE-2].cups"),
    ]
    for (line, cause), (on_line, said) in zip(found, expected, strict=True):
        assert on_line in line and said in cause


@given(st.data())
def test_any_damage_gives_a_site_or_an_input_error(tmp_path_factory, data):
    lines = [line for line in example_text().split("\n") if line and not line.startswith("#")]
    junk = st.sampled_from(
        ["", "[]", "{}", "[[]]", "[{}]", "-1", "x", "~", "{a: 1}", "1e999", "[~]"]
    )
    for _ in range(data.draw(st.integers(1, 6))):
        number = data.draw(st.integers(0, len(lines) - 1))
        lines[number] = f"{lines[number].partition(':')[0]}: {data.draw(junk)}"
    try:
        site = SiteText(tmp_path_factory.getbasetemp() / "site.yaml", "\n".join(lines)).site()
    except InputError as error:
        assert "site.yaml:" in str(error)
    else:
        assert site.centres


def test_loading_imports_nothing_heavy():
    code = "import sys, ccgd.gateway.site.loading; print(*sys.modules)"
    modules = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    heavy = {"numpy", "stdnum", "pymodbus", "xlsxwriter", "sunspec2", "rich", "cryptography"}
    assert not heavy & set(modules.stdout.split())
