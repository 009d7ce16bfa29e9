"""Which minutes of the history keep every sample, because a verdict rests on more than means."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

from ccgd.gateway.compliance.recording import Recording
from ccgd.gateway.compliance.signals import Waveform
from ccgd.gateway.compliance.spans import NEVER_US, Span, outside
from ccgd.gateway.events import JournalGap, Kind, OrderReceived, OrderRefused, TestModeBegan
from ccgd.gateway.journal.events import is_a, only
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.journal.thinning import Flags, Spared, Times, Values
from ccgd.gateway.qualification.plan import names_of, subject_of
from ccgd.gateway.qualification.records import recorded_tests, site_at
from ccgd.gateway.site.model import Site
from ccgd.signals import ACTIVATIONS, MEASUREMENTS, Signal
from ccgd.tables.times import DAY_US, HOUR_US, MINUTE_US

AROUND_US = HOUR_US
"""Before and after an activation or a test."""
_STEADY_U = 0.9
"""Of a minute's highest voltage. A deeper dip may be a dead line, whose length counts."""


class Needs:
    """What concerns every day is read once. `whole` is the record up to now."""

    def __init__(self, site: Site, whole: Recording) -> None:
        self.site, self.whole = site, whole
        self.around: dict[str, list[Span]] = defaultdict(list)
        """By each plant's latest name."""
        for names, seq, start_us, end_us in (*self._activations(), *self._tests()):
            for name in names:
                span = start_us - AROUND_US, end_us + AROUND_US
                self.around[whole.timeline.latest_name(name, seq)].append(span)
        gaps = only(read_events(site.data, kinds=[Kind.JOURNAL_GAP]), JournalGap)
        self.unknown = [
            *outside(whole.uptime.runs(), (0, NEVER_US)),
            *((gap.body.from_us, gap.body.to_us + AROUND_US) for gap in gaps),
            *whole.timeline.freezes,
        ]
        """When the journal cannot say that nothing happened."""
        self.known_until_us = int(whole.uptime.end_us.max(initial=0)) - AROUND_US
        """A quiet site's journal, or a standby's that is behind, ends before the history does."""

    def _activations(self) -> Iterator[tuple[Iterable[str], int, int, int]]:
        """One that is never released lasts for ever."""
        standing: dict[tuple[str, str | None], list[tuple[list[str], int, int]]] = defaultdict(list)
        kinds = [Kind.ORDER_RECEIVED, Kind.ORDER_REFUSED]
        for event in read_events(
            self.site.data, kinds=kinds, having="sra", kept_before_us=NEVER_US
        ):
            body, owner, time_us = event.body, event.plant or "", event.time_us
            if not isinstance(body, OrderReceived | OrderRefused) or body.signal not in ACTIVATIONS:
                continue
            name = self.whole.timeline.latest_name(owner, event.seq)
            members = [each for group, each in self.whole.timeline.memberships if group == name]
            yield [name, *members], NEVER_US, time_us, time_us
            if isinstance(body, OrderRefused):
                continue
            begun = standing[name, body.signal]
            if body.value:
                begun.append(([name, *members], NEVER_US, time_us))
            else:
                yield from ((*each, time_us) for each in begun if each[2] <= time_us)
                begun[:] = (each for each in begun if each[2] > time_us)
        yield from ((*each, NEVER_US) for begun in standing.values() for each in begun)

    def _tests(self) -> Iterator[tuple[Iterable[str], int, int, int]]:
        for test in recorded_tests(self.site.data):
            subject = subject_of(site_at(self.site, test.seq), test.plan.subject)
            yield names_of(subject), test.seq, test.plan.began_us, test.ended_us or NEVER_US
        kinds = [Kind.TEST_MODE_BEGAN, Kind.TEST_MODE_ENDED]
        for event in read_events(self.site.data, kinds=kinds):
            until_us = event.body.until_us if is_a(event, TestModeBegan) else None
            yield [event.plant or ""], event.seq, event.time_us, until_us or event.time_us


class DayNeeds:
    """Its `rule` is a `thinning.Rule`."""

    def __init__(self, needs: Needs, day_us: int, span_edges_us: Iterable[int]) -> None:
        self._needs, data = needs, needs.site.data
        self._day = replace(needs.whole, start_us=day_us, end_us=day_us + DAY_US)
        self._common = [*needs.unknown, *((each, each + 1) for each in span_edges_us)]
        loads = list(read_events(data, kinds=[Kind.SITE_LOADED], end_us=day_us + DAY_US))
        in_force = [each.seq + 1 for each in loads if each.time_us < day_us][-1:]
        self._seqs = in_force + [each.seq + 1 for each in loads if each.time_us >= day_us]
        sites = [needs.site, *(site_at(needs.site, seq) for seq in self._seqs)]
        self._loads = {name for site in sites for name in _loads(site)}
        own = needs.site.signals.items()
        self._measurements = {*MEASUREMENTS, *(n for n, it in own if it.kind == "measurement")}

    def rule(self, plant: str, signal: str) -> Spared | None:
        """The day may have had a rename, so `plant` may stand for more than one."""
        names = {
            self._needs.whole.timeline.latest_name(plant, seq - 1) for seq in self._seqs or [1]
        }
        if signal not in self._measurements or (
            signal == Signal.P and {plant, *names} & self._loads
        ):
            return None
        spans = [*self._common, *(span for name in names for span in self._needs.around[name])]
        limits = [
            (self._day.ordered(name, each), sign)
            for name in (names if signal == Signal.P else ())
            for each, sign in ((Signal.P_LIMIT, 1), (Signal.P_MIN, -1))
        ]
        spans += ((each, each + 1) for it, _ in limits for each in (*it.start_us, *it.end_us))
        return partial(_spared, Waveform.of_spans(spans), limits, signal == Signal.U)


def _loads(site: Site) -> set[str]:
    """SRAD's shortfall counts each of their readings, and a consumer's P loses its sign."""
    units = site.programming_units
    names = {name for unit in units for name in (*unit.plants, *unit.srad.associated)}
    names |= {plant.name for plant in site.plants if plant.consumes}
    return names | {group.name for group in site.groups if names.intersection(group.plants)}


def _spared(
    spans: Waveform,
    limits: list[tuple[Waveform, int]],
    is_voltage: bool,
    starts_us: Times,
    low: Values,
    high: Values,
) -> Flags:
    begun = spans.start_us.searchsorted(starts_us + MINUTE_US)
    spared: Flags = begun > spans.end_us.searchsorted(starts_us, "right")
    for limit, sign in limits:
        mw = limit.at(starts_us)
        spared |= high > mw if sign > 0 else (low < mw) & (mw > 0)
    return spared | (low < _STEADY_U * high) if is_voltage else spared
