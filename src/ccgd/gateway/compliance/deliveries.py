"""The way of each order to each plant, from the journal or from another system's log."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from pathlib import Path

from ccgd.gateway import events
from ccgd.gateway.compliance.sample_columns import PLANT, TIME
from ccgd.gateway.compliance.sending import Freezes, unread_since_us
from ccgd.gateway.events import Body
from ccgd.gateway.journal.events import Event
from ccgd.gateway.reasons.procedures import MinimumGivesWay
from ccgd.tables import Column, Kind, Options, read_table, to_us
from ccgd.verdict import Verdict
from ccgd.words import Phrase

KINDS = (
    events.Kind.ORDER_RECEIVED,
    events.Kind.ORDER_SENT,
    events.Kind.ORDER_CONFIRMED,
    events.Kind.ORDER_OVERDUE,
    events.Kind.ORDER_REPLACED,
    events.Kind.ORDER_WITHHELD,
)
_GIVES_WAY = MinimumGivesWay(0).code
LOG_COLUMNS = (
    Column("received", Kind.TIME, ("recibida", "recepción", "time", *TIME.aliases[:6])),
    Column("confirmed", Kind.TIME, ("confirmada", "forwarded", "reenviada"), may_be_empty=True),
    PLANT,
    Column("signal", aliases=("señal",), required=False),
)


class Outcome(StrEnum):
    UNCONFIRMED = auto()
    CONFIRMED = auto()
    REPLACED = auto()
    WITHHELD = auto()
    HELD = auto()
    """Nothing had to be written."""


@dataclass(slots=True)
class Delivery:
    received_us: int
    plant: str | None
    signal: str | None
    """Another system's log has its own names."""
    order: str | None = None
    owner: str | None = None
    """The plant, unit or PPS that the order was for."""
    centre: str | None = None
    unread_ms: float = 0
    """How long it may have waited in a frozen gateway before `received_us`."""
    owed_later: bool = False
    """`received_us` is then when whatever kept it back ended, or when the plant joined its unit."""
    outcome: Outcome = Outcome.UNCONFIRMED
    sent_ms: float | None = None
    confirmed_ms: float | None = None
    replaced_ms: float | None = None
    """How long the plant is known to have had neither this order nor one that replaced it."""
    ended: bool = False
    """The plant is known to wait no longer."""
    overdue: bool = False
    reason: str | None = None

    def verdict(self, limit_s: float, now_us: int) -> Verdict:
        """P.O. 7.4 §5 b. A later order does not restart the time of one that was not delivered."""
        limit_ms, took_ms = limit_s * 1000, self.confirmed_ms or self.replaced_ms or 0
        if self.overdue or took_ms > limit_ms:
            return Verdict.BREACH
        if not self.ended:
            is_due = (now_us - self.received_us) / 1000 > limit_ms
            return Verdict.NOT_SHOWN if is_due else Verdict.WAITING
        if self.outcome in (Outcome.WITHHELD, Outcome.HELD):
            return Verdict.NOTHING_DUE
        if took_ms + self.unread_ms > limit_ms:
            return Verdict.NOT_SHOWN
        return Verdict.PASS if self.outcome is Outcome.CONFIRMED else Verdict.NOTHING_DUE


def from_journal(
    journal: Iterable[Event[Body]],
    end_us: int,
    limit_s: float,
    freezes: Freezes,
    latest_name: Callable[[str, int], str] = lambda name, seq: name,
) -> Iterator[Delivery]:
    """Of the orders that plants came to be owed before `end_us`. The journal may begin anywhere."""
    tracer = _Tracer(end_us, limit_s, freezes, latest_name)
    for event in journal:
        match event.body:
            case events.OrderReceived() as order:
                tracer.receive(event, order)
            case events.Progress() as progress:
                yield from tracer.advance(event, progress)
    yield from tracer.rest()


