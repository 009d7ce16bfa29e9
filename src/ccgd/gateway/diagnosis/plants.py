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
from ccgd.adapters.tls import reason_of
from ccgd.gateway.diagnosis.findings import Finding, ok, warning, wrong
from ccgd.gateway.diagnosis.iec104_call import CONNECT_S, greet_station, open_line
from ccgd.gateway.site.model import Plant, Site
from ccgd.gateway.site.profiles import plant_profile
from ccgd.reason import Reason
from ccgd.signals import Signal
from ccgd.words import Phrase, Wording, say

LINE_S = 15.0
"""For all the units that share one connection or serial port."""
_LINES_AT_ONCE = 200
_FIXES = {
    "interrogation": "doctor.fix_interrogation",
    "common address": "doctor.fix_common_address",
    "revoked": "doctor.fix_revoked",
    "tls": "doctor.fix_tls",
    "refused": "doctor.fix_refused",
    "closed": "doctor.fix_closed",
    "reset": "doctor.fix_closed",
    "is not": "doctor.fix_protocol",
    "not modbus": "doctor.fix_protocol",
    "no answer": "doctor.fix_silent",
    "exception": "doctor.fix_exception",
}
"""By words of the failure; the first that match."""
_NETWORK_FIX = "doctor.fix_network"
_SERIAL_FIX = "doctor.fix_serial"


def place(plant: Plant) -> str:
    return plant.modbus.place if plant.modbus else f"{plant.link.host}:{plant.link.port}"


def subject(plant: Plant) -> str:
    return say("doctor.plant", name=plant.name)


def _fix(why: Wording) -> str:
    english = str(why).lower()
    return say(next((fix for words, fix in _FIXES.items() if words in english), _NETWORK_FIX))


def unreachable(plant: Plant, why: Wording) -> Finding:
    serial = plant.modbus and plant.modbus.serial
    return wrong(
        subject(plant), f"{place(plant)}: {say(why)}", say(_SERIAL_FIX) if serial else _fix(why)
    )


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
                failure = (
                    _untried(plant) if limit.expired() else unreachable(plant, reason_of(error))
                )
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
            failures.append(f"{path.host}:{path.port}: {say(why)}")
            fix = fix or _fix(why)
        else:
            answering.append(say("doctor.answers_test_frame", host=path.host, port=path.port))
    text = "; ".join(answering + failures)
    for plant in plants:
        if not failures:
            findings[plant.name] = ok(subject(plant), text)
        else:
            found = warning if answering else wrong
            findings[plant.name] = found(subject(plant), text, fix)


async def _why_mute(link: Iec104Plant, path: Path) -> Wording | None:
    try:
        async with open_line(link, path) as line:
            with suppress(TimeoutError):
                async with asyncio.timeout(CONNECT_S):
                    await greet_station(line)
                return None
    except OSError as error:
        return reason_of(error)
    return Phrase("doctor.no_answer", s=CONNECT_S)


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
                findings[plant.name] = unreachable(plant, cause)
            else:
                findings[plant.name] = await _read_power(plant, device, registers.get(Signal.P))


async def _read_power(plant: Plant, device: Inspected, register: Register | None) -> Finding:
    # A SunSpec map may lie elsewhere.
    if register and not register.sunspec:
        outcome = await device.read(span_of(register))
        if isinstance(outcome, RequestFailure):
            text = say("doctor.p_fails", place=place(plant), cause=outcome.reason)
            return wrong(subject(plant), text, say("doctor.check_profile", command=_probe(plant)))
    unit_id = device.unit.settings.unit_id
    return ok(subject(plant), say("doctor.answers_as_unit", place=place(plant), unit=unit_id))


def _untried(plant: Plant) -> Finding:
    text = say("doctor.line_out_of_time", place=place(plant), s=LINE_S)
    return wrong(subject(plant), text, say("doctor.try_alone", command=_probe(plant)))


def _probe(plant: Plant) -> str:
    return say("doctor.to_probe", plant=shlex.quote(plant.name))
