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
from ccgd.gateway.cli.arguments import Language, Person, SiteFile
from ccgd.gateway.site.loading import load_site

if TYPE_CHECKING:
    from ccgd.gateway.qualification.plan import Service
    from ccgd.verdict import Verdict

app = typer.Typer()
qualify = typer.Typer(
    no_args_is_help=True,
    help="Rehearse a habilitación test, or be guided through the real one, and get its evidence.",
)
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
_SKIP = typer.Option(help="Leave out a part that the operator does not require; may be repeated.")
PlantName = Annotated[str | None, typer.Option(help="In a rehearsal, the first unless given.")]
By = Annotated[str | None, typer.Option(help="Your name, for the journal. A real test needs it.")]
Rehearse = Annotated[
    bool, typer.Option("--rehearse", help="Run by itself, with a simulated operator and plants.")
]
Faulty = Annotated[Fault | None, typer.Option(help="What goes wrong in the rehearsal.")]
Minutes = Annotated[float, typer.Option(min=1, max=480, help="How long test mode may last.")]
TestName = Annotated[str | None, typer.Option("--test", help="As `ccgd qualify list` names it.")]


@qualify.command()
def srap(
    site: SiteFile,
    plant: PlantName = None,
    by: By = None,
    out: shared.Out = shared.EVIDENCE,
    real_reduction: Annotated[
        bool, typer.Option("--real-reduction", help="Add the fast reduction needed to requalify.")
    ] = False,
    skip: Annotated[list[SrapSkip] | None, _SKIP] = None,
    minutes: Minutes = 120,
    rehearse: Rehearse = False,
    fault: Faulty = None,
    lang: shared.Lang = Language.ES,
) -> None:
    """Automatic power reduction (P.O. 3.11, annex I). Repeat the command to resume a test."""
    _test("srap", site, plant, by, out, skip, minutes, rehearse, fault, lang, real_reduction)


@qualify.command()
def voltage(
    site: SiteFile,
    plant: PlantName = None,
    by: By = None,
    out: shared.Out = shared.EVIDENCE,
    skip: Annotated[list[VoltageSkip] | None, _SKIP] = None,
    rehearse: Rehearse = False,
    fault: Faulty = None,
    lang: shared.Lang = Language.ES,
) -> None:
    """Voltage control of a plant or a PPS (P.O. 7.4 §8). Repeat the command to resume a test."""
    if {VoltageSkip.MODE_U, VoltageSkip.MODE_Q} <= set(skip or ()):
        raise InputError("--skip: with neither mode there is nothing to test")
    _test("voltage", site, plant, by, out, skip, 0, rehearse, fault, lang)


@qualify.command()
def srad(
    site: SiteFile,
    unit: PlantName = None,
    by: By = None,
    out: shared.Out = shared.EVIDENCE,
    skip: Annotated[list[SradSkip] | None, _SKIP] = None,
    minutes: Minutes = 120,
    rehearse: Rehearse = False,
    fault: Faulty = None,
    lang: shared.Lang = Language.ES,
) -> None:
    """A programming unit's SRAD signals (P.O. 7.5 §8). Repeat the command to resume a test."""
    _test("srad", site, unit, by, out, skip, minutes, rehearse, fault, lang)


@qualify.command()
def call(
    site: SiteFile,
    by: Person,
    test: TestName = None,
    step: Annotated[str | None, typer.Option(help="Only if this is the call that is due.")] = None,
    remark: Annotated[str | None, typer.Option(help="Such as who answered.")] = None,
    problem: Annotated[
        bool, typer.Option("--problem", help="The operator did not see what was expected.")
    ] = False,
    lang: shared.Lang = Language.ES,
) -> None:
    """Record that you made the phone call that a test is waiting for."""
    from ccgd.gateway.qualification.real import confirm
    from ccgd.words import Phrase

    made = asyncio.run(confirm(load_site(site), test, step, by, remark, problem))
    shared.screen(lang).say(Phrase("call_recorded", step=made.title))


