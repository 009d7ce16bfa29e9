from datetime import UTC, datetime, timedelta

import pytest

from ccgd.errors import InputError
from ccgd.tables import MADRID, Column, Kind, Options, from_us
from tests.support.tables import read_arrays

COLUMNS = [Column("time", Kind.TIME, ("fecha",), stamps="start"), Column("p", Kind.NUMBER)]
USUAL, SHORT, LONG = "2026-02-17", "2026-03-29", "2026-10-25"
HOURS = {USUAL: 24, SHORT: 23, LONG: 25}


def starts(day, minutes=60):
    first = datetime.fromisoformat(day).replace(tzinfo=MADRID).astimezone(UTC)
    return [first + timedelta(minutes=n) for n in range(0, HOURS[day] * 60, minutes)]


def table(day, cells, header="Hora"):
    return f"Fecha;{header};p\n" + "".join(f"{day};{cell};1\n" for cell in cells)


@pytest.mark.parametrize("day", HOURS)
def test_periods_numbered_from_midnight(read, day):
    hours = range(1, HOURS[day] + 1)
    for cells in (
        hours,
        [f"H{n:02}" for n in hours],
        [f"{n:02}:00" for n in hours if day != SHORT],
    ):
        if cells:
            assert read(table(day, cells), COLUMNS)["time"] == starts(day)
    for header, cells in {
        "Periodo": range(1, 4 * HOURS[day] + 1),
        "Hora": [f"H{n}Q{q}" for n in hours for q in (1, 2, 3, 4)],
        "Hora;Cuarto": [f"{n};{q}" for n in hours for q in (1, 2, 3, 4)],
    }.items():
        assert read(table(day, cells, header), COLUMNS)["time"] == starts(day, 15)


@pytest.mark.parametrize("form", ["{}", "{:02}:00"])
@pytest.mark.parametrize(
    ("day", "first"),
    [
        (SHORT, [1, 2]),
        (SHORT, [1, 3]),
        (LONG, [1, 2, 2, 3]),
        (LONG, [1, 2, 3, 3]),
        (USUAL, [1, 2, 3]),
    ],
)
def test_hours_that_end_by_the_clock(read, day, first, form):
    cells = map(form.format, [*first, *range(4, 25)])
    assert read(table(day, cells), COLUMNS)["time"] == starts(day)


@pytest.mark.parametrize(
    "form", ["{}", "{:02}:00", "{}00", "{:02}0000", "{0:02}:00-{1:02}:00", "{0}:00 - {1}:00"]
)
def test_hours_from_their_start(read, form):
    cells = [form.format(hour, hour + 1) for hour in range(24)]
    assert read(table(USUAL, cells), COLUMNS)["time"] == starts(USUAL)


def test_the_end_is_told_by_the_day_the_header_or_the_user(read):
    def first_hour(text, **options):
        return read(text, COLUMNS, options=Options(**options))["time"][0].astimezone(MADRID).hour

    day = table(USUAL, (f"{hour}:00" for hour in range(1, 24))) + "2026-02-18;00:00;1"
    assert (first_hour(day), first_hour(day, stamps="start")) == (0, 1)
    part = table(USUAL, ["10:00", "11:00"])
    assert (first_hour(part), first_hour(part, stamps="end")) == (10, 9)
    assert first_hour(part.replace("Hora", "Hour ending")) == 9


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (table(USUAL, range(1, 26)), "row 26.*periods 1 to 24, and no 25"),
        (table(LONG, range(1, 25)), "has 25 hours"),
        (table(USUAL, [10, 11], "Periodo"), "hours or quarters"),
        (table(USUAL, [1000, 1075]), "row 3.*neither a time of day"),
    ],
)
def test_numbers_that_cannot_be_placed(read, text, told):
    with pytest.raises(InputError, match=told):
        read(text, COLUMNS)


def test_compact_times_and_a_column_of_milliseconds(read):
    cells = ["2026021710", "202602171000", "20260217100000", "20260217100000000", "20260217-1000"]
    text = "time;ms;p\n" + "".join(f"{cell};37;1\n" for cell in cells)
    assert set(read(text, COLUMNS)["time"]) == {datetime(2026, 2, 17, 9, 0, 0, 37_000, UTC)}


def test_dates_that_excel_swapped(tmp_path):
    def days(*cells):
        (tmp_path / "a.csv").write_text("time;p\n" + "".join(f"{cell} 12:00;1\n" for cell in cells))
        times_us = read_arrays(tmp_path / "a.csv", COLUMNS).times_us["time"].tolist()
        return [f"{from_us(us):%d/%m}" for us in times_us]

    assert days("2026-11-02", "2026-12-02", "13/02/2026") == ["11/02", "12/02", "13/02"]
    assert days("2026-02-11", "13/02/2026") == ["11/02", "13/02"]
    with pytest.raises(InputError, match="a month apart"):
        days("2026-03-02", "2026-04-02", "2026-05-02")


def test_a_series_may_end_with_its_totals(read):
    text = table(USUAL, [f"{hour}.0" for hour in range(1, 25)]) + "Total (kWh):;;24\nMedia;;1\n"
    assert read(text, COLUMNS)["time"] == starts(USUAL)
