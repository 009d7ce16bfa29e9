"""Reads tests and their facts out of a data folder, with or without a running gateway."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import orjson
from pydantic import ValidationError

from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.compliance.signals import Waveform
from ccgd.gateway.compliance.timeline import Timeline
from ccgd.gateway.events import Body, Kind, Note, SiteLoaded
from ccgd.gateway.journal.events import Event, is_a, only
from ccgd.gateway.journal.reader import last_seq, read_events
from ccgd.gateway.qualification.judging.common import notes
from ccgd.gateway.qualification.judging.facts import Facts
from ccgd.gateway.qualification.plan import (
    VERSION,
    Plan,
    Topic,
    meters_of,
    names_of,
    plants_of,
    subject_of,
)
from ccgd.gateway.site.mistakes import unknown
from ccgd.gateway.site.model import Site
from ccgd.signals import MEASUREMENTS, Signal
from ccgd.to_json import to_json
from ccgd.utc import now_us
from ccgd.words import Phrase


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
    for note in only(read_events(data, kinds=[Kind.NOTE], having="qualification_"), Note):
        topic, details = note.body.topic, note.body.details
        name = details.get("test", "")
        if topic == Topic.BEGAN:
            if details["version"] > VERSION:
                raise InputError(Phrase("qualify.newer_test", data=data, name=name))
            tests[name] = Recorded(Plan.model_validate(details), note.seq)
        elif topic == Topic.ENDED and name in tests and tests[name].ended_us is None:
            tests[name] = tests[name]._replace(ended_us=note.time_us)
    return list(tests.values())


def choose_test(data: Path, name: str | None, *, ended: bool) -> Recorded:
    """The one named; or else the only one under way, or the latest that has ended."""
    tests = {test.plan.test: test for test in recorded_tests(data)}
    fitting = [each for each, test in tests.items() if (test.ended_us is not None) == ended]
    if name is not None and name not in tests:
        raise InputError(Phrase("qualify.see_list", unknown=unknown("test", name, tests)))
    if name is not None and name not in fitting:
        raise InputError(Phrase("qualify.under_way" if ended else "qualify.has_ended", name=name))
    if not fitting:
        raise InputError(
            Phrase("qualify.none_ended" if ended else "qualify.none_under_way", data=data)
        )
    if name is None and not ended and len(fitting) > 1:
        raise InputError(Phrase("qualify.several_tests", fitting=tuple(fitting)))
    return tests[name or fitting[-1]]


def site_at(site: Site, seq: int) -> Site:
    """The settings that were in force at an event, since targets and rules change."""
    loads = read_events(site.data, kinds=[Kind.SITE_LOADED], before_seq=seq, newest_first=True)
    settings = next((load.body.site for load in only(loads, SiteLoaded) if load.body.site), None)
    then = _validated(to_json(settings))
    current = {"data": site.data, "journal": site.journal, "logo": site.logo}
    return then.model_copy(update=current) if then else site


@lru_cache(maxsize=4)
def _validated(settings: bytes) -> Site | None:
    try:
        return Site.model_validate(orjson.loads(settings))
    except ValidationError:
        return None


def read_samples(
    timeline: Timeline,
    at_seq: int,
    plants: Iterable[str],
    signals: Sequence[Signal],
    start_us: int,
    end_us: int,
    held_s: float = 0,
) -> dict[tuple[str, str], Waveform]:
    """Nothing was measured while the gateway was frozen for longer than `held_s`."""
    frozen = timeline.frozen(held_s).between(start_us, end_us)
    return {
        (plant, signal): timeline.readings(plant, signal, start_us, end_us, at_seq).without(frozen)
        for plant in plants
        for signal in signals
    }


class TestReader:
    """Each reading takes only the events that are new. Names stay those of the test's beginning."""

    def __init__(self, site: Site, test: Recorded) -> None:
        self.site, self._plan = site_at(site, test.seq), test.plan
        self._subject = subject_of(self.site, test.plan.subject)
        self._began_seq, self._seq, self._ended_us = test.seq, test.seq - 1, test.ended_us
        self._events: list[Event[Body]] = []
        self._names = {name: name for name in names_of(self._subject)}
        """From each one's name at the last event read."""
        self._timeline = Timeline(site.data)

    def _take(self, event: Event[Body]) -> None:
        """The subject's, and those of no plant: the role, centres, clock and gateway."""
        if event.plant is None:
            self._events.append(event)
        elif event.plant in self._names:
            self._events.append(replace(event, plant=self._names[event.plant]))
        if is_a(event, SiteLoaded):
            renamed = dict(event.body.renamed)
            self._names = {renamed.get(now, now): then for now, then in self._names.items()}

    def facts(self, until_us: int) -> Facts:
        plan, data, known = self._plan, self.site.data, len(self._events)
        newest = last_seq(data)
        end_us = self._ended_us and self._ended_us + 1
        for event in read_events(data, after_seq=self._seq, before_seq=newest + 1, end_us=end_us):
            self._take(event)
        self._seq = max(self._seq, newest)
        if any(event.kind in Timeline.KINDS for event in self._events[known:]):
            self._timeline = Timeline(data)
        so_far = Facts(self.site, self._events, plan.began_us, until_us)
        ended = next(iter(notes(so_far, plan, Topic.ENDED)), None)
        # The history is whole only up to `until_us`, so a later end waits for the next reading.
        is_over = ended is not None and ended.time_us <= until_us
        end_us = min(ended.time_us, until_us) if ended else until_us
        events = [event for event in self._events if event.time_us <= end_us]
        signals = MEASUREMENTS if plan.service == "voltage" else (Signal.P,)
        meters, span = meters_of(self._subject), (plan.began_us, end_us)
        meters += plants_of(self._subject) if is_over and plan.service == "srap" else ()
        samples = read_samples(
            self._timeline, self._began_seq, dict.fromkeys(meters), signals, *span
        )
        facts = Facts(self.site, events, *span, samples, is_over, plan.rehearsal)
        return replace(facts, lacks_events=bool(self._timeline.lost_events(*span)))
