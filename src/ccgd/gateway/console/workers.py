"""Runs a heavy job in a process of its own, which ends when it has been idle for a while."""

import asyncio
import os
import sys
import time
from asyncio.subprocess import PIPE, Process
from contextlib import suppress
from pathlib import Path
from typing import Any

import orjson

from ccgd.errors import InputError
from ccgd.gateway.console.answers import Refused
from ccgd.to_json import to_json
from ccgd.words import Phrase, Worded

IDLE_S = 15.0
_MOST_WAITING = 16
_LONGEST_ANSWER = 64 * 2**20


class Worker:
    """One job at a time, each within `limit_s`."""

    def __init__(self, data: Path, limit_s: float) -> None:
        self._data, self._limit_s = data, limit_s
        self._process: Process | None = None
        self._turn = asyncio.Lock()
        self._waiting = 0
        self._used_s = 0.0

    async def run(self, job: str, **arguments: Any) -> bytes:
        """The result of a function in `jobs`, as JSON."""
        if self._waiting >= _MOST_WAITING:
            raise Refused(503, "busy", Phrase("api.many_queries"), retry_s=5)
        self._waiting += 1
        try:
            async with self._turn:
                line = await self._exchange(to_json([job, arguments]))
        finally:
            self._waiting -= 1
            self._used_s = time.monotonic()
        outcome, _, result = line.partition(b" ")
        if outcome != b"done":
            raise InputError(Worded(**orjson.loads(result)))
        return result

    async def rest(self) -> None:
        """Give the memory back, if nobody has needed it of late."""
        if not self._waiting and time.monotonic() - self._used_s > IDLE_S:
            await self.close()

    async def close(self) -> None:
        process, self._process = self._process, None
        if process:
            with suppress(ProcessLookupError):
                process.kill()  # It only reads, so there is nothing for it to finish.
            await process.wait()

    async def _exchange(self, request: bytes) -> bytes:
        try:
            async with asyncio.timeout(self._limit_s):
                process = await self._started()
                assert process.stdin and process.stdout
                process.stdin.write(request + b"\n")
                return await process.stdout.readuntil()
        except BaseException as error:
            await self.close()  # Or its late answer would go to the next job.
            if isinstance(error, TimeoutError | asyncio.LimitOverrunError):
                raise Refused(503, "too_much", Phrase("api.too_much")) from None
            if isinstance(error, EOFError | OSError):
                raise Refused(500, "failed", Phrase("api.query_failed")) from None
            raise

    async def _started(self) -> Process:
        if self._process is None or self._process.returncode is not None:
            command = [sys.executable, "-P", "-m", f"{__package__}.jobs", str(self._data)]
            one_thread = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
            self._process = await asyncio.create_subprocess_exec(
                *command, stdin=PIPE, stdout=PIPE, env=one_thread, limit=_LONGEST_ANSWER
            )
        return self._process
