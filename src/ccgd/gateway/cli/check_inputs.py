"""Where a check's data comes from: a file of samples, or the gateway's own record."""

import asyncio
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import TypeVar

from ccgd.errors import InputError, at
from ccgd.gateway import control
from ccgd.gateway.cli.check_options import progress
from ccgd.gateway.cli.file_options import Reading
from ccgd.gateway.cli.output import remark
from ccgd.gateway.cli.times import parse_period
from ccgd.gateway.compliance.commitments import Commitment, read_commitments
from ccgd.gateway.compliance.declared import read_register
from ccgd.gateway.compliance.recording import Recording
from ccgd.gateway.compliance.sample_columns import OTHER_COLUMNS
from ccgd.gateway.compliance.sample_file import Wanted, read_samples
from ccgd.gateway.compliance.signals import Record
from ccgd.gateway.journal.reader import last_seq
from ccgd.gateway.services.declarations import Declarations
from ccgd.gateway.site.mistakes import quote, unknown
from ccgd.gateway.site.model import Addressed, Site
from ccgd.tables.columns import Progress
from ccgd.tables.times import HOUR_US
from ccgd.utc import now_us
from ccgd.words import Phrase

Entry = TypeVar("Entry", bound=Addressed)

_FLUSH_ATTEMPTS = 10


def named(name: str, entries: Iterable[Entry], what: Phrase) -> Entry:
    by_name = {entry.name: entry for entry in entries}
    if name not in by_name:
        near = get_close_matches(name, by_name, 5, cutoff=0)
        key = "cli.not_in_site_near" if near else "cli.not_in_site"
        raise InputError(Phrase(key, what=what, name=name, near=tuple(map(repr, near))))
    return by_name[name]


@dataclass(frozen=True)
class Inputs:
    site: Site
    samples: Sequence[Path] | None
    start: str | None
    end: str | None
    hold_min: float | None = None
    reading: Reading = field(default_factory=Reading)
    current_settings: bool = False

    def recording(self, whole_hours: bool) -> Recording:
        start_us, end_us = self._period(whole_hours)
        if start_us is None:
            raise InputError(Phrase("cli.no_data"))
        # Taken first, so that everything up to it has been flushed.
        until_us = now_us()
        if start_us >= until_us:
            raise InputError(Phrase("cli.future", start=self.start))
        try:
            # Each request waits only a few seconds for the disk.
            asks = (control.ask(self.site.data, "flush") for _ in range(_FLUSH_ATTEMPTS))
            running, flushed = True, any(map(asyncio.run, asks))
        except control.NotRunning:
            running, flushed = False, True
        last_seq(self.site.data)  # says so if there is no journal
        unfinished, end_us = (end_us or 0) > until_us, min(end_us or until_us, until_us)
        state = running, flushed, unfinished, self.current_settings
        return Recording(self.site.data, start_us, end_us, until_us, *state)

    def commitments(
        self, path: Path | None, service: str, units: Sequence[str], wanted: Wanted
    ) -> list[Commitment]:
        """`--time-zone` is that of the samples. With none, it is this file's."""
        if path is None:
            return []
        read = partial(read_commitments, path, service, units, rating_mw=wanted.ratings.get("MW"))
        zoned = self.reading.side_options(self.site, zoned=True)
        if not (self.samples and zoned.zone):
            return read(zoned)
        found = read(self.reading.side_options(self.site))
        with suppress(InputError):
            if found != read(zoned):
                remark("cli.commitments_zone", path=path, zone=zoned.zone)
        return found

    def record(
        self, wanted: Wanted, recorded: Callable[[Recording], Record], schedule: Path | None = None
    ) -> Record:
        """The schedule has the optional columns at a spacing of its own, such as quarters."""
        known = [*wanted.names, *OTHER_COLUMNS]
        for name in self.reading.chosen:
            if name.removesuffix("_quality") not in known:
                raise at("--column", unknown("column", name, known))
        with progress("cli.reading") as report:
            if self.samples:
                record = self._within_period(self._read(self.samples, wanted, report))
                record = replace(record, declared=self._declared())
            else:
                record = recorded(self.recording(whole_hours=True))
        if schedule:
            record = self._with_schedule(record, schedule, wanted)
        for name, header in self.reading.chosen.items():
            if name in wanted.names and name not in record.chosen:
                raise InputError(Phrase("cli.no_such_header", name=name, header=quote(header)))
        return record

    def _declared(self) -> Declarations:
        """A file of samples can be checked by someone who may not read the journal."""
        try:
            return read_register(self.site.data).declarations
        except (InputError, OSError) as error:
            remark("declarations.unread", cause=error)
            return {}

    def _read(self, paths: Sequence[Path], wanted: Wanted, report: Progress | None) -> Record:
        options = self.reading.options(self.site, wanted.plant)
        return read_samples(
            paths,
            wanted,
            hold_s=self.hold_min * 60 if self.hold_min and wanted.measured else None,
            options=replace(options, borrowed=bool(self.samples) and not wanted.measured),
            progress=report,
            rules=self.site.rules.plausible,
        )

    def _with_schedule(self, record: Record, path: Path, wanted: Wanted) -> Record:
        schedule = self._read([path], replace(wanted, required=(), measured=False), None)
        if schedule.start_us >= record.end_us or schedule.end_us <= record.start_us:
            raise InputError(Phrase("cli.other_period", path=path, begins_us=schedule.start_us))
        return record.with_schedule(schedule)

    def _within_period(self, record: Record) -> Record:
        start_us, end_us = self._period(whole_hours=True)
        extent_us = start_us or record.extent_us[0], end_us or record.extent_us[1]
        start_us, end_us = start_us or record.start_us, end_us or record.end_us
        if start_us >= record.end_us or end_us <= record.start_us:
            raise InputError(Phrase("cli.no_samples", source=record.source))
        return replace(record, start_us=start_us, end_us=end_us, extent_us=extent_us)

    def _period(self, whole_hours: bool) -> tuple[int | None, int | None]:
        start_us, end_us = parse_period(self.start, self.end)
        if whole_hours and start_us is not None:
            start_us -= start_us % HOUR_US
        if whole_hours and end_us is not None:
            end_us += -end_us % HOUR_US
        return start_us, end_us
