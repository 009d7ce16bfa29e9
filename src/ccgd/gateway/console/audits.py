"""The month's audit. It may take minutes, so the latest is kept for its page and its files."""

import asyncio
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from aiohttp import web

from ccgd.gateway.console import requests
from ccgd.gateway.console.answers import answer
from ccgd.gateway.console.files import as_download
from ccgd.gateway.console.live import Live
from ccgd.gateway.console.workers import Worker

_LIMIT_S = 3600
_KEPT_S = 900
_MOST_KEPT = 2


class _Issue(NamedTuple):
    done_s: float
    by_format: dict[str, bytes]


class Audits:
    def __init__(self, live: Live) -> None:
        self._live = live
        self._worker = Worker(live.data, _LIMIT_S)
        self._turn = asyncio.Lock()
        self._kept: dict[tuple[str, ...], _Issue] = {}

    async def send(self, request: web.Request) -> web.Response:
        asked, asked_s = requests.query(request, requests.Audit), time.monotonic()
        key = asked.month, asked.lang, (await self._live.site())["sha256"]
        oldest_s = asked_s if asked.again else asked_s - _KEPT_S

        def kept() -> _Issue | None:
            issue = self._kept.get(key)
            return issue if issue and issue.done_s >= oldest_s else None

        if not (issue := kept()):
            async with self._turn:
                if request.transport is None:  # Whoever asked has gone on to another month.
                    return web.Response(status=204)
                issue = kept() or await self._issue(asked)
                self._kept.pop(key, None)
                self._kept = dict([*self._kept.items(), (key, issue)][-_MOST_KEPT:])
        content = issue.by_format[asked.format]
        if asked.format == "json":
            return answer(content)
        return as_download(web.Response(body=content), f"audit-{asked.month}.{asked.format}")

    async def rest(self) -> None:
        oldest_s = time.monotonic() - _KEPT_S
        self._kept = {key: each for key, each in self._kept.items() if each.done_s >= oldest_s}

    async def close(self) -> None:
        await self._worker.close()

    async def _issue(self, asked: requests.Audit) -> _Issue:
        site = await self._live.whole_site()
        with tempfile.TemporaryDirectory(prefix="ccgd-console-") as out:
            try:
                found = await self._worker.run(
                    "audit.issue", out=out, keys=site, month=asked.month, lang=asked.lang
                )
            finally:
                await self.close()  # It holds the month's readings.
            files = {path.suffix[1:]: path.read_bytes() for path in Path(out).iterdir()}
        return _Issue(time.monotonic(), {**files, "json": found})
