"""Takeovers under constant orders, on a real etcd: the second half of `make chaos`.

While a node is cut off it goes on taking orders, so for a time the centre uses both.
"""

import argparse
import asyncio
import signal
import sys
import tempfile
import time
from collections import Counter, defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Any

from benchmarks.awkward import FULL_MW, RESOLUTION_MW, AwkwardPlant
from benchmarks.chaos import Chaos, LastOrders, Sent
from benchmarks.processes import percentile
from ccgd.gateway.events import Kind, OrderReceived, Resolution
from ccgd.gateway.journal.events import only
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.journal.verify import verify_journal
from ccgd.signals import Signal
from tests.support.pair import Node, Pair
from tests.support.rig import FAST, LIMIT

_ALARMS = ("plant_differs", "plant_in_doubt", "order_overdue", "pair_split")
_OFFSETS = {Signal.SRAP_FAST: FAST, Signal.P_LIMIT: LIMIT}


def _carrying_limit_mw(plant: Any) -> float | None:
    """What it holds, if its activations go through its limit."""
    if isinstance(plant, AwkwardPlant):
        return None if plant.has_switches else plant.held.get(Signal.P_LIMIT, FULL_MW)
    return plant.unit.get_float(0) if plant.profile == "logger" else None


class PairChaos(Chaos):
    """`rig` is the node to which the centres are connected."""

    def __init__(self, pair: Pair, seed: int) -> None:
        super().__init__(pair.a, seed)
        self.pair = pair
        self.times_s: dict[str, list[float]] = defaultdict(list)
        self._began_s = 0.0
        self.unknowing = 0
        self._is_apart = False
        self._sent_apart: set[int] = set()
        self._held_mw: dict[str, float] = {}

    def send(self, centre: str, address: int, value: float) -> Sent:
        sent = super().send(centre, address, value)
        if self._is_apart:
            self._sent_apart.add(sent.tag_us)
        return sent

    def _written(self, plant: Any, released: bool, at_us: int | None = None) -> None:
        """A later limit is no release of a plant that a node cut off has not managed to reduce."""
        if (limit_mw := _carrying_limit_mw(plant)) is not None:
            before_mw, self._held_mw[plant.name] = self._held_mw.get(plant.name, FULL_MW), limit_mw
            cut = self.latest_fast.get(plant.name)
            is_apart = cut and cut.value and cut.tag_us in self._sent_apart
            is_unknown = cut and is_apart and cut.accepted_in not in (None, self.run)
            if cut and is_unknown and released and before_mw > RESOLUTION_MW:
                later = (each for each in self.sent.values() if each.tag_us > cut.tag_us)
                limits = (each.value for each in later if each.address == plant.base + LIMIT)
                if any(abs(each - limit_mw) <= RESOLUTION_MW for each in limits):
                    self.unknowing += 1
                    return
        super()._written(plant, released, at_us)

    async def _cut_off(self, node: Node, *ways: str) -> None:
        self._is_apart = True
        await asyncio.sleep(0.1)  # An order on its way now may be logged too late.
        self._began_s = time.monotonic()
        node.cut(*ways)

    async def start(self) -> None:
        await self.pair.configure()
        await self.pair.start()

    async def call(self, node: Node) -> None:
        """The centres hang up on one node once the other answers."""
        former = (self.rig.main, self.rig.backup)
        async with asyncio.timeout(60):
            while not await self._answers(node):
                await asyncio.sleep(0.02)
        for centre in former:
            centre.close()
        self.rig, self.run = node, self.run + 1
        self._listen()

    @staticmethod
    async def _answers(node: Node) -> bool:
        with suppress(OSError, AssertionError):
            await node.connect()
            return True
        return False

    async def steady(self) -> Node:
        """One active node, with the centres, and a standby that is ready. Returns the standby."""
        async with asyncio.timeout(120):
            while True:
                shown = [await node.cluster() or {} for node in self.pair.nodes]
                active = [
                    n for n, it in zip(self.pair.nodes, shown, strict=True) if it.get("lease")
                ]
                if active and all(it.get("ready") for it in shown):
                    if active[0] is not self.rig or self.rig.main.closed:
                        self.counts["unasked takeover"] += 1
                        await self.call(active[0])
                    self._is_apart = False
                    return self.pair.other(self.rig)
                await asyncio.sleep(0.05)

    async def cause_takeovers(self, takeovers: int) -> None:
        faults = {self.kill: 3, self.lose_machine: 1, self.freeze: 4, self.partition: 3}
        faults |= {self.lose_requests: 2, self.lose_answers: 2, self.handover: 2}
        async with asyncio.TaskGroup() as tasks:
            for number in range(takeovers):
                standby = await self.steady()
                if number % 10 == 5:
                    await self.lose_quorum()
                    standby = await self.steady()
                for plant in self.faults.sample(self.plants, 2):
                    harm = self.faults.choice(["cut", "silence"])
                    tasks.create_task(self.harm(plant, harm, self.faults.uniform(0.1, 4)))
                await asyncio.sleep(self.faults.uniform(0.1, 0.5))
                (fault,) = self.faults.choices(list(faults), list(faults.values()))
                self._fault, self._began_s = fault.__name__.replace("_", " "), time.monotonic()
                await fault(self.rig, standby)

    async def moves_to(self, node: Node) -> None:
        await self.call(node)
        self.times_s[self._fault].append(time.monotonic() - self._began_s)

    async def kill(self, old: Node, new: Node) -> None:
        await old.stop()
        await self.moves_to(new)
        old.launch()

    async def lose_machine(self, old: Node, new: Node) -> None:
        """With etcd's leader on it, and nothing left there to tell anybody."""
        leader = await self.pair.etcd.leader()
        await self._cut_off(old)
        self.pair.etcd.kill(leader)
        await self.kill(old, new)
        old.heal()
        self.pair.etcd.start(leader)

    async def freeze(self, old: Node, new: Node) -> None:
        old.process.send_signal(signal.SIGSTOP)
        await self.moves_to(new)
        await asyncio.sleep(self.faults.uniform(0.2, 1))
        old.process.send_signal(signal.SIGCONT)

    async def partition(self, old: Node, new: Node, *ways: str) -> None:
        await self._cut_off(old, *ways)
        await self.moves_to(new)
        await asyncio.sleep(self.faults.uniform(0.2, 1))
        if self.faults.random() < 0.3:
            self.counts["return to the node that is cut off"] += 1
            await self.call(old)
            await asyncio.sleep(0.5)
            await self.call(new)
        old.heal()

    async def lose_requests(self, old: Node, new: Node) -> None:
        await self.partition(old, new, "requests")

    async def lose_answers(self, old: Node, new: Node) -> None:
        await self.partition(old, new, "answers")

    async def handover(self, old: Node, new: Node) -> None:
        await asyncio.gather(old.ask("handover", by="Chaos", timeout_s=60), self.moves_to(new))

    async def lose_quorum(self) -> None:
        self.counts["no quorum"] += 1
        for number in (0, 1):
            self.pair.etcd.kill(number)
        await asyncio.sleep(3)
        for number in (0, 1):
            self.pair.etcd.start(number)

    def last_orders(self, recorded: Counter[int | None]) -> LastOrders:
        """In the order in which the centre sent them, whichever node took them."""
        places = {p.base + at: (p.name, s) for p in self.plants for s, at in _OFFSETS.items()}
        orders = (sent for sent in self.sent.values() if recorded[sent.tag_us])
        return {places[sent.address]: sent.value for sent in orders}

    async def repeat(self, last: LastOrders, names: list[str]) -> None:
        """What the alarms ask of the operator."""
        await self.rig.ask("resolve", plants=None, by="Chaos", resolution=Resolution.LEAVE)
        for plant in (plant for plant in self.plants if plant.name in names):
            for signal_, offset in _OFFSETS.items():
                if (value := last.get((plant.name, signal_))) is not None:
                    self.send(self.role, plant.base + offset, value)
                    await asyncio.sleep(0.02)
        await self.settle(last)


