from importlib.resources import files

import pytest

from ccgd.errors import InputError
from ccgd.gateway.site.example import example_text
from ccgd.gateway.site.lists.importing import import_entries, import_into, save
from ccgd.gateway.site.loading import load_site
from ccgd.tables.writer import Sheet, write_workbook
from tests.support.sites import example_with, load_text, write_site

EXAMPLE = files("ccgd.config") / "plants.csv"
BARE = "name: A\ncentres: [{name: C, iec104: {}}]\n"
ONE = "plant,power,host,profile\nNEW,5,h,generic-modbus\n"


def listed(folder, text, name="list.csv"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def imported(folder, *paths):
    return load_text(folder, BARE + import_entries(paths).saved.text)


def merged(folder, site_text, list_text, update=False):
    site = write_site(folder, site_text)
    save(import_into([listed(folder, list_text)], site, update).saved, site)
    return site.read_text(encoding="utf-8"), load_site(site)


def test_the_example_list(tmp_path):
    site = imported(tmp_path, EXAMPLE)
    first, wind, own, _ = site.plants
    assert (first.name, first.max_power_mw) == ("PV-CAÑADA", 49.9)
    assert first.services == ("srap", "limit", "voltage")
    assert (wind.protocol, own.link.profile) == ("iec104", "PV-YECLA")
    assert site.profiles["PV-YECLA"]["p_limit"].scale == 0.01
    assert site.programming_units[0].plants == ("MOLINO-1",)
    assert [plant.base_address for plant in site.plants] == [1000, 1100, 1200, 1300]


def test_english_files_with_units_other_keys_and_an_inferred_protocol(tmp_path):
    plants = listed(
        tmp_path,
        "Name,Max power (kW),Host,Profile,Base address,srap.target_mw,addresses\n"
        "007,1500,h,rtu,,0.5,\nB,2000,i,rtu,1050,,{p: 1210}\n",
    )
    signals = listed(tmp_path, "profile,signal,IOA,type,unit\nrtu,P,0x10,Float,KW\n", "signals.csv")
    site = imported(tmp_path, plants, signals)
    plant, signal = site.plants[0], site.profiles["rtu"]["p"]
    assert (plant.name, plant.max_power_mw, plant.srap.target_mw) == ("007", 1.5, 0.5)
    assert (plant.protocol, plant.base_address) == ("iec104", 1300)
    assert (signal.address, signal.type, signal.unit) == (16, "float", "kW")


def test_unseen_spaces_do_not_make_another_name(tmp_path):
    site = imported(tmp_path, listed(tmp_path, ONE.replace("NEW", '"El\xa0Pozo\n 2"')))
    assert site.plants[0].name == "El Pozo 2"


def test_every_mistake_is_told_by_sheet_row_and_column(tmp_path):
    plants = [
        ["A", "mucha", None, "h", 70000, "x", None],
        ["B", 5, "ES9999000000000001AA", "h", 2, "generic-modbu", None],
        ["A", 5, None, "h", 3, "x", None],
        ["C", None, None, "h", 4, "x", "DNP3"],
    ]
    signals = [["x", "p_limt", "holding", 0, "uint16"], ["x", "p", "input", 0, None]]
    headers = ["Planta", "Potencia", "CUPS", "IP", "Puerto", "Perfil", "Protocolo"]
    book = tmp_path / "list.xlsx"
    sheets = [
        Sheet("Portada", ["Obra 17"], []),
        Sheet("Plantas", headers, plants),
        Sheet("Señales", ["Perfil", "Señal", "Tabla", "Dirección", "Tipo", "Escla"], signals),
    ]
    write_workbook(book, sheets)
    with pytest.raises(InputError) as caught:
        import_entries([book])
    expected = [
        "sheet 'Portada': warning: lists nothing",
        "row 1, column 'Escla': warning: column not used; did you mean 'Escala'?",
        "'Plantas', row 2, column 'Potencia': 'mucha' is not a number",
        "'Plantas', row 2, column 'Puerto': must be at most 65535",
        "'Plantas', row 3, column 'Perfil': unknown profile",
        "'Plantas', row 3, column 'CUPS': ",
        "'Plantas', row 4, column 'Planta': duplicate name 'A', first in row 2",
        "'Plantas', row 5, column 'Protocolo': unknown protocol",
        "'Plantas', row 5, column 'Potencia': is missing",
        "'Señales', row 2, column 'Señal': unknown signal 'p_limt'",
        "'Señales', row 3, column 'Tipo': is missing",
        "9 mistakes",
    ]
    for line, part in zip(str(caught.value).splitlines(), expected, strict=True):
        assert part in line


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("a,b\n1,2\n", "found no header row"),
        ("plant,power\n", "no rows under the header"),
        (ONE + ",6,h,x\n", "row 3, column 'plant': is empty"),
        (ONE.replace(",", ";").replace("5", "1.234"), "may mark decimals or thousands"),
        ("plant,power,host,profile,port\nA,5,h,generic-modbus,5.020\n", "whole number"),
        ("plant,power,signal\nA,5,p\nA,6,q\n", "row 3, column 'power': '6' differs from '5'"),
        ("signal,address,type\np,1,float\n", "needs its plant or its profile"),
        ("plant,power,profile\nA,5,generic-modbus\n", "give either host or serial"),
        ("plant,power,host\nA,5,h\n", "column 'Profile': is missing"),
        ("plant,power,profile,serial\nA,5,generic-modbus,{devise: a}\n", "mean 'device'"),
    ],
)
def test_lists_that_cannot_be_used(tmp_path, text, said):
    with pytest.raises(InputError) as caught:
        import_entries([listed(tmp_path, text)])
    assert said in str(caught.value)


