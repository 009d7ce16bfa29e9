"""Everything that a verdict rests on: the same for a real test, a rehearsal and a re-issue."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ccgd.gateway.compliance.signals import NOTHING, Waveform
from ccgd.gateway.events import Body, Kind
from ccgd.gateway.journal.events import Event
from ccgd.gateway.qualification.judging.orders import Order, orders_in
from ccgd.gateway.site.model import Site
from ccgd.signals import Signal
from ccgd.words import Phrase

SIMULATED = "simulated"


class Clock(NamedTuple):
    source: str
    """One of the journal's; or declared (GPS, on someone's word), unknown or stepped."""
    error_ms: float | None = None

    @classmethod
    def of(cls, event: Event[Body]) -> "Clock":
        return cls(event.clock_source, event.clock_error_ms)

    @property
    def text(self) -> Phrase:
        source = Phrase(f"clock_{self.source}")
        bounded = self.error_ms is not None
        return Phrase("clock_bounded", source=source, ms=self.error_ms) if bounded else source


class Line(NamedTuple):
    """A signal as the bastidor recorded it."""

    time_us: int
    signal: Signal
    value: float
    clock: Clock
    plant: str | None = None
    """Which member of a group, where each has a bastidor of its own."""


class Bastidor(NamedTuple):
    """The record that was kept at the plant."""

    source: str
    """journal, recorder or simulator."""
    lines: Sequence[Line]
    about: Phrase


@dataclass(frozen=True)
class Facts:
    site: Site
    events: Sequence[Event[Body]]
    start_us: int
    end_us: int
    samples: Mapping[tuple[str, str], Waveform] = field(default_factory=dict)
    """By plant and measurement."""
    closed: bool = True
    """Nothing more will come."""
    rehearsal: bool = False
    bastidor: Bastidor | None = None
    echo_clock: Clock = field(default_factory=lambda: Clock("unknown"))
    """That of the time tags on the plant's echoes."""
    declared_by: str | None = None
    """Who vouches for a declared clock."""
    other_writes: Sequence[Event[Body]] = ()
    """`order_sent` just before and after `events`. The bastidor's record shows those too."""
    lacks_events: bool = False
    """The journal lost some of this time's events."""
    lag_s: float = 0
    """How much older than usual its readings may be."""

    @cached_property
    def orders(self) -> list[Order]:
        return orders_in(self.events)

    def accepted(self, owner: str, *signals: Signal) -> list[Order]:
        return [
            o for o in self.orders if o.owner == owner and o.signal in signals and not o.refusal
        ]

    def of_kind(self, *kinds: Kind) -> list[Event[Body]]:
        return [event for event in self.events if event.kind in kinds]

    def measured(self, plant: str, signal: Signal) -> Waveform:
        return self.samples.get((plant, signal), NOTHING)

    def trusts(self, clock: Clock) -> bool:
        """P.O. 3.11 annex I §2.5 asks for GPS."""
        is_gps = clock.source in ("gps", "declared") or (
            self.rehearsal and clock.source == SIMULATED
        )
        error_ms = clock.error_ms
        return is_gps and error_ms is not None and error_ms <= self.site.clock.max_error_ms

    def worst_clock(self, clocks: Sequence[Clock]) -> Clock:
        return max(clocks, key=lambda clock: (not self.trusts(clock), clock.error_ms or 0))

    def clock_from(self, order: Order, until_us: int) -> Clock:
        """The worst that the gateway's clock was from an order's arrival until a time."""
        clocks = [Clock.of(order.event)]
        for event in self.events:
            if event.follows(order.event) and event.time_us <= until_us:
                if event.kind == Kind.CLOCK_STEPPED:
                    return Clock("stepped")
                if event.kind == Kind.CLOCK_CHANGED or event in order.trail:
                    clocks.append(Clock.of(event))
        return self.worst_clock(clocks)