async def main(seed: int, takeovers: int) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        async with Pair(Path(folder)) as pair:
            chaos = PairChaos(pair, seed)
            await chaos.build(pair.stack)
            async with asyncio.TaskGroup() as tasks:
                ordering = tasks.create_task(chaos.give_orders())
                await chaos.cause_takeovers(takeovers)
                ordering.cancel()
            await chaos.steady()
            await asyncio.sleep(1)
            journals = []
            for node in pair.nodes:
                await node.ask("flush", sign=True)
                await asyncio.to_thread(verify_journal, node.data)
                orders = only(read_events(node.data, kinds=[Kind.ORDER_RECEIVED]), OrderReceived)
                journals.append(Counter(order.body.tag_us for order in orders))
            accepted = [sent for sent in chaos.sent.values() if sent.accepted_in is not None]
            last = chaos.last_orders(journals[0])
            await chaos.settle(last)
            astray, alarms = chaos.astray(last), await chaos.rig.alarms()
            unalarmed = [
                name for name in astray if not any(f"{c}:{name}" in alarms for c in _ALARMS)
            ]
            await chaos.repeat(last, astray)
            still_astray = chaos.astray(last)
            raised = await chaos.rig.events("alarm_raised", "split_event")
            faults = [event for event in raised if event.get("code") == "internal_fault"]
            splits = await chaos.rig.events("split_kept")
            size_mb = int((await pair.etcd.status(2))["dbSize"]) / 1e6
    lost = [sent for sent in accepted if any(found[sent.tag_us] != 1 for found in journals)]
    print(f"seed {seed}, {takeovers} takeovers, {len(chaos.plants)} plants")
    for name, times_s in sorted(chaos.times_s.items()):
        median_s, most_s = percentile(times_s, 0.5), max(times_s)
        print(f"{name}: {len(times_s)}, served again in {median_s:.2f} s, at most {most_s:.2f} s")
    print("also:", ", ".join(f"{name} {n}" for name, n in sorted(chaos.counts.items())))
    print(f"orders confirmed with ACT_CON: {len(accepted)}")
    print(f"of them, not in both journals exactly once: {len(lost)}", *lost[:5])
    print(f"events recorded apart and brought in: {sum(each['events'] for each in splits)}")
    print(f"unordered releases: {len(chaos.unordered)}", *chaos.unordered[:5])
    print(f"ordered limits written while the other node still owed a cut: {chaos.unknowing}")
    print(
        f"plants not on their last orders: {len(astray)}; with no alarm: {len(unalarmed)}",
        *unalarmed,
    )
    print(f"and once the orders are repeated: {len(still_astray)}", *still_astray)
    print(f"internal faults: {len(faults)}", *faults[:5])
    print(f"both chains verify; etcd's file has {size_mb:.0f} MB")
    return bool(accepted) and not (lost or chaos.unordered or unalarmed or still_astray or faults)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--takeovers", type=int, default=20)
    sys.exit(not asyncio.run(main(**vars(parser.parse_args()))))
