import pytest

from ccgd.errors import InputError
from ccgd.gateway.compliance.limits import SCHEDULE, check_limits
from ccgd.gateway.compliance.sample_file import Wanted, read_samples
from ccgd.gateway.site.limits import LimitRules
from tests.support.checks import committed, picked, shown, site_with, write_rows


@pytest.fixture
def check(tmp_path):
    def check(rows, header="p,p_limit", commitments=(), plant=0):
        record = read_samples(write_rows(tmp_path, header, rows), Wanted(("p",), SCHEDULE))
        return shown(check_limits(site_with().plants[plant], LimitRules(), record, commitments))

    return check


def test_energy_outside_each_limit(check):
    result = check(["36,30,10"] * 3 + ["20,30,10"] * 3 + ["4,30,10"] * 6, "p,p_limit,p_min")
    assert picked(result["episodes"], "direction", "worst_mw", "outside_mwh") == [
        ("max", 6, 1.5),
        ("min", 6, 3),
    ]
    assert picked(result["hours"], "verdict", "above_mwh", "below_mwh") == [("breach", 1.5, 3)]


@pytest.mark.parametrize(("late_rows", "verdict"), [(1, "pass"), (2, "breach")])
@pytest.mark.parametrize("before", ["", 45])
def test_a_tighter_order_has_its_grace_and_its_energy_still_counts(
    check, before, late_rows, verdict
):
    result = check([f"42,{before}"] * 2 + ["42,30"] * late_rows + ["30,30"] * (10 - late_rows))
    assert (result["verdict"], result["totals"]["above_mwh"]) == (verdict, late_rows)


def test_a_limit_that_was_lifted_before_it_fell_due_was_not_shown_to_be_met(check):
    assert check(["42,"] * 2 + ["42,30"] + ["42,"] * 9)["verdict"] == "nothing_due"


def test_the_grace_allows_only_what_the_old_limit_did(check):
    assert check(["40,40", "45,30", *["30,30"] * 10])["verdict"] == "breach"


@pytest.mark.parametrize(("p", "verdict"), [(30.5, "pass"), (30.6, "breach")])
def test_the_tolerance_is_a_share_of_maximum_power(check, p, verdict):
    assert check([f"{p},30"] * 12)["verdict"] == verdict


def test_the_tightest_planned_limit_applies_with_no_grace(check):
    limits = [committed("10:00", 1, 40, "max"), committed("10:30", 0.25, 20, "max")]
    (episode,) = check([32] * 12, "p", limits)["episodes"]
    assert (episode["start"][11:16], episode["outside_mwh"]) == ("10:30", 3)


def test_a_consumers_limit_is_on_its_consumption(check):
    assert check(["-15,10"] * 12, plant=1)["totals"]["above_mwh"] == 5


@pytest.mark.parametrize("lost", [None, ",30"])
def test_no_reading_under_a_limit_is_not_a_pass(check, lost):
    result = check(["30,30"] * 6 + [lost] + ["30,30"] * 5)
    assert (result["verdict"], result["totals"]["missing_s"]) == ("not_shown", 300)


def test_without_a_limit_nothing_is_due_and_without_the_column_nothing_is_checked(check):
    assert check(["45,"] * 12)["verdict"] == "nothing_due"
    with pytest.raises(InputError, match="no limits to check"):
        check([45] * 12, "p")
