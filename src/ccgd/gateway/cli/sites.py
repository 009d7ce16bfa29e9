"""Commands that write, check and list a site."""

import json
import shlex
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Literal

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli.arguments import Language, SiteFile
from ccgd.gateway.site.checks.warnings import find_warnings
from ccgd.gateway.site.example import starting_text, write_new
from ccgd.gateway.site.listing import for_people, point_headers, point_records
from ccgd.gateway.site.loading import SiteText, load_site
from ccgd.gateway.site.points import site_points
from ccgd.gateway.site.syntax import Saved, read_saved
from ccgd.words import Phrase, Wording, say

app = typer.Typer()
Force = Annotated[bool, typer.Option("--force", help="Replace the --out file if it exists.")]


class Form(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write site.yaml.")],
    lists: Annotated[
        list[Path] | None,
        typer.Option("--from", metavar="LIST", help="Your plants, in place of the example's."),
    ] = None,
    name: Annotated[str | None, typer.Option(help="The control centre's name.")] = None,
    lang: Annotated[Language, typer.Option(help="Language of the Excel template.")] = Language.ES,
) -> None:
    """Write a site, from your list of plants or as an example, and an Excel template for lists."""
    from ccgd.gateway.site.lists.importing import import_into
    from ccgd.gateway.site.lists.template import write_template

    path, remarks = folder / "site.yaml", list[Wording]()
    text = starting_text(path, name, has_plants=not lists)
    if lists:
        (text, *_), remarks = import_into(
            lists, path, update=False, saved=Saved(text, "utf-8", "\n")
        )
    write_new(path, text)
    template = folder / ("plantas.xlsx" if lang is Language.ES else "plants.xlsx")
    if not template.exists():
        write_template(template, lang.code)
        remarks.append(Phrase("lists.wrote_template", path=template))
    print(*map(say, remarks), sep="\n")
    site = shlex.quote(str(path))
    if lists:
        print(
            f"Wrote {path}. Check it, read its plants, and rehearse a test with simulated ones:\n"
        )
        for command in ("validate {}", "probe {} --all", "qualify srap {} --rehearse"):
            print(f"  ccgd {command.format(site)}")
        return
    print(f"Wrote {path}. Try it, with each of these in a terminal of its own:\n")
    for command in ("simulate plants", "run", "simulate operator"):
        print(f"  ccgd {command} {site}")
    print("\nThen make it yours, and check it:\n")
    for command in ("validate", "points"):
        print(f"  ccgd {command} {site}")


@app.command()
def validate(path: SiteFile) -> None:
    """Check a site, and list every mistake with its line. Warnings do not fail it."""
    source = SiteText(path, read_saved(path).text)
    site = source.site()
    for line in source.describe(find_warnings(site), Phrase("site.warning")):
        print(say(line))
    counts = {"centres": site.centres, "plants": site.plants, "points": site_points(site)}
    print(f"{path} is valid.", ", ".join(f"{key}: {len(each)}" for key, each in counts.items()))


@app.command()
def points(
    path: SiteFile,
    form: Annotated[Form, typer.Option("--format", help="How to print it.")] = Form.TABLE,
    lang: Annotated[Language, typer.Option(help="Language of the descriptions.")] = Language.ES,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write a .csv, or a .xlsx that also imports back."),
    ] = None,
    force: Force = False,
) -> None:
    """List the addresses that the centres see, to hand to the other side."""
    from ccgd.gateway.site.lists.exporting import export_workbook
    from ccgd.tables.terminal import format_table
    from ccgd.tables.writer import stream_csv, write_csv

    site = load_site(path)
    language: Literal["es", "en"] = "en" if lang is Language.EN else "es"
    headers, records = point_headers(site, language), point_records(site, language)
    rows = [list(record.values()) for record in records]
    if out:
        if out.suffix.lower() not in (".xlsx", ".csv"):
            raise InputError(f"{out}: the name must end in .xlsx or .csv")
        _refuse_overwrite(out, force)
        if out.suffix.lower() == ".csv":
            write_csv(out, list(headers), rows)
        else:
            export_workbook(site, out, language)
        print(f"Wrote {len(rows)} points to {out}")
    elif form is Form.JSON:
        print(json.dumps(records, indent=1))
    elif form is Form.CSV:
        stream_csv(sys.stdout, list(headers), rows)
    else:
        print(format_table(list(headers.values()), (for_people(r, language) for r in records)))


@app.command("import")
def import_(
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="Excel or CSV lists.")],
    into: Annotated[
        Path | None, typer.Option(metavar="SITE", help="Add to this site, keeping its comments.")
    ] = None,
    update: Annotated[
        bool, typer.Option("--update", help="Let the list change entries that the site has.")
    ] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the result here, and not to SITE.")
    ] = None,
    force: Force = False,
) -> None:
    """Turn lists of plants and signals into site entries. They are printed unless told where."""
    from ccgd.gateway.site.lists.importing import import_entries, import_into, save

    if update and not into:
        raise InputError("--update needs --into SITE")
    if out:
        _refuse_overwrite(out, force)
    saved, remarks = import_into(files, into, update) if into else import_entries(files)
    if target := out or into:
        save(saved, target)
    else:
        typer.echo(saved.text.encode(saved.encoding), nl=False)
    print(*map(say, remarks), sep="\n", file=sys.stderr)


def _refuse_overwrite(path: Path, force: bool) -> None:
    if path.exists() and not force:
        raise InputError(f"{path}: already exists; add --force to replace it")
