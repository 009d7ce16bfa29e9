"""`ccgd standing`, `ccgd declare` and `ccgd declarations`."""

from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli import file_options
from ccgd.gateway.cli.arguments import Person, SiteFile
from ccgd.gateway.cli.procedure_tables import declarations_table, proposals, standings_table
from ccgd.gateway.cli.running import Format, ask, print_json
from ccgd.gateway.cli.times import parse_period, parse_time
from ccgd.gateway.events import Declared, Participation
from ccgd.gateway.site.folder import data_folder
from ccgd.tables.times import DAY_US
from ccgd.words import Phrase, Worded, say

if TYPE_CHECKING:
    from ccgd.gateway.compliance.commitments import Commitment

app = typer.Typer()
declare = typer.Typer(
    no_args_is_help=True,
    help="Enter an unavailability, a waiver or an assignment, for the checks to honour.",
)
app.add_typer(declare, name="declare")


class Direction(StrEnum):
    GENERATION = "generation"
    ABSORPTION = "absorption"


PlantName = Annotated[str, typer.Option("--plant", help="The plant's name.")]
UnitName = Annotated[str, typer.Option("--unit", help="The programming unit's name.")]
Start = Annotated[str, typer.Option("--from", help="When it begins.")]
End = Annotated[str, typer.Option("--to", help="When it ends. A date alone is that day's start.")]
Reference = Annotated[str, typer.Option(help="The operator's notice or ticket, or a remark.")]
Form = Annotated[Format, typer.Option("--format", help="How to print it.")]


@app.command()
def standing(
    site: SiteFile,
    state: Annotated[
        Participation | None, typer.Argument(help="The new standing. With none, they are listed.")
    ] = None,
    plant: Annotated[str | None, typer.Option(help="The name of a plant or a group.")] = None,
    by: Annotated[str | None, typer.Option(help="Your name, for the journal.")] = None,
    since: Annotated[
        str | None, typer.Option(help="The operator's notice, or its date of effect; else now.")
    ] = None,
    until: Annotated[
        str | None, typer.Option(help="The end of a disqualification; else after three months.")
    ] = None,
    reference: Reference = "",
    form: Form = Format.TABLE,
) -> None:
    """Enter or list who is qualified for SRAP, disqualified or withdrawn (P.O. 3.11 §4, §6)."""
    if state is None:
        if by or since or until or reference:
            raise InputError(Phrase("participation.which_state"))
        return _list_standings(site, plant, form)
    if not (plant and by):
        raise InputError(Phrase("participation.needs_names"))
    times = {key: text and parse_time(text) for key, text in (("since", since), ("until", until))}
    more = {f"{key}_us": time_us or None for key, time_us in times.items()}
    done = ask(site, "standing", name=plant, by=by, state=state, reference=reference, **more)
    if form is Format.JSON:
        return print_json(done)
    print(standings_table(done["standings"]), *_notes(done), sep="\n")


def _list_standings(site: Path, plant: str | None, form: Format) -> None:
    from dataclasses import asdict

    from ccgd.gateway.compliance.declared import read_register

    register = read_register(data_folder(site), with_breaches=True)
    _check_name(site, plant, [*register.participants, *register.breaches])
    rows = [{"name": name, **asdict(each)} for name, each in register.participants.items()]
    breaches = [{"name": name, "breach_us": time_us} for name, time_us in register.breaches.items()]
    rows, breaches = ([r for r in each if plant in (None, r["name"])] for each in (rows, breaches))
    if form is Format.JSON:
        return print_json({"standings": rows, "proposed_standings": breaches})
    table = standings_table(rows) if rows else say("participation.none")
    print(table, *proposals(breaches), sep="\n\n")


@app.command()
def declarations(
    site: SiteFile,
    plant: Annotated[str | None, typer.Option(help="Only this plant, PPS or unit.")] = None,
    start: Annotated[str | None, typer.Option("--from", help="Those that last past this.")] = None,
    end: Annotated[str | None, typer.Option("--to", help="Those that begin before this.")] = None,
    form: Form = Format.TABLE,
) -> None:
    """List the declarations that count. JSON has every period of each."""
    from dataclasses import asdict

    from ccgd.gateway.compliance.declared import read_register
    from ccgd.gateway.services.declarations import entries_of

    start_us, end_us = parse_period(start, end)
    declared = read_register(data_folder(site)).declarations
    _check_name(site, plant, declared)
    span, rows = (start_us or 0, end_us or 2**62), []
    for name, own in declared.items():
        found = [each for each in own if each.overlaps(*span) and plant in (None, name)]
        shown = found if form is Format.JSON else entries_of(found)
        rows += [{"name": name, **asdict(each)} for each in shown]
    rows.sort(key=lambda row: row["number"])
    if form is Format.JSON:
        return print_json(rows)
    print(declarations_table(rows) if rows else say("declarations.none"))


