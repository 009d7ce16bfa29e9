"""What a data folder says of the gateway as a whole, read once: its runs, freezes and renames."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain, islice, pairwise
from pathlib import Path
from typing import Any

import numpy as np

from ccgd.adapters.vocabulary import UNUSABLE
from ccgd.gateway import events
from ccgd.gateway.compliance.sending import freezes_in
from ccgd.gateway.compliance.signals import Waveform
from ccgd.gateway.compliance.spans import NEVER_US
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.overload import STEADY_S
from ccgd.gateway.events import Body, Kind
from ccgd.gateway.journal.events import Event, is_a, only
from ccgd.gateway.journal.names import GROUPINGS, LAST, Names
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.journal.samples import THINNED
from ccgd.signals import Signal
from ccgd.tables.times import HOUR_US, SECOND_US

TEST_BEGAN, TEST_ENDED = "qualification_began", "qualification_ended"
"""The topics of the notes that begin and end a habilitación test."""
WITHOUT_TEST_MODE = "test-mode"
"""Among what such a test skips."""

_UNALARMED_US = round(STEADY_S * SECOND_US)
_ATTENDED_US = 2 * HOUR_US
"""After its latest note, such a test was left unfinished, and an activation is a real one."""


class Timeline:
    """A name is the one in use at `at_seq`, or by default the latest."""

    KINDS = (
        *(Kind.GATEWAY_STARTED, Kind.GATEWAY_STOPPED, Kind.GATEWAY_FROZEN),
        *(Kind.SITE_LOADED, Kind.JOURNAL_GAP, Kind.JOURNAL_DAMAGED),
    )

    def __init__(self, data: Path) -> None:
        self.data, self._names = data, Names()
        self.events: list[Event[Body]] = []
        members: dict[tuple[str, str], list[int]] = defaultdict(list)
        self.mapped: set[str] = set()
        """The signals that any of the site's own profiles has ever had."""
        self.centres: dict[int, set[str]] = {}
        """Their names, by the number of each event that loaded other settings."""
        for event in read_events(data, kinds=self.KINDS):
            if is_a(event, events.SiteLoaded):
                self._names.add(event)
                settings: Any = event.body.site or {}
                self.mapped.update(*settings.get("profiles", {}).values())
                if "centres" in settings:
                    self.centres[event.seq] = {each["name"] for each in settings["centres"]}
                for pair in _memberships(event.body.site):
                    members[pair].append(event.seq)
                # A site's settings are large, and are needed no more.
                event = replace(event, fields={**event.fields, "site": None})
            self.events.append(event)
        self._loads = list(only(self.events, events.SiteLoaded))
        self.memberships = {
            (self.latest_name(group, seq), self.latest_name(plant, seq))
            for (group, plant), seqs in members.items()
            for seq in (seqs if self._names.has_changes else seqs[:1])
        }
        """Each group, unit or PPS with each plant that it has ever had."""
        self.freezes = freezes_in(self.events)
        gaps = (event.body.gap for event in only(self.events, events.GatewayStarted))
        self.was_damaged = any(only(self.events, events.JournalDamaged)) or any(
            gap and gap.lost_orders for gap in gaps
        )
        """An order that this journal lacks may stand all the same."""

    @cached_property
    def has_splits(self) -> bool:
        return any(read_events(self.data, kinds=[Kind.SPLIT_KEPT], limit=1))

    def frozen(self, over_s: float = 0) -> Waveform:
        """The freezes that lasted longer than this."""
        return Waveform.of_spans(f for f in self.freezes if f[1] - f[0] > over_s * SECOND_US)

    def lag_s(self, start_us: int, end_us: int) -> float:
        """How late readings were in this time, as the alarm of an overload gave it."""
        lags_s = self._overloads.between(start_us, end_us + _UNALARMED_US).value
        return float(lags_s.max(initial=0))

    @cached_property
    def _overloads(self) -> Waveform:
        changes = [(event.time_us, 0.0) for event in only(self.events, events.GatewayStarted)]
        kinds = [Kind.ALARM_RAISED, Kind.ALARM_CLEARED]
        for event in read_events(
            self.data, kinds=kinds, having=Code.OVERLOAD, kept_before_us=NEVER_US
        ):
            if event.fields["alarm"] == Code.OVERLOAD:
                told: Any = event.body.message.coded() if is_a(event, events.AlarmRaised) else {}
                changes.append((event.time_us, told.get("late_s", 0.0)))
        return Waveform.of_changes(changes)

    def lost_events(self, start_us: int, end_us: int) -> int:
        gaps = (event.body for event in only(self.events, events.JournalGap))
        return sum(gap.lost for gap in gaps if gap.from_us < end_us and gap.to_us >= start_us)

    def runs(self, running_at_us: int | None) -> Waveform:
        """Covers the gateway's runs. One that crashed is known only up to its last event."""
        life = [e for e in self.events if e.kind in (Kind.GATEWAY_STARTED, Kind.GATEWAY_STOPPED)]
        spans = []
        for event, following in pairwise([*life, None]):
            if event is None or event.kind != Kind.GATEWAY_STARTED:
                continue
            if following is None and running_at_us is not None:
                end_us = running_at_us
            elif following and following.kind == Kind.GATEWAY_STOPPED:
                end_us = following.time_us
            else:
                before = following.seq if following else None
                last = read_events(
                    self.data, before_seq=before, newest_first=True, kept_before_us=NEVER_US
                )
                end_us = next(last).time_us
            spans.append((event.time_us, end_us))
        return Waveform.of_spans(spans)

    def latest_name(self, name: str, at_seq: int) -> str:
        return self._names.latest(name, at_seq)

    def events_of(
        self,
        name: str,
        at_seq: int = LAST,
        *,
        after_seq: int = 0,
        before_seq: int = LAST,
        newest_first: bool = False,
        limit: int | None = None,
        **filters: Any,
    ) -> Iterator[Event[Body]]:
        """`read_events` for a plant, unit or PPS, whatever it was called at the time."""
        spells = self._names.spells(name, at_seq)
        found = (
            read_events(
                self.data,
                plant=spell.name,
                after_seq=max(after_seq, spell.after_seq),
                before_seq=min(before_seq, spell.before_seq),
                newest_first=newest_first,
                **filters,
            )
            for spell in (reversed(spells) if newest_first else spells)
        )
        return islice(chain.from_iterable(found), limit)

    def reloaded(self, name: str, signal: Signal, at_seq: int = LAST) -> list[tuple[int, float]]:
        """When a change of site dropped its order, as NaN, or made it stand again."""
        changes = []
        for spell in self._names.spells(name, at_seq):
            for load in self._loads:
                own = spell.name, signal
                if spell.after_seq < load.seq <= spell.before_seq and own in load.body.dropped:
                    changes.append((load.time_us, np.nan))
                if spell.after_seq <= load.seq < spell.before_seq:
                    returned = load.body.returned
                    changes += [(load.time_us, each[2]) for each in returned if each[:2] == own]
        return changes

    def groups_of(self, plant: str) -> list[str]:
        """Each group, unit or PPS that it has ever been in."""
        return [group for group, name in self.memberships if name == plant]

    def regrouped(self, group: str, plant: str, signal: Signal) -> list[tuple[int, float]]:
        """When a change of site took a group's order from a plant, as NaN, or gave it a value."""
        changes = []
        for load in self._loads:
            left = [(*each, np.nan) for each in load.body.left_group]
            for entries, seq in ((left, load.seq - 1), (load.body.inherited, load.seq)):
                changes += [
                    (load.time_us, value)
                    for owner, each, member, value in entries
                    if each == signal and self.latest_name(member, seq) == plant
                    if self.latest_name(owner, seq) == group
                ]
        return changes

    def readings(
        self,
        name: str,
        signal: str,
        start_us: int,
        end_us: int,
        at_seq: int = LAST,
        thinned: bool = False,
    ) -> Waveform:
        """The history, with NaN both for bad quality and for time that it does not cover.

        `signal` may be one of the site's own. Thinned minutes are NaN too, unless asked for: only
        their means, their extremes and their first instants are true.
        """
        from ccgd.gateway.journal.series import read_series  # slow to load, and no use for files

        parts = []
        for spell in self._names.spells(name, at_seq):
            first_us, last_us = max(start_us, spell.start_us), min(end_us, spell.end_us)
            if first_us < last_us:
                series = read_series(self.data, spell.name, signal, first_us, last_us)
                value = np.where(
                    series.quality & (UNUSABLE if thinned else UNUSABLE | THINNED),
                    np.nan,
                    series.value,
                )
                part = Waveform(series.time_us, np.append(series.time_us[1:], last_us), value)
                parts.append(part.between(first_us, last_us))
        return Waveform.joined(parts) if parts else Waveform.of_changes(())

    def owed_from_us(self, order: Event[events.OrderReceived], plants: Sequence[str]) -> int:
        """When an activation became real: its arrival, or the end of the test that it came in."""
        ends_us = [self.test_mode_until_us(order, plant) for plant in order.body.plants or plants]
        owner = self.latest_name(order.plant or "", order.seq)
        unprotected_us = [
            end_us
            for name, start_us, end_us in self._unprotected_tests
            if name == owner and start_us <= order.time_us <= end_us
        ]
        return max([min(ends_us), *unprotected_us])

    def test_mode_until_us(self, order: Event[events.OrderReceived], plant: str) -> int:
        """The order's own time, if the plant, by its name then, was not in test mode."""
        kinds = [Kind.TEST_MODE_BEGAN, Kind.TEST_MODE_ENDED]
        seq = order.seq
        last = next(
            self.events_of(plant, seq, kinds=kinds, before_seq=seq, newest_first=True), None
        )
        if last and is_a(last, events.TestModeBegan):
            return max(order.time_us, self._test_mode_end_us(last, plant, seq))
        # Test mode withholds from the moment it is ordered, before the plant has confirmed it.
        trail = self.events_of(plant, seq, order=order.body.order, after_seq=seq)
        if (first := next(trail, None)) and first.kind == Kind.ORDER_WITHHELD:
            tried = (event for event in trail if not is_a(event, events.OrderReplaced))
            return next((event.time_us for event in tried), NEVER_US)
        return order.time_us

    def _test_mode_end_us(self, began: Event[events.TestModeBegan], plant: str, at_seq: int) -> int:
        """A plant that is out of reach confirms the end late, and hides no activation by that."""
        later = partial(self.events_of, plant, at_seq, after_seq=began.seq)
        ended = next(later(kinds=[Kind.TEST_MODE_ENDED]), None)
        end_us = min(began.body.until_us or NEVER_US, ended.time_us if ended else NEVER_US)
        orders = later(kinds=[Kind.ORDER_RECEIVED], having=Signal.TEST_MODE, end_us=end_us)
        for order in only(orders, events.OrderReceived):
            if order.body.signal == Signal.TEST_MODE and not order.body.value:
                return order.time_us
        return end_us

    @cached_property
    def _unprotected_tests(self) -> list[tuple[str, int, int]]:
        """Those in which the plant protected itself, so that no test mode marks their orders."""
        begun: dict[str, tuple[str, list[int]]] = {}
        tests = []
        notes = read_events(self.data, kinds=[Kind.NOTE], having="qualification_")
        for note in only(notes, events.Note):
            topic, details = note.body.topic, note.body.details
            if topic == TEST_BEGAN and WITHOUT_TEST_MODE in details.get("skip", ()):
                name = self.latest_name(details["subject"], note.seq)
                begun[details["test"]] = name, [details["began_us"]]
            elif topic == TEST_ENDED and details.get("test") in begun:
                name, notes_us = begun.pop(details["test"])
                spans = ((each, min(each + _ATTENDED_US, note.time_us)) for each in notes_us)
                tests += [(name, *run) for run in Waveform.of_spans(spans).runs()]
            elif details.get("test") in begun:
                begun[details["test"]][1].append(note.time_us)
        return tests


def _memberships(settings: Any) -> Iterator[tuple[str, str]]:
    for key in GROUPINGS:
        for group in (settings or {}).get(key, ()):
            yield from ((group["name"], plant) for plant in group["plants"])
