import pytest

from ccgd.gateway.compliance.sample_file import Wanted, read_samples
from ccgd.gateway.compliance.srad import SCHEDULE, check_srad
from tests.support.checks import committed, picked, shown, site_with, write_rows

MONEY = ("shortfall_mw", "income_eur", "penalty_eur")
LOSSLESS = {"srad": {"losses_percent": {"6.1TD": [0] * 6}}}


@pytest.fixture
def check(tmp_path):
    def check(rows, start="10:00", step_s=300, more="", srad=None, rules=None, **options):
        site = site_with(srad=srad, rules=rules or {})
        path = write_rows(tmp_path, f"p,srad{more}", rows, start, step_s)
        record = read_samples(
            path, Wanted(("p", "srad"), SCHEDULE, demand=True), hold_s=options.pop("hold", None)
        )
        return shown(check_srad(site.programming_units[0], site.rules.srad, record, **options))

    return check


def activation(reduced=-3, after_min=10, tail="", released_min=120):
    """Minutes from 09:00 to 15:00, at 15 MW but for a consigna at 10:00."""
    return [
        f"{reduced if after_min <= minute < released_min else -15},"
        f"{int(0 <= minute < released_min)}{tail}"
        for minute in range(-60, 300)
    ]


def test_the_worked_hour(check):
    result = check(["-10,0"] * 12)
    assert picked(result["hours"], *MONEY, "k") == [(1.33, 780, 86.45, 1)]
    assert (result["verdict"], len(result["hours"][0]["samples"])) == ("breach", 12)


def test_the_published_half_year(check):
    awarded = [committed("2026-01-01 00:00", 2279, 1725, price=65)]
    result = check(["-2000,0"] * 2300, "2026-01-01 00:00", 3600, commitments=awarded)
    assert (result["totals"]["income_eur"], result["verdict"]) == (255_532_875, "pass")


def test_a_surplus_makes_up_for_nothing_and_a_bad_reading_is_no_consumption(check):
    readings = [-20, -10, None] * 4
    (hour,) = check([f"{p or ''},0" for p in readings])["hours"]
    mean = sum(max(0, 12 - abs(p or 0) * 1.067) for p in readings) / 12
    assert (hour["shortfall_mw"], hour["bad_s"]) == (pytest.approx(mean), 1200)


def test_each_hour_has_its_own_losses_even_if_nothing_changes(check):
    rows = ["-10,0", *[None] * 34, "-10,0"]
    hours = check(rows, "07:00", hold=10**5)["hours"]
    assert picked(hours, "period", "shortfall_mw") == [("P6", 1.23), ("P2", 1.32), ("P1", 1.33)]


def test_a_record_of_changes_is_weighted_by_time(check):
    rows = ["0,0", "-15,", *[None] * 10]
    assert check(rows, hold=3600)["hours"][0]["shortfall_mw"] == 1


def test_missing_rows_are_reported_and_not_passed(check):
    result = check(["-15,0"] * 4 + [None] + ["-15,0"] * 7 + [None] * 12 + ["-15,0"] * 12)
    assert picked(result["hours"], "state", "missing_s") == [("no_data", 300), ("available", 0)]
    assert (len(result["gaps"]), result["verdict"]) == (1, "not_shown")


def test_k_rises_from_the_hour_that_passes_a_tenth_of_the_period(check):
    one_day = {"from": "2026-02-10", "to": "2026-02-10"}
    rows = ["0,0", "0,0", "-7.2,0", "-11,0", "-12,0"]
    result = check(rows, "00:00", 3600, srad=one_day, rules=LOSSLESS)
    assert picked(result["hours"], "penalty_eur") == [780, 780, 312, 97.5, 0]
    later = check(["-11,0"] * 12, srad=one_day, rules=LOSSLESS, earlier_shortfall_mwh=28)
    assert later["hours"][0]["k"] == 1.5


def test_hours_outside_the_service_period_earn_and_cost_nothing(check):
    hours = check(["0,0"] * 2, "2026-06-30 23:00", 3600)["hours"]
    assert picked(hours, *MONEY) == [(12, 780, 780), (0, 0, 0)]


def test_a_unit_with_only_its_power_gets_shortfalls_and_no_money(check):
    result = check(["-10,0"] * 12, srad={"from": None, "to": None, "price_eur_mw": None})
    assert picked(result["hours"], *MONEY) == [(1.33, None, None)]
    assert result["totals"]["k_threshold_mwh"] == pytest.approx(0.1 * 12 * 4343)


