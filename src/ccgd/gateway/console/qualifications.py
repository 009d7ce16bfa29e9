"""The habilitación tests, as `ccgd qualify` leaves them in the data folder."""

import asyncio
import os
from pathlib import Path
from typing import Any

from aiohttp import web

from ccgd.gateway.console.answers import Refused, answer
from ccgd.gateway.console.files import send_download
from ccgd.gateway.qualification.progress_file import progress_files, read_progress
from ccgd.words import Phrase

_MOST_LISTED = 200


class Qualifications:
    def __init__(self, data: Path) -> None:
        self._data = data

    async def listed(self, _: web.Request) -> web.Response:
        return answer(await asyncio.to_thread(self._latest))

    async def evidence(self, request: web.Request) -> web.StreamResponse:
        """Only a file that its test lists, and that lies in the test's own folder."""
        name, wanted = request.match_info["file"], request.match_info["id"]
        for progress in progress_files(self._data):
            if progress.parent.name == wanted and name in read_progress(progress).get("files", ()):
                path = progress.parent / name
                inside = path.resolve().parent == progress.parent.resolve()
                if inside and path.is_file() and os.access(path, os.R_OK):
                    return await send_download(request, path)
        raise Refused(404, "not_found", Phrase("api.no_file"))

    def _latest(self) -> list[dict[str, Any]]:
        paths = sorted(progress_files(self._data), key=_modified_s, reverse=True)
        tests = [read_progress(path) for path in paths[:_MOST_LISTED]]
        return sorted(tests, key=lambda test: test.get("started", ""), reverse=True)


def _modified_s(path: Path) -> float:
    try:
        return path.stat().st_mtime
    except OSError:
        return 0
