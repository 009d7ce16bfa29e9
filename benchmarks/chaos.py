"""Kills, cuts and stalls under constant orders, then counts what was lost: `make chaos`.

The centres and most plants are the tests' bare-socket ones, the rest are simulated plants with the
habits of real devices, and the verdict is taken from what they saw.
The seed fixes the choices; the timing is the machine's.
"""

import argparse
import asyncio
import json
import random
import signal
import sqlite3
import sys
import tempfile
import time
from collections import Counter
from contextlib import AsyncExitStack, suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from benchmarks.awkward import FULL_MW, AwkwardPlant, awkward_plants
from ccgd.gateway.events import Kind, OrderReceived, Resolution, RoleClaimed
from ccgd.gateway.journal.events import only
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.sandbox.specs import simulated_fleet
from ccgd.gateway.site.loading import load_site
from ccgd.signals import Signal
from ccgd.simulators.plants.specs import Arrival
from ccgd.tables.times import to_us
from ccgd.utc import now_us
from tests.support.iec104 import ACT_CON, ACT_TERM, SPONTANEOUS, Item, command, tag, unit
from tests.support.rig import CLAIM, FAST, LIMIT, PREDISPOSITION, Rig
from tests.support.tools import ccgd, until

PLANTS = 50
PROFILES = ("ppc", "logger", "rtu")
ORDER_GAP_S = 0.01
SETTLE_S = 12

LastOrders = dict[tuple[str | None, Signal], float]


@dataclass
class Sent:
    address: int
    value: float
    tag_us: int
    accepted_in: int | None = None
    """The run of the gateway that answered ACT_CON."""
    delivered_us: int | None = None


def restart(plant: Any) -> None:
    """A Modbus plant starts with its switches off and no limit."""
    plant.unit.forget()
    plant.unit.set_float("holding", 0, FULL_MW)


