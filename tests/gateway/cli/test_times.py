import pytest

from ccgd.errors import InputError
from ccgd.gateway.cli.times import parse_period, parse_time
from ccgd.tables.times import iso


@pytest.mark.parametrize(
    ("text", "utc"),
    [
        ("2026-03-31T10:00:00.000001+00:00", "2026-03-31T10:00:00.000001"),
        ("2026-03-31 12:00", "2026-03-31T10:00:00.000000"),
        ("01/02/2026", "2026-01-31T23:00:00.000000"),
        ("25/10/2026 02:30+01:00", "2026-10-25T01:30:00.000000"),
    ],
)
def test_times_are_day_first_and_madrids(text, utc):
    assert iso(parse_time(text)) == f"{utc}+00:00"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("soon", "not a date"),
        ("03/31/2026", "no day"),
        ("29/03/2026 02:30", "does not exist"),
        ("25/10/2026 02:30", "twice"),
    ],
)
def test_a_time_in_doubt_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_time(text)


def test_a_period_must_not_be_empty():
    assert parse_period(None, None) == (None, None)
    with pytest.raises(InputError, match="start of that day"):
        parse_period("31/03/2026", "31/03/2026")