@qualify.command()
def finish(
    site: SiteFile,
    by: Person,
    test: TestName = None,
    out: shared.Out = shared.EVIDENCE,
    lang: shared.Lang = Language.ES,
) -> None:
    """End a test as it stands. What has not happened is not shown."""
    from ccgd.gateway.qualification import real

    if verdict := asyncio.run(real.finish(load_site(site), test, by, out, shared.screen(lang))):
        shared.exit_with(verdict)


@qualify.command()
def evidence(
    site: SiteFile,
    test: TestName = None,
    out: shared.Out = shared.EVIDENCE,
    bastidor: shared.Bastidor = None,
    bastidor_plant: shared.BastidorPlant = None,
    bastidor_gps_ms: shared.BastidorGps = None,
    by: shared.Declarer = None,
    decimal: file_options.Mark = None,
    dates: file_options.Dates = None,
    zone: file_options.Zone = None,
    columns: file_options.Columns = None,
    mapping: file_options.MappingName = None,
    lang: shared.Lang = Language.ES,
) -> None:
    """Issue a finished test's evidence again, with the bastidor's record if you have it."""
    from ccgd.gateway.qualification.real import reissue

    loaded, reading = load_site(site), file_options.Reading(decimal, dates, zone, columns, mapping)
    record = shared.plant_record(bastidor, bastidor_plant, bastidor_gps_ms, by, reading, loaded)
    shared.exit_with(asyncio.run(reissue(loaded, test, record, out, shared.screen(lang))))


@qualify.command("list")
def list_tests(site: SiteFile) -> None:
    """List the real tests in the journal."""
    from ccgd.gateway.qualification.records import recorded_tests
    from ccgd.gateway.services.availability import local
    from ccgd.tables.terminal import format_table

    rows = [
        (plan.test, plan.subject, plan.by, f"{local(end):%Y-%m-%d %H:%M}" if end else "unfinished")
        for plan, _, end in recorded_tests(load_site(site).data)
    ]
    print(format_table(("Test", "Subject", "By", "Ended"), rows) if rows else "There are no tests.")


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
    lang: Language,
    real_reduction: bool = False,
) -> None:
    from ccgd.gateway.qualification import beginning, real
    from ccgd.gateway.qualification.rehearsal import staging
    from ccgd.gateway.sandbox.stopping import run_until_stopped
    from ccgd.words import Phrase

    site, screen = load_site(path), shared.screen(lang)
    if fault and not rehearse:
        raise InputError("--fault is only for a rehearsal; add --rehearse")
    if fault in _NOT_IN[service]:
        raise InputError(f"--fault {fault}: the {service} test has no step that this would fail")
    if fault is Fault.WRONG_ROLE and len(site.centres) < 2:
        raise InputError(f"--fault {fault}: the site has only one centre")
    if fault is Fault.WRONG_ROLE and {SrapSkip.ROLES, SrapSkip.BACKUP} <= set(skip or ()):
        raise InputError(f"--fault {fault}: --skip leaves out every step that this would fail")
    subject = beginning.choose_subject(site, service, name, first=rehearse)
    if not (by or rehearse):
        raise InputError("a real test needs your name: give --by, or else --rehearse")
    plan = beginning.draft(
        service,
        subject.name,
        by or Phrase("simulated_engineer").say(screen.language),
        skip=tuple(sorted(set(map(str, skip or ())))),
        real_reduction=real_reduction,
        rehearsal=rehearse,
        fault=fault,
    )
    work: Coroutine[Any, Any, Verdict] = (
        staging.rehearse(site, plan, out, screen)
        if rehearse
        else real.guide_test(site, plan, minutes, out, screen)
    )
    verdict = run_until_stopped(work)
    if verdict is None:
        screen.warn(Phrase("rehearsal_stopped" if rehearse else "interrupted"))
    shared.exit_with(verdict)
