"""An ICCP centre's keys, its bilateral table, and the operator's list of names."""

import json

import pytest
import yaml

from ccgd.errors import InputError
from ccgd.gateway.site.listing import point_records
from ccgd.gateway.site.lists.exporting import export_workbook
from ccgd.gateway.site.lists.iccp_names import import_with_names, refuse_names
from ccgd.gateway.site.lists.importing import save
from ccgd.gateway.site.loading import load_site
from tests.support.iccp import LINK
from tests.support.rig import PROFILES


@pytest.fixture
def write(tmp_path):
    def write(backup=None, **keys):
        plant = {"name": "PV La Cañada", "base_address": 1000, "max_power_mw": 50}
        plant |= {"services": ["srap"], "modbus": {"host": "127.0.0.1", "profile": "ppc"}}
        links = {"MAIN": keys, "BACKUP": keys if backup is None else backup}
        site = {
            "name": "Test",
            "station": {"role": {"claim": 1, "following": 2}},
            "centres": [
                {"name": name, "iccp": {**LINK, "port": port, **link}}
                for port, (name, link) in enumerate(links.items(), 10102)
            ],
            "profiles": {"ppc": PROFILES["ppc"]},
            "plants": [plant],
        }
        (path := tmp_path / "site.yaml").write_text(yaml.dump(json.loads(json.dumps(site))))
        return path

    return write


def table(path, address):
    records = (each for each in point_records(load_site(path), "en") if each["address"] == address)
    return [[each[f"iccp_{key}"] for key in ("domain", "name", "type")] for each in records]


def imported(path, text, update=False):
    (names := path.with_name("names.csv")).write_text(text, encoding="cp1252")
    save(import_with_names([names], path, update).saved, path)


def test_the_table_has_the_usual_names_and_types(write):
    path = write()
    assert table(path, 1000) + table(path, 1061) + table(path, 1011) == [
        ["CCGD", "P1000", "RealQ"],
        ["CCGD", "P1061", "StateQ"],
        ["TSO", "P1011", "StateQ"],
    ]


def test_each_centre_has_a_table_of_its_own(write):
    only = {"names": None, "points": {1000: {"name": "MW", "type": "RealExtended"}}}
    path = write(only, names="{owner}_{address:05}", orders="devices")
    assert table(path, 1011) == [["CCGD", "PV_LA_CANADA_01011", "Control_Command"], [None] * 3]
    assert table(path, 1000)[1] == ["CCGD", "MW", "RealExtended"]


@pytest.mark.parametrize(
    ("keys", "told"),
    [
        ({"names": "{address}"}, "'1' is not an ICCP name"),
        ({"names": "P{adress}"}, "is not a template"),
        ({"names": "{signal.upper}"}, "is not a template"),
        ({"names": "{owner}"}, "is also that of"),
        ({"names": "{owner}_{signal}"}, "PV_LA_CANADA_SRAP_PREDISPOSITION_ECHO"),
        ({"points": {1000: "P1001"}}, "also that of PV La Cañada q"),
        ({"points": {1000: "Bilateral_Table_ID"}}, "keeps the name"),
        ({"points": {1011: "X" * 29}, "orders": "devices"}, "_SBO"),
        ({"points": {1000: "P1011_SBO"}, "orders": "devices"}, "also that of"),
        ({"points": {7: "X"}}, "no point has this address"),
        ({"points": {"p": "X"}}, "is not an address"),
        ({"types": {"measurement": "StateQ"}}, "only on or off"),
        ({"remote_domain": None}, "give remote_domain"),
        ({"local": {"ap_title": "1.3.x"}}, "not an AP title"),
        ({"remote": {"tsel": "1"}}, "not a selector"),
        ({"host": "0.0.0.0"}, "beyond loopback"),
    ],
)
def test_a_mistake_is_told_once_with_its_line(write, keys, told):
    with pytest.raises(InputError, match=r"site\.yaml:\d+") as error:
        load_site(write({}, **keys))
    assert str(error.value).count(told) == 1


def test_names_come_by_address_or_by_plant_and_signal(write):
    path = write()
    imported(path, "Dirección;Nombre\n1.000;CANADA_P\n1001;P1001\n1002;\n")
    imported(
        path,
        "Instalación;Señal;Nombre ICCP;Tipo;Centro\n"
        "pv la cañada;Activación SRAP rápida;TSO/RAPIDA;Data_DiscreteQ;backup\n",
    )
    assert table(path, 1000) == [["CCGD", "CANADA_P", "RealQ"]] * 2
    assert table(path, 1011) == [["TSO", "P1011", "StateQ"], ["TSO", "RAPIDA", "DiscreteQ"]]
    assert list(load_site(path).centres[0].iccp.points) == ["1000"]
    with pytest.raises(InputError, match=r"row 2.*--update"):
        imported(path, "address,ICCP name\n1000,OTHER\n")
    imported(path, "address,ICCP name\n1000,OTHER\n", update=True)
    assert table(path, 1000)[0][1] == "OTHER"


def test_a_list_with_mistakes_changes_nothing_and_names_each_row(write):
    before = (path := write()).read_text()
    rows = ["1000,,,1X", "7,,,A", "1001,,,P1002", ",PV,p,B", "1003,PV La Cañada,u,C", ",,,D"]
    with pytest.raises(InputError) as error:
        imported(path, "\n".join(["address,plant,signal,ICCP name", *rows]))
    assert all(f"row {number}," in str(error.value) for number in range(2, 8))
    assert path.read_text() == before
    with pytest.raises(InputError, match="--into"):
        refuse_names([path.with_name("names.csv")])


def test_the_workbook_that_is_handed_over_imports_back(write, tmp_path):
    named = load_site(write({"points": {1000: "OTHER"}}, points={1011: "FAST"}))
    export_workbook(named, tmp_path / "table.xlsx", "es")
    save(import_with_names([tmp_path / "table.xlsx"], path := write(), False).saved, path)
    assert load_site(path) == named
