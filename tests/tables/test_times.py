from datetime import UTC, datetime, timedelta

import pytest

from ccgd.errors import InputError
from ccgd.tables import MADRID, Column, Kind, Options
from tests.support.tables import read_arrays

COLUMNS = [Column("time", Kind.TIME), Column("p", Kind.NUMBER)]


def table(*cells):
    return "time;p\n" + "".join(f"{cell};1\n" for cell in cells)


def test_one_instant_in_many_spellings(read):
    cells = [
        *("2026-07-14T15:05:00+02:00", "2026-07-14 13:05Z", "2026-07-14 08:05:00-0500"),
        *("2026-07-14 15:05:00 CEST", "2026/7/14 15:05", "14/07/2026 15:05:00", "14.07.26 15.05"),
        *("14-jul-2026 15:05", "14 de julio de 2026 15:05 h", "Jul 14, 2026 3:05 PM"),
        *("14/07/2026 3:05:00 p. m.", "20260714T150500", "1784034300", "1784034300000"),
        "46217,628472222",
    ]
    assert set(read(table(*cells), COLUMNS)["time"]) == {datetime(2026, 7, 14, 13, 5, tzinfo=UTC)}


def test_fractions_are_kept_to_the_microsecond(read):
    cells = [f"2026-07-14 10:00:00{end}Z" for end in (",5", ".000001", ":123", ".123456789")]
    times = read(table(*cells), COLUMNS)["time"]
    assert [time.microsecond for time in times] == [500_000, 1, 123_000, 123_456]


def test_the_ends_of_a_day(read):
    cells = ["13/07/2026 24:00", "14/07/2026", "14/07/2026 12:00 AM"]
    assert set(read(table(*cells), COLUMNS)["time"]) == {datetime(2026, 7, 14, tzinfo=MADRID)}


def test_days_come_first_unless_the_file_or_the_user_says_otherwise(read):
    def month(*cells, **options):
        return read(table(*cells), COLUMNS, **options)["time"][0].month

    assert month("01/02/2026 10:00") == 2
    assert month("01/02/2026 10:00", "01/13/2026 10:00") == 1
    assert month("01/02/2026 10:00", options=Options(dates="month-first")) == 1
    with pytest.raises(InputError, match="may be day first or month first"):
        month("01/02/2026 10:00 AM")
    with pytest.raises(InputError, match=r"row 3.*no day 1 of month 13"):
        month("13/01/2026 10:00", "01/13/2026 10:00")


def test_samples_that_would_leap_by_months_are_refused(tmp_path):
    (tmp_path / "us.csv").write_text(table("03/04/2026 23:55", "03/05/2026 00:00"))
    with pytest.raises(InputError, match="03/04/2026 and 03/05/2026 may be"):
        read_arrays(tmp_path / "us.csv", COLUMNS)


@pytest.mark.parametrize("order", [1, -1], ids=["oldest first", "newest first"])
@pytest.mark.parametrize("step_min", [5, 60])
@pytest.mark.parametrize("day", [(2026, 3, 28), (2026, 10, 24)])
def test_both_changes_of_clock_are_resolved_by_row_order(read, day, step_min, order):
    start = datetime(*day, 22, tzinfo=UTC)
    times = [start + timedelta(minutes=minutes) for minutes in range(0, 360, step_min)][::order]
    cells = [f"{time.astimezone(MADRID):%d/%m/%Y %H:%M}" for time in times]
    assert read(table(*cells), COLUMNS)["time"] == times


@pytest.mark.parametrize(
    ("cell", "told"),
    [
        ("25/10/2026 02:30", "2026-10-25 02:30:00 is in the repeated hour"),
        ("29/03/2026 02:30", "2026-03-29 02:30:00 does not exist in Madrid"),
        ("2026-02-30 10:00", "no day 30 of month 2"),
        ("2026-02-20 25:00", "is not a date and time"),
        ("2026-02-20 10:61", "is not a date and time"),
        ("1899-12-30 10:00", "the year 1899"),
        ("10:00", "is not a date and time"),
    ],
)
def test_a_time_that_cannot_be_placed_is_refused_by_name(read, cell, told):
    with pytest.raises(InputError, match=f"row 3, column 'time': .*{told}"):
        read(table("2026-01-20 10:00", cell), COLUMNS)
