"""`ccgd inspect`: how a file was understood."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import orjson
import typer

from ccgd.errors import InputError
from ccgd.gateway.cli.file_options import Columns, Dates, MappingName, Mark, Reading, Stamps, Zone
from ccgd.gateway.site.loading import load_site
from ccgd.to_json import to_json

app = typer.Typer()


class Form(StrEnum):
    TABLE = "table"
    JSON = "json"


@app.command()
def inspect(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Any table that ccgd reads.")],
    site_file: Annotated[
        Path | None, typer.Option("--site", metavar="SITE", help="For --mapping and --save.")
    ] = None,
    plant: Annotated[str | None, typer.Option(help="Whose rows or tags to take.")] = None,
    save: Annotated[
        str | None, typer.Option(metavar="NAME", help="Keep the reading options in the site.")
    ] = None,
    rows: Annotated[int, typer.Option(min=0, max=1000, help="How many rows to show.")] = 5,
    form: Annotated[Form, typer.Option("--format", help="How to print it.")] = Form.TABLE,
    mark: Mark = None,
    dates: Dates = None,
    zone: Zone = None,
    columns: Columns = None,
    mapping: MappingName = None,
    stamps: Stamps = None,
) -> None:
    """Show how a file is understood: header, columns, units, zone, first rows, what is ignored."""
    from ccgd.gateway.cli.inspection import understand
    from ccgd.gateway.site.lists.importing import save_mapping

    if (save or mapping) and not site_file:
        raise InputError("--save and --mapping need --site SITE")
    site = load_site(site_file) if site_file else None
    reading = Reading(mark, dates, zone, columns, mapping, stamps)
    if not plant and any("{plant}" in tag for tag in reading.over(site).columns.values()):
        raise InputError("a column is named with {plant}, so give --plant NAME")
    found = understand(file, reading.options(site, plant), plant, rows)
    if form is Form.JSON:
        files = [each.as_json() for each in found]
        print(to_json({"files": files}, orjson.OPT_INDENT_2, default=float).decode())
    else:
        print("\n\n".join(each.as_text() for each in found))
    if all(each.error for each in found) or any(each.error and each.kind for each in found):
        raise InputError("\n".join(each.error for each in found if each.error))
    headers = {column.name for each in found for column in each.columns if column.is_chosen}
    for name in reading.chosen.keys() - headers:
        raise InputError(f"--column {name}: {reading.chosen[name]!r} is not read as that in {file}")
    if save and site_file:
        save_mapping(site_file, save, reading.over(site))
        typer.echo(f"Saved in {site_file}. Use it with --mapping {save}", err=True)
