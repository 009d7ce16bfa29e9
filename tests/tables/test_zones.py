from datetime import UTC, datetime

import pytest

from ccgd.errors import InputError
from ccgd.tables import Column, Kind, Options
from ccgd.tables.zones import parse_zone

COLUMNS = [Column("time", Kind.TIME, ("fecha", "timestamp")), Column("p", Kind.NUMBER, unit="MW")]
ROW = "2026-07-14 12:00;1\n"


def offset_h(read, text, **options):
    (time,) = read(text, COLUMNS, options=Options(**options))["time"]
    return (datetime(2026, 7, 14, 12, tzinfo=UTC) - time).total_seconds() / 3600


@pytest.mark.parametrize(
    ("header", "hours"),
    [
        *((name, 0) for name in ("Timestamp (UTC+00:00)", "Fecha (hora UTC)", "UTC time", "UTC")),
        *((name, 0) for name in ("TimestampUTC", "time_utc", "Fecha [GMT]", "time (Z)", "time_z")),
        *((name, 1) for name in ("Fecha UTC+1", "time (GMT +01:00)", "time (+0100)")),
        *((name, 1) for name in ("Fecha (Atlantic/Canary)", "Fecha (hora canaria)")),
        *((name, 1) for name in ("Fecha (horario de invierno)", "time (CET, UTC+1)")),
        *((name, 2) for name in ("Fecha (hora local)", "time (CET/CEST)", "time (dd-mm-yyyy)")),
        ("time (UTC−05:30)", -5.5),
        ("time (America/New_York)", -4),
    ],
)
def test_a_zone_in_the_header(read, header, hours):
    assert offset_h(read, f"{header};p\n{ROW}") == hours


@pytest.mark.parametrize(
    ("title", "hours"),
    [
        ("# Time zone: UTC", 0),
        ("Zona horaria;+01:00", 1),
        ("UTC offset: 3", 3),
        ("Todas las horas en GMT+1", 1),
        ("Time zone: (UTC+01:00) Brussels, Copenhagen, Madrid, Paris", 2),
        ("Time zone: GMT Standard Time", 1),
        ("Parque Canarias 2", 2),
        ("Generated 2026-07-15 08:00:00 UTC", 2),
        ("Exported 2026-07-15 08:00 by Ana, times in UTC", 0),
    ],
)
def test_a_zone_in_the_titles(read, title, hours):
    assert offset_h(read, f"Informe\n{title}\n\ntime;p\n{ROW}") == hours


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        (f"time;p\nUTC;MW\n{ROW}", 0),
        (f"time;p\n(UTC+1);\n{ROW}", 1),
        ("Fecha (UTC);Hora (hh:mm);p\n14/07/2026;12:00;1", 0),
        ("Fecha;Hora UTC;p\n14/07/2026;12:00;1", 0),
        ("Fecha;;p\n14/07/2026 12:00;UTC;1", 0),
        ("Fecha;Huso;p\n14/07/2026 12:00;+3;1", 3),
        ("Fecha;INV / VER;p\n14/07/2026 12:00;0;1", 1),
        ("time (local);time (UTC);p\n2026-07-14 14:00;2026-07-14 12:00;1", 0),
    ],
)
def test_a_zone_under_or_beside_the_times(read, text, hours):
    assert offset_h(read, text) == hours


def test_the_users_zone_serves_where_the_file_gives_none_that_is_clear(read):
    assert offset_h(read, f"time;p\n{ROW}", zone=parse_zone("-3")) == -3
    assert offset_h(read, f"time (UTC);p\n{ROW}", zone=parse_zone("-3")) == 0
    for unclear in ("time (EST);p\n", "Time zone: plant\ntime;p\n", "UTC\nCET\ntime;p\n"):
        assert offset_h(read, unclear + ROW, zone=UTC) == 0
        with pytest.raises(InputError, match="give --time-zone"):
            offset_h(read, unclear + ROW)
