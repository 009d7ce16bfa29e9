"""The pool of connections to IEC 104 plants."""

from collections.abc import Hashable, Mapping

from ccgd.adapters.frames import FrameLog
from ccgd.adapters.iec104.link import Link
from ccgd.adapters.iec104.outstation import Outstation
from ccgd.adapters.iec104.settings import Iec104Plant, Iec104Signal
from ccgd.adapters.link_tasks import LinkTasks
from ccgd.adapters.vocabulary import NO_KINDS, PlantHandler, PlantLink, PointKind


def _way_to(settings: Iec104Plant) -> Hashable:
    host, port = settings.paths[0]
    return "127.0.0.1" if host == "localhost" else host, port, settings.tls


class Stations:
    """Plants behind one host and port share a connection, since an RTU serves only one.

    It opens with the first link that joins it, and closes with the last.
    """

    def __init__(self, tasks: LinkTasks | None = None) -> None:
        self.tasks = tasks or LinkTasks()
        self._outstations: dict[Hashable, Outstation] = {}

    def link(
        self,
        settings: Iec104Plant,
        signals: Mapping[str, Iec104Signal],
        handler: PlantHandler,
        frames: FrameLog,
        own: Mapping[str, PointKind] = NO_KINDS,
    ) -> PlantLink:
        return Link(self, settings, signals, handler, frames, own)

    def join(self, link: Link) -> Outstation:
        way = _way_to(link.settings)
        if way not in self._outstations:
            self._outstations[way] = Outstation(self.tasks)
        self._outstations[way].join(link)
        return self._outstations[way]

    def leave(self, link: Link) -> None:
        way = _way_to(link.settings)
        self._outstations[way].leave(link)
        if not self._outstations[way].links:
            self._outstations.pop(way).close()
