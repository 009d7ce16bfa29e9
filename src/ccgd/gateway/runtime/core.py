"""The parts that every other part of the runtime shares."""

import asyncio
from collections.abc import Awaitable, Callable

import structlog

from ccgd.gateway.journal.history import History
from ccgd.gateway.journal.writer import Journal
from ccgd.gateway.runtime.alarms import Alarms, Code
from ccgd.gateway.runtime.board import Board
from ccgd.gateway.runtime.orders import Tracker
from ccgd.gateway.runtime.recorder import Recorder
from ccgd.gateway.runtime.rush import Rush
from ccgd.gateway.site.model import Site

_RESTART_S = 1.0

_log = structlog.get_logger()


class Core:
    def __init__(self, site: Site, journal: Journal, history: History) -> None:
        self.site = site
        self.journal = journal
        self.history = history
        self.recorder = Recorder(journal)
        self.standing = self.recorder.standing
        self.alarms = Alarms(self.recorder)
        self.board = Board()
        self.rush = Rush()
        self.tracker = Tracker(self.recorder, self.alarms, self.board)

    async def supervise(self, job: str, work: Callable[[], Awaitable[None]]) -> None:
        """Keep a job running, so that a fault of ours in one link cannot end the others."""
        while True:
            try:
                await work()
            except Exception as error:
                self.fault(job, error)
            await asyncio.sleep(_RESTART_S)

    def fault(self, job: str, error: Exception) -> None:
        _log.error("internal fault", job=job, exc_info=error)
        self.alarms.set(Code.INTERNAL_FAULT, None, f"{job} failed with {error!r}")
