"""`ccgd qualify`: habilitación tests, real or rehearsed."""

import asyncio
from collections.abc import Coroutine, Iterable
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli import evidence_options as shared
from ccgd.gateway.cli import file_options
from ccgd.gateway.cli.arguments import AnyPerson, Person, SiteFile
from ccgd.gateway.cli.output import OutFolder
from ccgd.gateway.cli.times import local_time
from ccgd.gateway.site.loading import load_site
from ccgd.utc import now_us
from ccgd.words import Phrase, say

if TYPE_CHECKING:
    from ccgd.gateway.qualification.plan import Service
    from ccgd.verdict import Verdict

app = typer.Typer()
qualify = typer.Typer()
app.add_typer(qualify, name="qualify")


class SrapSkip(StrEnum):
    ROLES = "roles"
    BACKUP = "backup"
    TEST_MODE = "test-mode"


class VoltageSkip(StrEnum):
    MODE_U = "mode-u"
    MODE_Q = "mode-q"
    SATURATION = "saturation"
    GRID_STEP = "grid-step"
    EMERGENCY = "emergency"


class SradSkip(StrEnum):
    TEST_MODE = "test-mode"


class Fault(StrEnum):
    SLOW_PLANT = "slow-plant"
    LOST_SIGNAL = "lost-signal"
    WRONG_ROLE = "wrong-role"
    OVERSHOOT = "overshoot"
    NO_GPS = "no-gps"


_NOT_IN = {"srap": [Fault.OVERSHOOT], "srad": [Fault.OVERSHOOT, Fault.SLOW_PLANT], "voltage": []}
_SKIP = typer.Option()
PlantName = Annotated[str | None, typer.Option()]

Rehearse = Annotated[bool, typer.Option("--rehearse")]
Faulty = Annotated[Fault | None, typer.Option()]
Minutes = Annotated[float, typer.Option(min=1, max=480)]
TestName = Annotated[str | None, typer.Option("--test")]


@qualify.command()
def srap(
    site: SiteFile,
    plant: PlantName = None,
    by: AnyPerson = None,
    out: OutFolder = shared.EVIDENCE,
    real_reduction: Annotated[bool, typer.Option("--real-reduction")] = False,
    skip: Annotated[list[SrapSkip] | None, _SKIP] = None,
    minutes: Minutes = 120,
    rehearse: Rehearse = False,
    fault: Faulty = None,
) -> None:
    _test("srap", site, plant, by, out, skip, minutes, rehearse, fault, real_reduction)


@qualify.command()
def voltage(
    site: SiteFile,
    plant: PlantName = None,
    by: AnyPerson = None,
    out: OutFolder = shared.EVIDENCE,
    skip: Annotated[list[VoltageSkip] | None, _SKIP] = None,
    rehearse: Rehearse = False,
    fault: Faulty = None,
) -> None:
    if {VoltageSkip.MODE_U, VoltageSkip.MODE_Q} <= set(skip or ()):
        raise InputError(Phrase("cli.qualify.no_mode"))
    _test("voltage", site, plant, by, out, skip, 0, rehearse, fault)


@qualify.command()
def srad(
    site: SiteFile,
    unit: PlantName = None,
    by: AnyPerson = None,
    out: OutFolder = shared.EVIDENCE,
    skip: Annotated[list[SradSkip] | None, _SKIP] = None,
    minutes: Minutes = 120,
    rehearse: Rehearse = False,
    fault: Faulty = None,
) -> None:
    _test("srad", site, unit, by, out, skip, minutes, rehearse, fault)


@qualify.command()
def call(
    site: SiteFile,
    by: Person,
    test: TestName = None,
    step: Annotated[str | None, typer.Option()] = None,
    said: Annotated[str | None, typer.Option("--remark", metavar="TEXT")] = None,
    problem: Annotated[bool, typer.Option("--problem")] = False,
) -> None:
    from ccgd.gateway.qualification.real import confirm

    made = asyncio.run(confirm(load_site(site), test, step, by, said, problem))
    shared.screen().say(Phrase("call_recorded", step=made.title))


