"""Who is logged in, and who must wait before trying again. Only a display outlasts a restart."""

import hmac
import math
import secrets
import time
from collections.abc import Callable
from enum import StrEnum, auto
from typing import NamedTuple

from ccgd.gateway.console.users import Role, User, Users, key_of

Clock = Callable[[], float]

_DISPLAY = "display."
_SESSIONS_A_USER = 20
_FIRST_WAIT_S = 5
_LONGEST_WAIT_S = 300
_FORGOTTEN_AFTER_S = 3600
_MOST_REMEMBERED = 10_000


class Session(NamedTuple):
    user: User
    csrf: str
    expires_s: float


class Ending(StrEnum):
    """Why a cookie no longer lets its browser in."""

    EXPIRED = auto()
    RESTARTED = auto()
    USER_CHANGED = auto()
    DISPLACED = auto()
    """By its user's later logins."""
    LEFT = auto()


class Sessions:
    """A cookie is `RUN.SECRET`. A display's is `display.SIGNATURE`, and nothing of it is kept."""

    def __init__(self, lasts_s: float, clock: Clock = time.monotonic) -> None:
        self._lasts_s, self._clock = lasts_s, clock
        self._run = secrets.token_hex(8)
        self._by_cookie: dict[str, Session] = {}
        self._endings: dict[str, Ending] = {}

    def begin(self, user: User) -> tuple[str, Session]:
        """Returns the cookie's value too."""
        if user.role is Role.DISPLAY:
            return _display_cookie(user), _display_session(user)
        own = [cookie for cookie, each in self._by_cookie.items() if each.user.name == user.name]
        for oldest in own[: 1 - _SESSIONS_A_USER]:
            self.end(oldest, Ending.DISPLACED)
        cookie = f"{self._run}.{secrets.token_urlsafe()}"
        session = Session(user, secrets.token_urlsafe(), self._clock() + self._lasts_s)
        self._by_cookie[cookie] = session
        return cookie, session

    def find(self, cookie: str, users: Users) -> Session | None:
        """A session ends with its time, and with any change to its user."""
        if cookie.startswith(_DISPLAY):
            displays = (user for user in users.values() if user.role is Role.DISPLAY)
            given = cookie.encode(errors="replace")
            own = (u for u in displays if hmac.compare_digest(given, _display_cookie(u).encode()))
            return next(map(_display_session, own), None)
        session = self._by_cookie.get(cookie)
        if session is None:
            return None
        unchanged = users.get(key_of(session.user.name)) == session.user
        if unchanged and self._clock() < session.expires_s:
            return session
        self.end(cookie, Ending.EXPIRED if unchanged else Ending.USER_CHANGED)
        return None

    def end(self, cookie: str, why: Ending = Ending.LEFT) -> None:
        if self._by_cookie.pop(cookie, None):
            self._endings[cookie] = why
        if len(self._endings) > _MOST_REMEMBERED:
            del self._endings[next(iter(self._endings))]

    def ending(self, cookie: str) -> Ending | None:
        """Of a cookie that `find` did not know."""
        if cookie.startswith(_DISPLAY):
            return Ending.USER_CHANGED
        if cookie and not cookie.startswith(self._run):
            return Ending.RESTARTED
        return self._endings.get(cookie)

    def left_s(self, session: Session) -> int | None:
        return None if math.isinf(session.expires_s) else int(session.expires_s - self._clock())


def _display_cookie(user: User) -> str:
    return _DISPLAY + _signed(user, "cookie")


def _display_session(user: User) -> Session:
    return Session(user, _signed(user, "csrf"), math.inf)


def _signed(user: User, purpose: str) -> str:
    """The key is the stored hash, whose random salt is secret and changes with the password."""
    return hmac.new(user.hash.encode(), f"{purpose} {user.name}".encode(), "sha256").hexdigest()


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
