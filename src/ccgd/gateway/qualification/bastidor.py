"""Reads what was recorded at the plant: a gateway's signed extract, or a recorder's file."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from hashlib import sha256
from math import isfinite
from pathlib import Path

from ccgd.errors import InputError
from ccgd.gateway.journal import extract
from ccgd.gateway.qualification.comtrade_file import comtrade_files, read_comtrade
from ccgd.gateway.qualification.judging.facts import Bastidor, Clock, Facts, Line
from ccgd.gateway.qualification.judging.orders import orders_in
from ccgd.gateway.qualification.recorder import CHANNELS, read_recorder
from ccgd.gateway.services.availability import local
from ccgd.tables import Options
from ccgd.tables.times import MINUTE_US, SECOND_US
from ccgd.words import Phrase, sentences

_MOST_IGNORED = 10


@dataclass(frozen=True)
class PlantRecord:
    """What the user supplies about the bastidor."""

    path: Path | None = None
    plant: str | None = None
    """The plant's name in that file, where it differs."""
    gps_ms: float | None = None
    """The error of the bastidor's clock, which `by` declares to follow GPS."""
    by: str | None = None
    options: Options = field(default_factory=Options)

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
                Phrase(
                    "qualify.other_period",
                    path=self.path,
                    first=f"{first:%d/%m/%Y %H:%M}",
                    last=f"{last:%d/%m/%Y %H:%M}",
                    start=f"{local(facts.start_us):%d/%m/%Y %H:%M}",
                )
            )
        return replace(facts, bastidor=bastidor)

    def _journal(self, path: Path, facts: Facts, plant: str) -> Bastidor:
        signer = extract.verify_extract(path).fingerprint
        orders = [order for order in orders_in(extract.read_extract(path)) if not order.refusal]
        if {order.id for order in orders} & {order.id for order in facts.orders}:
            raise InputError(Phrase("qualify.own_journal", path=path))
        whose = self._whose(path, {order.owner or "" for order in orders}, facts, plant)
        lines = [
            Line(each.arrived_us, each.signal, each.value or 0, Clock.of(each.event), whose[owner])
            for each in orders
            if (owner := each.owner or "") in whose
        ]
        about = Phrase("bastidor_journal", file=path.name, sha=_digest(path), key=signer)
        return Bastidor("journal", lines, about)

    def _recorder(self, path: Path, facts: Facts, plant: str) -> Bastidor:
        members = facts.site.members(plant)
        is_by_tag = any("{plant}" in tag for _, tag in self.options.columns) and not self.plant
        if is_by_tag and members != (plant,):
            each = {member: self._recorder(path, facts, member) for member in members}
            own = [line._replace(plant=name) for name in each for line in each[name].lines]
            return each[members[0]]._replace(lines=sorted(own, key=lambda line: line.time_us))
        columns = tuple(
            (n, tag.replace("{plant}", self.plant or plant)) for n, tag in self.options.columns
        )
        options, files = replace(self.options, columns=columns), comtrade_files(path)
        read = read_comtrade(files, options).recorded if files else read_recorder(path, options)
        found, others, step_us, own_error_us = read
        whose = self._whose(path, {change.plant for change in found}, facts, plant, others)
        # A recorder that writes whole seconds is no better than that, whatever its clock.
        steps_us = (SECOND_US, SECOND_US // 10)
        coarse_us = next((us for us in steps_us if not any(c[0] % us for c in found)), 0)
        coarse_us, clock = max(coarse_us, step_us), self.clock
        if clock.error_ms is not None:  # The recorder's own word outranks a declaration.
            worst_ms = max(clock.error_ms, own_error_us / 1000)
            clock = clock._replace(error_ms=worst_ms) if isfinite(worst_ms) else Clock("unknown")
        if coarse_us and clock.error_ms is not None:
            clock = clock._replace(error_ms=clock.error_ms + coarse_us / 1000)
        lines = [
            Line(us, signal, value, clock, whose[name])
            for us, name, signal, value in found
            if name in whose
        ]
        digests = [sha256(each.read()).hexdigest() for each in files or ()]
        is_pair = files and path.suffix.lower() in (".cfg", ".dat")
        about = Phrase(
            "bastidor_recorder",
            file=path.name,
            sha=" + ".join(digests) if is_pair else _digest(path),
        )
        if others:
            about = sentences(
                about, Phrase("bastidor_ignored", names=tuple(others[:_MOST_IGNORED]))
            )
        return Bastidor("recorder", lines, about)

    def _whose(
        self, path: Path, names: set[str], facts: Facts, plant: str, others: Sequence[str] = ()
    ) -> dict[str, str | None]:
        """The file's names that count: each member's, or one that stands for all of `plant`."""
        if not names:
            known = ", ".join(channel.name for channel in CHANNELS)
            shown = ", ".join(map(repr, others[:_MOST_IGNORED]))
            hint = Phrase("qualify.say_which", names=shown)
            raise InputError(
                Phrase("qualify.no_signal", path=path, known=known, hint=hint if others else "")
            )
        members = {name.casefold(): name for name in facts.site.members(plant) if name != plant}
        if not self.plant and (named := [name for name in names if name.casefold() in members]):
            return {name: members[name.casefold()] for name in named}
        wanted = self.plant or plant
        for name in sorted(names, key=lambda name: name != wanted):
            if not name or name.casefold() == wanted.casefold():
                return {name: None}
        raise InputError(
            Phrase("qualify.other_plant", path=path, wanted=wanted, names=tuple(sorted(names)))
        )


def _digest(path: Path) -> str:
    return sha256(path.read_bytes()).hexdigest()
