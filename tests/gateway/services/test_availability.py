import pytest
from pydantic import ValidationError

from ccgd.gateway.services import availability
from ccgd.gateway.site.srad import SradRules, SradSettings
from tests.support.checks import at

RULES = SradRules()


def unit(**keys):
    return SradSettings.model_validate({"assigned_mw": 12, **keys})


@pytest.mark.parametrize(
    ("day", "peak"),
    [
        *((day, 1) for day in ("01-07", "02-10", "07-01", "12-01")),
        *((day, 2) for day in ("03-02", "11-02")),
        *((day, 3) for day in ("06-01", "08-03", "09-01")),
        *((day, 4) for day in ("04-03", "05-04", "10-01")),  # Good Friday has no fixed date
    ],
)
def test_the_periods_of_a_working_day(day, peak):
    periods = [availability.tariff_period(at(f"2026-{day} {h:02}:30"), RULES) for h in range(24)]
    high, low = [peak], [peak + 1]
    assert periods == [6] * 8 + low + high * 5 + low * 4 + high * 4 + low * 2


@pytest.mark.parametrize("day", ["02-14", "02-15", "01-01", "01-06", "05-01", "10-12", "12-08"])
def test_weekends_and_holidays_are_p6(day):
    assert availability.tariff_period(at(f"2026-{day} 10:00"), RULES) == 6


def test_losses_follow_the_tariff_and_can_be_revised():
    revised = SradRules(losses_percent={"6.2TD": (1, 2, 3, 4, 5, 6)})
    assert availability.loss_share(at("10:00"), unit(), revised) == pytest.approx(0.067)
    assert availability.loss_share(at("03:00"), unit(tariff="3.0TD"), RULES) == 0.18
    assert availability.loss_share(at("08:00"), unit(tariff="6.2TD"), revised) == 0.02


def test_a_readings_shortfall():
    shortfalls = [
        availability.shortfall_mw(12, availability.busbars_mw(p, 0.067)) for p in (-10, -12, 0)
    ]
    assert shortfalls == pytest.approx([1.33, 0, 12])


def test_the_last_day_is_included_and_a_time_is_not():
    for to, served in (("2026-02-10", True), ("2026-02-10T00:00:00", False), ("10/2/2026", True)):
        assert availability.is_service_hour(at("23:59"), unit(to=to), RULES) == served
    assert not availability.is_service_hour(at("23:59"), unit(**{"from": "2026-02-11"}), RULES)
    with pytest.raises(ValidationError, match="must not come before"):
        unit(**{"from": "2026-02-11", "to": "2026-02-10"})


def test_a_calendar_of_service_hours():
    spans = [{"months": [2], "days": "working", "hours": [8, 24]}]
    calendar = unit(service_hours=spans, excluded_days=["2026-02-11"])
    times = ["08:00", "07:59", "2026-02-11 10:00", "2026-02-14 10:00", "2026-03-10 10:00"]
    assert [t for t in times if availability.is_service_hour(at(t), calendar, RULES)] == ["08:00"]


@pytest.mark.parametrize(
    ("sent", "start"),
    [
        ("10:00:00", "10:12:30"),
        ("10:00:00.900", "10:12:30"),
        ("10:00:01", "10:13:30"),
        ("10:00:59", "10:13:30"),
    ],
)
def test_the_settled_start(sent, start):
    assert availability.settled_start_us(at(sent), RULES) == at(start)


@pytest.mark.parametrize(
    ("start", "released", "end", "excused"),
    [
        ("10:12:30", None, "12:00", ("09:00", "13:00")),
        ("10:15:30", "15:00", "12:00", ("10:00", "13:00")),
        ("10:30:30", "10:50", "10:50", ("10:00", "12:00")),
    ],
)
def test_the_end_and_the_hours_excused(start, released, end, excused):
    assert availability.settled_end_us(at(start), released and at(released), RULES) == at(end)
    hours_us = availability.excused_hours_us(at(start), at(end), RULES)
    assert (hours_us[0], hours_us[-1]) == tuple(map(at, excused))
