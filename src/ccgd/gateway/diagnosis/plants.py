"""Whether each plant answers."""

import asyncio
import shlex
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress

from ccgd.adapters.iec104.settings import Iec104Plant, Path, shared_settings
from ccgd.adapters.modbus.inspecting import Inspected, inspecting
from ccgd.adapters.modbus.pdu import RequestFailure
from ccgd.adapters.modbus.reasons import UnitUnreachable
from ccgd.adapters.modbus.settings import Register
from ccgd.adapters.modbus.values import span_of
from ccgd.adapters.tls import explain
from ccgd.gateway.diagnosis.calling import CONNECT_S, greet_station, open_line
from ccgd.gateway.diagnosis.findings import Finding, ok, warning, wrong
from ccgd.gateway.site.model import Plant, Site
from ccgd.gateway.site.profiles import plant_profile
from ccgd.reason import Reason
from ccgd.signals import Signal

LINE_S = 15.0
"""For all the units that share one connection or serial port."""
_LINES_AT_ONCE = 200
_FIXES = {
    "interrogation": "It may be a standby or still starting; if not, set `interrogate: false`.",
    "common address": "Check `common_address`; `ccgd probe` looks for the right one.",
    "revoked": "The CRL in `tls.ca` lists its certificate: have a new one issued.",
    "tls": "Check that each end trusts the other's authority, and the certificate's name.",
    "refused": "Check `host` and `port`, and that the device's server is switched on.",
    "closed": "It may take one client only, want TLS, or not allow this machine's address.",
    "reset": "It may take one client only, want TLS, or not allow this machine's address.",
    "is not": "Check `host`, `port` and the protocol; RTU over TCP needs `framing: rtu`.",
    "not modbus": "Check `host`, `port` and the protocol; RTU over TCP needs `framing: rtu`.",
    "no answer": "Check `unit_id`, `framing` or the common address, and that the device is on.",
    "exception": "Check `unit_id`, and the line between the converter and the device.",
}
"""By words of the failure; the first that match."""
_NETWORK_FIX = "Check `host`, the route or VPN, and every firewall on the way."
_SERIAL_FIX = (
    "Check `device`, the line's settings and `unit_id`; the user must be in group dialout."
)


def place(plant: Plant) -> str:
    return plant.modbus.place if plant.modbus else f"{plant.link.host}:{plant.link.port}"


def subject(plant: Plant) -> str:
    return f"plant {plant.name}"


def _fix(why: str) -> str:
    return next((fix for words, fix in _FIXES.items() if words in why.lower()), _NETWORK_FIX)


def unreachable(plant: Plant, why: str) -> Finding:
    serial = plant.modbus and plant.modbus.serial
    return wrong(subject(plant), f"{place(plant)}: {why}", _SERIAL_FIX if serial else _fix(why))


async def call_plants(site: Site, plants: Iterable[Plant]) -> dict[str, Finding]:
    """Plants at one place are called in turn over one connection; the places all at once."""
    lines = defaultdict(list)
    for plant in plants:
        lines[plant.protocol, place(plant)].append(plant)
    findings: dict[str, Finding] = {}
    turns = asyncio.Semaphore(_LINES_AT_ONCE)

    async def call_line(neighbours: list[Plant]) -> None:
        try:
            async with turns, asyncio.timeout(LINE_S) as limit:
                if neighbours[0].modbus:
                    await _call_units(site, neighbours, findings)
                else:
                    await _call_stations(neighbours, findings)
        except OSError as error:
            for plant in neighbours:
                failure = _untried(plant) if limit.expired() else unreachable(plant, explain(error))
                findings.setdefault(plant.name, failure)

    async with asyncio.TaskGroup() as tasks:
        for neighbours in lines.values():
            tasks.create_task(call_line(neighbours))
    return findings


async def _call_stations(plants: list[Plant], findings: dict[str, Finding]) -> None:
    """Each of the RTU's addresses is called, since a spare path fails unseen."""
    link = shared_settings([plant.iec104 for plant in plants if plant.iec104])
    answering, failures, fix = [], [], ""
    for path in link.paths:
        if why := await _why_mute(link, path):
            failures.append(f"{path.host}:{path.port}: {why}")
            fix = fix or _fix(why)
        else:
            answering.append(f"{path.host}:{path.port} answers an IEC 104 test frame")
    text = "; ".join(answering + failures)
    for plant in plants:
        if not failures:
            findings[plant.name] = ok(subject(plant), text)
        else:
            verdict = warning if answering else wrong
            findings[plant.name] = verdict(subject(plant), text, fix)


async def _why_mute(link: Iec104Plant, path: Path) -> str | None:
    try:
        async with open_line(link, path) as line:
            with suppress(TimeoutError):
                async with asyncio.timeout(CONNECT_S):
                    await greet_station(line)
                return None
    except OSError as error:
        return explain(error)
    return f"no answer within {CONNECT_S:g} s"


async def _call_units(site: Site, plants: list[Plant], findings: dict[str, Finding]) -> None:
    no_line: Reason | None = None
    async with inspecting() as inspect:
        for plant in plants:
            assert plant.modbus
            profile = plant_profile(site, plant).items()
            registers = {name: each for name, each in profile if isinstance(each, Register)}
            device = inspect(plant.modbus, registers)
            if why := no_line or await device.reach(attempts=1):
                no_line = why if isinstance(why, UnitUnreachable) else None
                cause = why.cause if isinstance(why, UnitUnreachable) else why
                findings[plant.name] = unreachable(plant, str(cause))
            else:
                findings[plant.name] = await _read_power(plant, device, registers.get(Signal.P))


async def _read_power(plant: Plant, device: Inspected, register: Register | None) -> Finding:
    # A SunSpec map may lie elsewhere.
    if register and not register.sunspec:
        outcome = await device.read(span_of(register))
        if isinstance(outcome, RequestFailure):
            text = f"{place(plant)} answers, but reading `p` gives {outcome.reason}"
            return wrong(subject(plant), text, f"Check its profile with {_probe(plant)}.")
    unit_id = device.unit.settings.unit_id
    return ok(subject(plant), f"{place(plant)} answers as Modbus unit {unit_id}")


def _untried(plant: Plant) -> Finding:
    text = f"{place(plant)}: not checked, since that line used up its {LINE_S:g} s"
    return wrong(subject(plant), text, f"Try it alone with {_probe(plant)}.")


def _probe(plant: Plant) -> str:
    return f"`ccgd probe SITE --plant {shlex.quote(plant.name)}`"
