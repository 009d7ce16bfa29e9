"""Reads tests and their facts out of a data folder, with or without a running gateway."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import orjson
from pydantic import ValidationError

from ccgd.adapters.vocabulary import UNUSABLE
from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.compliance.signals import Waveform
from ccgd.gateway.events import Body, Kind
from ccgd.gateway.journal.events import Event
from ccgd.gateway.journal.reader import last_seq, read_events
from ccgd.gateway.journal.series import read_series
from ccgd.gateway.qualification.judging.common import notes
from ccgd.gateway.qualification.judging.facts import Facts
from ccgd.gateway.qualification.plan import VERSION, Plan, Topic, meters_of, names_of, subject_of
from ccgd.gateway.site.mistakes import unknown
from ccgd.gateway.site.model import Site
from ccgd.signals import MEASUREMENTS
from ccgd.to_json import to_json
from ccgd.utc import now_us


class Recorded(NamedTuple):
    plan: Plan
    seq: int
    """That of the note that began it."""
    ended_us: int | None = None


async def flushed_until_us(data: Path, sign: bool = False) -> int:
    """Now, after having a running gateway write out all that it knows up to now."""
    until_us = now_us()
    with suppress(control.NotRunning):
        await control.ask(data, "flush", sign=sign)
    return until_us


def recorded_tests(data: Path) -> list[Recorded]:
    """Oldest first."""
    tests: dict[str, Recorded] = {}
    for note in read_events(data, kinds=[Kind.NOTE], text="qualification_"):
        topic, name = note.fields["topic"], note.fields.get("test", "")
        if topic == Topic.BEGAN:
            if note.fields["version"] > VERSION:
                raise InputError(f"{data}: test {name} was made by a newer version; upgrade ccgd")
            tests[name] = Recorded(Plan.model_validate(note.fields), note.seq)
        elif topic == Topic.ENDED and name in tests and tests[name].ended_us is None:
            tests[name] = tests[name]._replace(ended_us=note.time_us)
    return list(tests.values())


def choose_test(data: Path, name: str | None, *, ended: bool) -> Recorded:
    """The one named; or else the only one under way, or the latest that has ended."""
    tests = {test.plan.test: test for test in recorded_tests(data)}
    fitting = [each for each, test in tests.items() if (test.ended_us is not None) == ended]
    if name is not None and name not in tests:
        raise InputError(f"{unknown('test', name, tests)} (`ccgd qualify list` shows them)")
    if name is not None and name not in fitting:
        still = "is still under way; `ccgd qualify finish` ends it"
        raise InputError(f"{name} {still if ended else 'has ended'}")
    if not fitting:
        raise InputError(f"{data}: no test {'has ended' if ended else 'is under way'}")
    if name is None and not ended and len(fitting) > 1:
        raise InputError(f"several tests are under way; give --test: {', '.join(fitting)}")
    return tests[name or fitting[-1]]


def site_at(site: Site, seq: int) -> Site:
    """The settings that were in force at an event, since targets and rules change."""
    loads = read_events(site.data, kinds=[Kind.SITE_LOADED], before_seq=seq, newest_first=True)
    settings = next((load.fields["site"] for load in loads if "site" in load.fields), None)
    then = _validated(to_json(settings))
    return then.model_copy(update={"data": site.data, "journal": site.journal}) if then else site


@lru_cache(maxsize=4)
def _validated(settings: bytes) -> Site | None:
    try:
        return Site.model_validate(orjson.loads(settings))
    except ValidationError:
        return None


def read_samples(
    data: Path, plants: Iterable[str], signals: Iterable[str], start_us: int, end_us: int
) -> dict[tuple[str, str], Waveform]:
    samples = {}
    for plant in plants:
        for signal in signals:
            series = read_series(data, plant, signal, start_us, end_us)
            value = np.where(series.quality & UNUSABLE, np.nan, series.value)
            readings = Waveform(series.time_us, np.append(series.time_us[1:], end_us), value)
            samples[plant, signal] = readings.where(readings.end_us > readings.start_us)
    return samples


def concerning(events: Iterable[Event[Body]], names: set[str]) -> Iterator[Event[Body]]:
    """Theirs, and those of no plant: the role, the centres, the clock and the gateway."""
    return (event for event in events if event.plant is None or event.plant in names)


class TestReader:
    """Each reading takes only the events that are new."""

    def __init__(self, site: Site, test: Recorded) -> None:
        self.site, self._plan = site_at(site, test.seq), test.plan
        self._subject = subject_of(self.site, test.plan.subject)
        self._seq, self._ended_us = test.seq - 1, test.ended_us
        self._events: list[Event[Body]] = []

    def facts(self, until_us: int) -> Facts:
        plan, data = self._plan, self.site.data
        newest = last_seq(data)
        end_us = self._ended_us and self._ended_us + 1
        news = read_events(data, after_seq=self._seq, before_seq=newest + 1, end_us=end_us)
        self._events += concerning(news, names_of(self._subject))
        self._seq = max(self._seq, newest)
        so_far = Facts(self.site, self._events, plan.began_us, until_us)
        ended = next(iter(notes(so_far, plan, Topic.ENDED)), None)
        # The history is whole only up to `until_us`, so a later end waits for the next reading.
        is_over = ended is not None and ended.time_us <= until_us
        end_us = min(ended.time_us, until_us) if ended else until_us
        events = [event for event in self._events if event.time_us <= end_us]
        signals = MEASUREMENTS if plan.service == "voltage" else ("p",)
        samples = read_samples(data, meters_of(self._subject), signals, plan.began_us, end_us)
        return Facts(self.site, events, plan.began_us, end_us, samples, is_over, plan.rehearsal)
