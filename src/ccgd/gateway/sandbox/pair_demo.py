"""A pair among simulators, on an etcd of its own. Its active node is killed."""

import asyncio
import shutil
import tempfile
import time
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from pathlib import Path

import yaml

from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.events import Kind
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.journal.verify import verify_journal
from ccgd.gateway.sandbox.copying import private_copy
from ccgd.gateway.sandbox.demo_steps import StepFailed
from ccgd.gateway.sandbox.printing import order_text, print_line, print_timed
from ccgd.gateway.sandbox.specs import operator_spec, simulated_fleet
from ccgd.gateway.services.srap import reduced_mw
from ccgd.gateway.site.example import write_example
from ccgd.gateway.site.loading import load_site
from ccgd.gateway.site.model import Site
from ccgd.signals import Signal
from ccgd.simulators.children import child, python_child
from ccgd.simulators.loopback import HOST, free_ports
from ccgd.simulators.operator.centres import Operator, simulated_operator
from ccgd.simulators.operator.specs import Outcome
from ccgd.utc import now_us
from ccgd.words import Phrase

_START_S = 60.0
_LOOK_S = 0.02
_QUIET = dict.fromkeys(("stdin", "stdout", "stderr"), asyncio.subprocess.DEVNULL)


async def run_pair_demo() -> bool:
    """Whether everything held. Raises InputError where there is no etcd."""
    etcd = shutil.which("etcd")
    if etcd is None:
        raise InputError(Phrase("pair.demo.no_etcd"))
    async with AsyncExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="ccgd-demo-")))
        print_line(Phrase("pair.demo.starting"))
        urls = await stack.enter_async_context(_etcd(etcd, folder))
        site = private_copy(load_site(write_example(folder / "example")), folder)
        a, b = (_node(folder, name, urls) for name in "AB")
        operator = await stack.enter_async_context(simulated_operator(operator_spec(site)))
        await stack.enter_async_context(simulated_fleet(site).serving())
        try:
            await _Steps(stack, site, operator).play(a, b)
        except StepFailed as failure:
            print_line(Phrase("sandbox.failed", failure=failure))
            return False
    print_line(Phrase("pair.demo.held"))
    return True


@asynccontextmanager
async def _etcd(program: str, folder: Path) -> AsyncIterator[list[str]]:
    urls = [f"http://{HOST}:{port}" for port in free_ports(6)]
    clients, peers = urls[:3], urls[3:]
    async with AsyncExitStack() as stack:
        for number, (client, peer) in enumerate(zip(clients, peers, strict=True)):
            options = {
                "name": f"m{number}",
                "data-dir": folder / f"etcd-{number}",
                **dict.fromkeys(("listen-client-urls", "advertise-client-urls"), client),
                **dict.fromkeys(("listen-peer-urls", "initial-advertise-peer-urls"), peer),
                "initial-cluster": ",".join(f"m{n}={url}" for n, url in enumerate(peers)),
                "heartbeat-interval": 50,
                "election-timeout": 500,
            }
            command = [program, *(f"--{name}={value}" for name, value in options.items())]
            member = await stack.enter_async_context(child(command, **_QUIET))
            stack.push_async_callback(_kill, member)  # The last would wait for its peers.
        yield clients


async def _kill(process: asyncio.subprocess.Process) -> None:
    with suppress(ProcessLookupError):
        process.kill()
    await process.wait()


def _node(folder: Path, name: str, urls: list[str]) -> Path:
    """Both listen on the same ports, as they would behind a floating address."""
    document = yaml.safe_load((folder / "site.yaml").read_text())
    document |= {"data": name, "cluster": {"name": "demo", "node": name, "etcd": urls}}
    path = folder / f"{name}.yaml"
    path.write_text(yaml.safe_dump(document, allow_unicode=True))
    return path


class _Steps:
    def __init__(self, stack: AsyncExitStack, site: Site, operator: Operator) -> None:
        self._stack, self._site, self._operator = stack, site, operator
        self._plant = next(plant for plant in site.plants if "srap" in plant.services)

    async def play(self, a: Path, b: Path) -> None:
        first = await self._run(a, "active")
        await self._run(b, "standby")
        await self._operator.connect(timeout_s=_START_S)
        main, backup = (centre.name for centre in self._site.centres)
        await self._operator.claim(backup)
        await self._order(Signal.SRAP_PREDISPOSITION, 1)
        await self._order(Signal.SRAP_FAST, 1)

        first.kill()
        killed_s = time.monotonic()
        print_timed(now_us(), Phrase("pair.demo.killed", node=a.stem))
        await _until(b, "active")
        taken_s = time.monotonic() - killed_s
        print_timed(now_us(), Phrase("pair.demo.took_over", node=b.stem, seconds=taken_s))
        await self._reconnect()
        target_mw = reduced_mw(self._plant, self._site.rules.srap)
        name, operator = self._plant.name, self._operator
        has_role = await operator.wait_for(None, Signal.ROLE_FOLLOWING, 2, main)
        if not (has_role and await operator.wait_for(name, Signal.P, lambda mw: mw <= target_mw)):
            raise StepFailed(Phrase("pair.demo.not_kept", name=name, centre=backup))
        print_timed(now_us(), Phrase("pair.demo.kept", name=name, centre=backup))
        await self._order(Signal.SRAP_FAST, 0)

        await self._run(a, "standby")
        moved = await control.ask(_data(b), "handover", _START_S, by="demo")
        print_timed(now_us(), Phrase("pair.handed_over", **moved))
        for path in (a, b):
            await control.ask(_data(path), "flush", sign=True)
            orders = read_events(_data(path), kinds=[Kind.ORDER_RECEIVED])
            nodes = tuple(event.fields["node"] for event in orders)
            if nodes != (a.stem, a.stem, b.stem):
                raise StepFailed(Phrase("pair.demo.orders_missing", node=path.stem))
            count = verify_journal(_data(path)).events
            print_timed(
                now_us(), Phrase("pair.demo.record", node=path.stem, count=count, nodes=nodes)
            )

    async def _run(self, path: Path, state: str) -> asyncio.subprocess.Process:
        running = python_child("ccgd", ["run", str(path)], **_QUIET)
        process = await self._stack.enter_async_context(running)
        await _until(path, state)
        print_timed(now_us(), Phrase(f"pair.demo.is_{state}", node=path.stem))
        return process

    async def _reconnect(self) -> None:
        for centre in self._site.centres:
            await self._operator.disconnect(centre.name)
        await self._operator.connect(timeout_s=_START_S)

    async def _order(self, signal: Signal, value: float) -> None:
        name, centre = self._plant.name, self._site.centres[1].name
        order = await self._operator.send(name, signal, value, centre)
        said = {"centre": centre, "name": name, "order": order_text(signal, value)}
        if order.outcome is not Outcome.DELIVERED:
            raise StepFailed(Phrase("pair.demo.undelivered", **said))
        print_timed(now_us(), Phrase("pair.demo.delivered", **said))


def _data(path: Path) -> Path:
    return path.with_suffix("")


async def _until(path: Path, state: str) -> None:
    limit_s = time.monotonic() + _START_S
    while time.monotonic() < limit_s:
        with suppress(control.NotRunning):
            shown = await control.ask(_data(path), "pair")
            if shown["state"] == state and (state == "active" or shown["ready"]):
                return
        await asyncio.sleep(_LOOK_S)
    raise StepFailed(Phrase("pair.demo.too_slow", node=path.stem, seconds=_START_S))
