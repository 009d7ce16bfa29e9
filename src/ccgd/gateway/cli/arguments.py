"""Arguments that many commands take."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Literal

import typer


class Language(StrEnum):
    ES = "es"
    EN = "en"

    @property
    def code(self) -> Literal["en", "es"]:
        return "es" if self is Language.ES else "en"


SiteFile = Annotated[Path, typer.Argument(metavar="SITE", help="The site file.")]
Person = Annotated[str, typer.Option("--by", help="Your name, for the journal.")]