def test_merging_only_adds_lines_and_a_second_time_adds_none(tmp_path):
    once, site = merged(tmp_path, example_text(), EXAMPLE.read_text(encoding="utf-8"))
    lines = iter(once.splitlines())
    assert all(line in lines for line in example_text().splitlines())
    assert site.plants_by_name["PV-CAÑADA"].base_address == 1500
    assert merged(tmp_path, once, EXAMPLE.read_text(encoding="utf-8"))[0] == once


OLD = "{name: A, max_power_mw: 1, base_address: 100, modbus: {host: a, profile: generic-modbus}}"


@pytest.mark.parametrize(
    "text",
    [
        BARE + "# note",
        BARE + "plants:  # note\nconsole: {}\n",
        BARE + "plants: []  # note\n",
        BARE + f"plants:\n- {OLD}  # note\n\n# the end\n",
        BARE + f"plants: [\n  {OLD},  # note\n]\n",
        "---\n" + BARE + f"plants: &all\n    -   {OLD}\n# note\n...\n",
        '{"name": "ñ😀", "centres": [{"name": "C", "iec104": {}}], "plants": []}  # note',
    ],
)
def test_merging_into_any_layout(tmp_path, text):
    after, site = merged(tmp_path, text, ONE)
    assert site.plants[-1].name == "NEW"
    assert "# note" in after


CHANGE = "plant;power;port;timeout_s;CUPS\nPV-HELLIN;13,5;5021;2;\n"


def test_a_change_needs_update_and_touches_only_its_value(tmp_path):
    with pytest.raises(InputError, match=r"(?s)column 'power'.*12.0 becomes 13.5.*--update"):
        merged(tmp_path, example_text(), CHANGE)
    assert (tmp_path / "site.yaml").read_text(encoding="utf-8") == example_text()
    assert merged(tmp_path, example_text(), CHANGE, update=True)[0] == example_with(
        ("max_power_mw: 12", "max_power_mw: 13.5"), ("logger}", "logger, timeout_s: 2}")
    )


def test_a_plant_joins_a_unit_of_the_site(tmp_path):
    text = "plant,power,host,profile,services,UP\nF3,5,h,load,srad,UP-ACERO\n"
    _, site = merged(tmp_path, example_text(), text, update=True)
    assert site.programming_units[0].plants == ("FURNACE-1", "FURNACE-2", "F3")


def test_an_anchor_that_others_use_is_never_changed(tmp_path):
    text = BARE + f"plants:\n  - &a {OLD}\n  - <<: *a\n    name: B\n    base_address: 200\n"
    text += "    modbus: {host: b, profile: generic-modbus}\n"
    _, site = merged(tmp_path, text, "plant,power\nB,2\n", update=True)
    assert [plant.max_power_mw for plant in site.plants] == [1, 2]
    with pytest.raises(InputError, match="by hand"):
        merged(tmp_path, text, "plant,power\nA,2\n", update=True)


def test_a_clash_with_the_site_names_both_places(tmp_path):
    text = "plant,power,host,profile,base address\nNEW,5,h,load,1000\n"
    with pytest.raises(InputError, match=r"column 'base address'.*PV-ALMANSA.*site.yaml:\d+"):
        merged(tmp_path, example_text(), text)