class Chaos:
    def __init__(self, rig: Rig, seed: int) -> None:
        self.rig = rig
        self.orders, self.faults = random.Random(seed), random.Random(seed + 1)
        self.plants: list[Any] = []
        self.sent: dict[bytes, Sent] = {}
        self.latest_fast: dict[str, Sent] = {}
        self.unordered: list[str] = []
        self.counts: Counter[str] = Counter()
        self.run = 0
        self.role = "main"
        self.busy: set[str] = set()
        self._tag = datetime.now(UTC).replace(microsecond=0)

    async def build(self, stack: AsyncExitStack) -> None:
        for number in range(PLANTS):
            profile = PROFILES[number % len(PROFILES)]
            plant = await self.rig.plant(profile, link={} if profile == "rtu" else {"poll_s": 0.5})
            plant.profile = profile
            self._spy_on(plant)
            if profile != "rtu":
                restart(plant)
            self.plants.append(plant)
        await self._add_awkward(stack)
        await self.start()
        for plant in self.plants:
            assert await self.rig.main.order(plant.base + PREDISPOSITION, True)
        self._listen()

    async def start(self) -> None:
        await self.rig.spawn()

    async def _add_awkward(self, stack: AsyncExitStack) -> None:
        plants = {plant.name: plant for plant in awkward_plants(self.plants[-1].base + 100)}

        def arrived(arrival: Arrival) -> None:
            plant = plants[arrival.plant]
            self._written(plant, plant.takes(arrival), arrival.time_us)

        entries = [plant.entry for plant in plants.values()]
        self.rig.path.write_text(json.dumps(self.rig.site | {"plants": entries}))
        fleet = simulated_fleet(load_site(self.rig.path), on_arrival=arrived)
        self.fleet = await stack.enter_async_context(fleet.serving())
        self.rig.site["plants"] += entries
        self.plants += plants.values()

    def _spy_on(self, plant: Any) -> None:
        if plant.profile == "rtu":

            def on_command(item: Item) -> None:
                if item.address == 11:
                    plant.report(61, bool(item.value))
                    for other in plant.wires[-3:]:  # A pair's other node hears the echo too.
                        if other is not plant.wire and other.frames:
                            other.send(unit(1, SPONTANEOUS, 61, bytes([bool(item.value)])))
                    self._written(plant, released=not item.value)
                plant.confirm(item)

            plant.on_command = on_command
            return
        carry_out = plant.unit.carry_out

        def spy(request: bytes) -> bytes:
            reply: bytes = carry_out(request)
            asked = plant.unit.asked.pop()
            if plant.profile == "logger" and asked.written:
                self._written(plant, released=plant.unit.get_float(0) > 0)
            elif (asked.function, asked.address) == (5, 1):
                self._written(plant, released=not plant.unit.coil[1])
            return reply

        plant.unit.carry_out = spy

    def _written(self, plant: Any, released: bool, at_us: int | None = None) -> None:
        """A release is unordered once the activation after it has arrived, or outlived a kill."""
        latest = self.latest_fast.get(plant.name)
        if not (released and latest and latest.value) or latest.accepted_in is None:
            return
        delivered = latest.delivered_us and latest.delivered_us < (at_us or now_us())
        if delivered or latest.accepted_in < self.run:
            self.unordered.append(f"{plant.name} at {datetime.now(UTC):%H:%M:%S.%f}")

    def _listen(self) -> None:
        run = self.run

        def note(item: Item) -> None:
            if (sent := self.sent.get(item.data[6:])) and not item.negative:
                if item.cause == ACT_CON:
                    sent.accepted_in = run
                elif item.cause == ACT_TERM:
                    sent.delivered_us = now_us()

        self.rig.main.on_item = self.rig.backup.on_item = note

    def send(self, centre: str, address: int, value: float) -> Sent:
        # A time tag of its own names each order in the replies and in the journal.
        now = datetime.now(UTC)
        now -= timedelta(microseconds=now.microsecond % 1000)
        self._tag = max(self._tag + timedelta(milliseconds=1), now)
        data = command(address, value, time_tag=tag(self._tag))
        sent = self.sent[data[6:]] = Sent(address, value, to_us(self._tag))
        getattr(self.rig, centre).send(data)
        return sent

    async def give_orders(self) -> None:
        while True:
            await asyncio.sleep(ORDER_GAP_S)
            plant = self.orders.choice(self.plants)
            if self.orders.random() < 0.4:
                value = self.orders.random() < 0.6
                self.latest_fast[plant.name] = self.send(self.role, plant.base + FAST, value)
            else:
                self.send(self.role, plant.base + LIMIT, self.orders.randrange(4, 200) / 4)

    async def cause_faults(self, seconds: float) -> None:
        faults = [self.kill, self.freeze, self.lock_journal, self.cut_centres, self.change_role]
        end_s = time.monotonic() + seconds
        async with asyncio.TaskGroup() as tasks:
            while time.monotonic() < end_s:
                await asyncio.sleep(self.faults.uniform(0.1, 1))
                for plant in self.faults.sample(self.plants, 3):
                    fault = self.faults.choice(["cut", "silence", "amnesia"])
                    tasks.create_task(self.harm(plant, fault, self.faults.uniform(0.1, 7)))
                (chosen,) = self.faults.choices(faults, [3, 1, 1, 1, 1])
                self.counts[chosen.__name__.replace("_", " ")] += 1
                await chosen()

    async def harm(self, plant: Any, fault: str, seconds: float) -> None:
        if plant.name in self.busy:
            return
        self.busy.add(plant.name)
        is_rtu, is_awkward = plant.profile == "rtu", isinstance(plant, AwkwardPlant)
        self.counts["plant silence" if is_awkward else f"plant {fault}"] += 1
        if is_awkward:
            self.fleet.set_faults(plant.name, silent=True)
            await asyncio.sleep(seconds)
            self.fleet.set_faults(plant.name, silent=False)
        elif fault == "silence":
            for quiet in [plant, *plant.wires] if is_rtu else [plant.unit]:
                quiet.silent = True
            await asyncio.sleep(seconds)
            (plant if is_rtu else plant.unit).silent = False
        elif is_rtu:
            plant.stop()
            if fault == "amnesia":
                plant.commands.clear()
                plant.points.clear()
            await asyncio.sleep(seconds)
            await plant.start()
        elif fault == "cut":
            await plant.stop()
            await asyncio.sleep(seconds)
            await plant.start()
        else:
            restart(plant)
        self.busy.remove(plant.name)

    async def kill(self) -> None:
        await self.rig.stop()
        self.run += 1
        await self.rig.spawn()
        self._listen()

    async def freeze(self) -> None:
        self.rig.process.send_signal(signal.SIGSTOP)
        await asyncio.sleep(self.faults.uniform(0.1, 2))
        self.rig.process.send_signal(signal.SIGCONT)

    async def lock_journal(self) -> None:
        """Orders taken meanwhile are only in memory, so the next kill waits for their writing."""
        holder = sqlite3.connect(self.rig.data / "journal.db", isolation_level=None, timeout=10)
        holder.execute("BEGIN IMMEDIATE")
        await asyncio.sleep(self.faults.uniform(0.2, 2))
        holder.close()
        await self.rig.alarm("journal_disk", stands=False)
        await self.rig.ask("flush")

    async def cut_centres(self) -> None:
        self.rig.main.close()
        self.rig.backup.close()
        await self.rig.connect()
        self._listen()

    async def change_role(self) -> None:
        other = "backup" if self.role == "main" else "main"
        claims = [self.send(self.role, CLAIM, False), self.send(other, CLAIM, True)]
        await until(lambda: all(claim.delivered_us for claim in claims))
        self.role = other

    async def settle(self, last: LastOrders) -> None:
        with suppress(AssertionError):
            await until(lambda: not self.astray(last), SETTLE_S)

    def astray(self, last: LastOrders) -> list[str]:
        """The plants that do not hold what the journal's last orders imply."""
        wrong = []
        for plant in self.plants:
            fast = last.get((plant.name, Signal.SRAP_FAST))
            limit = last.get((plant.name, Signal.P_LIMIT))
            if isinstance(plant, AwkwardPlant):
                right = plant.holds(fast, limit)
            elif plant.profile == "rtu":
                held = (plant.last(10), plant.last(11) or 0, plant.last(20))
                right = held == (1, fast or 0, limit)
            elif plant.profile == "logger":
                right = plant.unit.get_float(0) == (0 if fast else limit or FULL_MW)
            else:
                held = (plant.unit.coil.get(0), plant.unit.coil.get(1, 0), plant.unit.get_float(0))
                right = held == (1, fast or 0, limit or FULL_MW)
            if not right:
                wrong.append(plant.name)
        return wrong


