"""Whether each plant answers."""

import asyncio
import shlex
from collections import defaultdict
from collections.abc import Iterable

from ccgd.adapters.modbus.framing import RtuFraming, TcpFraming
from ccgd.adapters.modbus.pdu import RequestFailure
from ccgd.adapters.modbus.settings import Register
from ccgd.adapters.tls import explain
from ccgd.gateway.diagnosis.calling import CONNECT_S, Line, greet_station, open_line, read_unit
from ccgd.gateway.diagnosis.findings import Finding, ok, wrong
from ccgd.gateway.site.model import Plant, Site
from ccgd.gateway.site.profiles import plant_profile

LINE_S = 15.0
"""For all the units that share one connection or serial port."""
_LINES_AT_ONCE = 200
_FIXES = {
    "tls": "Check that each end trusts the other's authority, and the certificate's name.",
    "refused": "Check `host` and `port`, and that the device's server is switched on.",
    "closed": "It may take one client only, want TLS, or not allow this machine's address.",
    "reset": "It may take one client only, want TLS, or not allow this machine's address.",
    "is not": "Check `host`, `port` and the protocol; RTU over TCP needs `framing: rtu`.",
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


def unreachable(plant: Plant, why: str) -> Finding:
    fix = next((fix for words, fix in _FIXES.items() if words in why.lower()), _NETWORK_FIX)
    serial = plant.modbus and plant.modbus.serial
    return wrong(subject(plant), f"{place(plant)}: {why}", _SERIAL_FIX if serial else fix)


async def call_plants(site: Site, plants: Iterable[Plant]) -> dict[str, Finding]:
    """Plants at one place are called in turn over one connection; the places all at once."""
    lines = defaultdict(list)
    for plant in plants:
        lines[place(plant)].append(plant)
    findings: dict[str, Finding] = {}
    turns = asyncio.Semaphore(_LINES_AT_ONCE)

    async def call_line(neighbours: list[Plant]) -> None:
        try:
            async with turns, asyncio.timeout(LINE_S) as limit:
                await _call_each(site, neighbours, findings)
        except OSError as error:
            for plant in neighbours:
                failure = _untried(plant) if limit.expired() else unreachable(plant, explain(error))
                findings.setdefault(plant.name, failure)

    async with asyncio.TaskGroup() as tasks:
        for neighbours in lines.values():
            tasks.create_task(call_line(neighbours))
    return findings


async def _call_each(site: Site, plants: list[Plant], findings: dict[str, Finding]) -> None:
    first = plants[0]
    framing = RtuFraming() if first.modbus and first.modbus.rtu else TcpFraming()
    async with open_line(first.link) as line:
        for plant in plants:
            timeout_s = plant.modbus.timeout_s if plant.modbus else CONNECT_S
            try:
                async with asyncio.timeout(timeout_s):
                    findings[plant.name] = await _call(site, plant, line, framing)
            except TimeoutError:
                findings[plant.name] = unreachable(plant, f"no answer within {timeout_s:g} s")
            if plant.modbus and plant is not plants[-1]:
                await asyncio.sleep(max(plant.modbus.min_gap_s, 0.02))


async def _call(site: Site, plant: Plant, line: Line, framing: RtuFraming | TcpFraming) -> Finding:
    if plant.modbus is None:
        await greet_station(line)
        return ok(subject(plant), f"{place(plant)} answers an IEC 104 test frame")
    profile = plant_profile(site, plant)
    signal = "p" if "p" in profile else next(iter(profile))
    register = profile[signal]
    assert isinstance(register, Register)
    outcome = await read_unit(line, framing, plant.modbus.unit_id, register)
    if isinstance(outcome, RequestFailure) and not outcome.answered:
        return unreachable(plant, str(outcome.reason))
    # A SunSpec map may lie elsewhere, and some registers can only be written.
    if isinstance(outcome, RequestFailure) and register.read_back and not register.sunspec:
        text = f"{place(plant)} answers, but reading `{signal}` gives {outcome.reason}"
        return wrong(subject(plant), text, f"Check its profile with {_probe(plant)}.")
    return ok(subject(plant), f"{place(plant)} answers as Modbus unit {plant.modbus.unit_id}")


def _untried(plant: Plant) -> Finding:
    text = f"{place(plant)}: not checked, since that line used up its {LINE_S:g} s"
    return wrong(subject(plant), text, f"Try it alone with {_probe(plant)}.")


def _probe(plant: Plant) -> str:
    return f"`ccgd probe SITE --plant {shlex.quote(plant.name)}`"
