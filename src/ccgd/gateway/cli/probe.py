"""The command that checks a plant's profile against the plant."""

from ccgd.errors import at
from ccgd.gateway.cli.output import FORMAT, Force, Out, OutFolder, TableOrJson, claim, format_of, language_of_files, language_of_summary, print_json, printing_to, remark, tell
from ccgd.gateway.cli.arguments import AnyPerson, End, Folder, Person, SiteFile, Start, Subject, Subjects
from ccgd.words import Phrase, Wording, joined, language, say
from typing import Literal
import asyncio
import logging
from typing import Annotated

import typer

from ccgd.errors import InputError
from ccgd.gateway.site.loading import load_site
from ccgd.gateway.site.mistakes import unknown

app = typer.Typer()


@app.command()
def probe(
    path: SiteFile,
    plant: Annotated[str | None, typer.Option(metavar="NAME")] = None,
    every: Annotated[bool, typer.Option("--all")] = False,
) -> None:
    from ccgd.gateway import logs
    from ccgd.gateway.probing.every_plant import probe_all
    from ccgd.gateway.probing.report import probe_plant

    logs.configure(logging.ERROR)  # The report says all that a link would warn of.
    if every == (plant is not None):
        raise InputError(Phrase("cli.one_of", options=("--plant", "--all")))
    site = load_site(path)
    if plant is not None and plant not in site.plants_by_name:
        raise at(path, unknown("plant", plant, site.plants_by_name))
    if not site.plants:
        raise InputError(Phrase("cli.no_plants", path=path))
    job = probe_all(site) if plant is None else probe_plant(site, site.plants_by_name[plant])
    report, well = asyncio.run(job)
    print(report)
    raise typer.Exit(0 if well else 1)
