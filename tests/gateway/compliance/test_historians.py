import zipfile

import numpy as np
import pytest

from ccgd.errors import InputError
from ccgd.gateway.compliance.limits import check_limits
from ccgd.gateway.compliance.sample_file import Wanted, read_samples
from ccgd.gateway.compliance.signals import known
from ccgd.tables import Options
from tests.support.checks import at, site_with

RATINGS = {"MW": 50, "Mvar": 50, "kV": 220}
WANTED = Wanted(("p",), ("u", "p_limit", "programme"), "PV-1", RATINGS)
CUPS = "ES0021000000000001RK0F"


@pytest.fixture
def read(tmp_path):
    def read(*files, wanted=WANTED, **options):
        paths = [tmp_path / f"{number}.csv" for number in range(len(files))]
        for path, text in zip(paths, files, strict=True):
            path.write_text(text.replace("@", "2026-02-10 "))
        return read_samples(paths, wanted, options=Options(**options))

    return read


def values(record, name, *times):
    times = times or ("10:00", "10:05")
    return list(map(known, record[name].at(np.array([at(time) for time in times]))))


def test_a_row_for_each_tag_with_its_own_unit_quality_and_times(read):
    record = read(
        "Tag;Timestamp;Value;Unit;Quality\nPV-1.P;@10:00;30000;kW;Good, non-specific\n"
        "PV-1.P;@10:05;31000;kW;Bad, sensor failure\nPV-1.P;@10:10;32000;kW;216\n"
        "AI7;@10:01;1.02;pu;Good\nLímite;@08:00;40;MW;Good\nDoor;@10:00;3 open;;Good",
        columns=(("u", "AI7"),),
    )
    assert values(record, "p", "10:00", "10:05", "10:10") == [30, None, 32]
    assert values(record, "u") == [None, pytest.approx(224.4)]
    assert values(record, "p_limit", "10:14") == [40]
    assert record.start_us == at("10:00")


def test_files_are_joined_side_by_side_and_end_to_end(read):
    record = read("time;p\n@10:05;2\n@10:10;3", "time;u\n@10:00;220", "time;p\n@10:00;1\n@10:05;2")
    assert values(record, "p", "10:00", "10:05", "10:14", "10:15") == [1, 2, 3, None]
    assert values(record, "u") == [220, None]
    with pytest.raises(InputError, match=r"1.csv, row 2.*0.csv, row 3.* another value"):
        read("time;p\n@10:00;1\n@10:05;2", "time;p\n@10:05;3")


@pytest.mark.parametrize(
    "cell", ["I/O Timeout", "[-11059] No Good Data", "#¡VALOR!", "-999", "32767", "3.4E+38", "90"]
)
def test_states_codes_and_a_stray_reading_are_bad_and_told(read, cell):
    record = read(f"time;p\n@10:00;{cell}\n@10:05;2\n@10:10;2")
    assert values(record, "p") == [None, 2]
    assert [note.values["count"] for note in record.notes] == [1]


def test_a_code_is_told_from_a_reading_in_kw(read):
    assert values(read("time;P (kW)\n@10:00;999\n@10:05;-999\n@10:10;9000"), "p") == [0.999, None]
    load = read("time;P (kW)\n@10:00;-999\n@10:05;-1200")
    assert values(load, "p") == [-0.999, -1.2]


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("time;p;u\n@10:00;30;1.02", "column 'u': 1.02 kV cannot be.*per unit"),
        ("time;p;u\n@10:00;30;224000", "224000 kV cannot be"),
        ("time;p;p_limit\n@10:00;30;20000", "column 'p_limit': 20000 MW cannot be"),
        ("time;p;programa\n@10:00;30;16000", "16000 MW cannot be"),
        ("time;p\n@10:00;300\n@10:05;400", "300 MW cannot be"),
        ("time;P (kW)\n@10:00;30.5", "look like MW and not kW"),
        ("time;p\n@10:00;1\n01/01/1970;1\n@10:05;1", "row 3, column 'time': this is over 5 years"),
        ("Tag;time;Value\nAI1;@10:00;1", "--column p=TAG. The tags are 'AI1'"),
        ("Tag;time;Value\nPower;@10:00;1\nPotencia;@10:00;1", "both the tags"),
    ],
)
def test_a_column_that_cannot_be_this_plants(read, text, told):
    with pytest.raises(InputError, match=told):
        read(text)


