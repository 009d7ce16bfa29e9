"""Who is logged in, and who must wait before trying again. Both are lost on a restart."""

import math
import secrets
import time
from collections.abc import Callable
from typing import NamedTuple

from ccgd.gateway.console.users import User, Users, key_of

Clock = Callable[[], float]

_SESSIONS_A_USER = 20
_FIRST_WAIT_S = 5
_LONGEST_WAIT_S = 300
_FORGOTTEN_AFTER_S = 3600
_MOST_REMEMBERED = 10_000


class Session(NamedTuple):
    user: User
    csrf: str
    expires_s: float


class Sessions:
    def __init__(self, lasts_s: float, clock: Clock = time.monotonic) -> None:
        self._lasts_s, self._clock = lasts_s, clock
        self._by_cookie: dict[str, Session] = {}

    def begin(self, user: User) -> tuple[str, Session]:
        """Returns the cookie's value too."""
        own = [cookie for cookie, each in self._by_cookie.items() if each.user.name == user.name]
        for oldest in own[: 1 - _SESSIONS_A_USER]:
            self.end(oldest)
        cookie = secrets.token_urlsafe()
        session = Session(user, secrets.token_urlsafe(), self._clock() + self._lasts_s)
        self._by_cookie[cookie] = session
        return cookie, session

    def find(self, cookie: str, users: Users) -> Session | None:
        """A session ends with its time, and with any change to its user."""
        session = self._by_cookie.get(cookie)
        if session is None:
            return None
        unchanged = users.get(key_of(session.user.name)) == session.user
        if unchanged and self._clock() < session.expires_s:
            return session
        self.end(cookie)
        return None

    def end(self, cookie: str) -> None:
        self._by_cookie.pop(cookie, None)


class Throttle:
    """After its free attempts, an address or a name waits twice as long after each."""

    def __init__(self, free_attempts: int, clock: Clock = time.monotonic) -> None:
        self._free_attempts, self._clock = free_attempts, clock
        self._attempts: dict[str, tuple[int, float]] = {}

    def wait_s(self, key: str) -> int:
        count, last_s = self._attempts.get(key, (0, 0))
        if count < self._free_attempts:
            return 0
        wait_s = min(_FIRST_WAIT_S << (count - self._free_attempts), _LONGEST_WAIT_S)
        return max(0, math.ceil(last_s + wait_s - self._clock()))

    def count(self, key: str) -> None:
        count, last_s = self._attempts.pop(key, (0, 0))
        recent = self._clock() - last_s < _FORGOTTEN_AFTER_S
        self._attempts[key] = count + 1 if recent else 1, self._clock()
        if len(self._attempts) > _MOST_REMEMBERED:
            self.forget(next(iter(self._attempts)))

    def forget(self, key: str) -> None:
        self._attempts.pop(key, None)
