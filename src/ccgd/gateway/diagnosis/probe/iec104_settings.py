"""Which settings an IEC 104 plant's link needs, from what the plant was heard to do."""

import math
from collections.abc import Iterator, Mapping

from ccgd.adapters.iec104 import asdu, reasons
from ccgd.adapters.iec104.settings import Iec104Plant, Iec104Signal
from ccgd.adapters.iec104.timetag import read_tag
from ccgd.gateway.diagnosis.findings import Finding, warning, wrong
from ccgd.gateway.diagnosis.probe.iec104_listener import Listener, listening
from ccgd.reason import Reason
from ccgd.signals import PLANT_COMMANDS, Signal
from ccgd.words import joined, say

_ZONES = ("UTC", "Europe/Madrid", "Atlantic/Canary")
_FRESH_US = 300_000_000
_NEAR_ITS_LIMIT = 0.75


def from_answers(settings: Iec104Plant, heard: Listener) -> Iterator[Finding]:
    if heard.interrogation_s > _NEAR_ITS_LIMIT * settings.interrogation_timeout_s:
        why = say("probe.slow_interrogation", s=heard.interrogation_s)
        yield wrong(f"interrogation_timeout_s: {math.ceil(2 * heard.interrogation_s)}", why)
    if heard.mute_s > _NEAR_ITS_LIMIT * settings.silence_s:
        why = say("probe.mute", s=heard.mute_s)
        enough_s = math.ceil(2 * heard.mute_s)
        yield wrong(f"silence_s: {enough_s}", why)
        for key in ("t1", "command_timeout_s"):
            if getattr(settings, key) < enough_s:
                yield wrong(f"{key}: {enough_s}", say("probe.same_reason"))
    if not _fits(settings.time_zone, heard):
        for zone in [zone for zone in _ZONES if _fits(zone, heard)][:1]:
            yield wrong(f"time_zone: {zone}", say("probe.other_zone", zone=settings.time_zone))


async def from_silence(
    settings: Iec104Plant, signals: Mapping[str, Iec104Signal], why: Reason | None
) -> list[Finding]:
    """For a plant that refused its interrogation, or sent no point at all."""
    refused = isinstance(why, reasons.InterrogationRefused)
    if refused:
        async with listening(settings, signals, interrogate=False) as heard:
            await heard.wait(lambda: bool(heard.points), settings.t3)
        if heard.points:
            return [wrong("interrogate: false", say("probe.unasked"))]
    elif why is not None and not isinstance(why, reasons.CommonAddressDenied):
        return []
    async with listening(settings, {}, common_address=asdu.BROADCAST, interrogate=True) as heard:
        await heard.wait(lambda: heard.interrogated, settings.t2, while_up=False)
    if others := sorted(heard.common_addresses - {settings.common_address, asdu.BROADCAST}):
        return [wrong(f"common_address: {say(joined(others, 'or'))}", say("probe.points_there"))]
    if refused:
        return [warning("interrogate: false", say("probe.standby"))]
    return []


def untried(settings: Iec104Plant, signals: Mapping[Signal, Iec104Signal]) -> Iterator[Finding]:
    """What only a command could show."""
    commands = {name: point for name, point in signals.items() if name in PLANT_COMMANDS}
    if not commands:
        return
    if not settings.select:
        yield warning("select: true", say("probe.refuses_all"))
    tags = str(not settings.time_tags).lower()
    yield warning(f"time_tags: {tags}", say("probe.refuses_type"))
    if bare := [name for name, point in commands.items() if point.echo is None]:
        why = say("probe.needs_echo", signals=", ".join(bare))
        yield warning("echo", why)
    if settings.confirmation == "act_con" and len(bare) < len(commands):
        yield warning("confirmation: echo", say("probe.confirms_and_ignores"))


def _fits(zone: str, heard: Listener) -> bool:
    times = ((read_tag(tag, zone, arrived_us), arrived_us) for tag, arrived_us in heard.tags)
    return any(at is not None and abs(at - arrived_us) < _FRESH_US for at, arrived_us in times)