@pytest.mark.parametrize(
    ("limit", "verdict"),
    [("#N/D", "not_shown"), ("Bad Input", "not_shown"), ("-999", "not_shown"), ("", "pass"),
     ("Sin límite", "pass"), ("9999", "pass"), ("20", "breach")],
)  # fmt: skip
def test_a_limit_that_was_lost_is_not_the_absence_of_one(read, limit, verdict):
    site = site_with({})
    rows = [f"@10:{m:02};30;{40 if m < 30 else limit}\n" for m in range(0, 60, 5)]
    record = read("time;p;límite\n" + "".join(rows))
    assert check_limits(site.plants[0], site.rules.limits, record).verdict == verdict


def test_a_file_of_limits_that_ends_early_shows_nothing_of_the_rest(read):
    site = site_with({})
    powers = "time;p\n" + "".join(f"@10:{m:02};30\n" for m in range(0, 60, 5))
    record = read(powers, "time;p_limit\n@10:00;40\n@10:05;40")
    assert check_limits(site.plants[0], site.rules.limits, record).totals["missing_s"] == 3000


@pytest.mark.parametrize(
    "curve",
    [
        f"CUPS;Fecha;Hora;AE_kWh\n{CUPS};10/02/2026;11;15000\n{CUPS};10/02/2026;12;9000",
        f"cups;fecha;hora;consumo_kWh\n{CUPS};2026/02/10;11:00;15000\n{CUPS};2026/02/10;12:00;9000",
        f"{CUPS};2026/02/10 11:00;0;15000000;;;;;;1;0;F;\n"
        f"{CUPS};2026/02/10 12:00;0;9000000;;;;;;1;0;F;",
    ],
)  # fmt: skip
def test_a_meters_curve_gives_each_hours_mean_power(read, curve):
    record = read(curve, wanted=Wanted(("p",), (), "UP", RATINGS, demand=True, cups=[CUPS[:20]]))
    assert values(record, "p", "09:59", "10:00", "11:59") == [None, -15, -9]


def test_energy_by_the_quarter_is_turned_into_power(read):
    assert values(read("time;p;Programa (MWh)\n@10:00;9;4\n@10:15;9;5"), "programme") == [16, 16]


@pytest.mark.parametrize("header", ["Estado", "P Status", "OPC Quality", "P (MW) Quality"])
def test_a_column_of_good_and_bad_under_any_header(read, header):
    record = read(f"time;P (MW);{header}\n@10:00;30;Good\n@10:05;31;Bad")
    assert values(record, "p") == [30, None]


def test_a_quality_marks_only_its_own_column(read):
    record = read("time;p;Estado;u;Status;Temp;Temp quality\n@10:00;30;Bad;220;Good;9;Bad")
    assert values(record, "p", "10:00") + values(record, "u", "10:00") == [None, 220]
    assert values(read("time;p;Estado\n@10:00;30;OK\n@10:05;31;Error"), "p") == [30, 31]


@pytest.mark.parametrize("cells", ["-1;Good", "80;Bad"])
def test_a_limit_that_is_a_marker_or_of_bad_quality_is_not_known(read, cells):
    record = read(f"time;p;límite;Calidad límite\n@10:00;30;40;Good\n@10:05;30;{cells}")
    assert values(record, "p_limit") == [40, None]
    assert values(record, "p_limit_not_known") == [None, 1]


def test_a_limit_far_above_the_rating_is_remarked_on(read):
    assert "large_limit" in [note.code for note in read("time;p;límite\n@10:00;30;800").notes]


def test_no_row_of_a_plant_is_dropped_for_how_its_name_is_written(read):
    text = "planta;time;p\nPV-1;@10:00;1\n{};@10:05;2\nPV-2;@10:00;3"
    assert values(read(text.format("pv-1")), "p") == [1, 2]
    for each in (text.format(""), "tag;time;value\np;@10:00;1\n;@10:05;2"):
        with pytest.raises(InputError, match=r"row 3, column .*fill the names down"):
            read(each)


def test_a_curve_s_bare_consumo_is_in_kwh(read):
    text = f"CUPS;Fecha;Hora;Consumo;Metodo_obtencion\n{CUPS};10/02/2026;11;15;R"
    record = read(text, wanted=Wanted(("p",), (), "PV-1", RATINGS, demand=True))
    assert values(record, "p", "10:00") == [-0.015]


def test_each_value_with_a_calidad_beside_it_in_an_archive_with_a_pdf(tmp_path):
    rows = "2026-02-10 10:00;30;Good;220;Bad\n2026-02-10 10:05;31;Bad;221;Good"
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.csv", f"time;p;Calidad;u;Calidad\n{rows}")
        archive.writestr("Léeme.PDF", b"%PDF-1.4\0")
    record = read_samples(tmp_path / "a.zip", WANTED)
    assert (values(record, "p"), values(record, "u")) == ([30, None], [None, 221])
