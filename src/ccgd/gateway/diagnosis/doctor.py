"""Runs every check, leaving alone whatever a running gateway holds."""

import asyncio
import secrets
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any, NamedTuple

from pydantic import ValidationError

from ccgd.adapters.clock import read_clock
from ccgd.adapters.iec104.reasons import ConnectedBySecondPath
from ccgd.adapters.mqtt import connect
from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.diagnosis import plants
from ccgd.gateway.diagnosis.certificates import check_certificates
from ccgd.gateway.diagnosis.clock import check_clock
from ccgd.gateway.diagnosis.findings import Finding, Severity, ok, warning, wrong
from ccgd.gateway.diagnosis.iccp import check_iccp
from ccgd.gateway.diagnosis.machine import check_days_left, check_descriptors, check_disk
from ccgd.gateway.diagnosis.pair import check_pair
from ccgd.gateway.diagnosis.ports import check_ports, listeners
from ccgd.gateway.publisher.broker import find_broker
from ccgd.gateway.site.model import Plant, Site
from ccgd.reason import Recorded
from ccgd.tables.terminal import printable
from ccgd.words import Phrase, Wording, phrase_of, say

GATEWAY_S = 5.0
_PLANTS_LISTED = 20
_SUBJECT_WIDTH = 28


class Running(NamedTuple):
    site: Site
    status: dict[str, Any]

    @property
    def is_standby(self) -> bool:
        return bool((self.status.get("cluster") or {}).get("state") == "standby")

    def alarm(self, *codes: str) -> str | None:
        alarms = (each for each in self.status["alarms"] if each["code"] in codes)
        return next((say(Recorded(each["message"], each["cause"] or {})) for each in alarms), None)


async def examine(site: Site) -> list[Finding]:
    findings = [
        check_clock(await read_clock(site.clock), site.clock),
        *check_disk(site.data),
        check_days_left(site),
        check_descriptors(site),
        *check_certificates(site, datetime.now(UTC)),
    ]
    try:
        running = await _ask_gateway(site)
    except InputError as error:
        text = say("doctor.gateway_mute", cause=error)
        fix = say("doctor.run_as_its_user")
        return [*findings, wrong(say("doctor.gateway"), text, fix)]
    findings.append(_gateway(site, running))
    findings += await check_pair(site)
    findings += await check_ports(site, _held(running))
    findings += await check_iccp(site, running.status if running else None)
    async with asyncio.TaskGroup() as tasks:
        broker = tasks.create_task(_check_broker(site, running))
        reached = tasks.create_task(_check_plants(site, running))
    return findings + broker.result() + reached.result()


async def _ask_gateway(site: Site) -> Running | None:
    """None only where it is certain that none runs. Raises InputError where one may."""
    try:
        status = await control.ask(site.data, "status", GATEWAY_S)
        return Running(Site.model_validate(await control.ask(site.data, "site", GATEWAY_S)), status)
    except control.NotRunning as error:
        absent = FileNotFoundError | NotADirectoryError | ConnectionRefusedError
        if isinstance(error.__context__, absent):
            return None
        raise
    except ValidationError:
        raise InputError(Phrase("doctor.other_version")) from None


def _gateway(site: Site, running: Running | None) -> Finding:
    if running is None:
        return ok(say("doctor.gateway"), say("doctor.not_running"))
    text = say("doctor.running", pid=running.status["pid"])
    # The same folder may be reached by different paths, so those are left out.
    if _outline(site) != _outline(running.site):
        fix = say("doctor.apply_the_file")
        return warning(say("doctor.gateway"), say("doctor.other_links", text=text), fix)
    key = "pair.doctor.on_standby" if running.is_standby else "doctor.as_it_sees"
    return ok(say("doctor.gateway"), say(key, text=text))


def _outline(site: Site) -> object:
    return listeners(site), {plant.name: _address(plant) for plant in site.plants}


def _address(plant: Plant) -> tuple[str, int]:
    station = plant.iec104.common_address if plant.iec104 else 0
    return plants.place(plant), plant.modbus.unit_id if plant.modbus else station


