"""The gateway's own history and journal, as a record."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from ccgd.adapters.vocabulary import UNUSABLE
from ccgd.errors import InputError
from ccgd.gateway.compliance.report import Note
from ccgd.gateway.compliance.signals import NEVER_US, Record, Waveform, align
from ccgd.gateway.events import Body, Kind
from ccgd.gateway.journal.events import Event
from ccgd.gateway.journal.layout import HISTORY
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.journal.samples import day_files
from ccgd.gateway.site.model import Plant, Pps, ProgrammingUnit, Site
from ccgd.signals import MEASUREMENTS, VOLTAGE_ORDERS
from ccgd.tables.times import DAY_US, HOUR_US

_LIFE = (Kind.GATEWAY_STARTED, Kind.GATEWAY_STOPPED)


@dataclass(frozen=True)
class Recording:
    """A period of a data folder. Ask a running gateway to flush before reading."""

    data: Path
    start_us: int
    end_us: int
    now_us: int
    running: bool
    """Whether the gateway is known to be running now."""
    flushed: bool = True
    """False if the running gateway holds events that it could not write."""

    def record(self, signals: dict[str, Waveform]) -> Record:
        notes = [] if self.flushed else [Note("unflushed")]
        return Record(str(self.data), self.start_us, self.end_us, signals, notes, self.now_us)

    @cached_property
    def uptime(self) -> Waveform:
        """Covers the gateway's runs. One that crashed is known only up to its last event."""
        spans = []
        events = list(read_events(self.data, kinds=_LIFE))
        for event, following in zip(events, [*events[1:], None], strict=False):
            if event.kind == Kind.GATEWAY_STARTED:
                spans.append((event.time_us, self._end_of_run_us(following)))
        changes = [(t, v) for span in spans for t, v in zip(span, (1, np.nan), strict=True)]
        return Waveform.of_changes(changes).good()

    def _end_of_run_us(self, following: Event[Body] | None) -> int:
        if following is None and self.running:
            return self.now_us
        if following and following.kind == Kind.GATEWAY_STOPPED:
            return following.time_us
        before = following.seq if following else None
        return next(read_events(self.data, before_seq=before, newest_first=True, limit=1)).time_us

    def measured(self, plant: str, signal: str, lead_us: int = 0) -> Waveform:
        """INVALID is a bad reading while the gateway ran and its history is kept; else a gap."""
        from ccgd.gateway.journal.series import read_series  # slow to load, and no use for files

        start_us = self.start_us - self.start_us % HOUR_US - lead_us
        end_us = min(self.end_us, self.now_us)
        series = read_series(self.data, plant, signal, start_us, end_us)
        value = np.where(series.quality & UNUSABLE, np.nan, series.value)
        readings = Waveform(series.time_us, np.append(series.time_us[1:], end_us), value)
        days_us = [day_us for day_us, _ in day_files(self.data / HISTORY)]
        # Only the few bad readings are cut at the gateway's starts and stops.
        is_bad = np.isnan(value)
        marks = readings.where(is_bad)
        bad, uptime = align([marks.with_values(np.ones(len(marks.value))), self.uptime])
        kept = np.isin(bad.start_us - bad.start_us % DAY_US, days_us)
        bad = bad.where((bad.value == 1) & (uptime.value == 1) & kept)
        good = readings.where(~is_bad & (readings.end_us > readings.start_us))
        places = good.start_us.searchsorted(bad.start_us)
        return Waveform(
            np.insert(good.start_us, places, bad.start_us),
            np.insert(good.end_us, places, bad.end_us),
            np.insert(good.value, places, np.nan),
        )

    def summed(self, plants: Sequence[str], signal: str, lead_us: int = 0) -> Waveform:
        """Bad wherever any one of them is."""
        parts = align([self.measured(plant, signal, lead_us) for plant in plants])
        return parts[0].with_values(np.sum([part.value for part in parts], axis=0))

    def ordered(self, owner: str, signal: str, lead_us: int = 0) -> Waveform:
        """The accepted orders, from the one that stood when the period began."""
        return self.all_ordered(owner, [signal], lead_us)[signal]

    def all_ordered(
        self, owner: str, signals: Sequence[str], lead_us: int = 0
    ) -> dict[str, Waveform]:
        """`ordered` for several signals, with one reading of the period's events."""
        start_us = self.start_us - self.start_us % HOUR_US - lead_us
        received = partial(read_events, self.data, plant=owner, kinds=[Kind.ORDER_RECEIVED])
        changes: dict[str, list[tuple[int, float]]] = {signal: [] for signal in signals}
        for signal in signals:
            earlier = received(text=signal, end_us=start_us, newest_first=True)
            if standing := next((e for e in earlier if e.fields["signal"] == signal), None):
                changes[signal].append(_change(standing))
        only = signals[0] if len(signals) == 1 else None
        for event in received(text=only, start_us=start_us, end_us=self.end_us):
            if event.fields["signal"] in changes:
                changes[event.fields["signal"]].append(_change(event))
        for event in read_events(self.data, kinds=[Kind.SITE_LOADED], end_us=self.end_us):
            for dropped_from, signal in event.fields.get("dropped", ()):
                if dropped_from == owner and signal in changes:
                    changes[signal].append((event.time_us, np.nan))
        return {signal: Waveform.of_changes(each).good() for signal, each in changes.items()}

    def links(self, kind: Kind) -> dict[str, Waveform]:
        """By plant or centre: 1 while up, 0 while down, and nothing where that is unknown."""
        first_us = min(self.uptime.start_us[self.uptime.end_us > self.start_us], default=NEVER_US)
        changes = defaultdict(list)
        for event in read_events(self.data, kinds=[kind], start_us=int(first_us)):
            name = event.plant or event.fields["centre"]
            changes[name].append((event.time_us, float(event.fields["up"])))
        # Every run begins with its links down.
        starts = [(time_us, 0.0) for time_us in self.uptime.start_us.tolist()]
        links = {}
        for name, events in changes.items():
            link, uptime = align([Waveform.of_changes([*starts, *events]), self.uptime])
            links[name] = link.where(uptime.value == 1).between(self.start_us, self.end_us)
        return links