@pytest.mark.parametrize(("day", "hours"), [("2026-03-29", 23), ("2026-10-25", 25)])
def test_a_day_on_which_the_clocks_change(check, day, hours):
    result = check(["-15,0"] * 12 * hours, f"{day} 00:00", srad={"from": day, "to": day})
    assert len(set(picked(result["hours"], "start"))) == hours
    assert (result["totals"]["income_eur"], result["verdict"]) == (780 * hours, "pass")


@pytest.mark.parametrize(("sent", "first"), [("10:00", 9), ("10:05", 10)])
def test_the_hours_round_an_activation_are_excused(check, sent, first):
    on = 24 + int(sent[3:]) // 5
    hours = check(["0,0"] * on + ["0,1"] * (48 - on) + ["0,0"] * 36, "08:00")["hours"]
    excused = [8 + n for n, hour in enumerate(hours) if not hour["shortfall_mw"]]
    assert excused == list(range(first, 14))
    assert set(picked(hours, "income_eur")) == {780}


def test_an_activation_that_is_met(check):
    result = check(
        activation(tail=",15,100"), "09:00", 60, ",programme,tertiary_price", rules=LOSSLESS
    )
    keys = ("start", "end", "response_s", "required_mwh", "income_eur", "penalty_eur", "flags")
    assert picked(result["activations"], *keys) == [
        ("2026-02-10T10:12:30+01:00", "2026-02-10T12:00:00+01:00", 600, 21.5, 2150, 0, [])
    ]
    assert result["verdict"] == "pass"


def test_energy_not_delivered_costs_twice_its_price(check):
    rows = activation(reduced=-5, tail=",15,100")
    (found,) = check(rows, "09:00", 60, ",programme,tertiary_price", rules=LOSSLESS)["activations"]
    assert picked([found], "verdict", "response_s", "unmet_mwh", "penalty_eur") == [
        ("breach", None, 3.5, 700)
    ]


def test_lost_associated_output_comes_off_the_energy(check):
    more = ",programme,tertiary_price,generation,generation_programme"
    rows = activation(tail=",15,100,4,5")
    (found,) = check(rows, "09:00", 60, more, rules=LOSSLESS)["activations"]
    assert (found["lost_generation_mwh"], found["unmet_mwh"]) == (1.791667, 1.75)


def test_a_programme_under_the_assigned_power_is_charged_without_k(check):
    hours = check(activation(0, tail=",-10"), "09:00", 60, ",programme")["hours"]
    assert picked(hours[1:4], "unactivated_mw", "penalty_eur") == [
        (1.583333, 102.92),
        (2, 130),
        (0, 0),
    ]


@pytest.mark.parametrize(
    ("after_min", "verdict", "flags"),
    [(12, "pass", []), (13, "pass", ["between_readings"]), (14, "breach", [])],
)
def test_the_response_is_due_in_twelve_and_a_half_minutes(check, after_min, verdict, flags):
    rows = activation(0, after_min)
    rows[60:72] = ["-14,1"] * 12
    (found,) = check(rows, "09:00", 60)["activations"]
    assert picked([found], "response_s", "verdict", "flags") == [(60 * after_min, verdict, flags)]
    assert (found["reference"], found["income_eur"]) == ("before", None)


