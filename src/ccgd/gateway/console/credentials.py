"""The users, the token and the certificate, read again whenever their files change."""

import hmac
import ssl
from pathlib import Path

from ccgd.adapters.tls import read_secret, server_context
from ccgd.errors import InputError
from ccgd.gateway.console.answers import Refused
from ccgd.gateway.console.users import Users, read_users
from ccgd.gateway.site.console import ConsoleSettings, ConsoleTls
from ccgd.words import Phrase

_SHORTEST_TOKEN = 16


class Credentials:
    def __init__(self, settings: ConsoleSettings, data: Path) -> None:
        self._settings, self._path = settings, settings.users_path(data)
        self._users: Users = {}
        self._users_stamp: object = None
        self._context: ssl.SSLContext | None = None
        self._context_stamp: object = None

    def users(self) -> Users:
        """Empty only where the console may be open. Any doubt closes it."""
        try:
            return self._read_users()
        except InputError:
            raise Refused(503, "closed", Phrase("api.closed")) from None

    def token_holds(self, token: str) -> bool:
        try:
            expected = self._token()
        except OSError:
            return False
        given = token.encode(errors="replace")
        return expected is not None and hmac.compare_digest(given, expected.encode())

    def listening_context(self) -> ssl.SSLContext | None:
        """It hands each connection to the latest good certificate, so renewals need no restart."""
        if self._settings.tls is None:
            return None

        def choose(connection: ssl.SSLObject | ssl.SSLSocket, *_: object) -> None:
            if self._context:
                connection.context = self._context

        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.minimum_version = ssl.TLSVersion.TLSv1_2
        context.sni_callback = choose
        return context

    def review(self) -> str | None:
        """Take up what has changed. Returns what is wrong, for an alarm."""
        try:
            if self._settings.tls:
                self._load_certificate(self._settings.tls)
            self._read_users()
            self._token()
        except (InputError, OSError) as error:
            return str(error)
        return None

    def _read_users(self) -> Users:
        if (stamp := _stamp(self._path)) != self._users_stamp:
            self._users, self._users_stamp = read_users(self._path), stamp
        if not self._users and self._settings.users:
            raise InputError(Phrase("api.no_users", path=self._path))
        return self._users

    def _token(self) -> str | None:
        if self._settings.token is None:
            return None
        token = read_secret(self._settings.token).strip()
        if len(token) < _SHORTEST_TOKEN:
            raise OSError(f"the console's token needs at least {_SHORTEST_TOKEN} characters")
        return token

    def _load_certificate(self, tls: ConsoleTls) -> None:
        if (stamp := (_stamp(tls.certificate), _stamp(tls.key))) == self._context_stamp:
            return
        try:
            context = server_context(tls.as_link)
        except OSError as error:
            raise OSError(str(error).replace("TLS authority", "TLS certificate")) from None
        context.verify_mode = ssl.CERT_NONE
        self._context, self._context_stamp = context, stamp


def _stamp(path: Path) -> object:
    try:
        status = path.stat()
    except OSError as error:
        return error.errno
    return status.st_ino, status.st_ctime_ns, status.st_size
