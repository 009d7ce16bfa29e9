"""Where a check's data comes from: a file of samples, or the gateway's own record."""

import asyncio
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Literal, TypeVar

from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.cli.check_options import DateOrder, DecimalMark, progress
from ccgd.gateway.cli.times import parse_period
from ccgd.gateway.compliance.recorded import Recording
from ccgd.gateway.compliance.sample_file import Wanted, read_samples
from ccgd.gateway.compliance.signals import Record
from ccgd.gateway.journal.reader import last_seq
from ccgd.gateway.site.model import Addressed, Site
from ccgd.tables import Options
from ccgd.tables.times import HOUR_US
from ccgd.utc import now_us

Entry = TypeVar("Entry", bound=Addressed)

_FLUSH_ATTEMPTS = 10
_MARKS: dict[DecimalMark | None, Literal[".", ","]] = {
    DecimalMark.POINT: ".",
    DecimalMark.COMMA: ",",
}
_ORDERS: dict[DateOrder | None, Literal["day-first", "month-first"]] = {
    DateOrder.DAY_FIRST: "day-first",
    DateOrder.MONTH_FIRST: "month-first",
}


def named(name: str, entries: Iterable[Entry], what: str) -> Entry:
    by_name = {entry.name: entry for entry in entries}
    if name not in by_name:
        near = get_close_matches(name, by_name, 5, cutoff=0)
        known = f"; it has {', '.join(map(repr, near))}" if near else ""
        raise InputError(f"the site has no {what} named {name!r}{known}")
    return by_name[name]


@dataclass(frozen=True)
class Inputs:
    site: Site
    samples: Path | None
    start: str | None
    end: str | None
    hold_min: float | None = None
    mark: DecimalMark | None = None
    dates: DateOrder | None = None

    def recording(self, whole_hours: bool) -> Recording:
        start_us, end_us = self._period(whole_hours)
        if start_us is None:
            raise InputError("give --samples FILE, or --from TIME to check the gateway's record")
        # Taken first, so that everything up to it has been flushed.
        until_us = now_us()
        if start_us >= until_us:
            raise InputError(f"--from {self.start} is in the future")
        try:
            # Each request waits only a few seconds for the disk.
            asks = (control.ask(self.site.data, "flush") for _ in range(_FLUSH_ATTEMPTS))
            running, flushed = True, any(map(asyncio.run, asks))
        except control.NotRunning:
            running, flushed = False, True
        last_seq(self.site.data)  # says so if there is no journal
        end_us = min(end_us or until_us, until_us)
        return Recording(self.site.data, start_us, end_us, until_us, running, flushed)

    def record(self, wanted: Wanted, recorded: Callable[[Recording], Record]) -> Record:
        with progress("Reading") as report:
            if self.samples is None:
                return recorded(self.recording(whole_hours=True))
            hold_s = self.hold_min * 60 if self.hold_min else None
            options = Options(_MARKS.get(self.mark), _ORDERS.get(self.dates))
            record = read_samples(
                self.samples, wanted, hold_s=hold_s, options=options, progress=report
            )
        start_us, end_us = self._period(whole_hours=True)
        extent_us = start_us or record.extent_us[0], end_us or record.extent_us[1]
        start_us, end_us = start_us or record.start_us, end_us or record.end_us
        if start_us >= record.end_us or end_us <= record.start_us:
            raise InputError(f"{self.samples}: none of its samples lies between --from and --to")
        return replace(record, start_us=start_us, end_us=end_us, extent_us=extent_us)

    def _period(self, whole_hours: bool) -> tuple[int | None, int | None]:
        start_us, end_us = parse_period(self.start, self.end)
        if whole_hours and start_us is not None:
            start_us -= start_us % HOUR_US
        if whole_hours and end_us is not None:
            end_us += -end_us % HOUR_US
        return start_us, end_us


def with_schedule(record: Record, path: Path | None, names: Sequence[str]) -> Record:
    """Add the columns of a file that has its own spacing, such as a quarter-hourly programme."""
    if path is None:
        return record
    schedule = read_samples(path, Wanted((), names, measured=False))
    if not schedule.signals:
        raise InputError(f"{path}: has none of the columns {', '.join(names)}")
    signals = {**record.signals, **schedule.signals}
    return replace(record, signals=signals, notes=[*record.notes, *schedule.notes])
