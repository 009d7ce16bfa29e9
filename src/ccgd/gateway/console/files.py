"""Sends files: the pages' own, and downloads."""

import asyncio
from contextlib import suppress
from pathlib import Path
from typing import TypeVar
from urllib.parse import quote

from aiohttp import web

from ccgd.gateway.console.answers import Refused
from ccgd.to_json import to_json
from ccgd.words import Phrase
from ccgd.words.topics import Entry, entries

STATIC = Path(__file__).with_name("static")

_Response = TypeVar("_Response", bound=web.StreamResponse)

_CHUNK = 2**18
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".json": "application/json",
    ".svg": "image/svg+xml",
}
_SHARED_TOPICS = (
    *("alarm", "advice", "priority", "kind", "signal", "verdict"),
    *("participation", "declarations", "code"),
)


def page_words() -> dict[str, Entry]:
    """The topic `console`, and those that the pages share with the rest under their full keys."""
    shared = {f"{t}.{name}": entry for t in _SHARED_TOPICS for name, entry in entries(t).items()}
    return shared | entries("console")


class Pages:
    """Held in memory, so that an upgrade on disk does not mix new pages with the running API."""

    def __init__(self) -> None:
        self._files = {
            f"/static/{path.relative_to(STATIC)}": (path.read_bytes(), _TYPES[path.suffix])
            for path in STATIC.rglob("*")
            if path.suffix in _TYPES
        }
        self._files["/"] = self._files["/static/index.html"]
        self._files["/static/words.json"] = to_json(page_words()), _TYPES[".json"]

    async def send(self, request: web.Request) -> web.Response:
        if request.path not in self._files:
            raise Refused(404, "not_found", Phrase("api.no_route"))
        content, content_type = self._files[request.path]
        return web.Response(body=content, content_type=content_type, charset="utf-8")


def as_download(response: _Response, name: str) -> _Response:
    """Never shown in place, where an HTML report would run as the console."""
    response.content_type = "application/octet-stream"
    response.headers["Content-Disposition"] = f"attachment; filename*=UTF-8''{quote(name)}"
    return response


async def send_download(request: web.Request, path: Path) -> web.StreamResponse:
    """It has been sent on return."""
    response = as_download(web.StreamResponse(), path.name)
    with path.open("rb") as file, suppress(ConnectionError):
        response.content_length = path.stat().st_size
        await response.prepare(request)
        while chunk := await asyncio.to_thread(file.read, _CHUNK):
            await response.write(chunk)
    return response
