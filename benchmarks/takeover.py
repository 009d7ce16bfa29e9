"""How long a pair takes to serve again, with 1,000 plants and three etcd members."""

import asyncio
import signal
import sys
import time
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

from benchmarks.fleet import Fleet, base, fleet_site
from benchmarks.peers import Centre
from benchmarks.processes import percentile, stolen
from tests.support.pair import Node, Pair
from tests.support.rig import FAST, PREDISPOSITION
from tests.support.tools import until

PLANTS = 1000
ROUNDS = 2
_ORDERING_S = 4


class Takeovers:
    def __init__(self, pair: Pair, fleet: Fleet) -> None:
        self.pair, self.fleet, self.active = pair, fleet, pair.a
        self.times_s: dict[str, list[tuple[float, float, float]]] = defaultdict(list)
        self._turn = 0

    async def follow(self, node: Node) -> None:
        """As a centre does: call until it answers."""
        self.active, self.fleet.data = node, node.data
        async with asyncio.timeout(60):
            while True:
                with suppress(OSError):
                    self.fleet.main = await Centre.connect(node.ports[0])
                    return
                await asyncio.sleep(0.01)

    async def measure(self, name: str) -> None:
        fleet, old, new = self.fleet, self.active, self.pair.other(self.active)
        await new.stands_by()
        await asyncio.sleep(1)
        self._turn += 1
        number, leader = fleet.count - self._turn, await self.pair.etcd.leader()
        fleet.arrivals.clear()
        began_s = time.monotonic()
        if name == "handover":
            asking = asyncio.ensure_future(old.ask("handover", by="Benchmark", timeout_s=60))
        else:
            old.process.send_signal(signal.SIGKILL if name == "kill -9" else signal.SIGSTOP)
        if "leader" in name:
            self.pair.etcd.kill(leader)
        await self.follow(new)
        served_s = time.monotonic()
        fleet.main.order(base(number) + FAST, True)
        await until(lambda: (number, 1) in fleet.arrivals, 60)
        await fleet.all_up(every_s=0.1)
        ends_s = (served_s, fleet.arrivals[number, 1], time.monotonic())
        self.times_s[name].append(tuple(end_s - began_s for end_s in ends_s))
        if name == "handover":
            await asking
        elif name == "freeze":
            old.process.send_signal(signal.SIGCONT)
        else:
            await old.stop()
            old.launch()
        if "leader" in name:
            self.pair.etcd.start(leader)


async def run(folder: Path, count: int = PLANTS) -> None:
    pipes = {"stdin": asyncio.subprocess.PIPE, "stdout": asyncio.subprocess.PIPE, "limit": 2**20}
    async with Pair(folder) as pair:
        pair.stack.enter_context(stolen())
        command = (sys.executable, "-m", "benchmarks.plants", str(count))
        plants = await asyncio.create_subprocess_exec(*command, **pipes)
        pair.stack.push_async_callback(plants.wait)
        pair.stack.callback(plants.kill)
        site = fleet_site(list(map(int, (await plants.stdout.readline()).split())))
        pair.a.site |= {key: site[key] for key in ("profiles", "plants")}
        await pair.configure(proxied=False)
        fleet = Fleet(folder, pair.a.site, plants)
        pair.stack.callback(asyncio.ensure_future(fleet.note_arrivals()).cancel)
        takeovers = Takeovers(pair, fleet)
        await pair.start()
        for centre in (pair.a.main, pair.a.backup):
            centre.close()
        await takeovers.follow(pair.a)
        await fleet.all_up()
        await fleet.switch_all(PREDISPOSITION, True)
        await asyncio.sleep(2)
        delays_ms = await fleet.order_limits(_ORDERING_S)
        median, p99 = (percentile(delays_ms, share) for share in (0.5, 0.99))
        print(f"{count} plants; an order to its plant: median {median:.1f} ms, p99 {p99:.1f} ms")
        for _ in range(ROUNDS):
            for name in ("handover", "kill -9", "freeze", "freeze, and etcd's leader killed"):
                await takeovers.measure(name)
        print("seconds until: centres served / an activation at its plant / every plant read")
        for name, rounds in takeovers.times_s.items():
            print(f"{name}:", "; ".join(" / ".join(f"{s:.2f}" for s in each) for each in rounds))
