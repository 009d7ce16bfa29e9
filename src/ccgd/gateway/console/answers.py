"""The form of the API's answers."""

from typing import Any

from aiohttp import web

from ccgd.tables.times import iso
from ccgd.to_json import to_json
from ccgd.words import Wording
from ccgd.words.stored import spanish_of

_SENTENCES = ("message", "detail")


class Refused(Exception):
    """The pages word `code`, and add `message` where it is a phrase that explains more."""

    def __init__(
        self, status: int, code: str, message: Wording, retry_s: int | None = None
    ) -> None:
        super().__init__(message)
        self.status, self.code, self.retry_s = status, code, retry_s
        self._why = message

    def answer(self) -> web.Response:
        body = {"error": self.code, "message": str(self), "message_es": self._why.say("es")}
        response = answer(body, self.status)
        if self.retry_s:
            response.headers["Retry-After"] = str(self.retry_s)
        return response


def answer(body: Any, status: int = 200) -> web.Response:
    """Bytes are JSON already."""
    encoded = body if isinstance(body, bytes) else to_json(body)
    return web.Response(body=encoded, status=status, content_type="application/json")


def public(value: Any) -> Any:
    """The gateway's data, with each `name_us` as an ISO 8601 `name`.

    Each of the gateway's sentences gains its Spanish, as `message_es` beside `message`.
    """
    if isinstance(value, list):
        return [public(each) for each in value]
    if not isinstance(value, dict):
        return value
    shown = {}
    for key, each in value.items():
        if key.endswith("_us"):
            shown[key.removesuffix("_us")] = None if each is None else iso(each)
        else:
            shown[key] = public(each) if isinstance(each, dict | list) else each
        if key in _SENTENCES and isinstance(each, str):
            shown[f"{key}_es"] = spanish_of(value.get("cause"), each)
    return shown
