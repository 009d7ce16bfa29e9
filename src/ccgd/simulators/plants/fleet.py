"""A site's simulated plants, running in real or accelerated time."""

import asyncio
import time
from collections import defaultdict, deque
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import replace
from typing import Any

from ccgd.adapters.modbus.settings import ModbusPlant
from ccgd.errors import InputError
from ccgd.signals import Signal, signal_named
from ccgd.simulators.loopback import loopback_address
from ccgd.simulators.plants.grid import Grid, Plant
from ccgd.simulators.plants.iec104 import Iec104Plants, serve_iec104
from ccgd.simulators.plants.modbus import serve_modbus
from ccgd.simulators.plants.specs import Arrival, GroupSpec, PlantSpec
from ccgd.simulators.tasks import in_background
from ccgd.utc import now_us
from ccgd.words import Phrase

_RECORDER_LINES = 100_000
_QUICKEST_TICK_S = 0.02
_TICK_S = 0.1
_REPORT_S = 0.5
_LONGEST_GAP_S = 5.0
"""After a longer stall, as when a laptop sleeps, the model does not try to catch up."""


class Fleet:
    def __init__(
        self,
        plants: Sequence[PlantSpec],
        groups: Sequence[GroupSpec] = (),
        *,
        speed: float = 1,
        seed: int = 0,
        on_arrival: Callable[[Arrival], None] | None = None,
    ) -> None:
        self._grid = Grid(plants, groups, seed)
        self._speed = speed
        self._advanced_s = time.monotonic()
        self._on_arrival = on_arrival
        self._iec104: Iec104Plants | None = None
        self._delayed: list[tuple[float, Arrival]] = []
        self.plants = self._grid.plants
        """By name. Each has its true `p_mw`, `q_mvar` and `u_kv`."""
        self.recorder: deque[Arrival] = deque(maxlen=_RECORDER_LINES)
        """When each command reached each plant's bastidor, oldest first."""

    def set_faults(self, plant: str, **faults: Any) -> None:
        """Change some of a plant's `Faults`, before serving or during it."""
        standing = self.plants[plant].faults
        vars(standing).update(vars(replace(standing, **faults)))
        if self._iec104:
            self._iec104.tell_faults()

    async def arrival(
        self, plant: str, signal: str, since_us: int, timeout_s: float
    ) -> Arrival | None:
        """Wait for the recorder's first line of this command since a time."""
        deadline_s = time.monotonic() + timeout_s
        while True:
            for line in self.recorder:
                if line.time_us >= since_us and (line.plant, line.signal) == (plant, signal):
                    return line
            if time.monotonic() > deadline_s:
                return None
            await asyncio.sleep(_QUICKEST_TICK_S)

    @asynccontextmanager
    async def serving(self) -> AsyncIterator["Fleet"]:
        """Listen on every plant's port. Raises InputError for one that is not on loopback."""
        modbus: dict[tuple[str, int], list[Plant]] = defaultdict(list)
        iec104: list[Plant] = []
        for name, plant in self.plants.items():
            link = plant.spec.link
            if link.host is None or link.tls:
                raise InputError(Phrase("sandbox.no_serial", name=name))
            place = loopback_address(link.host, name), link.port
            (modbus[place] if isinstance(link, ModbusPlant) else iec104).append(plant)
        async with AsyncExitStack() as stack:
            for (host, port), plants in modbus.items():
                await stack.enter_async_context(serve_modbus(host, port, plants, self._receive))
            if iec104:
                serving = serve_iec104(iec104, self._receive, self._paced(_REPORT_S))
                self._iec104 = await stack.enter_async_context(serving)
                self._iec104.tell_faults()
            await stack.enter_async_context(in_background(self._keep_time()))
            yield self

    def _paced(self, period_s: float) -> float:
        return max(_QUICKEST_TICK_S, period_s / self._speed)

    async def _keep_time(self) -> None:
        while True:
            await asyncio.sleep(self._paced(_TICK_S))
            now_s = self._catch_up()
            due = [arrival for due_s, arrival in self._delayed if due_s <= now_s]
            self._delayed = [waiting for waiting in self._delayed if waiting[0] > now_s]
            for arrival in due:
                self._act(arrival._replace(time_us=now_us()))

    def _catch_up(self) -> float:
        now_s = time.monotonic()
        self._grid.advance(min(now_s - self._advanced_s, _LONGEST_GAP_S) * self._speed)
        self._advanced_s = now_s
        return now_s

    def _receive(self, arrival: Arrival) -> None:
        if arrival.signal == Signal.WATCHDOG:
            return
        if delay_s := self.plants[arrival.plant].faults.delay_s:
            self._delayed.append((time.monotonic() + delay_s, arrival))
        else:
            self._act(arrival)

    def _act(self, arrival: Arrival) -> None:
        # Otherwise the plant would seem to have had the command since the last tick.
        self._catch_up()
        if signal := signal_named(arrival.signal):
            self.plants[arrival.plant].command(signal, arrival.value)
        self.recorder.append(arrival)
        if self._iec104:
            self._iec104.echo(arrival)
        if self._on_arrival:
            self._on_arrival(arrival)
