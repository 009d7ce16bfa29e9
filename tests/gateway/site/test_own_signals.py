"""How a site's own signals are defined, checked, listed and imported."""

from copy import deepcopy

import pytest

from ccgd.errors import InputError
from ccgd.gateway.site.listing import point_records
from ccgd.gateway.site.lists.exporting import export_workbook
from ccgd.gateway.site.lists.importing import import_entries, import_into
from ccgd.gateway.site.loading import SiteText
from ccgd.gateway.site.profiles import plant_signals
from tests.support.simulated import example_document, write_site


def holding(address, kind="uint16", **keys):
    return {"table": "holding", "address": address, "type": kind, **keys}


def site_with(signal, place, profile="ppc", name="own"):
    document = example_document()
    document["signals"][name] = {"offset": 41} | signal
    document["profiles"][profile][name] = place
    return document


def mistakes(tmp_path, document):
    with pytest.raises(InputError) as raised:
        write_site(tmp_path, document)
    assert raised.value.say("es") != str(raised.value)
    return str(raised.value)


SWITCH, SETPOINT, STATE = ({"kind": kind} for kind in ("switch", "setpoint", "state"))


@pytest.mark.parametrize(
    ("signal", "place", "cause"),
    [
        (SWITCH, {"table": "coil", "address": 1, "type": "bool"}, "overlaps srap_fast"),
        (SETPOINT, holding(1), "would write holding 1, and so overlaps p_limit"),
        (SETPOINT, holding(3, "int32"), "overlaps u_setpoint"),
        (SETPOINT, holding(50, enable={"table": "coil", "address": 4}), "overlaps test_mode"),
        (SWITCH, holding(50, bit=3), "has no bit"),
        (SETPOINT, holding(50, revert={"seconds": 30}), "has no revert"),
        (SWITCH, holding(50) | {"table": "input"}, "read-only"),
        (STATE, holding(50, bit=16), "has no bit 16"),
        (STATE, holding(50, "float32", bit=0), "has no bit 0"),
        (STATE | {"alarm_when": 2}, holding(50), "can only be 0 or 1"),
        (STATE | {"deadband": 1}, holding(50), "has no deadband"),
        (STATE | {"iec104_type": "float"}, holding(50), "choose single or double"),
        (STATE | {"offset": 61}, holding(50), "signals.own.offset: own overlaps srap_fast_echo"),
        ({"kind": "double_state"}, holding(50, open_contact=1), "closed contact"),
        ({"kind": "value"}, holding(1), "overlaps a part of p_limit"),
        ({"kind": "value", "unit": "MWh"}, holding(50, unit="kW"), "cannot be turned into 'MWh'"),
        ({"kind": "counter"}, holding(50, "bool"), "a bool cannot hold"),
        ({"kind": "value", "range": [5, 1]}, holding(50), "lower bound"),
    ],
)
def test_each_mistake_is_told_once(tmp_path, signal, place, cause):
    (line,) = mistakes(tmp_path, site_with(signal, place)).splitlines()
    assert cause in line


@pytest.mark.parametrize("name", ["p", "SRAP_FAST", "watchdog", "reset_echo"])
def test_a_reserved_name_is_refused(tmp_path, name):
    document = example_document()
    document["signals"][name] = {"offset": 41, "kind": "switch"}
    assert "are taken" in mistakes(tmp_path, document)


@pytest.mark.parametrize("key", ["enable", "revert", "scale_factor"])
def test_a_command_cannot_write_what_a_limit_depends_on(tmp_path, key):
    document = site_with(SETPOINT, holding(50))
    value = {"enable": {"address": 50}, "revert": {"address": 50, "seconds": 9}}.get(key, 50)
    document["profiles"]["ppc"]["p_limit"][key] = value
    assert "overlaps p_limit" in mistakes(tmp_path, document)


def test_a_command_cannot_name_a_sunspec_point_that_goes_with_a_limit(tmp_path):
    document = site_with(SETPOINT, holding(40000, sunspec="123.WMaxLimPct_RvrtTms"), "logger")
    document["profiles"]["logger"]["p_limit"] = holding(40000, sunspec="123.WMaxLimPct")
    assert "SunSpec 123.WMaxLimPct_RvrtTms" in mistakes(tmp_path, document)


