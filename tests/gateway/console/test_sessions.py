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
