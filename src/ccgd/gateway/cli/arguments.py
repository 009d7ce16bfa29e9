"""Arguments that many commands take."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class Language(StrEnum):
    ES = "es"
    EN = "en"


SiteFile = Annotated[Path, typer.Argument(metavar="SITE", help="The site file.")]
Person = Annotated[str, typer.Option("--by", help="Your name, for the journal.")]
