"""`/api/session`: who is asking, logging in, and logging out."""

import asyncio
from contextlib import suppress
from typing import Any

from aiohttp import web

from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.console import requests
from ccgd.gateway.console.answers import Refused, answer
from ccgd.gateway.console.guard import Guard
from ccgd.gateway.console.live import Live
from ccgd.gateway.console.sessions import Ending, Session, Throttle
from ccgd.gateway.console.users import Role, User, key_of, password_holds
from ccgd.words import Phrase

_FREE_FOR_AN_ADDRESS = 5
# More, so that one machine cannot easily lock a person out of the others.
_FREE_FOR_A_NAME = 20
_MOST_WAITING = 16
_JOURNAL_PATIENCE_S = 3.0
_DISPLAY_COOKIE_S = 365 * 86_400


class Login:
    def __init__(self, guard: Guard, live: Live) -> None:
        self._guard, self._live = guard, live
        self._addresses = Throttle(_FREE_FOR_AN_ADDRESS)
        self._names = Throttle(_FREE_FOR_A_NAME)
        self._hashing = asyncio.Lock()
        self._waiting = 0

    async def who(self, request: web.Request) -> web.Response:
        session, cookie = self._guard.session(request), request.cookies.get(self._guard.cookie, "")
        ended = None if session else self._guard.sessions.ending(cookie)
        response = answer(self._shown(session, ended))
        if session and session.user.role is Role.DISPLAY:
            self._set_cookie(response, cookie, session)
        return response

    async def enter(self, request: web.Request) -> web.Response:
        given = await requests.body(request, requests.Login)
        key, address = key_of(given.name), request.remote or ""
        user = self._guard.credentials.users().get(key)
        wait_s = max(self._addresses.wait_s(address), self._names.wait_s(key))
        if wait_s or self._waiting >= _MOST_WAITING:
            raise Refused(429, "throttled", Phrase("api.throttled"), retry_s=wait_s or 1)
        # Counted before the verdict, or attempts sent together would all be free.
        self._addresses.count(address)
        self._names.count(key)
        if not await self._holds(user, given.password) or user is None:
            if user:  # An unknown name is often a password in the wrong box.
                with suppress(InputError):
                    await self._note("login_failed", user, request)
            raise Refused(401, "wrong_login", Phrase("api.wrong_login"))
        self._addresses.forget(address)
        self._names.forget(key)
        await self._note("login", user, request)
        cookie, session = self._guard.sessions.begin(user)
        response = answer(self._shown(session))
        self._set_cookie(response, cookie, session)
        return response

    async def leave(self, request: web.Request) -> web.Response:
        session = self._guard.acting(request)
        self._guard.sessions.end(request.cookies[self._guard.cookie])
        with suppress(InputError):
            await self._note("logout", session.user, request)
        response = answer(self._shown(None))
        response.del_cookie(self._guard.cookie, **self._cookie_options())
        return response

    async def _holds(self, user: User | None, password: str) -> bool:
        self._waiting += 1
        try:
            async with self._hashing:
                return await asyncio.to_thread(password_holds, user, password)
        finally:
            self._waiting -= 1

    async def _note(self, topic: str, user: User, request: web.Request) -> None:
        note = {"topic": topic, "by": user.name, "fields": {"peer": request.remote}}
        await control.ask(self._live.data, "note", _JOURNAL_PATIENCE_S, **note)

    def _set_cookie(self, response: web.Response, cookie: str, session: Session) -> None:
        """A display's outlasts its browser's restarts, and is renewed as it is used."""
        kept_s = _DISPLAY_COOKIE_S if session.user.role is Role.DISPLAY else None
        response.set_cookie(self._guard.cookie, cookie, max_age=kept_s, **self._cookie_options())

    def _cookie_options(self) -> dict[str, Any]:
        return {"httponly": True, "samesite": "Strict", "secure": bool(self._guard.settings.tls)}

    def _shown(self, session: Session | None, ended: Ending | None = None) -> dict[str, Any]:
        return {
            "open": not self._guard.credentials.users(),
            "name": session and session.user.name,
            "role": session and session.user.role,
            "csrf": session and session.csrf,
            "left_s": session and self._guard.sessions.left_s(session),
            "ended": ended,
        }
