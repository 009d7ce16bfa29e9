"""Runs an IEC 104 link that writes nothing, and notes all that the plant sends."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import asynccontextmanager, closing, suppress
from typing import NamedTuple

from ccgd.adapters.frames import FrameLog
from ccgd.adapters.iec104 import apci, asdu
from ccgd.adapters.iec104.client import Stations
from ccgd.adapters.iec104.settings import Iec104Plant, Iec104Signal
from ccgd.adapters.iec104.timetag import TAG_BYTES
from ccgd.adapters.vocabulary import NO_KINDS, PointKind, ReadBack, Reading
from ccgd.reason import Reason
from ccgd.signals import Signal, is_own
from ccgd.utc import now_us


class Point(NamedTuple):
    kind: str
    raw: float
    quality: int
    element: bytes = b""


class Listener(FrameLog):
    """The link's handler and its frame log, which shows it the points that no profile maps."""

    def __init__(self, common_address: int) -> None:
        super().__init__()
        self._common_address = common_address
        self.points: dict[int, Point] = {}
        self.changed: set[int] = set()
        self.understood: set[str] = {Signal.HEARTBEAT, Signal.WATCHDOG}
        """Signals whose point came in a type that the link takes. Any will do for these two."""
        self.up = False
        self.why_down: Reason | None = None
        self.interrogated = False
        self.is_surveyed = False
        self.common_addresses: set[int] = set()
        """Those that sent points."""
        self.tags: list[tuple[bytes, int]] = []
        """The time tag of each event, with its arrival."""
        self.interrogation_s = 0.0
        """From the interrogation to the last of its answer."""
        self.mute_s = 0.0
        """From the interrogation to the next frame of any kind."""
        self._asked_s: float | None = None

    def add(self, sent: bool, data: bytes) -> None:
        is_information = not data[2] & 1
        if sent:
            if is_information and self._asked_s is None:
                self._asked_s = time.monotonic()
            return
        if self._asked_s is not None and not self.mute_s:
            self.mute_s = time.monotonic() - self._asked_s
        if is_information:
            with suppress(apci.PeerError):
                self._take(data[apci.HEAD_BYTES :])

    def _take(self, data: bytes) -> None:
        head = asdu.read_head(data)
        layout = asdu.MONITORED.get(head.type_id)
        if head.test or head.negative:
            return
        if layout:
            self.common_addresses.add(head.common_address)
        if head.common_address != self._common_address:
            return
        is_answer = head.type_id == asdu.C_IC_NA or head.cause == asdu.INTERROGATED
        if is_answer and self._asked_s is not None and not self.interrogated:
            self.interrogation_s = time.monotonic() - self._asked_s
        self.interrogated |= (head.type_id, head.cause) == (asdu.C_IC_NA, asdu.ACT_TERM)
        if layout is None:
            return
        for address, element in asdu.read_objects(data, head, layout):
            point = Point(layout.kind, *asdu.read_point(layout.kind, element), element)
            if self.points.get(address, point).raw != point.raw:
                self.changed.add(address)
            if layout.tagged and not is_answer:
                self.tags.append((element[-TAG_BYTES:], now_us()))
                self.points.setdefault(address, point)  # It may be an old, buffered one.
            else:
                self.points[address] = point

    async def wait(self, enough: Callable[[], bool], seconds: float, while_up: bool = True) -> None:
        """Until `enough`, a lost link, or the time is up."""
        end_s = time.monotonic() + seconds
        while not (enough() or (while_up and self.why_down)) and time.monotonic() < end_s:
            await asyncio.sleep(0.01)

    def link_changed(self, up: bool, detail: Reason) -> None:
        self.up = up
        if not up:
            self.why_down = detail

    def measured(self, signal: Signal, reading: Reading) -> None:
        self.understood.add(signal)

    def observed(self, name: str, reading: Reading, past: bool = False) -> None:
        self.understood.add(name)

    def restarted(self) -> None: ...

    def surveyed(self, values: ReadBack) -> None:
        self.is_surveyed = True

    def read_back(self, values: ReadBack) -> None: ...

    def may_repeat(self, signal: Signal) -> bool:
        return False

    def forgot(self, signal: Signal, reason: Reason) -> None: ...

    def echoed(self, signal: Signal, reading: Reading) -> None:
        self.understood.add(signal)


@asynccontextmanager
async def listening(
    settings: Iec104Plant,
    signals: Mapping[str, Iec104Signal],
    own: Mapping[str, PointKind] = NO_KINDS,
    /,
    **changes: object,
) -> AsyncIterator[Listener]:
    """Gives the listener once the link is up, or has failed. `changes` are to the settings."""
    settings = settings.model_copy(update=changes)
    heard, stations = Listener(settings.common_address), Stations()
    passive = {name: each for name, each in signals.items() if name in own or not is_own(name)}
    passive.pop(Signal.WATCHDOG, None)  # The one thing that a link writes unasked.
    async with asyncio.TaskGroup() as tasks:
        link = stations.link(settings, passive, heard, heard, own)
        pool = tasks.create_task(stations.tasks.run())
        link.open()
        with closing(link):
            await heard.wait(lambda: heard.up, 3 * settings.t0)
            yield heard
        pool.cancel()
