"""The way of each order to each plant, from the journal or from another system's log."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from ccgd.gateway import events
from ccgd.gateway.compliance.sample_columns import PLANT, TIME
from ccgd.gateway.events import Body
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
    owed_later: bool = False
    """`received_us` is then when test mode ended, or when the plant joined its unit."""


def from_journal(
    journal: Iterable[Event[Body]],
    start_us: int,
    end_us: int,
    limit_s: float,
    plant: str | None = None,
) -> Iterator[Delivery]:
    """Of the centres' orders that plants came to be owed in the period.

    `plant` may be a unit or a PPS too. The journal need only begin with the period.
    """
    for owner, delivery in _traced(journal, end_us, limit_s):
        if start_us <= delivery.received_us < end_us and plant in (None, owner, delivery.plant):
            yield delivery


def _traced(
    journal: Iterable[Event[Body]], end_us: int, limit_s: float
) -> Iterator[tuple[str | None, Delivery]]:
    """Each delivery, with the plant, unit or PPS that its order was for."""
    received_us: dict[str, int] = {}
    to_units: set[str] = set()
    unended: dict[tuple[str, str | None], tuple[str | None, Delivery]] = {}
    for event in journal:
        fields, order = event.fields, event.fields["order"]
        if fields["centre"] == "local":
            continue
        if event.kind == events.Kind.ORDER_RECEIVED:
            received_us[order] = event.time_us
            if "plants" in fields:
                to_units.add(order)
            for name in fields.get("plants", [event.plant]):
                unended[order, name] = (
                    event.plant,
                    Delivery(event.time_us, name, fields["signal"], order),
                )
            continue
        key, owner = (order, event.plant), fields.get("via", event.plant)
        delivery = unended[key][1] if key in unended else None
        if delivery is None and order in received_us and order not in to_units:
            # Only now is it known which of a PPS's plants the order had to reach.
            unended.pop((order, owner), None)
            delivery = Delivery(received_us[order], event.plant, fields["signal"], order)
        elif delivery is None or delivery.outcome == "withheld":
            later = _owed_later(event, limit_s)
            delivery = later if later and later.received_us < end_us else None
        if delivery is not None:
            _advance(delivery, event)
            unended[key] = owner, delivery
            if delivery.outcome not in ("unconfirmed", "withheld"):
                yield unended.pop(key)
    yield from unended.values()


def _owed_later(event: Event[Body], limit_s: float) -> Delivery | None:
    """No event marks the moment, but the first that follows tells how long ago it was."""
    is_overdue = event.kind == events.Kind.ORDER_OVERDUE
    elapsed_ms = limit_s * 1000 if is_overdue else event.fields.get("elapsed_ms")
    if elapsed_ms is None:
        return None
    owed_us, fields = event.time_us - round(elapsed_ms * 1000), event.fields
    return Delivery(owed_us, event.plant, fields["signal"], fields["order"], owed_later=True)


def _advance(delivery: Delivery, event: Event[Body]) -> None:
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
