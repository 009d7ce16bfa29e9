import pytest

from ccgd.errors import InputError
from ccgd.gateway.compliance.connection import check_connection
from ccgd.gateway.compliance.prices import read_prices
from ccgd.gateway.compliance.sample_file import read_samples, voltage_columns
from ccgd.gateway.compliance.voltage import check_voltage
from ccgd.gateway.site.model import Site
from tests.support.checks import (
    TUESDAY,
    committed,
    picked,
    shown,
    site_values,
    site_with,
    write_omie,
    write_rows,
)

HEADER = "p,q,u,voltage_mode,u_setpoint,q_setpoint"
MONEY = ("state", "paid_mvarh", "penalised_mvarh", "income_eur", "penalty_eur")


def in_q(q, asked=8, p=30):
    return [f"{p},{q},224,2,,{asked}"]


@pytest.fixture
def check(tmp_path):
    def check(rows, market=None, additional=(), site=None, start="10:00", step_s=300, **voltage):
        site = site or site_with({"voltage": voltage})
        entry = (site.pps or site.plants)[0]
        path = write_rows(tmp_path, HEADER, rows, start, step_s)
        record = read_samples(path, voltage_columns(site, entry, connection=False))
        files = [write_omie(tmp_path, TUESDAY, [market] * 96)] if market is not None else []
        return shown(check_voltage(site, entry, record, read_prices(files), additional))

    return check


def test_nine_samples_are_s1_and_eight_are_s2(check):
    result = check(in_q(8) * 9 + in_q(6) * 3 + in_q(8) * 8 + in_q(6) * 4)
    assert picked(result["hours"], *MONEY) == [("S1", 6, 0, 12, 0), ("S2", 0, 0.666667, 0, 1.6)]
    failed = result["hours"][1]
    assert picked(failed["samples"], "complies") == [True] * 8 + [False] * 4
    assert ("§10.3" in failed["rule"], result["verdict"]) == (True, "breach")


@pytest.mark.parametrize(
    ("provision", "p", "market", "paid", "penalty"),
    [
        ("real_time", 0, 80, 9.6, 11.52),
        ("real_time", -1, -5, 5, 6),
        ("real_time", 1, 80, 2, 2.4),
        ("fixed", 0, 80, 8.6, 10.32),
        ("fixed", 1, 80, 0, 1),
    ],
)
def test_the_price_of_one_mvarh(check, provision, p, market, paid, penalty):
    rows = in_q(1, 1, p) * 12 + in_q(-1, 9, p) * 12
    good, bad = check(rows, market, provision=provision)["hours"]
    assert (good["income_eur"], bad["penalty_eur"]) == (paid, pytest.approx(10 * penalty))


def test_half_a_cent_rounds_up(check):
    assert check(in_q(8.0025, 8.1) * 12)["hours"][0]["income_eur"] == 16.01


def test_mode_u_follows_the_droop_law(check):
    (hour,) = check(["30,5,224,1,226,"] * 12)["hours"]
    assert picked([hour], *MONEY) == [("S1", 4.090909, 0, 8.18, 0)]


def test_only_the_values_at_the_five_minute_marks_count(check):
    assert check((in_q(8) + in_q(0) * 74) * 12, step_s=4)["hours"][0]["paid_mvarh"] == 8


@pytest.mark.parametrize(
    "lost", [None, "30,,224,2,,8", ",8,224,2,,8", "30,8,224,,,8", "30,8,,1,226,"]
)
def test_a_lost_sample_does_not_comply_and_adds_nothing(check, lost):
    three = check(in_q(8) * 4 + [lost] * 3 + in_q(8) * 5)
    four = check(in_q(8) * 4 + [lost] * 4 + in_q(8) * 4)
    assert picked(three["hours"] + four["hours"], *MONEY) == [
        ("S1", 6, 0, 12, 0),
        ("S2", 0, 0, 0, 0),
    ]
    assert (four["hours"][0]["invalid"], four["verdict"]) == (4, "not_shown")


