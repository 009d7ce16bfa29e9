"""What every request passes: the Host check, the login, the role, and the checks against CSRF."""

import hmac
from collections.abc import Awaitable, Callable
from enum import Enum, auto
from ipaddress import ip_address

from aiohttp import web

from ccgd.errors import InputError
from ccgd.gateway.console.answers import Refused
from ccgd.gateway.console.credentials import Credentials
from ccgd.gateway.console.sessions import Session, Sessions
from ccgd.gateway.console.users import Role
from ccgd.gateway.control import NotRunning
from ccgd.gateway.site.console import ConsoleSettings
from ccgd.words import Phrase

Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:;"
        " connect-src 'self'; form-action 'none'; base-uri 'none'; frame-ancestors 'none';"
        " require-trusted-types-for 'script'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Needs(Enum):
    NOTHING = auto()
    METRICS = auto()
    DISPLAY = auto()
    VIEWER = auto()
    OPERATOR = auto()


class Guard:
    def __init__(self, settings: ConsoleSettings, credentials: Credentials) -> None:
        self.settings, self.credentials = settings, credentials
        self.sessions = Sessions(settings.session_h * 3600)
        # Browsers share cookies between the ports of one host.
        self.cookie = f"{'__Host-' if settings.tls else ''}ccgd-{settings.port}"
        names = ("localhost", settings.host, *settings.names)
        self._names = {name.lower().rstrip(".") for name in names}

    def protect(self, needs: Needs, handler: Handler) -> Handler:
        async def protected(request: web.Request) -> web.StreamResponse:
            try:
                self._check_host(request)
                if request.method not in ("GET", "HEAD"):
                    _check_origin(request)
                self._admit(request, needs)
                return await handler(request)
            except Refused as refused:
                return refused.answer()
            except NotRunning:
                return Refused(503, "gateway_lost", Phrase("api.gateway_lost")).answer()
            except InputError as error:
                return Refused(400, "refused", error).answer()

        return protected

    def session(self, request: web.Request) -> Session | None:
        return self.sessions.find(request.cookies.get(self.cookie, ""), self.credentials.users())

    def acting(self, request: web.Request) -> Session:
        """The session of a request that changes something."""
        session = self.session(request)
        if session is None:
            raise Refused(401, "login_needed", Phrase("api.log_in"))
        given = request.headers.get("X-CSRF-Token", "").encode(errors="replace")
        if not hmac.compare_digest(given, session.csrf.encode()):
            raise Refused(403, "csrf", Phrase("api.csrf"))
        return session

    def _admit(self, request: web.Request, needs: Needs) -> None:
        if needs is Needs.OPERATOR:
            if not self.credentials.users():
                raise Refused(403, "read_only", Phrase("api.read_only"))
            if self.acting(request).user.role is not Role.OPERATOR:
                raise Refused(403, "forbidden", Phrase("api.operator_only"))
        elif needs is not Needs.NOTHING and not self._may_read(request, needs):
            raise Refused(401, "login_needed", Phrase("api.log_in_or_token"))

    def _may_read(self, request: web.Request, needs: Needs) -> bool:
        # Adding the first user must not silence a Prometheus on this machine.
        if needs is Needs.METRICS and self.settings.on_loopback and not self.settings.token:
            return True
        scheme, _, token = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() == "bearer" and self.credentials.token_holds(token.strip()):
            return True
        session = self.session(request)
        if session and session.user.role is Role.DISPLAY and needs is Needs.VIEWER:
            raise Refused(403, "display_only", Phrase("console.failure.display_only"))
        return not self.credentials.users() or session is not None

    def _check_host(self, request: web.Request) -> None:
        """DNS rebinding needs a name, so any address will do."""
        host = request.host.lower()
        name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
        if name.rstrip(".") not in self._names:
            try:
                ip_address(name)
            except ValueError:
                message = Phrase("api.wrong_host")
                raise Refused(421, "wrong_host", message) from None


def _check_origin(request: web.Request) -> None:
    """Another site's form cannot send JSON, and its scripts give their origin away."""
    origin = request.headers.get("Origin")
    if origin is not None and origin.partition("://")[2].lower() != request.host.lower():
        raise Refused(403, "csrf", Phrase("api.other_origin"))
    if request.content_type != "application/json":
        raise Refused(415, "invalid", Phrase("api.content_type"))


async def add_headers(_: web.Request, response: web.StreamResponse) -> None:
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)
    response.headers["Server"] = "ccgd"
