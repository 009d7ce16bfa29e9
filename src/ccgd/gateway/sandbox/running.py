"""Brings up plants, a gateway and the operator on a private copy, and takes them down."""

import asyncio
from collections.abc import AsyncIterator, Mapping
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from ccgd.adapters.clock import ClockState
from ccgd.gateway import control
from ccgd.gateway.runtime.gateway import Gateway
from ccgd.gateway.sandbox.specs import operator_spec, simulated_fleet
from ccgd.gateway.site.model import Site
from ccgd.signals import Signal
from ccgd.simulators.children import SimulatorFailed, python_child
from ccgd.simulators.operator.centres import Operator, simulated_operator
from ccgd.simulators.plants.fleet import Fleet
from ccgd.simulators.tasks import in_background
from ccgd.words import Phrase

_START_S = 30.0
_LOOK_S = 0.05
_LOG_TAIL = 1500


class Sandbox(NamedTuple):
    site: Site
    fleet: Fleet
    operator: Operator


@asynccontextmanager
async def sandbox(
    site: Site,
    *,
    speed: float = 1,
    clock: ClockState | None = None,
    seed: int = 0,
    faults: Mapping[str, Mapping[str, Any]] | None = None,
    run_from: Path | None = None,
) -> AsyncIterator[Sandbox]:
    """Yield once every centre is connected, and every plant that is not silent has been read.

    `site` comes from `private_copy`. `faults` are the fields of `Faults`, by plant. The gateway
    runs in this process, or as `ccgd run` on the file `run_from`, where neither `speed` nor `clock`
    reaches it. Raises SimulatorFailed if a part does not start, or ends by itself.
    """
    spec = operator_spec(site)
    fleet = simulated_fleet(site, speed, seed)
    for plant, its_faults in (faults or {}).items():
        fleet.set_faults(plant, **its_faults)
    async with AsyncExitStack() as stack:
        operator = await stack.enter_async_context(simulated_operator(spec))
        # Plants first, and orders last: had a port been taken by a stranger, we would have
        # failed to listen on it before anything was sent there.
        await stack.enter_async_context(fleet.serving())
        gateway = _as_process(site, run_from) if run_from else _in_process(site, speed, clock)
        await stack.enter_async_context(gateway)
        await operator.connect(timeout_s=_START_S)
        for name, simulated in fleet.plants.items():
            if not simulated.faults.silent:
                await _until_read(operator, name, Signal.P in simulated.spec.signals)
        yield Sandbox(site, fleet, operator)


async def _until_read(operator: Operator, plant: str, has_p: bool) -> None:
    linked = await operator.wait_for(plant, Signal.LINK, 1, timeout_s=_START_S)
    if not linked or (has_p and not await operator.wait_for(plant, Signal.P, lambda _: True)):
        raise SimulatorFailed(Phrase("sandbox.plant_unread", plant=plant))


@asynccontextmanager
async def _in_process(site: Site, speed: float, clock: ClockState | None) -> AsyncIterator[None]:
    gateway = Gateway(site, speed=speed, clock=clock)
    async with in_background(gateway.run()):
        await gateway.ready.wait()
        yield


@asynccontextmanager
async def _as_process(site: Site, path: Path) -> AsyncIterator[None]:
    log_path = path.with_name("gateway.log")

    async def watch(process: asyncio.subprocess.Process) -> None:
        status = await process.wait()
        log_tail = log_path.read_text(errors="replace")[-_LOG_TAIL:].strip()
        raise SimulatorFailed(Phrase("sandbox.run_ended", status=status, log_tail=log_tail))

    with log_path.open("ab") as log:
        streams = {"stdin": asyncio.subprocess.DEVNULL, "stdout": log, "stderr": log}
        async with (
            python_child("ccgd", ["run", str(path)], **streams) as process,
            in_background(watch(process)),
        ):
            await _until_it_answers(site)
            yield


async def _until_it_answers(site: Site) -> None:
    with suppress(TimeoutError):
        async with asyncio.timeout(_START_S):
            while True:
                with suppress(control.NotRunning):
                    await control.ask(site.data, "status", plants=False)
                    return
                await asyncio.sleep(_LOOK_S)
    raise SimulatorFailed(Phrase("sandbox.run_slow", seconds=_START_S))