def test_an_hour_with_no_rows_is_a_gap_and_never_a_pass(check):
    result = check(in_q(8) * 12 + [None] * 24 + in_q(8) * 12)
    assert picked(result["hours"], "state") == ["S1", "S1"]
    assert picked(result["gaps"], "start", "hours") == [("2026-02-10T11:00:00+01:00", 2)]
    assert result["verdict"] == "not_shown"


def test_samples_with_the_mode_off_are_not_judged(check):
    result = check(["30,0,224,0,,"] * 18 + in_q(8) * 6)
    assert picked(result["hours"], *MONEY) == [("off", 0, 0, 0, 0), ("S1", 4, 0, 8, 0)]


def test_a_missing_price_leaves_the_money_unknown(check):
    result = check(in_q(8, p=0) * 12 + in_q(8) * 12)
    assert picked(result["hours"], "income_eur") == [None, 16]
    assert result["totals"]["income_eur"] is None
    assert "no_market_price" in picked(result["notes"], "code")


@pytest.mark.parametrize(("day", "hours"), [("2026-03-29", 23), ("2026-10-25", 25)])
def test_a_day_on_which_the_clocks_change(tmp_path, day, hours):
    site = site_with()
    path = write_rows(tmp_path, HEADER, in_q(1, 1, p=0) * 12 * hours, f"{day} 00:00")
    record = read_samples(path, voltage_columns(site, site.plants[0], connection=False))
    prices = read_prices([write_omie(tmp_path, day, [400 * (n // 4) for n in range(4 * hours)])])
    result = shown(check_voltage(site, site.plants[0], record, prices))
    assert picked(result["hours"], "income_eur") == [5 + 23 * hour for hour in range(hours)]
    assert picked(result["months"], "days") == [1]


@pytest.mark.parametrize(
    ("q", "provision", "paid"), [(4, "real_time", 135), (4, "fixed", 35), (3.9, "real_time", 0)]
)
def test_the_daily_payment_needs_half_of_the_idle_requirement(check, q, provision, paid):
    (month,) = check(in_q(q, p=0) * 12 + in_q(0) * 12, 80, provision=provision)["months"]
    assert picked([month], "required_mvarh", "daily_payment_eur", "provisional") == [
        (8, paid, True)
    ]


def test_a_whole_month_is_not_provisional(check):
    (month,) = check(in_q(8) * 743, start="2026-03-01 00:00", step_s=3600)["months"]
    assert picked([month], "days", "daily_payment_eur", "provisional") == [(31, 4185, False)]


def test_additional_capacity_is_paid_as_bid_and_penalised_at_its_mean_price(check):
    extra = [
        committed("10:00", 1, 2, "generation", 1, fixed_eur=6),
        committed("10:00", 1, 3, "generation", 4),
        committed("10:30", 0.5, 9, "absorption", 2),
    ]
    (hour,) = check(in_q(10, 30) * 12, additional=extra)["hours"]
    assert (hour["generation_mvarh"], hour["additional_generation_mvarh"]) == (5, 5)
    assert (hour["income_eur"], hour["penalty_eur"]) == (20 + 9, 5 * 2.4 + 5 * 4 * 1.2)


def test_a_pps_has_the_sum_of_its_plants_capacities(check):
    values = site_values()
    values["plants"].append(values["plants"][0] | {"name": "B", "voltage": {"obligatory_mvar": 5}})
    pps = {"name": "PPS", "base_address": 1, "nominal_kv": 220, "meter": "B"}
    site = Site.model_validate(values | {"pps": [pps | {"plants": ["PV-ALMANSA", "B"]}]})
    result = check(in_q(18.5, 40) * 12 + in_q(18, 40) * 12, site=site)
    assert picked(result["hours"], "state", "penalised_mvarh") == [("S1", 0), ("S2", 2)]
    assert result["totals"]["daily_payment_eur"] == 270


def test_power_factor_judges_the_hours_energy(check):
    rows = (in_q(0) + in_q(12)) * 6 + in_q(-8) * 12 + in_q(0, p=0) * 12 + in_q(0) * 6
    result = check(rows, provision="power_factor")
    assert picked(result["hours"], "state", "high_mvarh", "penalty_eur") == [
        ("S1", 6.092, 0),
        ("S2", 6.092, 1.91),
        ("S1", 0, 0),
        ("no_data", None, None),
    ]
    capped = check(in_q(20) * 12, provision="power_factor", obligatory_mvar=5)
    assert capped["totals"]["penalty_eur"] == 5


def test_basic_u_follows_the_sites_curve_above_the_technical_minimum(check):
    curve = [
        {"u_kv": 225, "generation_mvar": 15, "absorption_mvar": 5},
        {"u_kv": 235, "generation_mvar": 0, "absorption_mvar": 15},
    ]
    rows = ["30,-4,230,,,"] * 12 + ["9,0,230,,,"] * 12 + ["30,9,227,,,"] * 12
    result = check(rows, provision="basic_u", capacity_curve=curve, technical_minimum_mw=10)
    assert picked(result["hours"], "state", "penalty_eur") == [("S2", 6), ("S1", 0), ("S1", 0)]


def test_basic_u_invents_no_figure(check):
    with pytest.raises(InputError, match="capacity_curve"):
        check(in_q(8), provision="basic_u")
    site = site_with({"nominal_kv": 132, "voltage": {"provision": "basic_u", "obligatory_mvar": 1}})
    with pytest.raises(InputError, match=r"rules\.voltage\.levels"):
        check(["30,8,134,2,,8"], site=site)


@pytest.mark.parametrize(
    ("q", "since", "against", "penalty", "verdict"),
    [
        (125, None, 1000, 0, "pass"),
        (126, None, 1008, 0, "breach"),
        (10, "2026-02-10", 80, 80, "breach"),
        (-200, None, 0, 0, "pass"),
    ],
)
def test_connection_assets_count_at_night_against_the_voltage(
    tmp_path, q, since, against, penalty, verdict
):
    site = site_with({"voltage": {"connection_penalty_from": since}})
    rows = [f"228,{q - 3},-3"] + [f"229,{q - 3},-3"] * 23
    path = write_rows(tmp_path, "u,q,q_plants", rows, "00:00", 3600)
    record = read_samples(path, voltage_columns(site, site.plants[0], connection=True))
    result = shown(check_connection(site.plants[0], record, site.rules.voltage), page=q == 10)
    assert picked(result["months"], "against_mvarh", "penalty_eur") == [(against, penalty)]
    assert (len(result["hours"]), result["verdict"]) == (9, verdict)


def test_the_direction_of_a_basic_u_penalty_is_the_one_that_corrects_the_voltage(check):
    rows = ["5,20,230,,,"] * 12 + ["-1,-3,210,,,"] * 12
    hours = check(rows, provision="basic_u", obligatory_mvar=15, technical_minimum_mw=10)["hours"]
    assert picked(hours, "absorption_mvarh", "generation_mvarh") == [(20, 0), (0, 3)]


def test_every_provision_honours_the_technical_minimum(check):
    for provision, rows in (("real_time", in_q(0, -8, p=5)), ("power_factor", in_q(4, p=5))):
        assert check(rows * 12, provision=provision)["totals"]["penalty_eur"] > 0
        waived = check(rows * 12, provision=provision, technical_minimum_mw=10)
        assert waived["totals"]["penalty_eur"] == 0


@pytest.mark.parametrize("night", [None, ",,,1,224,"])
def test_nights_that_were_not_seen_do_not_earn_the_daily_payment(check, night):
    day = ["30,0,224,1,224,"]
    (month,) = check(day * 12 + [night] * 24 + day * 12)["months"]
    assert picked([month], "earned", "provisional", "required_mvarh") == [(False, True, 30)]


def test_a_connection_point_is_judged_at_its_own_level(tmp_path):
    def against(u_kv, **voltage):
        site = site_with({"voltage": voltage})
        path = write_rows(tmp_path, "u,q,q_plants", [f"{u_kv},-10,0"] * 24, "00:00", 3600)
        record = read_samples(path, voltage_columns(site, site.plants[0], connection=True))
        return check_connection(site.plants[0], record, site.rules.voltage).totals["against_mvarh"]

    assert (against(385), against(385, connection_kv=400), against(224)) == (90, 90, 0)
    for u_kv, voltage in ((132, {}), (310, {"connection_kv": 400})):
        with pytest.raises(InputError, match="connection_kv"):
            against(u_kv, **voltage)
