"""What a report says, before it is put in any language or format."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from ccgd.gateway.compliance.signals import Floats
from ccgd.verdict import Verdict
from ccgd.words import Phrase


class Moment(NamedTuple):
    time_us: int


Cell = str | Phrase | Verdict | Moment | float | Decimal | None
"""A plain string is users' text, and is shown as it is."""
Fields = Sequence[tuple[Phrase, Cell]]


def moment(time_us: int | None) -> Moment | None:
    return None if time_us is None else Moment(time_us)


class Column(NamedTuple):
    key: str
    title: Phrase
    on_page: bool = True
    """False for one that only Excel and CSV have."""


@dataclass(frozen=True)
class Table:
    """Tables with the same `name` share one sheet of a workbook, which takes the first's title."""

    name: str
    title: Phrase
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    note: Phrase | None = None
    most_on_page: int | None = None
    """A page then says how many more rows the workbook has."""
    has_total: bool = False
    """Its last row sums the others."""
    in_workbook: bool = True
    """False where it only repeats rows of another table."""


class Curve(NamedTuple):
    """The corners of a line, which a NaN value breaks. `curves.curve` makes one from readings."""

    label: Phrase | str
    times_us: Floats
    values: Floats
    reference: bool = False
    """A setpoint or a limit, as against a measurement."""


@dataclass(frozen=True)
class Chart:
    title: Phrase
    unit: str
    start_us: int
    end_us: int
    curves: Sequence[Curve]
    marks: Sequence[tuple[int, Phrase | str]] = ()
    zero_us: int | None = None
    """The time axis counts from here. Without it, the axis shows Madrid's clock."""
    speed: float = 1
    """How many simulated seconds pass in one of a rehearsal's."""
    shaded_us: Mapping[Verdict, Sequence[tuple[int, int]]] = field(default_factory=dict)


@dataclass(frozen=True)
class Histogram:
    title: Phrase
    axis: Phrase
    bars: Sequence[tuple[str, int, bool]]
    """Each label and count, and whether it stands for breaches."""


@dataclass(frozen=True)
class Section:
    title: Phrase | str
    fields: Fields = ()
    paragraphs: Sequence[Phrase] = ()
    parts: Sequence["Part"] = ()
    verdict: Verdict | None = None
    new_page: bool = False
    explains: Cell = None
    """The first cell of the row that it explains. A workbook's summary leaves such sections out."""


Part = Table | Chart | Histogram | Section


@dataclass(frozen=True)
class Document:
    name: str
    """Safe as a file name."""
    title: Phrase
    site: str
    subject: Phrase | str
    verdict: Verdict
    start_us: int
    end_us: int
    findings: Sequence[Phrase] = ()
    """Why the verdict is what it is."""
    fields: Fields = ()
    totals: Fields = ()
    parts: Sequence[Part] = ()
    notes: Sequence[Phrase] = ()
    rehearsal: bool = False
    landscape: bool = False
    """Up to the first section that has a page of its own."""
    logo: bytes | None = None
    """A PNG, as `logo.read_logo` gives it."""


def all_parts(parts: Iterable[Part]) -> Iterator[Part]:
    """Each section is followed by its own."""
    for part in parts:
        yield part
        if isinstance(part, Section):
            yield from all_parts(part.parts)
