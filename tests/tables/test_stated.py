"""What a file says of its own times and units, wherever it says it."""

from dataclasses import replace

import pytest

from ccgd.errors import InputError
from ccgd.tables import Column, Kind, Options, read_table
from ccgd.tables.zones import parse_zone
from tests.support.tables import read_arrays

TIME = Column("time", Kind.TIME, ("fecha",), stamps="start")
COLUMNS = [TIME, Column("p", Kind.NUMBER, unit="MW")]
NOON = "2026-07-14 12:00"


def utc(read, text, **options):
    times = read(text, COLUMNS, options=Options(**options))["time"]
    return [f"{time:%m-%d %H:%M}" for time in times]


@pytest.mark.parametrize(
    ("text", "hour"),
    [
        *((f"{title}\nFecha;p\n{NOON};1", 12) for title in ("Horas en U.T.C.", "Offset: +00:00")),
        (f"Desfase horario: +1\nFecha;p\n{NOON};1", 11),
        (f"Time zone: UTC+1\nDST: yes\nFecha;p\n{NOON};1", 10),
        (f"Zona horaria: GMT+1 (con cambio de hora)\nFecha;p\n{NOON};1", 10),
        (f"Zona horaria: GMT+1 (sin cambio de hora)\nFecha;p\n{NOON};1", 11),
        (f"Horas UTC+1/UTC+2\nFecha;p\n{NOON};1", 10),
        (f"Planta solar Loma\nFecha;p\n{NOON};1", 10),
        (f"Fecha (T.U.);p\n{NOON};1", 12),
        (f"Fecha (horario invierno);p\n{NOON};1", 11),
        (f"Fecha;p;(horas en UTC)\n{NOON};1", 12),
        (f"Fecha;p;Offset\n{NOON};1;+00:00", 12),
        (f"Fecha;Desfase UTC;p\n{NOON};0;1", 12),
        (f"Fecha;UTC offset (min);p\n{NOON};60;1", 11),
        (f"Fecha (UTC);DST;p\n{NOON};1;1", 12),
        (f"Fecha (hora canaria);INV / VER;p\n{NOON};1;1", 11),
        (f"Fecha;p\n{NOON};1\n\nGenerado por el SCADA el 15/07/2026", 10),
        ("Fecha (mm/dd/yyyy);p\n07/14/2026 12:00;1", 10),
        ("Fecha (mm/dd/yyyy);p\n14/07/2026 12:00;1", 10),
        ("Fecha (aa-mm-dd);p\n26-07-14 12:00;1", 10),
        ("Fecha;Hora;p\n14/07/2026 0:00:00;12:00;1", 10),
        ("Fecha;Hora;p\n14/07/2026 0:00;13;1", 10),
        ("Fecha;Hora;p\n14/07/2026;12-13;1", 10),
        ("Año;Mes;Día;Hora;p\n2026;7;14;13;1", 10),
        ("Año;Mes;Día;Hora;p\n2026;julio;14;12:00;1", 10),
        ("Fecha;p (MWn)\nmartes, 14 de julio de 2026 12:00;1", 10),
        ("Fecha;Hora;Minuto;p\n14/07/2026;12;0;1", 10),
    ],
)
def test_noon_as_each_file_puts_it(read, text, hour):
    assert utc(read, text) == [f"07-14 {hour}:00"]


@pytest.mark.parametrize(
    "text",
    [
        *(f"{title}\nFecha;p\n{NOON};1" for title in ("Times are in EST", "Hora solar")),
        f"From 2026-07-14T00:00:00Z\nFecha;p\n{NOON};1",
        f"Fecha (local standard time);p\n{NOON};1",
        f"Fecha;p\n{NOON};1\nHoras en UTC",
        f"Fecha;p\n{NOON};1\nTotal (horas UTC);1",
    ],
)
def test_a_zone_that_is_only_hinted_at_must_be_given(read, text):
    with pytest.raises(InputError, match=r"row \d.*--time-zone"):
        utc(read, text)
    assert utc(read, text, zone=parse_zone("UTC")) == ["07-14 12:00"]


def test_a_title_in_utc_over_a_local_header_is_refused_in_spanish_too(read):
    with pytest.raises(InputError) as refused:
        utc(read, f"Horas en UTC\nFecha (hora local);p\n{NOON};1")
    assert "la cabecera dice hora local" in refused.value.say("es")


@pytest.mark.parametrize(
    "top", ["Fecha (MM/DD/YYYY);p", "Fecha;p\nmm/dd/yyyy hh:mm;MW", "Format: M/d/yyyy\nFecha;p"]
)
def test_the_order_of_dates_that_a_file_states(read, top):
    assert utc(read, f"{top}\n06/07/2026 12:00;1") == ["06-07 10:00"]


def test_samples_a_year_apart_each_day_are_refused(tmp_path):
    (path := tmp_path / "a.csv").write_text("Fecha;p\n26-07-14 12:00;1\n26-07-15 12:00;1")
    with pytest.raises(InputError, match="if the year comes first"):
        read_arrays(path, COLUMNS)


@pytest.mark.parametrize("last", ["00:00", "23:59"])
def test_a_day_whose_last_hour_is_not_written_as_24(read, last):
    clocks = [*(f"{hour:02}:00" for hour in range(1, 24)), last]
    times = utc(read, "Fecha;Hora;p\n" + "".join(f"14/07/2026;{c};1\n" for c in clocks))
    assert (times[0], times[-1]) == ("07-13 22:00", "07-14 21:00")


def test_an_export_that_merely_stops_at_23_59_is_not_moved(read):
    rows = "".join(f"14/07/2026 {clock};1\n" for clock in ("22:00", "23:00", "23:59:59"))
    assert utc(read, f"Fecha;p\n{rows}") == ["07-14 20:00", "07-14 21:00", "07-14 21:59"]


def test_a_start_and_an_end_share_their_zone_and_their_order_of_dates(tmp_path):
    (path := tmp_path / "a.csv").write_text("start (UTC);end\n06/05/2026 10:00;06/13/2026 10:00")
    (row,) = read_table(path, [replace(TIME, name=n, stamps=None) for n in ("start", "end")]).rows
    assert [f"{row[name]:%m-%d %H}" for name in ("start", "end")] == ["06-05 10", "06-13 10"]


@pytest.mark.parametrize(("header", "p"), [("p", 0.5), ("p (MW)", 500)])
def test_a_unit_in_the_title_yields_to_the_column_s_own(read, header, p):
    assert read(f"Valores en kW\nFecha;{header}\n{NOON};500", COLUMNS)["p"] == [p]


def test_an_hour_25_that_stands_where_the_clock_went_back(read):
    rows = "".join(f"25/10/2026;{hour};1\n" for hour in (1, 2, 3, 25, *range(4, 25)))
    times = utc(read, f"Fecha;Hora;p\n{rows}")
    assert times == sorted(set(times))
    assert (times[3], times[-1]) == ("10-25 01:00", "10-25 22:00")
