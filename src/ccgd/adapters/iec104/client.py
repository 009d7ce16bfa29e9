"""The pool of connections to IEC 104 plants."""

import asyncio
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager

from ccgd.adapters.frames import FrameLog
from ccgd.adapters.iec104.link import Link
from ccgd.adapters.iec104.outstation import Outstation
from ccgd.adapters.iec104.settings import Iec104Plant, Iec104Signal
from ccgd.adapters.vocabulary import NO_KINDS, PlantHandler, PlantLink, PointKind


class Stations:
    """Plants behind one host and port share a connection, since an RTU serves only one.

    It opens with the first link that runs on it, and closes with the last.
    """

    def __init__(self) -> None:
        self._outstations: dict[Hashable, Outstation] = {}
        self._changes: asyncio.Queue[Outstation] = asyncio.Queue()

    def link(
        self,
        settings: Iec104Plant,
        signals: Mapping[str, Iec104Signal],
        handler: PlantHandler,
        frames: FrameLog,
        own: Mapping[str, PointKind] = NO_KINDS,
    ) -> PlantLink:
        return Link(self._join, settings, signals, handler, frames, own)

    async def run(self) -> None:
        """Own the connections' tasks until cancelled."""
        running: dict[Outstation, asyncio.Task[None]] = {}
        async with asyncio.TaskGroup() as tasks:
            while True:
                outstation = await self._changes.get()
                if outstation in running:
                    running.pop(outstation).cancel()
                else:
                    running[outstation] = tasks.create_task(outstation.run())

    @contextmanager
    def _join(self, link: Link) -> Iterator[Outstation]:
        host, port = link.settings.paths[0]
        key = "127.0.0.1" if host == "localhost" else host, port, link.settings.tls
        if key not in self._outstations:
            self._outstations[key] = Outstation()
            self._changes.put_nowait(self._outstations[key])
        outstation = self._outstations[key]
        outstation.join(link)
        try:
            yield outstation
        finally:
            outstation.leave(link)
            if not outstation.links:
                self._changes.put_nowait(self._outstations.pop(key))
