"""A report's content, before it is put in any language or format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ccgd.gateway.compliance.signals import Waveform
from ccgd.gateway.qualification.wording import Text
from ccgd.verdict import Verdict


class Moment(NamedTuple):
    time_us: int


Cell = str | Text | Verdict | Moment | float | None


def moment(time_us: int | None) -> Moment | None:
    return None if time_us is None else Moment(time_us)


@dataclass(frozen=True)
class Table:
    """Its title is the phrase `table_NAME`, and each header the phrase `column_NAME`."""

    name: str
    columns: Mapping[str, float]
    """Each with its share of the page's width; 0 for one that only Excel and CSV have."""
    rows: Sequence[Sequence[Cell]]
    note: Text | None = None

    @property
    def title(self) -> Text:
        return Text(f"table_{self.name}")


class Curve(NamedTuple):
    label: Text | str
    signal: Waveform
    reference: bool = False
    """A setpoint or a limit, as against a measurement."""


@dataclass(frozen=True)
class Chart:
    title: Text
    unit: str
    start_us: int
    end_us: int
    zero_us: int
    """Where the time axis has its zero."""
    curves: Sequence[Curve]
    marks: Sequence[tuple[int, Text | str]] = ()
    speed: float = 1


class Section(NamedTuple):
    title: Text
    fields: Sequence[tuple[Text, Cell]] = ()
    paragraphs: Sequence[Text] = ()


Part = Table | Chart | Section


@dataclass(frozen=True)
class Dossier:
    name: str
    """Safe as a file name."""
    title: Text
    site: str
    subject: Text | str
    verdict: Verdict
    findings: Sequence[Text]
    """Why the verdict is what it is."""
    start_us: int
    end_us: int
    plants: set[str]
    """Whose events go in the signed extract."""
    fields: Sequence[tuple[Text, Cell]]
    parts: Sequence[Part] = field(default_factory=list)
    rehearsal: bool = False
