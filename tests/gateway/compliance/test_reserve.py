import pytest

from ccgd.gateway.compliance.reserve import SCHEDULE, check_reserve
from ccgd.gateway.compliance.sample_file import Wanted, read_samples
from ccgd.gateway.site.limits import ReserveRules
from tests.support.checks import committed, picked, shown, write_rows


@pytest.mark.parametrize(
    ("row", "kinds", "penalty", "verdict"),
    [
        ("180,20,180,,", (0, 0, 0), 0, "pass"),
        ("180,20,180,320,140", (0, 0, 0), 0, "pass"),
        ("179,20,180,,", (300, 0, 0), 3600, "breach"),
        (",20,100,,", (300, 0, 0), 3600, "breach"),
        ("180,20,180,270,", (0, 50, 0), 600, "breach"),
        ("180,20,180,270,60", (0, 50, 80), 960, "breach"),
        ("180,20,180,0,", (0, 300, 0), 3600, "breach"),
        (",20,180,,", (None, 0, 0), None, "not_shown"),
        ("180,,180,270,", (0, None, 0), None, "not_shown"),
    ],
)
def test_the_largest_of_the_three_shortfalls_is_penalised(tmp_path, row, kinds, penalty, verdict):
    path = write_rows(tmp_path, "p,pdvp,programme,available,offer", [row] * 12)
    record = read_samples(path, Wanted(("p",), SCHEDULE))
    assigned = [committed("10:00", 2, 300, "up", 10)]
    result = shown(check_reserve("CC", 180, ReserveRules(), record, assigned))
    assert picked(result["hours"], "unprogrammed_mw", "unavailable_mw", "unoffered_mw") == [kinds]
    assert picked(result["hours"], "income_eur", "penalty_eur") == [(3000, penalty)]
    assert (result["verdict"], picked(result["notes"], "code")) == (verdict, ["hours_outside"])
