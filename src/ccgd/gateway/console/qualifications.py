"""The habilitación tests, as `ccgd qualify` leaves them in the data folder."""

import asyncio
import os
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import orjson
from aiohttp import web

from ccgd.gateway.console.answers import Refused, answer
from ccgd.gateway.console.files import send_download

FOLDER = "qualifications"
PROGRESS = "progress.json"

_FORMAT_VERSION = 1
_SILENT_AFTER_S = 30
_MOST_LISTED = 200
_TYPES = {"service": str, "subject": str, "state": str, "steps": list, "files": list}


class Qualifications:
    def __init__(self, data: Path) -> None:
        self._folder = data / FOLDER

    async def listed(self, _: web.Request) -> web.Response:
        return answer(await asyncio.to_thread(self._latest))

    async def evidence(self, request: web.Request) -> web.StreamResponse:
        """Only a file that its test lists, and that lies in the test's own folder."""
        name, wanted = request.match_info["file"], request.match_info["id"]
        for progress in self._folder.glob(f"*/{PROGRESS}"):
            if progress.parent.name == wanted and name in _read(progress).get("files", ()):
                path = progress.parent / name
                inside = path.resolve().parent == progress.parent.resolve()
                if inside and path.is_file() and os.access(path, os.R_OK):
                    return await send_download(request, path)
        raise Refused(404, "not_found", "that test has no such file")

    def _latest(self) -> list[dict[str, Any]]:
        paths = sorted(self._folder.glob(f"*/{PROGRESS}"), key=_modified_s, reverse=True)
        tests = [_read(path) for path in paths[:_MOST_LISTED]]
        return sorted(tests, key=lambda test: test.get("started", ""), reverse=True)


def _modified_s(path: Path) -> float:
    try:
        return path.stat().st_mtime
    except OSError:
        return 0


def _read(path: Path) -> dict[str, Any]:
    """A test that cannot be read is listed all the same, with its `problem`."""
    name = path.parent.name
    try:
        test = orjson.loads(path.read_bytes())
        if test["version"] > _FORMAT_VERSION:
            return {"id": name, "problem": "newer"}
        if not all(isinstance(test[key], kind) for key, kind in _TYPES.items()):
            raise ValueError
        started = datetime.fromisoformat(test["started"]).astimezone(UTC)
        silence = datetime.now(UTC) - datetime.fromisoformat(test["updated"])
    except (OSError, ValueError, KeyError, TypeError):
        return {"id": name, "problem": "unreadable"}
    # A command that was killed could not say so itself.
    if test["state"] == "running" and silence.total_seconds() > _SILENT_AFTER_S:
        test["state"] = "interrupted"
    return {**test, "id": name, "started": started.isoformat(timespec="microseconds")}
