"""`ccgd inspect`: how a file was understood."""

from pathlib import Path
from typing import Annotated

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli.command_line import SITE_VARIABLE
from ccgd.gateway.cli.file_options import Columns, Dates, MappingName, Mark, Reading, Stamps, Zone
from ccgd.gateway.cli.output import TableOrJson, print_json, remark
from ccgd.gateway.site.loading import load_site
from ccgd.words import Phrase, joined

app = typer.Typer()


@app.command()
def inspect(
    file: Annotated[Path, typer.Argument(metavar="FILE")],
    site_file: Annotated[
        Path | None, typer.Option("--site", metavar="SITE", envvar=SITE_VARIABLE)
    ] = None,
    plant: Annotated[str | None, typer.Option()] = None,
    save: Annotated[str | None, typer.Option(metavar="NAME")] = None,
    rows: Annotated[int, typer.Option(min=0, max=1000)] = 5,
    form: TableOrJson = "table",
    mark: Mark = None,
    dates: Dates = None,
    zone: Zone = None,
    columns: Columns = None,
    mapping: MappingName = None,
    stamps: Stamps = None,
) -> None:
    from ccgd.gateway.cli.inspection import understand
    from ccgd.gateway.site.lists.importing import save_mapping

    if (save or mapping) and not site_file:
        raise InputError(
            Phrase("cli.needs", option="--save" if save else "--mapping", other="--site")
        )
    site = load_site(site_file) if site_file and (save or mapping) else None
    reading = Reading(mark, dates, zone, columns, mapping, stamps)
    if not plant and any("{plant}" in tag for tag in reading.over(site).columns.values()):
        raise InputError(Phrase("cli.inspect.which_plant"))
    found = understand(file, reading.options(site, plant), plant, rows)
    if form == "json":
        print_json({"files": [each.as_json() for each in found]}, default=float)
    else:
        print("\n\n".join(each.as_text() for each in found))
    if all(each.error for each in found) or any(each.error and each.kind for each in found):
        raise InputError(joined((each.error for each in found if each.error), "lines"))
    headers = {column.name for each in found for column in each.columns if column.is_chosen}
    for name in reading.chosen.keys() - headers:
        header = reading.chosen[name]
        raise InputError(Phrase("cli.inspect.not_read", name=name, header=header, path=file))
    if save and site_file:
        save_mapping(site_file, save, reading.over(site))
        remark("cli.inspect.saved", path=site_file, name=save)
