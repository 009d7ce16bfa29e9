"""`ccgd standing`, `ccgd declare` and `ccgd declarations`."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli import file_options
from ccgd.gateway.cli.arguments import Person, SiteFile, Subject
from ccgd.gateway.cli.output import TableOrJson, print_json, tell
from ccgd.gateway.cli.procedure_tables import declarations_table, proposals, standings_table
from ccgd.gateway.cli.running import ask, with_iso_times
from ccgd.gateway.cli.times import parse_period, parse_time
from ccgd.gateway.control import NotRunning
from ccgd.gateway.events import Declared, Participation
from ccgd.gateway.services.declarations import entries_of
from ccgd.gateway.site.folder import data_folder
from ccgd.tables.times import DAY_US
from ccgd.words import Phrase, Worded, say

if TYPE_CHECKING:
    from ccgd.gateway.compliance.commitments import Commitment
    from ccgd.gateway.core.register import Register

app = typer.Typer()
declare = typer.Typer(no_args_is_help=True)
app.add_typer(declare, name="declare")


class Direction(StrEnum):
    GENERATION = "generation"
    ABSORPTION = "absorption"


PlantName = Annotated[str, typer.Option("--plant")]
UnitName = Annotated[str, typer.Option("--unit")]
Start = Annotated[str, typer.Option("--from", metavar="TIME")]
End = Annotated[str, typer.Option("--to", metavar="TIME")]
Reference = Annotated[str, typer.Option()]


@app.command()
def standing(
    site: SiteFile,
    state: Annotated[Participation | None, typer.Argument(metavar="STATE")] = None,
    plant: Annotated[str | None, typer.Option()] = None,
    by: Annotated[str | None, typer.Option()] = None,
    since: Annotated[str | None, typer.Option(metavar="TIME")] = None,
    until: Annotated[str | None, typer.Option(metavar="TIME")] = None,
    reference: Reference = "",
    form: TableOrJson = "table",
) -> None:
    if state is None:
        if by or since or until or reference:
            raise InputError(Phrase("participation.which_state"))
        return _list_standings(site, plant, form)
    if not (plant and by):
        raise InputError(Phrase("participation.needs_names"))
    times = {key: text and parse_time(text) for key, text in (("since", since), ("until", until))}
    more = {f"{key}_us": time_us or None for key, time_us in times.items()}
    done = ask(site, "standing", name=plant, by=by, state=state, reference=reference, **more)
    if form == "json":
        return _print_json(done)
    print(standings_table(done["standings"]))
    _tell_notes(done)


def _list_standings(site: Path, plant: str | None, form: str) -> None:

    register = _register(site, with_breaches=True)
    _check_name(site, plant, [*register.participants, *register.breaches])
    rows = [each.shown(name) for name, each in register.participants.items()]
    breaches = [{"name": name, "breach_us": time_us} for name, time_us in register.breaches.items()]
    rows, breaches = ([r for r in each if plant in (None, r["name"])] for each in (rows, breaches))
    if form == "json":
        return _print_json({"standings": rows, "proposed_standings": breaches})
    table = standings_table(rows) if rows else say("participation.none")
    print(table, *proposals(breaches), sep="\n\n")


@app.command()
def declarations(
    site: SiteFile,
    plant: Subject = None,
    start: Annotated[str | None, typer.Option("--from", metavar="TIME")] = None,
    end: Annotated[str | None, typer.Option("--to", metavar="TIME")] = None,
    form: TableOrJson = "table",
) -> None:
    start_us, end_us = parse_period(start, end)
    declared = _register(site).declarations
    _check_name(site, plant, declared)
    span, rows = (start_us or 0, end_us or 2**62), []
    for name, own in declared.items():
        found = [each for each in own if each.overlaps(*span) and plant in (None, name)]
        shown = found if form == "json" else entries_of(found)
        rows += [{"name": name, **asdict(each)} for each in shown]
    rows.sort(key=lambda row: row["number"])
    if form == "json":
        return _print_json(rows)
    print(declarations_table(rows) if rows else say("declarations.none"))


def _register(site: Path, with_breaches: bool = False) -> "Register":
    from ccgd.gateway.compliance.declared import read_register

    with suppress(NotRunning):
        ask(site, "flush")
    return read_register(data_folder(site), with_breaches)


def _check_name(site: Path, name: str | None, on_record: Iterable[str]) -> None:
    """A misspelt name must not look like a plant with nothing against it."""
    if name is not None and name not in on_record:
        from ccgd.gateway.cli.check_inputs import named
        from ccgd.gateway.site.loading import load_site

        named(name, load_site(site).owners, Phrase("cli.plant"))


@declare.command()
def unavailable(
    site: SiteFile,
    plant: Annotated[str, typer.Option("--plant", "--unit")],
    by: Person,
    start: Start,
    end: End,
    available_mw: Annotated[float | None, typer.Option()] = None,
    reference: Reference = "",
) -> None:
    _declare(site, plant, by, Declared.UNAVAILABLE, reference, start, end, quantity=available_mw)


@declare.command("no-evacuation")
def no_evacuation(
    site: SiteFile, plant: PlantName, by: Person, start: Start, end: End, reference: Reference = ""
) -> None:
    _declare(site, plant, by, Declared.NO_EVACUATION, reference, start, end)


@declare.command("under-assessment")
def under_assessment(
    site: SiteFile, plant: PlantName, by: Person, start: Start, end: End, reference: Reference = ""
) -> None:
    _declare(site, plant, by, Declared.UNDER_ASSESSMENT, reference, start, end)


@declare.command()
def assigned(
    site: SiteFile,
    plant: PlantName,
    by: Person,
    start: Annotated[str | None, typer.Option("--from", metavar="TIME")] = None,
    end: Annotated[str | None, typer.Option("--to", metavar="TIME")] = None,
    mvar: Annotated[float | None, typer.Option()] = None,
    direction: Annotated[Direction | None, typer.Option()] = None,
    price: Annotated[float | None, typer.Option()] = None,
    commitments: Annotated[Path | None, typer.Option()] = None,
    decimal: file_options.Mark = None,
    dates: file_options.Dates = None,
    zone: file_options.Zone = None,
    reference: Reference = "",
) -> None:
    typed, what = (start, end, mvar, direction), Declared.ASSIGNED
    if start and end and None not in typed and not commitments:
        amounts = {"quantity": mvar, "direction": direction, "price": price}
        return _declare(site, plant, by, what, reference, start, end, **amounts)
    if not commitments or any(each is not None for each in (*typed, price)):
        raise InputError(Phrase("declarations.file_or_options"))
    from ccgd.gateway.cli.check_inputs import named
    from ccgd.gateway.compliance.commitments import read_commitments
    from ccgd.gateway.site.loading import load_site

    loaded = load_site(site)
    rating_mw = named(plant, loaded.plants, Phrase("cli.plant")).max_power_mw
    options = file_options.Reading(decimal, dates, zone).side_options(loaded, zoned=True)
    rows = read_commitments(commitments, "reactive", [plant], options, rating_mw)
    request = {"name": plant, "by": by, "what": what, "reference": reference}
    days = [list(map(_period, day)) for day in _by_day(rows)]
    for periods in days if len(days) > 1 else ():
        ask(site, "declare", periods=periods, dry_run=True, **request)
    for periods in days:
        _tell(ask(site, "declare", periods=periods, **request), what, plant, periods)


@declare.command()
def deassigned(
    site: SiteFile,
    plant: PlantName,
    by: Person,
    start: Start,
    end: End,
    mvar: Annotated[float, typer.Option()],
    direction: Annotated[Direction, typer.Option()],
    reference: Reference = "",
) -> None:
    what = Declared.DEASSIGNED
    _declare(site, plant, by, what, reference, start, end, quantity=mvar, direction=direction)


@declare.command("load-shedding")
def load_shedding(
    site: SiteFile, unit: UnitName, by: Person, start: Start, end: End, reference: Reference = ""
) -> None:
    _declare(site, unit, by, Declared.LOAD_SHEDDING, reference, start, end)


@declare.command("force-majeure")
def force_majeure(
    site: SiteFile, unit: UnitName, by: Person, start: Start, end: End, reference: Reference = ""
) -> None:
    _declare(site, unit, by, Declared.FORCE_MAJEURE, reference, start, end)


@declare.command()
def withdraw(
    site: SiteFile,
    number: Annotated[int, typer.Argument(metavar="NUMBER")],
    by: Person,
    reference: Reference = "",
) -> None:
    ask(site, "withdraw_declaration", number=number, by=by, reference=reference)
    tell("declarations.withdrawn", number=number)


def _declare(
    site: Path,
    name: str,
    by: str,
    what: Declared,
    reference: str,
    start: str,
    end: str,
    **more: Any,
) -> None:
    start_us, end_us = parse_period(start, end)
    periods = [{"start_us": start_us, "end_us": end_us, **more}]
    done = ask(site, "declare", name=name, by=by, what=what, periods=periods, reference=reference)
    _tell(done, what, name, periods)
    tell(f"declarations.effect.{what}")


def _tell(done: dict[str, Any], what: Declared, name: str, periods: list[dict[str, Any]]) -> None:
    span = {"start_us": periods[0]["start_us"], "end_us": max(p["end_us"] for p in periods)}
    tell("declarations.entered", number=done["number"], what=what, name=name, **span)
    _tell_notes(done)


def _tell_notes(done: dict[str, Any]) -> None:
    for note in done["notes"]:
        tell(Worded(**note))


def _print_json(shown: object) -> None:
    print_json(with_iso_times(shown))


def _by_day(rows: Sequence["Commitment"]) -> Iterator[list["Commitment"]]:
    """Rows that overlap stay in one entry, where they add up."""
    day: list[Commitment] = []
    for row in sorted(rows, key=lambda row: row.start_us):
        is_later = bool(day) and row.start_us >= day[0].start_us + DAY_US
        if is_later and all(each.end_us <= row.start_us for each in day):
            yield day
            day = []
        day.append(row)
    yield day


def _period(row: "Commitment") -> dict[str, Any]:
    return {
        "start_us": row.start_us,
        "end_us": row.end_us,
        "quantity": float(row.quantity),
        "direction": row.direction,
        "price": None if row.price is None else float(row.price),
        "fixed_eur": float(row.fixed_eur),
    }
