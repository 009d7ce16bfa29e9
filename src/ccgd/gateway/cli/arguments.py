"""Arguments and options that mean the same in every command."""

from pathlib import Path
from typing import Annotated

import typer

SiteFile = Annotated[Path, typer.Argument(metavar="SITE")]
Folder = Annotated[Path, typer.Argument(metavar="DIR")]
Person = Annotated[str, typer.Option("--by")]
AnyPerson = Annotated[str | None, typer.Option("--by")]
Start = Annotated[str | None, typer.Option("--from", metavar="TIME")]
End = Annotated[str | None, typer.Option("--to", metavar="TIME")]
Subject = Annotated[str | None, typer.Option("--plant", "--unit")]
"""Where a plant and a programming unit will both do, so will either spelling."""
Subjects = Annotated[list[str] | None, typer.Option("--plant", "--unit")]
