"""Keeps every change of a plant's readings. It shares no file and no thread with the journal."""

import asyncio
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import structlog

from ccgd.adapters.vocabulary import INVALID, Reading
from ccgd.gateway.journal.history_store import Delivery, HistoryStore, SpanLost
from ccgd.gateway.journal.layout import HISTORY
from ccgd.gateway.journal.spans import TAG_TOLERANCE_US, Spans
from ccgd.gateway.site.storage import HistorySettings
from ccgd.utc import now_us

_TICK_S = 1.0
# A tick this late means that the process was stopped, and saw nothing meanwhile.
_FROZEN_S = 10.0
_WRITE_EVERY_S = 10.0
_DETAIL_AFTER_S = 300.0
_EXPIRE_EVERY_S = 3600.0
_STALL_S = 30.0
_WAIT_LIMIT_S = 3.0
_POLL_S = 0.005
_MOST_SAMPLES_WAITING = 1_000_000

log = structlog.get_logger()


class History:
    def __init__(self, data: Path, settings: HistorySettings, every_s: float | None = None) -> None:
        """A pair writes more often than a single gateway, for the other node to copy."""
        self._every_s = every_s
        self._store = HistoryStore(data / HISTORY, settings)
        self._spans = Spans()
        self._clock_offset_us = _clock_offset_us()
        self._detailed: set[str] = set()
        self._detail_until_s = 0.0
        self._closed = False
        self._thread: threading.Thread | None = None
        self._started_s = time.monotonic()
        # These belong to the thread while it lives.
        self._unwritten: deque[Delivery] = deque()
        self._problem: str | None = None
        self._span_lost = False
        self._expire_at_s = 0.0

    def record(self, plant: str, signal: str, reading: Reading) -> None:
        self._spans.add(plant, signal, reading)

    def forget(self, plant: str) -> None:
        """The plant left the site: its values hold no longer."""
        self.keep_detail(plant, False)
        for signal in self._spans.signals(plant):
            self.record(plant, signal, Reading(0.0, INVALID, now_us()))

    def keep_detail(self, plant: str, on: bool) -> None:
        """While any plant is on, samples reach the disk every second."""
        if on:
            self._detailed.add(plant)
        elif plant in self._detailed:
            self._detailed.remove(plant)
            self._detail_until_s = time.monotonic() + _DETAIL_AFTER_S

    async def run(self, on_health: Callable[[str | None], None]) -> None:
        """Write until cancelled, and report each change of health."""
        reported = None
        while True:
            asleep_us, asleep_s = now_us(), time.monotonic()
            await asyncio.sleep(_TICK_S)
            if time.monotonic() - asleep_s > _FROZEN_S:
                self._spans.skip_from(asleep_us)
            self._advance()
            now_s = time.monotonic()
            problem = self._problem
            if self._busy():
                if now_s - self._started_s > _STALL_S:
                    problem = "the history cannot be written: the disk has stalled"
            elif (
                problem
                or self._detailed
                or now_s < self._detail_until_s
                or now_s - self._started_s >= (self._every_s or _WRITE_EVERY_S)
            ):
                self._start_writing()
            if problem != reported:
                reported = problem
                on_health(problem)

    async def flush(self, plant: str | None = None) -> None:
        """Make every plant's samples readable by other processes, unless the disk is bad."""
        with suppress(TimeoutError):
            async with asyncio.timeout(_WAIT_LIMIT_S):
                await self._idle()
                # The first round may only repeat a write that had failed.
                for _ in range(2 if self._unwritten else 1):
                    self._advance()
                    self._start_writing()
                    await self._idle()

    def close(self) -> None:
        """Write what is left. Takes at most a few seconds."""
        if self._closed:
            return
        self._closed = True
        if self._thread:
            self._thread.join(_WAIT_LIMIT_S / 2)
        if not self._busy():
            self._advance()
            self._unwritten.extend(self._spans.take(last=True))
            self._spawn().join(_WAIT_LIMIT_S)
        if self._unwritten:
            log.error("the history's last samples are lost", reason=self._problem)

    def _busy(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    async def _idle(self) -> None:
        while self._busy():
            await asyncio.sleep(_POLL_S)

    def _advance(self) -> None:
        """Extend the coverage to now, except across lost samples or a step of the clock."""
        before_us, self._clock_offset_us = self._clock_offset_us, _clock_offset_us()
        if self._span_lost or self._spans.waiting > _MOST_SAMPLES_WAITING:
            self._span_lost = False
            self._spans.abandon()
        elif abs(self._clock_offset_us - before_us) > TAG_TOLERANCE_US:
            self._spans.restart(now_us())
        self._spans.reach(now_us())

    def _start_writing(self) -> None:
        if self._closed:
            return
        if not self._unwritten:
            self._unwritten.extend(self._spans.take())
        self._spawn()

    def _spawn(self) -> threading.Thread:
        # A daemon, unlike an executor's threads: a write to a dead disk may never return.
        self._thread = threading.Thread(target=self._write, name="history", daemon=True)
        self._started_s = time.monotonic()
        self._thread.start()
        return self._thread

    def _write(self) -> None:
        try:
            if time.monotonic() >= self._expire_at_s:
                self._expire_at_s = time.monotonic() + _EXPIRE_EVERY_S
                self._store.remove_expired()
            while self._unwritten:
                self._store.write(self._unwritten[0])
                self._unwritten.popleft()
        except SpanLost as error:
            self._unwritten.clear()
            self._span_lost = True
            self._problem = f"part of the history is lost: {error}"
        except Exception as error:
            self._problem = f"the history cannot be written: {error}"
        else:
            self._problem = None
        if self._closed:
            self._store.close()


def _clock_offset_us() -> int:
    return now_us() - time.monotonic_ns() // 1000
