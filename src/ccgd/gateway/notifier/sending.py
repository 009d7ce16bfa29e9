"""The only module that sees a URL. What it says of a failure comes from a closed list of causes."""

import asyncio
import logging
import re
import threading
from contextlib import suppress
from typing import NamedTuple

import apprise
from pydantic import SecretStr

from ccgd.adapters.settings import Secret
from ccgd.adapters.tls import read_secret
from ccgd.errors import InputError
from ccgd.gateway.journal.files import read_text
from ccgd.gateway.site.notify import HIDDEN_URL, NotifyTarget
from ccgd.words import Phrase

SLOW_S = 30.0
"""An attempt that has taken this long counts as failing."""
_ANSWER_S = 25.0
"""With Apprise's 4 s, a service that is only slow would get a message again at every retry."""

_TYPES = {1: apprise.NotifyType.FAILURE, 2: apprise.NotifyType.WARNING}
_ASSET = apprise.AppriseAsset()
_ASSET.app_id = _ASSET.app_desc = "ccgd-gateway"
_HTTP_STATUS = re.compile(r"error=(\d{3})\b")
_CAUSES = {
    "tls": re.compile("certificate|ssl|starttls", re.IGNORECASE),
    "no_host": re.compile("name or service|name resolution|failed to resolve", re.IGNORECASE),
    "refused": re.compile("connection refused", re.IGNORECASE),
    "timeout": re.compile("timed out", re.IGNORECASE),
    "login": re.compile(r"\(53[045],|auth extension|authentication", re.IGNORECASE),
    "recipient": re.compile("sending email to|no email recipients", re.IGNORECASE),
    "unreachable": re.compile("connection error", re.IGNORECASE),
}


class Message(NamedTuple):
    title: str
    body: str
    priority: int


class _Complaints(logging.Handler):
    """Apprise tells why it failed only in its log, which may quote the URL."""

    heard = threading.local()

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.WARNING or str(record.msg).startswith("Socket Exception"):
            with suppress(Exception):
                self.heard.lines.append(record.getMessage())


_apprise_log = logging.getLogger("apprise")
_apprise_log.handlers, _apprise_log.propagate = [_Complaints()], False
_apprise_log.setLevel(logging.DEBUG)
_loading = threading.Lock()


def silence_libraries() -> None:
    """urllib3 and others quote URLs in their warnings."""
    logging.basicConfig(handlers=[logging.NullHandler()], force=True)
    logging.captureWarnings(True)


def attempt(target: NotifyTarget, message: Message | None) -> "asyncio.Future[Phrase | None]":
    """Gives the problem, if there is one. With no message, the URL is only read.

    Each has a thread of its own, so that no target waits for another, and no stop for any.
    """
    loop = asyncio.get_running_loop()
    outcome: asyncio.Future[Phrase | None] = loop.create_future()

    def settle(problem: Phrase | None) -> None:
        if not outcome.done():
            outcome.set_result(problem)

    def work() -> None:
        problem = _attempt(target, message)
        with suppress(RuntimeError):  # The loop has closed.
            loop.call_soon_threadsafe(settle, problem)

    threading.Thread(target=work, daemon=True).start()
    return outcome


def _attempt(target: NotifyTarget, message: Message | None) -> Phrase | None:
    try:
        url = _url(target.source)
    except (OSError, InputError) as error:
        return Phrase("notify.unreadable", error=error)
    if url == HIDDEN_URL:
        return Phrase("notify.url_not_kept")
    if len(url.strip().splitlines()) != 1:
        return Phrase("notify.one_line")
    _Complaints.heard.lines = complaints = list[str]()
    with suppress(Exception):  # Its text may quote the URL.
        with _loading:
            service = apprise.Apprise.instantiate(url.strip(), asset=_ASSET)
        if service is None:
            is_web = url.strip().lower().startswith("http")
            return Phrase("notify.plain_web" if is_web else "notify.unusable")
        if message is None or _deliver(service, message):
            return None
    said = " ".join(complaints)
    if status := _HTTP_STATUS.search(said):
        return Phrase("notify.http_status", status=status[1])
    return Phrase(
        f"notify.{next((k for k, sign in _CAUSES.items() if sign.search(said)), 'failed')}"
    )


def _url(source: SecretStr | Secret) -> str:
    if isinstance(source, SecretStr):
        return source.get_secret_value()
    return read_text(source.file) if source.file else read_secret(source)


def _deliver(service: apprise.NotifyBase, message: Message) -> bool:
    if service.socket_read_timeout == apprise.URLBase.socket_read_timeout:
        service.socket_read_timeout = _ANSWER_S
    # Left to the service, a digest that is too long would be refused at every retry.
    is_unset = service.overflow_mode == apprise.OverflowMode.UPSTREAM
    return service.notify(
        title=message.title,
        body=message.body,
        notify_type=_TYPES.get(message.priority, apprise.NotifyType.INFO),
        body_format=apprise.NotifyFormat.TEXT,
        overflow=apprise.OverflowMode.TRUNCATE if is_unset else None,
    )
