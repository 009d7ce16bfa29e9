"""Runs a test between simulators, on a private copy that can reach no real plant."""

import asyncio
import logging
import os
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

from ccgd.adapters.clock import ClockState
from ccgd.adapters.clock.reasons import ClockOfRehearsal, UnlockedInRehearsal
from ccgd.gateway import logs
from ccgd.gateway.qualification import beginning
from ccgd.gateway.qualification.concluding import conclude
from ccgd.gateway.qualification.evidence.issuing import prepare
from ccgd.gateway.qualification.guide import Guide
from ccgd.gateway.qualification.judging.facts import SIMULATED, Bastidor, Clock, Facts, Line
from ccgd.gateway.qualification.plan import Plan
from ccgd.gateway.qualification.progress import Progress
from ccgd.gateway.qualification.readiness import site_warnings, why_withheld
from ccgd.gateway.qualification.rehearsal.people import People
from ccgd.gateway.qualification.rehearsal.srad import play_srad
from ccgd.gateway.qualification.rehearsal.srap import play_srap
from ccgd.gateway.qualification.rehearsal.voltage import RAMP_HASTE, play_voltage, speed_for
from ccgd.gateway.qualification.screen import Screen
from ccgd.gateway.sandbox.copying import private_copy
from ccgd.gateway.sandbox.running import Sandbox, sandbox
from ccgd.gateway.site.model import Plant, Pps, Site
from ccgd.signals import signal_named
from ccgd.simulators.tasks import in_background
from ccgd.verdict import Verdict
from ccgd.words import Phrase

MARK = "ENSAYO / REHEARSAL"
_PLAYS = {"srap": play_srap, "voltage": play_voltage, "srad": play_srad}
_CLOCK = ClockState(SIMULATED, 1.0, True, ClockOfRehearsal())
_NO_LOCK = ClockState("none", None, False, UnlockedInRehearsal())
_LOOK_S = 0.05
_TEST_MODE_MIN = 30
_LONGEST_NAME = 100


async def rehearse(site: Site, plan: Plan, out: Path, screen: Screen) -> Verdict:
    logs.configure(logging.ERROR)
    prepare(out)
    if plan.service == "voltage":
        plan = plan.model_copy(update={"speed": speed_for(site, plan)})
    if plan.uses_test_mode and why_withheld(site, plan):
        # The only way in which such a plant can pass on the day.
        plan = plan.model_copy(update={"skip": tuple(sorted((*plan.skip, "test-mode")))})
    screen.say(Phrase("rehearsing", title=Phrase(f"title_{plan.service}"), subject=plan.subject))
    for warning in site_warnings(site, plan):
        screen.warn(warning)
    screen.say()
    progress = Progress(_shown_in(site.data), plan)
    with tempfile.TemporaryDirectory(prefix="ccgd-rehearsal-") as folder, progress.held():
        copy = private_copy(_marked(site, plan), Path(folder), [plan.subject], speed=plan.speed)
        clock = _NO_LOCK if plan.fault == "no-gps" else _CLOCK
        async with sandbox(copy, speed=plan.speed, clock=clock) as simulated:
            test = await beginning.begin(copy, plan)
            guide = Guide(copy, test, plan.by, _TEST_MODE_MIN, screen, progress)
            if plan.service == "srap":
                guide.supplement = partial(_with_recorder, simulated, plan.subject)
            async with in_background(_play(People(simulated, guide))):
                facts = await guide.follow(_LOOK_S)
        return await asyncio.to_thread(conclude, facts, test.plan, out, screen, progress)


async def _play(people: People) -> None:
    await people.call("call_ready")
    if (ready := people.step("call_ready")) and ready.state is Verdict.PASS:
        await _PLAYS[people.plan.service](people)
    await people.finish()


def _shown_in(data: Path) -> Path | None:
    """The site's data folder gets the progress, if it is there and is this user's.

    A folder that root had made in it would lock the gateway's own user out of real tests.
    """
    ours = os.path.isdir(data) and data.stat().st_uid == os.geteuid()
    return data if ours and os.access(data, os.W_OK) else None


def _marked(site: Site, plan: Plan) -> Site:
    rules = site.rules
    if plan.service == "voltage":
        ramps = ("ru_percent_per_min", "rq_percent_per_min")
        hastened = {name: RAMP_HASTE * getattr(rules.voltage, name) for name in ramps}
        # At this speed a poll alone takes much of the 20 s of §6.2.1.
        hastened["grid_response_s"] = rules.voltage.response_s
        hastened["grid_settling_s"] = rules.voltage.settling_s
        site = site.model_copy(
            update={key: tuple(map(_as_simulated, getattr(site, key))) for key in ("plants", "pps")}
        )
        rules = rules.model_copy(update={"voltage": rules.voltage.model_copy(update=hastened)})
    name = f"{MARK}: {site.name}"[:_LONGEST_NAME]
    return site.model_copy(update={"name": name, "rules": rules})


def _as_simulated(entry: Plant | Pps) -> Plant | Pps:
    """A simulated plant has its obligatory capacity, and no grid code of its own."""
    own = (
        "declared_generation_mvar",
        "declared_absorption_mvar",
        "grid_response_s",
        "grid_settling_s",
    )
    return entry.model_copy(update={"voltage": entry.voltage.model_copy(update=dict.fromkeys(own))})


def _with_recorder(simulated: Sandbox, plant: str, facts: Facts) -> Facts:
    clock = Clock(_CLOCK.source, _CLOCK.error_ms)
    members = set(facts.site.members(plant))
    arrivals = [line for line in simulated.fleet.recorder.copy() if line.plant in members]
    lines = [
        Line(line.time_us, signal, line.value, clock, line.plant)
        for line in arrivals
        if (signal := signal_named(line.signal))
    ]
    return replace(facts, bastidor=Bastidor("simulator", lines, Phrase("bastidor_simulator")))