def _check_name(site: Path, name: str | None, on_record: Iterable[str]) -> None:
    """A misspelt name must not look like a plant with nothing against it."""
    if name is not None and name not in on_record:
        from ccgd.gateway.cli.check_inputs import named
        from ccgd.gateway.site.loading import load_site

        named(name, load_site(site).owners, "plant")


@declare.command()
def unavailable(
    site: SiteFile,
    plant: Annotated[str, typer.Option("--plant", "--unit", help="A plant, group, PPS or unit.")],
    by: Person,
    start: Start,
    end: End,
    available_mw: Annotated[float | None, typer.Option(help="What is left; else nothing.")] = None,
    reference: Reference = "",
) -> None:
    """An outage. Reports list it, and it excuses no order, limit or service hour."""
    _declare(site, plant, by, Declared.UNAVAILABLE, reference, start, end, quantity=available_mw)


@declare.command("no-evacuation")
def no_evacuation(
    site: SiteFile, plant: PlantName, by: Person, start: Start, end: End, reference: Reference = ""
) -> None:
    """The operator accepts no obligatory reactive capacity at zero production (P.O. 7.4 §6.2)."""
    _declare(site, plant, by, Declared.NO_EVACUATION, reference, start, end)


@declare.command("under-assessment")
def under_assessment(
    site: SiteFile, plant: PlantName, by: Person, start: Start, end: End, reference: Reference = ""
) -> None:
    """The operator is assessing a capacity asked for before October 2025 (P.O. 7.4 annex 1)."""
    _declare(site, plant, by, Declared.UNDER_ASSESSMENT, reference, start, end)


@declare.command()
def assigned(
    site: SiteFile,
    plant: PlantName,
    by: Person,
    start: Annotated[str | None, typer.Option("--from", help="When it begins.")] = None,
    end: Annotated[str | None, typer.Option("--to", help="When it ends.")] = None,
    mvar: Annotated[float | None, typer.Option(help="All that it has in that time.")] = None,
    direction: Annotated[Direction | None, typer.Option(help="Of the reactive power.")] = None,
    price: Annotated[float | None, typer.Option(help="In € for each Mvar and hour.")] = None,
    commitments: Annotated[
        Path | None, typer.Option(help="A table of periods, in place of those options.")
    ] = None,
    decimal: file_options.Mark = None,
    dates: file_options.Dates = None,
    zone: file_options.Zone = None,
    reference: Reference = "",
) -> None:
    """Additional reactive capacity, which the plant is told with its ramp (P.O. 7.4 §7.10)."""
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
    rating_mw = named(plant, loaded.plants, "plant").max_power_mw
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
    mvar: Annotated[float, typer.Option(help="How much is taken back.")],
    direction: Annotated[Direction, typer.Option(help="Of the reactive power.")],
    reference: Reference = "",
) -> None:
    """Additional capacity that the operator has taken back, for a limit (P.O. 7.4 §7.9)."""
    what = Declared.DEASSIGNED
    _declare(site, plant, by, what, reference, start, end, quantity=mvar, direction=direction)


@declare.command("load-shedding")
def load_shedding(
    site: SiteFile, unit: UnitName, by: Person, start: Start, end: End, reference: Reference = ""
) -> None:
    """A load shedding scheme acted, so SRAD counts as met (P.O. 7.5 §9)."""
    _declare(site, unit, by, Declared.LOAD_SHEDDING, reference, start, end)


@declare.command("force-majeure")
def force_majeure(
    site: SiteFile, unit: UnitName, by: Person, start: Start, end: End, reference: Reference = ""
) -> None:
    """The operator accepts force majeure: no ground for disqualification (P.O. 7.5 §10)."""
    _declare(site, unit, by, Declared.FORCE_MAJEURE, reference, start, end)


@declare.command()
def withdraw(
    site: SiteFile,
    number: Annotated[int, typer.Argument(help="As `ccgd declarations` lists it.")],
    by: Person,
    reference: Reference = "",
) -> None:
    """Withdraw a mistaken declaration. It then counts for no time, and stays in the journal."""
    ask(site, "withdraw_declaration", number=number, by=by, reference=reference)
    print(say("declarations.withdrawn", number=number))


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
    if any(isinstance(each, float) and each - each for each in more.values()):
        raise InputError(Phrase("declarations.bad_amount"))  # JSON would carry it as no value.
    periods = [{"start_us": start_us, "end_us": end_us, **more}]
    done = ask(site, "declare", name=name, by=by, what=what, periods=periods, reference=reference)
    _tell(done, what, name, periods)


def _tell(done: dict[str, Any], what: Declared, name: str, periods: list[dict[str, Any]]) -> None:
    span = {"start_us": periods[0]["start_us"], "end_us": max(p["end_us"] for p in periods)}
    told = say("declarations.entered", number=done["number"], what=what, name=name, **span)
    print(told, say(f"declarations.effect.{what}"), *_notes(done), sep="\n")


def _notes(done: dict[str, Any]) -> list[str]:
    return [say(Worded(**note)) for note in done["notes"]]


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
