"""Serves plants over IEC 104, through c104 in a child process."""

import asyncio
import math
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from contextlib import AsyncExitStack, asynccontextmanager
from typing import cast

from ccgd.adapters.iec104.settings import Iec104Plant, Iec104Signal
from ccgd.errors import InputError, at
from ccgd.signals import Signal
from ccgd.simulators.children import Child, Message, c104_child
from ccgd.simulators.loopback import HOST, free_ports, loopback_address, port_taken
from ccgd.simulators.plants.grid import Plant
from ccgd.simulators.plants.heartbeat import heartbeat
from ccgd.simulators.plants.iec104_front import needs_front, serve_front
from ccgd.simulators.plants.own import raw_point
from ccgd.simulators.plants.specs import OUTPUTS, Arrival
from ccgd.simulators.tasks import in_background
from ccgd.utc import now_us
from ccgd.words import Phrase


def _signals(plant: Plant) -> dict[str, Iec104Signal]:
    return cast(dict[str, Iec104Signal], plant.spec.signals)


def _raw_output(plant: Plant, name: str) -> float:
    signal = _signals(plant)[name]
    if name in plant.spec.own:
        return raw_point(plant, name, signal)
    if name != Signal.HEARTBEAT:
        return plant.measure(Signal(name)) / signal.scale
    return heartbeat(is_bit=signal.type not in ("float", "scaled"))


def _own_outputs(plant: Plant) -> dict[str, Iec104Signal]:
    """One that shares its address with P, an echo or another shows whatever that does."""
    signals, outputs = _signals(plant), {}
    taken = {each.address if name in OUTPUTS else each.echo for name, each in signals.items()}
    for name in filter(plant.spec.produces, plant.spec.own):
        if signals[name].address not in taken:
            taken.add(signals[name].address)
            outputs[name] = signals[name]
    return outputs


def _layout(plant: Plant) -> Message:
    spec = plant.spec
    link = cast(Iec104Plant, spec.link)
    outputs, commands = [], []
    for name, signal in _signals(plant).items():
        point = {"signal": name, "address": signal.address, "type": signal.type}
        if name in spec.own and spec.produces(name):
            continue
        if name in OUTPUTS:
            if name not in spec.habits.ignores:
                outputs.append({**point, "tag": False, "raw": _raw_output(plant, name)})
            continue
        select = link.select if signal.select is None else signal.select
        if link.confirmation == "act_term" and not select:
            cause = Phrase("sandbox.act_term")
            raise InputError(Phrase("sandbox.set_select", name=spec.name, cause=cause))
        rejected = name in spec.habits.rejects
        commands.append({**point, "tag": link.time_tags, "select": select, "rejected": rejected})
        if signal.echo is not None:
            raw = spec.power.max_mw / signal.scale if name == Signal.P_LIMIT else 0
            outputs.append({**point, "address": signal.echo, "tag": True, "raw": raw})
    for name, signal in _own_outputs(plant).items():
        kind = "position" if signal.type == "double" else signal.type
        point = {"signal": name, "address": signal.address, "type": kind}
        outputs.append({**point, "tag": True, "raw": _raw_output(plant, name)})
    return {
        **link.model_dump(include={"port", "common_address", "time_zone"}),
        "name": spec.name,
        "host": loopback_address(link.host, spec.name),
        "outputs": outputs,
        "commands": commands,
    }


def _refuse_shared_addresses(layouts: list[Message]) -> None:
    taken = set()
    for layout in layouts:
        for point in (*layout["outputs"], *layout["commands"]):
            place = layout["host"], layout["port"], layout["common_address"], point["address"]
            if place in taken:
                cause = Phrase("sandbox.shared_address", address=point["address"])
                raise at(layout["name"], cause)
            taken.add(place)


def _behind_fronts(
    plants: Sequence[Plant], layouts: list[Message]
) -> Iterator[tuple[list[Plant], int]]:
    """The plants of each RTU that has habits, and the port to which it moves their layouts."""
    sharing: dict[tuple[str, int], list[tuple[Plant, Message]]] = {}
    for plant, layout in zip(plants, layouts, strict=True):
        sharing.setdefault((layout["host"], layout["port"]), []).append((plant, layout))
    taken = {path.port for plant in plants for path in cast(Iec104Plant, plant.spec.link).paths}
    for rtu in sharing.values():
        if needs_front(behind := [plant for plant, _ in rtu]):
            while (port := free_ports(1)[0]) in taken:
                pass
            taken.add(port)
            for _, layout in rtu:
                layout.update(host=HOST, port=port)
            yield behind, port


class Iec104Plants:
    def __init__(self, child: Child, plants: Sequence[Plant]) -> None:
        self._child = child
        self._plants = {plant.spec.name: plant for plant in plants}
        self._told_faults: dict[str, Message] = {}

    def echo(self, arrival: Arrival) -> None:
        """Echo a command, tagged with its time at the bastidor, if the plant has such a point."""
        plant = self._plants.get(arrival.plant)
        if plant and (signal := _signals(plant)[arrival.signal]).echo is not None:
            raw = float(not arrival.value) if signal.invert else arrival.value / signal.scale
            self._child.send(
                plant=arrival.plant, signal=arrival.signal, raw=raw, time_us=arrival.time_us
            )

    def tell_faults(self) -> None:
        for name, plant in self._plants.items():
            lost = sorted({*plant.faults.lost, *plant.spec.habits.ignores})
            faults = {"silent": plant.faults.silent, "lost": lost}
            if faults != self._told_faults.get(name):
                self._told_faults[name] = faults
                self._child.send(plant=name, **faults)

    async def report(self, every_s: float) -> None:
        own = {(name, s): math.nan for name, p in self._plants.items() for s in _own_outputs(p)}
        while True:
            for (name, signal), before in own.items():
                own[name, signal] = raw = _raw_output(self._plants[name], signal)
                if raw != before:
                    self._child.send(plant=name, signal=signal, raw=raw, time_us=now_us())
            for name, plant in self._plants.items():
                for signal in OUTPUTS:
                    if signal in plant.spec.signals and signal not in plant.spec.habits.ignores:
                        raw = _raw_output(plant, signal)
                        self._child.send(plant=name, signal=signal, raw=raw, time_us=None)
            await asyncio.sleep(every_s)

    async def listen(self, receive: Callable[[Arrival], None]) -> None:
        while True:
            command = await self._child.receive()
            name, signal = command["plant"], command["signal"]
            plant = self._plants[name]
            point = _signals(plant)[signal]
            value = float(not command["raw"]) if point.invert else command["raw"] * point.scale
            if math.isfinite(value):
                held = plant.spec.habits.held(signal, value)
                receive(Arrival(command["time_us"], name, signal, held))


@asynccontextmanager
async def serve_iec104(
    plants: Sequence[Plant], receive: Callable[[Arrival], None], report_s: float
) -> AsyncIterator[Iec104Plants]:
    layouts = [_layout(plant) for plant in plants]
    _refuse_shared_addresses(layouts)
    async with c104_child(f"{__package__}.iec104_child") as child, AsyncExitStack() as fronts:
        for rtu, port in _behind_fronts(plants, layouts):
            await fronts.enter_async_context(serve_front(rtu, port))
        child.send(plants=layouts)
        if taken := (await child.receive()).get("taken"):
            raise port_taken(taken["host"], taken["port"], taken["name"])
        served = Iec104Plants(child, plants)
        async with in_background(served.listen(receive), served.report(report_s)):
            yield served
