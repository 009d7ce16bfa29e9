"""Commands that write, check and list a site."""

import json
import shlex
import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli.arguments import Folder, SiteFile
from ccgd.gateway.cli.output import (
    FORMAT,
    Force,
    Out,
    claim,
    format_of,
    language_of_files,
    language_of_summary,
    printing_to,
    tell,
)
from ccgd.gateway.services.eligibility import service_warnings
from ccgd.gateway.site.checks.warnings import find_warnings
from ccgd.gateway.site.example import starting_text, write_new
from ccgd.gateway.site.listing import for_people, point_headers, point_records
from ccgd.gateway.site.loading import SiteText, load_site
from ccgd.gateway.site.points import site_points
from ccgd.gateway.site.syntax import Saved, read_saved
from ccgd.words import Phrase, Wording, say

app = typer.Typer()

Format = Literal["table", "csv", "json", "xlsx"]


@app.command()
def init(
    folder: Folder,
    lists: Annotated[list[Path] | None, typer.Option("--from", metavar="LIST")] = None,
    name: Annotated[str | None, typer.Option()] = None,
) -> None:
    from ccgd.gateway.site.lists.importing import import_into
    from ccgd.gateway.site.lists.template import write_template

    path, remarks = folder / "site.yaml", list[Wording]()
    text = starting_text(path, name, has_plants=not lists)
    if lists:
        (text, *_), remarks = import_into(
            lists, path, update=False, saved=Saved(text, "utf-8", "\n")
        )
    write_new(path, text)
    template = folder / ("plantas.xlsx" if language_of_files() == "es" else "plants.xlsx")
    if not template.exists():
        write_template(template, language_of_files())
        remarks.append(Phrase("lists.wrote_template", path=template))
    print(*map(say, remarks), sep="\n")
    site = shlex.quote(str(path))
    if lists:
        print(say("cli.init.check_it", path=path), end="\n\n")
        for command in ("validate {}", "probe {} --all", "qualify srap {} --rehearse"):
            print(f"  ccgd {command.format(site)}")
        return
    print(say("cli.init.try_it", path=path), end="\n\n")
    for command in ("simulate plants", "run", "simulate operator"):
        print(f"  ccgd {command} {site}")
    print("", say("cli.init.make_it_yours"), "", sep="\n")
    for command in ("validate", "points"):
        print(f"  ccgd {command} {site}")


@app.command()
def validate(path: SiteFile) -> None:
    source = SiteText(path, read_saved(path).text)
    site = source.site()
    for line in source.describe(
        find_warnings(site, service_warnings(site)), Phrase("site.warning")
    ):
        print(say(line))
    for name, group in site.groups_by_name.items():
        mw = site.installations[name].max_power_mw
        tell("group.summary", name=name, count=len(group.plants), mw=mw)
    counts = {"centres": site.centres, "plants": site.plants, "points": site_points(site)}
    tell("cli.valid", path=path, **{key: len(each) for key, each in counts.items()})


@app.command()
def points(
    path: SiteFile,
    form: Annotated[Format | None, FORMAT] = None,
    out: Out = None,
    force: Force = False,
) -> None:
    from ccgd.gateway.site.lists.exporting import export_workbook
    from ccgd.tables.terminal import format_table
    from ccgd.tables.writer import stream_csv, write_csv

    is_sheet = out is not None and out.suffix.lower() in (".xlsx", ".csv")
    chosen = format_of(None if is_sheet else form, out, Format)
    claim(out, force)
    site, spoken = (
        load_site(path),
        language_of_summary() if chosen == "table" else language_of_files(),
    )
    headers, records = point_headers(site, spoken), point_records(site, spoken)
    rows = [list(record.values()) for record in records]
    if out and chosen == "xlsx":
        export_workbook(site, out, spoken)
    elif out and chosen == "csv":
        write_csv(out, list(headers), rows)
    else:
        with printing_to(out):
            if chosen == "json":
                print(json.dumps(records, indent=1))
            elif chosen == "csv":
                stream_csv(sys.stdout, list(headers), rows)
            else:
                print(
                    format_table(list(headers.values()), (for_people(r, spoken) for r in records))
                )
    if out:
        tell("cli.wrote_points", count=len(rows), path=out)


@app.command("import")
def import_(
    files: Annotated[list[Path], typer.Argument(metavar="FILE")],
    into: Annotated[Path | None, typer.Option(metavar="SITE")] = None,
    update: Annotated[bool, typer.Option("--update")] = False,
    out: Out = None,
    force: Force = False,
) -> None:
    from ccgd.gateway.site.lists.iccp_names import import_with_names, refuse_names
    from ccgd.gateway.site.lists.importing import import_entries, save

    if update and not into:
        raise InputError(Phrase("cli.needs", option="--update", other="--into"))
    claim(out, force)
    if not into:
        refuse_names(files)
    saved, remarks = import_with_names(files, into, update) if into else import_entries(files)
    if target := out or into:
        save(saved, target)
    else:
        typer.echo(saved.text.encode(saved.encoding), nl=False)
    print(*map(say, remarks), sep="\n", file=sys.stderr)
