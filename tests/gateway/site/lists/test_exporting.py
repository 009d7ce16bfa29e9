import json

import openpyxl
from hypothesis import given, settings
from hypothesis import strategies as st

from ccgd.gateway.site.example import example_text
from ccgd.gateway.site.lists.columns import SECTIONS, subject_keys
from ccgd.gateway.site.lists.exporting import export_workbook
from ccgd.gateway.site.lists.findings import Findings
from ccgd.gateway.site.lists.importing import import_into
from ccgd.gateway.site.lists.sheets import read_sheets
from tests.support.sites import example_with, load_text, write_site

BARE = {"name": "A", "centres": [{"name": "C", "iec104": {}}]}
HOSTILE = ["<b>=1+1/#", "=A1", "'=1", "007", "1e3", "NO", "null", "-", " a ", "a, b", "a\nb", '"a"']
HOSTILE += ["_x000D_", "Planta", "{a}", "[a]", "<r>a</r>", "*a", "a: b", "12,5", "\x85", "<<", "y"]
HOSTILE += ["a  b", "a\xa0b"]
NAMES = st.sampled_from(HOSTILE) | st.text(st.characters(codec="utf-8"), min_size=1, max_size=8)
AMOUNTS = st.floats(1e-9, 1e18) | st.sampled_from([1.234, 1234, 0.1 + 0.2])
SIZES = st.floats(0.2, 400) | st.sampled_from([1.234, 0.1 + 0.2])


@st.composite
def sites(draw):
    load, wind, line, unit, pps, modbus, rtu, empty = draw(
        st.lists(NAMES, min_size=8, max_size=8, unique=True)
    )
    limit = {"table": "holding", "address": 0, "type": "uint64", "no_value": 2**64 - 1}
    limit |= {"scale": -draw(AMOUNTS), "unit": "%", "enable": [{"address": 9}], "read_back": False}
    points = {name: {"address": n, "type": "float"} for n, name in enumerate(["q", "u"], 1)}
    voltage = {"ramps": draw(st.booleans()), "u_range_kv": [0.5, 1 + draw(AMOUNTS)]}
    srad = {"assigned_mw": draw(AMOUNTS), "from": "2026-01-01", "to": "2026-06-30T10:00+02:00"}
    srad |= {"excluded_days": ["2026-02-02", "2026-02-03"], "service_hours": [{"hours": [8, 24]}]}
    tls = {"certificate": "/a b.pem", "key": "/k", "ca": "/c", "peer_name": draw(NAMES)}
    plants = {
        load: {
            "services": ["srad", "limit"],
            "srap": {"physical_unit": draw(NAMES), "steps": [{"after_s": 0, "mw": 0}]},
            "modbus": {"host": "h", "unit_id": draw(st.integers(0, 255)), "profile": modbus},
        },
        wind: {
            "services": ["voltage"],
            "nominal_kv": draw(SIZES),
            "voltage": voltage,
            "addresses": {"p": 7},
            "iec104": {"host": "i", "profile": rtu, "tls": tls, "time_zone": "Europe/Madrid"},
        },
        line: {"modbus": {"serial": {"device": "/dev/x", "stop_bits": 2}, "profile": "sunspec"}},
    }
    return BARE | {
        "profiles": {
            modbus: {"p_limit": limit, "srad": {"table": "coil", "address": 0, "type": "bool"}},
            rtu: points | {"q_setpoint": {"address": 3, "type": "scaled", "echo": 4}},
            empty: {},
        },
        "plants": [
            {"name": name, "max_power_mw": draw(SIZES), "base_address": 100 * n} | more
            for n, (name, more) in enumerate(plants.items(), 1)
        ],
        "programming_units": [{"name": unit, "base_address": 0, "srad": srad, "plants": [load]}],
        "pps": [
            {"name": pps, "base_address": 900, "nominal_kv": 220, "meter": wind, "plants": [wind]}
            | {"voltage": voltage}
        ],
    }


@settings(max_examples=30)
@given(sites(), st.sampled_from(["es", "en"]))
def test_the_workbook_imports_back_to_an_equal_site(tmp_path_factory, values, language):
    folder = tmp_path_factory.mktemp("round")
    site = load_text(folder, json.dumps(values))
    export_workbook(site, folder / "points.xlsx", language)
    bare = write_site(folder, "name: A\ncentres: [{name: C, iec104: {}}]\n")
    saved, remarks = import_into([folder / "points.xlsx"], bare, update=False)
    assert load_text(folder, saved.text) == site
    assert len(remarks) == 1, "only the summary, and no warning"


def test_every_key_of_the_model_is_found_under_its_own_header(tmp_path):
    for subject in (*SECTIONS, "signal"):
        headers = [subject, *subject_keys(subject)]
        path = tmp_path / "list.csv"
        path.write_text(";".join(headers) + "\n")
        (sheet,) = read_sheets(path, findings := Findings())
        assert [name for name in headers if sheet.layout.found[name].header != name] == []
        assert findings.warnings == []


def test_importing_a_sites_own_workbook_changes_nothing(tmp_path):
    export_workbook(load_text(tmp_path, example_text()), tmp_path / "points.xlsx", "es")
    saved, _ = import_into([tmp_path / "points.xlsx"], tmp_path / "site.yaml", update=False)
    assert saved.text == example_text()


def test_a_hostile_name_is_text_to_excel(tmp_path):
    site = load_text(tmp_path, example_with(("PV-ALMANSA", "=1+1")))
    export_workbook(site, tmp_path / "points.xlsx", "en")
    book = openpyxl.load_workbook(tmp_path / "points.xlsx")
    assert book.sheetnames == [
        "Points",
        "Plants",
        "Signals",
        "Groups",
        "Programming units",
        "PPS",
        "Own signals",
    ]
    for cell in (book["Points"]["B4"], book["Plants"]["A2"]):
        assert (cell.value, cell.data_type) == ("=1+1", "s")