@pytest.mark.parametrize(("unit_id", "clashes"), [(1, True), (0, True), (255, True), (2, False)])
def test_a_command_cannot_write_a_neighbour_on_its_device(tmp_path, unit_id, clashes):
    document = example_document()
    document["signals"]["own"] = {"offset": 41} | SETPOINT
    document["profiles"]["beside"] = {"own": holding(1)}
    link = {"host": "localhost", "port": 5020, "unit_id": unit_id, "profile": "beside"}
    document["plants"].append({"name": "B", "base_address": 50, "max_power_mw": 1, "modbus": link})
    if clashes:
        assert "overlaps p_limit of 'PV-ALMANSA'" in mistakes(tmp_path, document)
    else:
        assert "B" in write_site(tmp_path, document).plants_by_name


def test_an_iec104_command_may_share_only_a_monitored_address(tmp_path):
    taken = site_with(SWITCH, {"address": 120, "type": "single"}, "rtu")
    assert "IOA 120, and so overlaps p_limit" in mistakes(tmp_path, taken)
    site = write_site(tmp_path, site_with(SWITCH, {"address": 5, "type": "double"}, "rtu"))
    assert "own" in site.profiles["rtu"]


@pytest.mark.parametrize(
    ("given", "unit", "scale"),
    [("kWh", "MWh", 1e-3), ("%", "kW", 500), ("pu", "%", 100), ("°C", "°C", 1), ("%", "kV", 2.2)],
)
def test_a_devices_unit_becomes_the_signals(tmp_path, given, unit, scale):
    site = write_site(tmp_path, site_with({"kind": "value", "unit": unit}, holding(50, unit=given)))
    assert plant_signals(site, site.plants[0])["own"].scale == pytest.approx(scale)


def test_the_address_list_has_types_scales_and_groups(tmp_path):
    scaled = {"iec104_type": "scaled", "iec104_scale": 0.01, "echo": True, "description": "Cos φ"}
    document = site_with(SETPOINT | scaled, holding(50))
    document["station"]["interrogation_groups"] = {1: ["p", "breaker"], 3: ["breaker", "own_echo"]}
    records = {r["address"]: r for r in point_records(write_site(tmp_path, document), "en")}
    keys = ("description", "iec104_types", "iec104_scale", "iec104_groups")
    assert [[records[at][key] for key in keys] for at in (1005, 1041, 1091)] == [
        ["Main breaker", "M_DP_NA_1 (3), M_DP_TB_1 (31)", 1, "1, 3"],
        ["Cos φ", "C_SE_NB_1 (49), C_SE_TB_1 (62)", 0.01, None],
        ["Cos φ (echo)", "M_ME_NB_1 (11), M_ME_TE_1 (35)", 0.01, "3"],
    ]
    assert 1205 not in records


@pytest.mark.parametrize("language", ["es", "en"])
def test_a_workbook_imports_back(tmp_path, language):
    signal = {"kind": "value", "unit": "°C", "deadband": 0.5, "range": [-20, 80.5]}
    document = site_with(signal, holding(50, unit="°C"), name="Temperatura del trafo")
    document["profiles"]["ppc"]["breaker"] = holding(60, bit=1, open_contact=0, invert=True)
    site = write_site(tmp_path / "first", document)
    export_workbook(site, tmp_path / "points.xlsx", language)
    bare = {key: deepcopy(document[key]) for key in ("name", "station", "centres")}
    write_site(tmp_path, bare)
    text = import_into([tmp_path / "points.xlsx"], tmp_path / "site.yaml", update=False).saved.text
    again = SiteText(tmp_path / "site.yaml", text).site()
    assert (again.signals, again.profiles) == (site.signals, site.profiles)


def test_spanish_lists_define_and_map_signals(tmp_path):
    write_site(tmp_path)
    own, mapped = tmp_path / "propias.csv", tmp_path / "señales.csv"
    own.write_text(
        "Señal propia;Desplazamiento;Clase;Alarma si vale\nSeccionador;6;Estado doble;0, 3\n"
    )
    mapped.write_text("Perfil;Señal;IOA;Tipo;Invertida\nrtu;SECCIONADOR;6;M_DP_TB_1;Sí\n")
    text = import_into([mapped, own], tmp_path / "site.yaml", update=True).saved.text
    site = SiteText(tmp_path / "site.yaml", text).site()
    signal, point = site.signals["Seccionador"], site.profiles["rtu"]["Seccionador"]
    assert (signal.kind, signal.alarm_when) == ("double_state", (0, 3))
    assert (point.type, point.invert) == ("double", True)


def test_a_makers_descriptions_and_offsets_are_still_passed_over(tmp_path):
    header = "Perfil;Señal;Descripción;Description;Offset;Tabla;Dirección;Tipo"
    (tmp_path / "map.csv").write_text(f"{header}\nx;p;Potencia;Power;0;input;1;int32\n")
    assert "p: {table: input" in import_entries([tmp_path / "map.csv"]).saved.text
