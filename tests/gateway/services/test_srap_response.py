import pytest

from ccgd.gateway.services.srap_response import Response
from ccgd.verdict import against_limit


def found(readings, lag_s=0, **link):
    """Against 0.5 MW in 5 s."""
    response = Response(0.5, **link)
    for time_s, mw in readings:
        response.see(time_s, mw, lag_s)
    findings = response.findings(lambda *between: against_limit(*between, 5), time_s > 5)
    return " ".join(each.name.lower() for each in findings)


@pytest.mark.parametrize(
    ("readings", "how", "findings"),
    [
        ([(0, 40), (5, 0.5), (9, 0.5)], {}, "in_time"),
        ([(0, 40), (5, 40)], {}, "not_due"),
        ([(0, 40), (5.1, 40)], {}, "late"),
        ([(0, 40), (5.9, 40)], {"poll_s": 1}, "time_in_doubt"),
        ([(0, 40), (5.9, 39)], {"poll_s": 1}, "late"),
        ([(0, 40), (5.9, 39)], {"poll_s": 1, "is_sum": True}, "time_in_doubt"),
        ([(0, 40), (7, 39), (7.5, 0)], {"lag_s": 3}, "time_in_doubt"),
        ([(0, 40), (8.1, 39)], {"lag_s": 3}, "late"),
        ([(0, 40), (1, 0), (2, 9), (3, 0)], {}, "in_time rose"),
        ([(0, 0), (2, 9), (4, 0)], {"poll_s": 1}, "in_time rose"),
        ([(0, 0), (2, 9), (4, 0)], {"lag_s": 3}, "in_time rise_in_doubt"),
        ([(0, 40), (1, 0), (7, None), (8, 0)], {}, "in_time power_missing"),
    ],
)
def test_only_what_a_reading_proves_by_its_age_counts(readings, how, findings):
    assert found(readings, **how) == findings