def _held(running: Running | None) -> set[tuple[str, int]]:
    if running is None:
        return set()
    places = listeners(
        running.site.model_copy(update={"centres": ()} if running.is_standby else {})
    )
    if running.alarm("console"):
        places.pop(say("doctor.console"), None)
    return set(places.values())


async def _check_broker(site: Site, running: Running | None) -> list[Finding]:
    if site.mqtt is None:
        return []
    fix = say("doctor.check_broker")
    if (
        running
        and not running.is_standby
        and running.site.mqtt
        and running.site.mqtt.place == site.mqtt.place
    ):
        if problem := running.alarm("mqtt", "mqtt_broker"):
            return [wrong("mqtt", problem, fix)]
        return [ok("mqtt", say("doctor.broker_no_trouble", place=site.mqtt.place))]
    try:
        broker = find_broker(site.mqtt, site.data)
        if running or site.cluster:  # Under the same identifier, we might push its publisher out.
            broker = replace(broker, client_id=f"ccgd{secrets.token_hex(8)}")
        async with connect(broker):
            return [ok("mqtt", say("doctor.broker_accepts", place=site.mqtt.place))]
    except OSError as error:
        return [wrong("mqtt", say("doctor.broker_fails", place=site.mqtt.place, cause=error), fix)]


async def _check_plants(site: Site, running: Running | None) -> list[Finding]:
    if site.cluster and site.plants and (running is None or running.is_standby):
        text, fix = say("pair.doctor.plants_untried"), say("pair.doctor.try_plants")
        return [warning(say("doctor.plants"), text, fix)]
    findings = dict(_as_seen(site, running)) if running else {}
    findings |= await plants.call_plants(site, [p for p in site.plants if p.name not in findings])
    listed = [findings[plant.name] for plant in site.plants]
    troubled = [finding for finding in listed if finding.severity != Severity.OK]
    if (answering := len(listed) - len(troubled)) > _PLANTS_LISTED:
        return [
            ok(say("doctor.plants"), say("doctor.some_answer", count=answering, total=len(listed))),
            *troubled,
        ]
    return listed


def _as_seen(site: Site, running: Running) -> Iterator[tuple[str, Finding]]:
    """Every plant at a place that the gateway calls. Many devices take only one connection."""
    states = {state["name"]: state for state in running.status["plants"]}
    seen = {_address(plant): states.get(plant.name) for plant in running.site.plants}
    links = [plant.iec104 for plant in running.site.plants if plant.iec104]
    by_second_path = {str(ConnectedBySecondPath(*p)) for link in links for p in link.paths[1:]}
    taken = {place for place, _ in seen}
    for plant in site.plants:
        subject, place, state = (
            plants.subject(plant),
            plants.place(plant),
            seen.get(_address(plant)),
        )
        if place not in taken:
            continue
        if state is None:
            text = say("doctor.line_held", place=place)
            yield plant.name, wrong(subject, text, say("doctor.run_again"))
        elif state["up"] and state["detail"] in by_second_path:
            text = say("doctor.second_path", detail=_detail(state), place=place)
            fix = say("doctor.check_path")
            yield plant.name, warning(subject, text, fix)
        elif state["up"]:
            yield plant.name, ok(subject, say("doctor.answers_gateway", place=place))
        else:
            yield plant.name, plants.unreachable(plant, _detail(state))


def _detail(state: dict[str, Any]) -> Wording:
    return phrase_of(state["detail"]) if state["detail"] else Phrase("doctor.no_answer_yet")


def describe(findings: list[Finding]) -> Iterator[str]:
    """The lines to print."""
    width = min(max(len(finding.subject) for finding in findings), _SUBJECT_WIDTH)
    words = {severity: say(f"doctor.verdict.{severity}") for severity in Severity}
    for severity, subject, text, fix in findings:
        yield printable(f"{words[severity]:<8} {subject:<{width}}  {text}")
        if fix:
            yield printable(f"{'':<8} {'':<{width}}  {say('doctor.fix', fix=fix)}")
    counts = Counter(finding.severity for finding in findings)
    yield ""
    yield ", ".join(f"{words[each].lower()}: {counts[each]}" for each in reversed(Severity))