@qualify.command()
def finish(
    site: SiteFile, by: Person, test: TestName = None, out: OutFolder = shared.EVIDENCE
) -> None:
    from ccgd.gateway.qualification import real

    if verdict := asyncio.run(real.finish(load_site(site), test, by, out, shared.screen())):
        shared.exit_with(verdict)


@qualify.command()
def evidence(
    site: SiteFile,
    test: TestName = None,
    out: OutFolder = shared.EVIDENCE,
    bastidor: shared.Bastidor = None,
    bastidor_plant: shared.BastidorPlant = None,
    bastidor_gps_ms: shared.BastidorGps = None,
    by: shared.Declarer = None,
    decimal: file_options.Mark = None,
    dates: file_options.Dates = None,
    zone: file_options.Zone = None,
    columns: file_options.Columns = None,
    mapping: file_options.MappingName = None,
) -> None:
    from ccgd.gateway.qualification.real import reissue

    loaded, reading = load_site(site), file_options.Reading(decimal, dates, zone, columns, mapping)
    record = shared.plant_record(bastidor, bastidor_plant, bastidor_gps_ms, by, reading, loaded)
    shared.exit_with(asyncio.run(reissue(loaded, test, record, out, shared.screen())))


@qualify.command("list")
def list_tests(site: SiteFile) -> None:
    from ccgd.gateway.qualification.records import recorded_tests
    from ccgd.tables.terminal import format_table

    rows = [
        (
            plan.test,
            plan.subject,
            plan.by,
            local_time(end) if end else say("cli.qualify.unfinished"),
        )
        for plan, _, end in recorded_tests(load_site(site).data)
    ]
    print(
        format_table(say("cli.qualify.columns").split("|"), rows)
        if rows
        else say("cli.qualify.none")
    )


def _test(
    service: "Service",
    path: Path,
    name: str | None,
    by: str | None,
    out: Path,
    skip: Iterable[str] | None,
    minutes: float,
    rehearse: bool,
    fault: Fault | None,
    real_reduction: bool = False,
) -> None:
    from ccgd.gateway.qualification import beginning, real
    from ccgd.gateway.qualification.rehearsal.running import rehearse as run_rehearsal
    from ccgd.gateway.qualification.requalifying import requalification
    from ccgd.gateway.sandbox.stopping import run_until_stopped

    site, screen = load_site(path), shared.screen()
    if fault and not rehearse:
        raise InputError(Phrase("cli.qualify.fault_needs_rehearsal"))
    if fault in _NOT_IN[service]:
        raise InputError(Phrase("cli.qualify.fault_unseen", fault=fault, service=service))
    if fault is Fault.WRONG_ROLE and len(site.centres) < 2:
        raise InputError(Phrase("cli.qualify.one_centre", fault=fault))
    if fault is Fault.WRONG_ROLE and {SrapSkip.ROLES, SrapSkip.BACKUP} <= set(skip or ()):
        raise InputError(Phrase("cli.qualify.fault_skipped", fault=fault))
    subject = beginning.choose_subject(site, service, name, first=rehearse)
    if not (by or rehearse):
        raise InputError(Phrase("cli.qualify.needs_name"))
    if service == "srap":
        needed, warnings = requalification(site, subject.name, now_us())
        real_reduction |= needed
        for warning in warnings:
            screen.warn(warning)
    plan = beginning.draft(
        service,
        subject.name,
        by or Phrase("simulated_engineer").say(screen.of_files),
        skip=tuple(sorted(set(map(str, skip or ())))),
        real_reduction=real_reduction,
        rehearsal=rehearse,
        fault=fault,
    )
    work: Coroutine[Any, Any, Verdict] = (
        run_rehearsal(site, plan, out, screen)
        if rehearse
        else real.guide_test(site, plan, minutes, out, screen)
    )
    verdict = run_until_stopped(work)
    if verdict is None:
        screen.warn(Phrase("rehearsal_stopped" if rehearse else "interrupted"))
    shared.exit_with(verdict)
