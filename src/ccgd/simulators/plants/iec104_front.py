"""Stands in front of a c104 server and gives it the habits of a real RTU, frame by frame."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from typing import cast

from ccgd.adapters.iec104 import apci, asdu
from ccgd.adapters.iec104.settings import Iec104Plant, Iec104Signal, Path
from ccgd.adapters.iec104.timetag import write_tag
from ccgd.signals import Signal
from ccgd.simulators.loopback import HOST, loopback_address, port_taken
from ccgd.simulators.plants.grid import Plant
from ccgd.simulators.tasks import in_background
from ccgd.utc import now_us

_BUFFERED_AGE_US = 600_000_000
_TAGGED = {each.kind: (type_id, each) for type_id, each in asdu.MONITORED.items() if each.tagged}

_Streams = tuple[asyncio.StreamReader, asyncio.StreamWriter]


class _End:
    """One connection, whose frames it numbers and acknowledges."""

    def __init__(self, streams: _Streams, first_number: int = 0) -> None:
        self._reader, self.writer = streams
        self._sent, self._received = first_number, 0

    async def read(self) -> bytes | int:
        """An ASDU or a control function."""
        frame = await self._reader.readexactly((await self._reader.readexactly(2))[1])
        if len(frame) < apci.HEAD_BYTES - 2:
            raise ConnectionError
        if frame[0] & 1:
            return frame[0]
        self._received += 1
        return frame[4:]

    def acknowledge(self) -> None:
        self._write(apci.SUPERVISORY, self._received % apci.MODULUS << 1)

    def control(self, function: int) -> None:
        if function != apci.SUPERVISORY:
            self._write(function, 0)

    def send(self, data: bytes) -> None:
        self._write(self._sent % apci.MODULUS << 1, self._received % apci.MODULUS << 1, data)
        self._sent += 1

    def _write(self, first: int, second: int, data: bytes = b"") -> None:
        if not self.writer.is_closing():
            self.writer.write(apci.HEAD.pack(apci.START, len(data) + 4, first, second) + data)


class _Front:
    """Habits of the connection hold for all its plants, and the others by common address."""

    def __init__(self, plants: Sequence[Plant], server_port: int) -> None:
        self._plants = plants
        self._server_port = server_port
        habits = [plant.spec.habits.iec104 for plant in plants]
        self._first_number = int(any(each.numbers_from_1 for each in habits))
        self._one_master = any(each.one_master for each in habits)
        self._started: _End | None = None
        self.callers: asyncio.Queue[_Streams] = asyncio.Queue()

    async def run(self) -> None:
        async with asyncio.TaskGroup() as tasks:
            while True:
                tasks.create_task(self._serve(await self.callers.get()))

    async def _serve(self, streams: _Streams) -> None:
        ends = [_End(streams, self._first_number)]
        try:
            with suppress(OSError, EOFError, apci.PeerError):
                ends.append(_End(await asyncio.open_connection(HOST, self._server_port)))
                async with in_background(self._answer(*ends)):
                    await self._ask(*ends)
        finally:
            for end in ends:
                end.writer.transport.abort()

    async def _ask(self, master: _End, server: _End) -> None:
        while True:
            data = await master.read()
            if isinstance(data, int):
                if data == apci.STARTDT_ACT:
                    self._started = master
                server.control(data)
                continue
            if self._is_displaced(master):
                return
            head = asdu.read_head(data)
            habits = [plant.spec.habits.iec104 for plant in self._at(head.common_address)]
            if head.type_id == asdu.C_IC_NA:
                await asyncio.sleep(max((each.interrogation_s for each in habits), default=0))
                if any(each.refuses_interrogation for each in habits):
                    master.send(asdu.mirror(data, asdu.ACT_CON | asdu.NEGATIVE))
                    continue
            master.acknowledge()
            server.send(data)

    async def _answer(self, master: _End, server: _End) -> None:
        replayed: set[int] = set()
        while True:
            data = await server.read()
            if isinstance(data, int):
                master.control(data)
                continue
            server.acknowledge()
            head = asdu.read_head(data)
            if self._is_displaced(master):
                continue
            if not self._withholds(head, data):
                master.send(data)
            is_end = (head.type_id, head.cause) == (asdu.C_IC_NA, asdu.ACT_TERM)
            if is_end and head.common_address not in replayed:
                replayed.add(head.common_address)
                for plant in self._at(head.common_address):
                    for event in _buffered_events(plant):
                        master.send(event)

    def _is_displaced(self, master: _End) -> bool:
        return self._one_master and self._started is not master

    def _at(self, common_address: int) -> list[Plant]:
        return [plant for plant in self._plants if _link(plant).common_address == common_address]

    def _withholds(self, head: asdu.Head, data: bytes) -> bool:
        habits = [plant.spec.habits.iec104 for plant in self._at(head.common_address)]
        if head.type_id == asdu.C_IC_NA:
            return head.cause == asdu.ACT_TERM and any(h.endless_interrogation for h in habits)
        layout = asdu.COMMANDS.get(head.type_id)
        if layout is None or head.negative or not any(each.no_act_con for each in habits):
            return False
        _, is_select = asdu.read_command(layout, data[asdu.FIRST_ELEMENT :])
        return not is_select


def _link(plant: Plant) -> Iec104Plant:
    return cast(Iec104Plant, plant.spec.link)


def _buffered_events(plant: Plant) -> list[bytes]:
    """Of a plant that stood at zero ten minutes ago."""
    link, point = _link(plant), plant.spec.signals.get(Signal.P)
    if not isinstance(point, Iec104Signal):
        return []
    type_id, layout = _TAGGED[point.type]
    events = []
    for number in range(plant.spec.habits.iec104.buffered_events):
        tag = write_tag(now_us() - _BUFFERED_AGE_US + 500_000 * number, link.time_zone)
        objects = [asdu.information_object(point.address, tag.rjust(layout.size, b"\0"))]
        events.append(asdu.build(type_id, asdu.SPONTANEOUS, link.common_address, objects))
    return events


def needs_front(plants: Sequence[Plant]) -> bool:
    """Whether c104 alone cannot be the RTU of these plants."""
    return any(
        len(_link(plant).paths) > 1 or plant.spec.habits.iec104.model_dump(exclude_defaults=True)
        for plant in plants
    )


@asynccontextmanager
async def serve_front(plants: Sequence[Plant], server_port: int) -> AsyncIterator[None]:
    """Listen where the site says that these plants are. Raises InputError."""
    front, name = _Front(plants, server_port), plants[0].spec.name
    paths: Sequence[Path] = max((_link(plant).paths for plant in plants), key=len)
    if any(plant.spec.habits.iec104.first_address_down for plant in plants):
        paths = paths[-1:]
    async with AsyncExitStack() as stack:
        for host, port in paths:
            address = loopback_address(host, name)
            try:
                server = await asyncio.start_server(
                    lambda *streams: front.callers.put_nowait(streams), address, port
                )
            except OSError:
                raise port_taken(address, port, name) from None
            stack.callback(server.close)
        async with in_background(front.run()):
            yield
