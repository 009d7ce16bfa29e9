"""The way of each order to each plant, from the journal or from another system's log."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from ccgd.gateway.compliance.sample_columns import PLANT, TIME
from ccgd.gateway.journal import events
from ccgd.gateway.journal.events import Event
from ccgd.tables import Column, Kind, read_table, to_us

KINDS = (
    events.Kind.ORDER_RECEIVED,
    events.Kind.ORDER_SENT,
    events.Kind.ORDER_CONFIRMED,
    events.Kind.ORDER_OVERDUE,
    events.Kind.ORDER_REPLACED,
    events.Kind.ORDER_WITHHELD,
)
_ENDINGS = {
    events.Kind.ORDER_CONFIRMED: "confirmed",
    events.Kind.ORDER_REPLACED: "replaced",
    events.Kind.ORDER_WITHHELD: "withheld",
}
_COLUMNS = (
    Column("received", Kind.TIME, ("recibida", "recepción", "time", *TIME.aliases[:6])),
    Column("confirmed", Kind.TIME, ("confirmada", "forwarded", "reenviada"), may_be_empty=True),
    PLANT,
    Column("signal", aliases=("señal",), required=False),
)


@dataclass(slots=True)
class Delivery:
    received_us: int
    plant: str | None
    signal: str | None
    order: str | None = None
    outcome: str = "unconfirmed"
    """Or confirmed, replaced, withheld, or held: the gateway itself keeps the value."""
    sent_ms: float | None = None
    confirmed_ms: float | None = None
    overdue: bool = False
    reason: str | None = None


def from_journal(
    journal: Iterable[Event], start_us: int, end_us: int, plant: str | None = None
) -> Iterator[Delivery]:
    """Of the centres' orders received in the period. `plant` may be a unit or a PPS too."""
    received_us: dict[str, int] = {}
    untraced: dict[str, Delivery] = {}
    under_way: dict[tuple[str, str | None], Delivery] = {}
    for event in journal:
        fields, order = event.fields, event.fields["order"]
        mine = plant in (None, event.plant, fields.get("via", event.plant))
        if event.kind == events.Kind.ORDER_RECEIVED:
            if start_us <= event.time_us < end_us and fields["centre"] != "local":
                received_us[order] = event.time_us
                if mine:
                    untraced[order] = Delivery(event.time_us, event.plant, fields["signal"], order)
        elif mine and order in received_us:
            untraced.pop(order, None)
            key = order, event.plant
            if key not in under_way:
                under_way[key] = Delivery(received_us[order], event.plant, fields["signal"], order)
            _advance(under_way[key], event)
            if event.kind in _ENDINGS:
                yield under_way.pop(key)
    yield from untraced.values()
    yield from under_way.values()


def _advance(delivery: Delivery, event: Event) -> None:
    fields = event.fields
    delivery.reason = fields.get("reason", delivery.reason)
    delivery.overdue |= event.kind == events.Kind.ORDER_OVERDUE or bool(fields.get("late"))
    if event.kind == events.Kind.ORDER_SENT and delivery.sent_ms is None:
        delivery.sent_ms = fields["elapsed_ms"]
    if event.kind in _ENDINGS:
        delivery.outcome = "held" if fields.get("held") else _ENDINGS[events.Kind(event.kind)]
    if delivery.outcome == "confirmed":
        delivery.confirmed_ms = fields["elapsed_ms"]


def from_file(path: Path, plant: str | None) -> list[Delivery]:
    """An empty `confirmed` is an order that never arrived."""
    table = read_table(path, _COLUMNS)
    deliveries = []
    for row in table.rows:
        delivery = Delivery(to_us(row["received"]), row["plant"], row["signal"], overdue=True)
        if row["confirmed"]:
            delivery.confirmed_ms = (to_us(row["confirmed"]) - delivery.received_us) / 1000
            delivery.outcome, delivery.overdue = "confirmed", False
            if delivery.confirmed_ms < 0:
                raise row.error("confirmed", "comes before the order was received")
        if plant in (None, row["plant"]) or "plant" not in table.present:
            deliveries.append(delivery)
    return deliveries
