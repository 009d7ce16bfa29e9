"""Arguments that many commands take."""

from pathlib import Path
from typing import Annotated

import typer

SiteFile = Annotated[Path, typer.Argument(metavar="SITE", help="The site file.")]
Person = Annotated[str, typer.Option("--by", help="Your name, for the journal.")]
