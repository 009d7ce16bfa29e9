"""How to read one system's files, saved under a name for `--mapping`."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from ccgd.adapters.settings import Settings
from ccgd.tables.zones import parse_zone


def _known_zone(text: str) -> str:
    parse_zone(text)
    return text


class FileMapping(Settings):
    columns: dict[str, str] = Field(
        {}, description="Headers or tags by column, as `--column`; `{plant}` is the plant's name"
    )
    time_zone: Annotated[str, AfterValidator(_known_zone)] | None = Field(
        None, description="As `--time-zone`"
    )
    stamps: Literal["start", "end"] | None = Field(None, description="As `--stamps`")
    decimal: Literal["point", "comma"] | None = Field(None, description="As `--decimal`")
    dates: Literal["day-first", "month-first"] | None = Field(None, description="As `--dates`")