@pytest.mark.parametrize(("step_s", "verdict"), [(900, "pass"), (3600, "not_shown")])
def test_a_reading_from_before_the_deadline_proves_no_breach(check, step_s, verdict):
    (found,) = check(activation(0)[:: step_s // 60], "09:00", step_s)["activations"]
    assert (found["verdict"], found["flags"]) == (verdict, ["between_readings"])


def test_an_activation_whose_end_the_file_lacks_is_not_shown(check):
    (found,) = check(activation(0)[:100], "09:00", 60)["activations"]
    assert (found["verdict"], len(found["samples"])) == ("not_shown", 2)


def test_an_activation_whose_sending_the_file_lacks_is_not_shown(check):
    (found,) = check(activation(0, 20, ",15")[70:], "10:10", 60, ",programme")["activations"]
    assert (found["verdict"], found["flags"]) == ("not_shown", ["sent_unseen"])


def test_a_consigna_that_overruns_excuses_no_more_hours(check):
    hours = check(["-15,0"] * 4 + ["0,1"] * 80)["hours"]
    assert picked(hours, "state") == ["excused"] * 4 + ["short"] * 3


def test_a_consigna_that_is_released_before_its_start_excuses_nothing(check):
    result = check(["-15,0"] * 4 + ["-15,1"] + ["-15,0"] * 7 + ["0,0"] * 12)
    assert picked(result["activations"], "verdict") == ["nothing_due"]
    assert picked(result["hours"], "state") == ["available", "short"]


def test_an_hour_whose_consigna_is_unknown_is_not_passed(check):
    assert check(["-15,0"] * 4 + ["-15,"] * 4 + ["-15,0"] * 4)["verdict"] == "not_shown"


def test_nothing_counts_before_the_service_period(check):
    rows = activation(reduced=-15, tail=",15,100")
    result = check(rows, "09:00", 60, ",programme,tertiary_price", srad={"from": "2026-02-11"})
    assert (result["verdict"], result["totals"]["energy_penalty_eur"]) == ("nothing_due", 0)
    assert picked(result["activations"], "flags") == [["outside_service"]]
    dark = check([",0"] * 24 * 7, "2025-12-20 00:00", 3600)
    assert (dark["verdict"], dark["grounds"][0]["value"]) == ("nothing_due", 0)


def test_an_activation_ends_with_the_service_period(check):
    rows = activation(0)[:120] + ["-15,1"] * 60 + ["-15,0"] * 60
    (found,) = check(rows, "09:00", 60, srad={"to": "2026-02-10 11:00"})["activations"]
    assert (found["verdict"], found["end"][11:16]) == ("pass", "11:00")


def test_a_period_with_only_its_first_day_goes_on_by_halves(check):
    hours = check(["0,0"] * 2, "2026-06-30 23:00", 3600, srad={"to": None})["hours"]
    assert picked(hours, "state") == ["short", "short"]


@pytest.mark.parametrize(("second", "price"), [("2026-07-01 00:00", 65), ("2026-01-01 10:00", 50)])
def test_each_auction_has_its_own_k(check, second, price):
    won = [committed("2026-01-01 00:00", 10, 12, price=65), committed(second, 900, 12, price=price)]
    result = check(["0,0"] * 2, "2026-01-01 00:00", 3600, commitments=won)
    assert picked(result["hours"], "k") == [1, 1.5]


@pytest.mark.parametrize(
    ("more", "tail", "verdict"),
    [
        (",generation,generation_programme", ",10,10", "pass"),
        (",generation,generation_programme", ",9,10", "breach"),
        (",generation,generation_programme", ",,10", "not_shown"),
        ("", "", "not_shown"),
    ],
)
def test_associated_output_must_be_seen_to_hold_whatever_is_shed(check, more, tail, verdict):
    result = check(activation(0, tail=tail), "09:00", 60, more, srad={"associated": ["PV-ALMANSA"]})
    assert picked(result["activations"], "verdict") == [verdict]


def test_the_hours_at_a_files_ends_are_settled_on_their_readings(check):
    result = check(["-15,0"] * 19, "10:30")
    assert picked(result["hours"], *MONEY) == [(0, 780, 0)] * 3
    assert result["verdict"] == "pass" and "part_hours" in picked(result["notes"], "code")


def test_lost_readings_are_not_taken_for_a_reduction(check):
    (found,) = check(activation(reduced=""), "09:00", 60)["activations"]
    assert (found["verdict"], found["unmet_mwh"]) == ("not_shown", None)


def test_irregular_activations_are_flagged(check):
    rows = ["0,1"] * 36 + ["-15,0"] * 12 + ["0,1"] * 6
    assert picked(check(rows)["activations"], "flags") == [
        ["sent_unseen", "overran"],
        ["second_of_day", "continues"],
    ]


def test_how_near_each_ground_for_disqualification_is(check):
    quiet, failed, dark = (
        ["-15,0"] * 24,
        ["-15,0"] * 10 + ["-15,1"] * 2 + ["-15,0"] * 12,
        [",0"] * 24,
    )
    rows = failed * 3 + (quiet + failed) * 3 + dark * 4
    period = {"from": "2026-02-01", "to": "2026-02-20"}
    result = check(rows, "2026-02-01 00:00", 3600, srad=period)
    assert picked(result["grounds"], "ground", "value", "limit", "verdict") == [
        ("outage", 4, 5, None),
        ("unavailability", 96, 72, "breach"),
        ("successive_failures", 3, 10, None),
        ("separate_failures", 4, 3, "breach"),
    ]
