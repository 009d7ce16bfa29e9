from ccgd.gateway.console.sessions import Sessions, Throttle
from ccgd.gateway.console.users import Role, User

ANA = User("Ana", Role.OPERATOR, "$argon2id$1")


class Clock:
    now_s = 10_000.0

    def __call__(self):
        return self.now_s


def test_a_session_ends_with_its_time_however_much_it_is_used():
    clock = Clock()
    sessions = Sessions(60, clock)
    cookie, session = sessions.begin(ANA)
    clock.now_s += 59
    assert sessions.find(cookie, {"ana": ANA}) == session
    clock.now_s += 1
    assert sessions.find(cookie, {"ana": ANA}) is None


def test_a_session_ends_for_good_with_any_change_to_its_user():
    sessions = Sessions(60)
    for users in ({}, {"ana": ANA._replace(role=Role.VIEWER)}, {"ana": ANA._replace(hash="$2")}):
        cookie, _ = sessions.begin(ANA)
        assert sessions.find(cookie, users) is None
        assert sessions.find(cookie, {"ana": ANA}) is None


def test_a_script_that_keeps_logging_in_loses_its_oldest_sessions():
    sessions = Sessions(60)
    cookies = [sessions.begin(ANA)[0] for _ in range(25)]
    assert [bool(sessions.find(c, {"ana": ANA})) for c in cookies] == [False] * 5 + [True] * 20


def test_waits_double_up_to_five_minutes_and_are_forgotten_after_an_hour():
    clock = Clock()
    throttle, waits = Throttle(3, clock), []
    for _ in range(10):
        throttle.count("a")
        waits.append(throttle.wait_s("a"))
        clock.now_s += waits[-1]
    assert waits == [0, 0, 5, 10, 20, 40, 80, 160, 300, 300]
    assert throttle.wait_s("b") == 0
    clock.now_s += 3600
    throttle.count("a")
    assert throttle.wait_s("a") == 0


def test_a_session_that_has_ended_says_why():
    clock = Clock()
    sessions, users = Sessions(60, clock), {"ana": ANA}
    displaced, left, changed, expired, *_ = (sessions.begin(ANA)[0] for _ in range(21))
    sessions.end(left)
    sessions.find(changed, {})
    clock.now_s += 60
    cookies = [displaced, left, changed, expired, Sessions(60).begin(ANA)[0], ""]
    assert not any(sessions.find(cookie, users) for cookie in cookies)
    told = ["displaced", "left", "user_changed", "expired", "restarted", None]
    assert [sessions.ending(cookie) for cookie in cookies] == told


def test_a_display_outlasts_time_and_restarts_but_no_change_to_its_user():
    clock, wall = Clock(), ANA._replace(role=Role.DISPLAY)
    cookie, session = Sessions(60, clock).begin(wall)
    clock.now_s += 10**8
    restarted = Sessions(60, clock)
    assert restarted.find(cookie, {"ana": wall}) == session
    assert restarted.find(cookie[:-1] + "ñ", {"ana": wall}) is None
    for users in ({}, {"ana": ANA}, {"ana": wall._replace(hash="$argon2id$2")}):
        assert restarted.find(cookie, users) is None