def test_the_site_keeps_its_encoding_line_ends_mode_and_link(tmp_path):
    real, link = tmp_path / "real.yaml", tmp_path / "site.yaml"
    before = (BARE + "# año\n").replace("\n", "\r\n").encode("cp1252")
    real.write_bytes(before)
    real.chmod(0o640)
    link.symlink_to(real)
    save(import_into([listed(tmp_path, ONE)], link, update=False).saved, link)
    after = real.read_bytes()
    assert b"NEW\r\n" in after and b"# a\xf1o\r\n" in after
    assert link.is_symlink() and real.stat().st_mode & 0o777 == 0o640


def test_makers_words(tmp_path):
    text = (
        "Planta;Potencia;Tensión;Servicios;IP;Teléfono;Señal;Tabla;Dirección;Tipo;Word order\n"
        "A;5;20;SRAP y control de tensión;127.000.000.010:1502;+34 600 000 000;P;3x;0;I32;CDAB\n"
        ";;;;;;Límite de potencia;FC03;0;U16;\n;;;;;;Consigna de tensión;4x;2;FLOAT;\n"
        "B;5;;;127.0.0.2;;p;;1;M_ME_NC_1;\n;;;;;;SRAP rápida;;2;C_DC_NA_1;\n"
    )
    site = imported(tmp_path, listed(tmp_path, text))
    plant = site.plants[0]
    assert (plant.link.place, plant.services) == ("127.0.0.10:1502", ("srap", "voltage"))
    assert plant.telephone == "+34 600 000 000"
    assert [(name, s.table, s.type, s.word_order) for name, s in site.profiles["A"].items()] == [
        ("p", "input", "int32", "little"),
        ("p_limit", "holding", "uint16", "big"),
        ("u_setpoint", "holding", "float32", "big"),
    ]
    assert {n: s.type for n, s in site.profiles["B"].items()} == {
        "p": "float",
        "srap_fast": "double",
    }


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            ONE.replace("5", "49900"),
            "49,900 MW is more than any plant; if that is in kW, write 49.9",
        ),
        (ONE.replace(",h,", ",127100100101,"), "column 'host': '127100100101' is a number"),
        (ONE.replace("NEW", "#REF!"), "column 'plant': #REF! is a spreadsheet's error"),
        ("profile,signal,table,address,type\nx,p,4x,40001,U16\n", "may mean 0 on the wire"),
    ],
)
def test_what_a_spreadsheet_or_a_manual_got_wrong(tmp_path, text, said):
    with pytest.raises(InputError) as caught:
        import_entries([listed(tmp_path, text)])
    assert said in str(caught.value)


def test_a_mistake_that_repeats_is_told_once_under_its_heading(tmp_path):
    rows = "".join(f"P{n};{n + 1}x;127.0.0.{n + 1}\n" for n in range(40))
    with pytest.raises(InputError) as caught:
        import_entries([listed(tmp_path, f"Planta;Potencia instalada;IP\n{rows}")])
    assert [line.partition("row 2, ")[2] for line in str(caught.value).splitlines()[:-1]] == [
        "column 'Potencia instalada': '1x' is not a number (likewise in rows 3-41)",
        "column 'Perfil': is missing (the same in rows 3-41)",
    ]


@pytest.mark.parametrize(
    ("headers", "cells", "meant"),
    [
        ("Dirección (hex);Multiplicador", "0100;0,1", (256, 0.1)),
        ("Registro (base 1);Factor (divisor)", "100;10", (99, 0.1)),
    ],
)
def test_what_a_header_says_of_addresses_and_scales(tmp_path, headers, cells, meant):
    text = f"Perfil;Señal;Tabla;Tipo;{headers}\nppc;p;4x;I32;{cells}\n"
    signal = imported(tmp_path, listed(tmp_path, text)).profiles["ppc"]["p"]
    assert (signal.address, signal.scale) == meant


def test_a_column_for_each_service(tmp_path):
    text = "Planta;Potencia;IP;Perfil;SRAP;SRAD;Limitación\nA;5;h;generic-modbus;Sí;No;{}\n"
    (plant,) = imported(tmp_path, listed(tmp_path, text.format("X"))).plants
    assert plant.services == ("srap", "limit")
    with pytest.raises(InputError, match=r"row 2.*'quizá' under 'Limitación' is neither"):
        imported(tmp_path, listed(tmp_path, text.format("quizá")))


def test_a_short_host_loads_but_a_zero_or_a_mask_is_refused(tmp_path):
    site = imported(tmp_path, listed(tmp_path, ONE.replace(",h,", ",127.1,")))
    assert site.plants[0].link.host == "127.1"
    for host in ("0", "255.255.255.0"):
        with pytest.raises(InputError, match="is no plant's address"):
            imported(tmp_path, listed(tmp_path, ONE.replace(",h,", f",{host},")))