def _change(order: Event[Body]) -> tuple[int, float]:
    # P.O. 7.5 §8 counts from the sending, which only a time tag tells.
    sent_us = order.fields.get("tag_us") if order.fields["signal"] == "srad" else None
    return sent_us or order.time_us, float(order.fields["value"])


def _or_else(orders: Waveform, value: float) -> Waveform:
    """The orders, with `value` wherever none stood."""
    filled, _ = align([orders, Waveform.of_changes([(0, 0.0)])])
    return filled.with_values(np.nan_to_num(filled.value, nan=value))


def voltage_record(recording: Recording, entry: Plant | Pps) -> Record:
    meter = entry.meter if isinstance(entry, Pps) else entry.name
    signals: dict[str, Waveform] = {name: recording.measured(meter, name) for name in MEASUREMENTS}
    signals |= recording.all_ordered(entry.name, list(VOLTAGE_ORDERS))
    signals["voltage_mode"] = _or_else(signals["voltage_mode"], 0)
    return recording.record(signals)


def connection_record(recording: Recording, entry: Plant | Pps) -> Record:
    if not isinstance(entry, Pps):
        raise InputError(
            f"{entry.name} is not a PPS, so the gateway has no meter at its grid connection "
            "point; give --samples with the columns time, u, q and q_plants"
        )
    signals = {name: recording.measured(entry.meter, name) for name in ("u", "q")}
    return recording.record(signals | {"q_plants": recording.summed(entry.plants, "q")})


def srad_record(recording: Recording, site: Site, unit: ProgrammingUnit) -> Record:
    # An activation before the period still excuses hours in it.
    lead_us = DAY_US
    parts = align([recording.measured(plant, "p", lead_us) for plant in unit.plants])
    values = np.array([part.value for part in parts])
    # One plant's bad reading counts as no consumption; the others' still count.
    p = np.where(np.isnan(values).all(axis=0), np.nan, np.nansum(values, axis=0))
    signals = {
        "p": parts[0].with_values(p),
        "srad": _or_else(recording.ordered(unit.name, "srad", lead_us), 0),
    }
    if unknown := set(unit.srad.associated) - set(site.plants_by_name):
        raise InputError(f"{unit.name}: `srad.associated` names no such plant: {min(unknown)}")
    if unit.srad.associated:
        signals["generation"] = recording.summed(unit.srad.associated, "p", lead_us)
    if centres := list(recording.links(Kind.CENTRE_LINK).values()):
        links = align(centres)
        signals["link"] = links[0].with_values(np.nanmax([link.value for link in links], axis=0))
    return recording.record(signals)


def power_record(recording: Recording, plant: str) -> Record:
    """For the checks on limits and reserve."""
    limit = _or_else(recording.ordered(plant, "p_limit", lead_us=HOUR_US), np.nan)
    return recording.record({"p": recording.measured(plant, "p"), "p_limit": limit})
