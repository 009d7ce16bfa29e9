"""Reads what was recorded at the plant: a gateway's signed extract, or a recorder's table."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from hashlib import sha256
from pathlib import Path

from ccgd.errors import InputError
from ccgd.gateway.compliance.sample_columns import PLANT, TIME
from ccgd.gateway.journal import extract
from ccgd.gateway.qualification.judging.facts import Bastidor, Clock, Facts, Line
from ccgd.gateway.qualification.judging.orders import orders_in
from ccgd.gateway.qualification.wording import Text, sentences
from ccgd.gateway.services.availability import local
from ccgd.tables import Column, Kind, Options, Table, read_table, to_us
from ccgd.tables.columns import fold
from ccgd.tables.numbers import YES_NO_WORDS
from ccgd.tables.times import MINUTE_US, SECOND_US

_NAMES = {
    "srap_predisposition": ("predisposición", "predisposición srap", "predisposition"),
    "srap_fast": ("rápida", "activación rápida", "srap rápida", "fast", "fast activation"),
    "srap_medium": ("media", "activación media", "srap media", "medium", "medium activation"),
    "srap_slow": ("lenta", "activación lenta", "srap lenta", "slow", "slow activation"),
    "p_limit": ("límite", "límite de potencia", "limitación", "limit", "power limit"),
    "srad": ("consigna srad", "srad consigna"),
}
_SIGNAL_OF = {fold(name): signal for signal, names in _NAMES.items() for name in (signal, *names)}
_MOST_IGNORED = 10
_WORDS = (*YES_NO_WORDS, ("activada", 1), ("desactivada", 0), ("activa", 1), ("inactiva", 0))
_COLUMNS = (
    TIME,
    PLANT,
    Column("signal", aliases=("señal", "orden", "evento", "event", "canal"), required=False),
    Column("value", Kind.NUMBER, ("valor", "estado", "state"), required=False, words=_WORDS),
    *(
        Column(signal, Kind.NUMBER, names, required=False, words=_WORDS)
        for signal, names in _NAMES.items()
    ),
)


@dataclass(frozen=True)
class PlantRecord:
    """What the user supplies about the bastidor."""

    path: Path | None = None
    plant: str | None = None
    """The plant's name in that file, where it differs."""
    gps_ms: float | None = None
    """The error of the bastidor's clock, which `by` declares to follow GPS."""
    by: str | None = None
    options: Options | None = None

    @property
    def clock(self) -> Clock:
        return Clock("unknown") if self.gps_ms is None else Clock("declared", self.gps_ms)

    def added_to(self, facts: Facts, plant: str) -> Facts:
        facts = replace(facts, echo_clock=self.clock, declared_by=self.by)
        if self.path is None:
            return facts
        read = self._journal if extract.is_extract(self.path) else self._recorder
        bastidor = read(self.path, facts, plant)
        span = facts.start_us - MINUTE_US, facts.end_us + MINUTE_US
        if not any(span[0] <= line.time_us <= span[1] for line in bastidor.lines):
            first, last = (local(bastidor.lines[index].time_us) for index in (0, -1))
            raise InputError(
                f"{self.path}: its signals run from {first:%d/%m/%Y %H:%M} to {last:%d/%m/%Y %H:%M}"
                f" in Madrid's time, and these orders from {local(facts.start_us):%d/%m/%Y %H:%M}."
                " Is it the right file? If its times are UTC, head their column `time (UTC)`"
            )
        return replace(facts, bastidor=bastidor)

    def _journal(self, path: Path, facts: Facts, plant: str) -> Bastidor:
        signer = extract.verify_extract(path).fingerprint
        orders = [order for order in orders_in(extract.read_extract(path)) if not order.refusal]
        if {order.id for order in orders} & {order.id for order in facts.orders}:
            raise InputError(f"{path}: this is the CCGD's own journal, not the bastidor's")
        owner = self._whose(path, {order.owner or "" for order in orders}, plant)
        lines = [
            Line(order.arrived_us, order.signal, order.value or 0, Clock.of(order.event))
            for order in orders
            if order.owner == owner
        ]
        about = Text("bastidor_journal", file=path.name, sha=_digest(path), key=signer)
        return Bastidor("journal", lines, about)

    def _recorder(self, path: Path, facts: Facts, plant: str) -> Bastidor:
        table = read_table(path, _COLUMNS, options=self.options)
        found = sorted(_changes(table), key=lambda change: change[0])
        owner = self._whose(path, {change[1] for change in found}, plant)
        # A recorder that writes whole seconds is no better than that, whatever its clock.
        steps_us = (SECOND_US, SECOND_US // 10)
        coarse_us = next((us for us in steps_us if not any(c[0] % us for c in found)), 0)
        clock = self.clock
        if coarse_us and clock.error_ms is not None:
            clock = clock._replace(error_ms=clock.error_ms + coarse_us / 1000)
        lines = [
            Line(us, signal, value, clock) for us, name, signal, value in found if name == owner
        ]
        about = Text("bastidor_recorder", file=path.name, sha=_digest(path))
        names = dict.fromkeys(row["signal"] for row in table.rows if row["signal"])
        others = [*(name for name in names if fold(name) not in _SIGNAL_OF), *table.ignored]
        if others:
            about = sentences(about, Text("bastidor_ignored", names=tuple(others[:_MOST_IGNORED])))
        return Bastidor("recorder", lines, about)

    def _whose(self, path: Path, names: set[str], plant: str) -> str:
        if not names:
            raise InputError(
                f"{path}: it holds no signal that the gateway sends; these are {', '.join(_NAMES)}"
            )
        wanted = self.plant or plant
        for name in sorted(names, key=lambda name: name != wanted):
            if not name or name.casefold() == wanted.casefold():
                return name
        raise InputError(
            f"{path}: it has no signal of {wanted}, only of {', '.join(sorted(names))};"
            " if the plant goes by another name there, give --bastidor-plant"
        )


def _changes(table: Table) -> Iterator[tuple[int, str, str, float]]:
    """Time, plant, signal and value: from a row for each event, or a column for each signal."""
    channels = [signal for signal in _NAMES if signal in table.present]
    if not channels and not {"signal", "value"} <= table.present:
        raise InputError(
            f"{table.place}: it needs the columns `signal` and `value`, or else a column for each"
            " signal, such as `srap_fast`"
        )
    for row in table.rows:
        values = {signal: row[signal] for signal in channels if row[signal] is not None}
        if signal := _SIGNAL_OF.get(fold(row["signal"] or "")):
            if row["value"] is None:
                raise row.error("value", "a value is needed here")
            values[signal] = row["value"]
        for signal, value in values.items():
            yield to_us(row["time"]), row["plant"] or "", signal, value


def _digest(path: Path) -> str:
    return sha256(path.read_bytes()).hexdigest()