class _Tracer:
    def __init__(
        self, end_us: int, limit_s: float, freezes: Freezes, name: Callable[[str, int], str]
    ) -> None:
        self._end_us, self._limit_s, self._freezes, self._name = end_us, limit_s, freezes, name
        self._open: dict[tuple[str, str], Delivery] = {}
        """By order and plant."""
        self._to_pps: dict[str, Delivery] = {}
        self._replaced: dict[tuple[str, str], list[Delivery]] = defaultdict(list)
        """By plant and signal: those whose successors have not arrived either."""
        self._last_ended: dict[tuple[str, str], str] = {}

    def receive(self, event: Event[Body], order: events.OrderReceived) -> None:
        if (time_us := event.time_us) >= self._end_us:
            return
        owner = self._name(event.plant or "", event.seq)
        unread_ms = (time_us - unread_since_us(time_us, order.tag_us, self._freezes)) / 1000
        for name in [event.plant or ""] if order.plants is None else order.plants:
            plant = self._name(name, event.seq)
            self._open[order.order, plant] = Delivery(
                time_us, plant, order.signal, order.order, owner, order.centre, unread_ms
            )

    def advance(self, event: Event[Body], progress: events.Progress) -> list[Delivery]:
        """Returns the deliveries that this ends."""
        plant = self._name(event.plant or "", event.seq)
        key, lane = (progress.order, plant), (plant, progress.signal)
        if delivery := self._delivery(event, progress, plant):
            _note(delivery, progress)
            self._open[key] = delivery
            if delivery.outcome is Outcome.REPLACED:
                self._replaced[lane].append(self._open.pop(key))
        ended = self._follow_replaced(event, progress, lane)
        if delivery and delivery.outcome in (Outcome.CONFIRMED, Outcome.HELD):
            ended.append(self._open.pop(key))
        return ended

    def rest(self) -> Iterator[Delivery]:
        yield from self._open.values()
        for waiting in self._replaced.values():
            yield from waiting

    def _delivery(
        self, event: Event[Body], progress: events.Progress, plant: str
    ) -> Delivery | None:
        order, delivery = progress.order, self._open.get((progress.order, plant))
        if delivery and delivery.outcome is not Outcome.WITHHELD:
            return delivery
        owner = self._name(progress.via, event.seq) if progress.via else plant
        # Only now is it known which of a PPS's plants the order had to reach.
        if owner != plant and (order, owner) in self._open:
            self._to_pps[order] = self._open.pop((order, owner))
        if delivery is None and order in self._to_pps:
            return replace(self._to_pps[order], plant=plant)
        # No event marks when it came to be owed, but the first that follows tells how long ago.
        match progress:
            case events.OrderSent() | events.OrderConfirmed():
                owed_us = event.time_us - round(progress.elapsed_ms * 1000)
            case events.OrderOverdue():
                owed_us = event.time_us - round(self._limit_s * 1_000_000)
            case _:
                return None
        if owed_us >= self._end_us:
            return None
        told = progress.signal, order, owner, progress.centre
        return Delivery(owed_us, plant, *told, owed_later=True)

    def _follow_replaced(
        self, event: Event[Body], progress: events.Progress, lane: tuple[str, str]
    ) -> list[Delivery]:
        is_over = isinstance(progress, events.OrderConfirmed | events.OrderWithheld)
        if is_over:
            self._last_ended[lane] = progress.order
        elif isinstance(progress, events.OrderReplaced):
            is_over = progress.successor in (None, self._last_ended.get(lane))
        elif not isinstance(progress, events.OrderOverdue):
            return []
        for delivery in self._replaced.get(lane, ()):
            delivery.replaced_ms, delivery.ended = (
                (event.time_us - delivery.received_us) / 1000,
                is_over,
            )
        return self._replaced.pop(lane, []) if is_over else []


def _note(delivery: Delivery, progress: events.Progress) -> None:
    match progress:
        case events.OrderSent() if delivery.sent_ms is None:
            delivery.sent_ms = progress.elapsed_ms
        case events.OrderConfirmed():
            delivery.outcome = Outcome.HELD if progress.held else Outcome.CONFIRMED
            delivery.confirmed_ms = None if progress.held else progress.elapsed_ms
            delivery.overdue, delivery.ended = delivery.overdue or progress.late, True
        case events.OrderOverdue(reason=reason) if reason and reason.code == _GIVES_WAY:
            # The operator's own reduction or limit kept it back. It is owed anew when that ends.
            delivery.outcome, delivery.ended = Outcome.HELD, True
        case events.OrderOverdue():
            delivery.overdue, delivery.reason = True, str(progress.reason)
        case events.OrderReplaced():
            delivery.outcome = Outcome.REPLACED
        case events.OrderWithheld():
            delivery.outcome, delivery.ended = Outcome.WITHHELD, True


def from_file(path: Path, plant: str | None, options: Options | None = None) -> list[Delivery]:
    """An empty `confirmed` is an order that never arrived."""
    table = read_table(path, LOG_COLUMNS, options=options)
    deliveries = []
    for row in table.rows:
        delivery = Delivery(to_us(row["received"]), row["plant"], row["signal"], overdue=True)
        if row["confirmed"]:
            delivery.confirmed_ms = (to_us(row["confirmed"]) - delivery.received_us) / 1000
            delivery.outcome, delivery.overdue, delivery.ended = Outcome.CONFIRMED, False, True
            if delivery.confirmed_ms < 0:
                raise row.error("confirmed", Phrase("checks.confirmed_early"))
        if plant in (None, row["plant"]) or "plant" not in table.present:
            deliveries.append(delivery)
    return deliveries
