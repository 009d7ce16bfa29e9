"""Probes an IEC 104 plant with one general interrogation."""

import asyncio
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

from ccgd.adapters import vocabulary
from ccgd.adapters.frames import FrameLog
from ccgd.adapters.iec104 import apci, asdu
from ccgd.adapters.iec104.client import Stations
from ccgd.adapters.iec104.monitor import watched_address
from ccgd.adapters.iec104.settings import Iec104Plant, Iec104Signal
from ccgd.adapters.iec104.values import scaled
from ccgd.adapters.vocabulary import ReadBack, Reading
from ccgd.gateway.probing import judging
from ccgd.gateway.probing.judging import Row, Unreachable
from ccgd.gateway.site.model import Plant
from ccgd.reason import Reason
from ccgd.signals import Signal

_LISTED_POINTS = 8
_MARKS = {
    vocabulary.INVALID: "invalid",
    vocabulary.NOT_TOPICAL: "not topical",
    vocabulary.BLOCKED: "blocked",
    vocabulary.OVERFLOW: "overflow",
}


class _Point(NamedTuple):
    kind: str
    raw: float
    quality: int


class _Listener(FrameLog):
    """The link's handler and its frame log, which shows it the points that no profile maps."""

    def __init__(self, common_address: int) -> None:
        super().__init__()
        self._common_address = common_address
        self.points: dict[int, _Point] = {}
        self.changed: set[int] = set()
        self.understood = {Signal.HEARTBEAT, Signal.WATCHDOG}
        """Signals whose point came in a type that the link takes. Any will do for these two."""
        self.up = False
        self.why_down: str | None = None
        self.interrogated = False

    def add(self, sent: bool, data: bytes) -> None:
        is_information = not data[2] & 1
        if is_information and not sent:
            with suppress(apci.PeerError):
                self._take(data[apci.HEAD_BYTES :])

    def _take(self, data: bytes) -> None:
        head = asdu.read_head(data)
        if head.common_address != self._common_address or head.test or head.negative:
            return
        self.interrogated |= (head.type_id, head.cause) == (asdu.C_IC_NA, asdu.ACT_TERM)
        if layout := asdu.MONITORED.get(head.type_id):
            for address, element in asdu.read_objects(data, head, layout):
                point = _Point(layout.kind, *asdu.read_point(layout.kind, element))
                if self.points.get(address, point).raw != point.raw:
                    self.changed.add(address)
                self.points[address] = point

    async def wait(self, enough: Callable[[], bool], seconds: float) -> None:
        """Until `enough`, a lost link, or the time is up."""
        end_s = time.monotonic() + seconds
        while not (enough() or self.why_down) and time.monotonic() < end_s:
            await asyncio.sleep(0.01)

    def link_changed(self, up: bool, detail: Reason) -> None:
        self.up = up
        if not up:
            self.why_down = str(detail)

    def measured(self, signal: Signal, reading: Reading) -> None:
        self.understood.add(signal)

    def restarted(self) -> None: ...

    def surveyed(self, values: ReadBack) -> None: ...

    def read_back(self, values: ReadBack) -> None: ...

    def forgot(self, signal: Signal, reason: Reason) -> None: ...

    def echoed(self, signal: Signal, reading: Reading) -> None:
        self.understood.add(signal)


async def probe_iec104(
    plant: Plant, settings: Iec104Plant, signals: Mapping[str, Iec104Signal]
) -> list[Row]:
    """Raises Unreachable."""
    heard = _Listener(settings.common_address)
    points = {Signal(name): each for name, each in signals.items()}
    watched = {name: watched_address(name, each) for name, each in points.items()}
    expected = {address for address in watched.values() if address is not None}
    async with asyncio.TaskGroup() as tasks:
        # The watchdog is the one thing that a link writes unasked.
        passive = dict(points)
        passive.pop(Signal.WATCHDOG, None)
        stations = Stations()
        pool = tasks.create_task(stations.run())
        link = tasks.create_task(stations.link(settings, passive, heard, heard).run())
        await heard.wait(lambda: heard.up, 3 * settings.t0)
        await heard.wait(lambda: heard.interrogated, settings.t1)
        # Cyclic measurements are often left out of an interrogation.
        await heard.wait(lambda: expected <= heard.points.keys(), settings.t2)
        if (beat := watched.get(Signal.HEARTBEAT)) in heard.points:
            await heard.wait(lambda: beat in heard.changed, settings.heartbeat_s)
        link.cancel()
        pool.cancel()
    if heard.why_down or not heard.up:
        raise Unreachable(heard.why_down or "no answer")
    spare = {address: point for address, point in heard.points.items() if address not in expected}
    rows = []
    for name, signal in points.items():
        row = _row(plant, name, signal, watched[name], heard)
        if name == Signal.HEARTBEAT and not row.problem and signal.address not in heard.changed:
            row.problem = judging.stopped(settings.heartbeat_s)
        if row.problem and (address := watched[name]) is not None:
            row.hints += _neighbours(plant, name, signal, address, heard.points)
            if address not in heard.points and not row.hints:
                row.hints.append(_inventory(spare, heard.interrogated))
        rows.append(row)
    return rows


def _row(
    plant: Plant, name: Signal, signal: Iec104Signal, address: int | None, heard: _Listener
) -> Row:
    row = Row(name, f"{signal.address} {signal.type}")
    if address is None:
        row.note = "a command with no echo: not checked"
        return row
    if not judging.is_read(name):
        row.place += f", echo {address}"
    point = heard.points.get(address)
    if point is None:
        row.problem = f"was not sent: the plant showed no point {address}"
        return row
    row.raw = f"{point.raw:.7g}"
    marks = [word for bit, word in _MARKS.items() if point.quality & bit]
    if name not in heard.understood:
        row.problem = f"comes as {point.kind}, not {signal.type}, and would be ignored"
    elif marks and judging.is_read(name):
        row.problem = f"is marked {' and '.join(marks)} by the plant"
    elif marks:
        row.note = "not set yet"
    else:
        row.value = scaled(signal, point.raw)
        if problem := judging.doubt(plant, name, row.value):
            row.problem = problem
            row.hints += judging.scale_hints(plant, name, row.value)
    return row


def _neighbours(
    plant: Plant, name: Signal, signal: Iec104Signal, address: int, points: dict[int, _Point]
) -> Iterator[str]:
    key = "address" if judging.is_read(name) else "echo"
    for near in (address - 1, address + 1):
        point = points.get(near)
        if point and point.kind == signal.type:
            value = scaled(signal, point.raw)
            if judging.convincing(plant, name, value):
                yield f"with {key}: {near} it reads {judging.quantity(name, value)}"


def _inventory(spare: dict[int, _Point], interrogated: bool) -> str:
    if not spare:
        done = "it sent no other point" if interrogated else "it did not finish the interrogation"
        return f"{done}; check common_address"
    listed = [f"{at} ({p.kind}, {p.raw:g})" for at, p in sorted(spare.items())[:_LISTED_POINTS]]
    more = f" and {len(spare) - len(listed)} more" if len(spare) > len(listed) else ""
    return f"points that the profile does not use: {', '.join(listed)}{more}"