async def main(seed: int, seconds: float) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        async with AsyncExitStack() as stack, Rig(Path(folder)) as rig:
            chaos = Chaos(rig, seed)
            await chaos.build(stack)
            async with asyncio.TaskGroup() as tasks:
                ordering = tasks.create_task(chaos.give_orders())
                await chaos.cause_faults(seconds)
                ordering.cancel()
            await asyncio.sleep(1)
            await rig.ask("flush")
            events = list(read_events(rig.data, kinds=[Kind.ORDER_RECEIVED, Kind.ROLE_CLAIMED]))
            orders = list(only(events, OrderReceived))
            last = {(order.plant, order.body.signal): order.body.value for order in orders}
            await chaos.settle(last)
            # Where a kill leaves a plant in doubt, a person says that no other activation stands.
            alarms = await rig.alarms()
            doubted = [p.name for p in chaos.plants if f"plant_in_doubt:{p.name}" in alarms]
            if doubted:
                await rig.ask("resolve", plants=doubted, by="Chaos", resolution=Resolution.RELEASE)
                await chaos.settle(last)
            astray = chaos.astray(last)
            faults = [e for e in await rig.events("alarm_raised") if e["code"] == "internal_fault"]
            recorded = {event.body.tag_us for event in (*orders, *only(events, RoleClaimed))}
            verified = (await asyncio.to_thread(ccgd, "verify", rig.path)).returncode == 0
    accepted = [sent for sent in chaos.sent.values() if sent.accepted_in is not None]
    lost = [sent for sent in accepted if sent.tag_us not in recorded]
    print(f"seed {seed}, {seconds:g} s, {len(chaos.plants)} plants")
    print("faults:", ", ".join(f"{name} {n}" for name, n in sorted(chaos.counts.items())))
    print(f"orders confirmed with ACT_CON: {len(accepted)}")
    print(f"confirmed orders lost: {len(lost)}", *lost[:5])
    print(f"unordered releases: {len(chaos.unordered)}", *chaos.unordered[:5])
    print(f"plants not on their standing orders: {len(astray)}", *astray)
    print(f"plants in doubt until resolved: {len(doubted)}", *doubted)
    print(f"internal faults: {len(faults)}", *faults[:5])
    print(f"chain verifies: {'yes' if verified else 'NO'}")
    return bool(accepted) and verified and not (lost or chaos.unordered or astray or faults)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--seconds", type=float, default=120)
    sys.exit(not asyncio.run(main(**vars(parser.parse_args()))))
