"""Activations as a table, and as JSON."""

from collections.abc import Sequence
from typing import Any

from ccgd.gateway.documents.model import Cell, Moment, Table, moment
from ccgd.gateway.qualification.audit.judging import Activation
from ccgd.gateway.qualification.evidence.tables import table
from ccgd.gateway.qualification.judging.facts import Clock
from ccgd.gateway.services.availability import local
from ccgd.tables.terminal import format_table
from ccgd.tables.times import iso
from ccgd.verdict import Verdict
from ccgd.words import Phrase, say

_COLUMNS = (
    *("order", "arrival", "plant", "signal", "centre", "nature", "origin", "delivery_s", "source"),
    *("response_s", "limit_s", "rises", "released", "result", "detail", "consequence"),
)
_OFF_PAGE = ("order", "origin", "source", "released", "detail", "consequence")


def activations_table(activations: Sequence[Activation]) -> Table:
    return table(
        "activations",
        _COLUMNS,
        [_row(activation) for activation in activations],
        Phrase("activations_note"),
        _OFF_PAGE,
    )


def _row(activation: Activation) -> list[Cell]:
    order, reduction = activation.order, activation.reduction
    return [
        *(order.id, Moment(order.arrived_us), activation.named, Phrase(f"signal_{order.signal}")),
        *(order.centre, Phrase(f"nature_{activation.nature}"), order.origin),
        *(activation.delivery_s, activation.delivery.text),
        *((reduction.response_s, float(reduction.limit_s)) if reduction else (None, None)),
        len(reduction.rises) if reduction and reduction.response_s is not None else None,
        moment(reduction.released_us if reduction else None),
        *(activation.state, activation.detail, activation.consequence),
    ]


def as_json(activation: Activation) -> dict[str, Any]:
    order, reduction = activation.order, activation.reduction
    return {
        "order": order.id,
        "time": iso(order.arrived_us),
        "tag": order.tag_us and iso(order.tag_us),
        "timed_from": "tag" if order.origin_us == order.tag_us else "arrival",
        "service": activation.service,
        "plant": order.owner,
        "plant_now": activation.subject,
        "signal": order.signal,
        "centre": order.centre,
        "nature": activation.nature,
        "flags": order.flags,
        "clock": Clock.of(order.event)._asdict(),
        "delivery": activation.delivery.source,
        "delivery_s": activation.delivery_s,
        "response_s": reduction and reduction.response_s,
        "limit_s": reduction and reduction.limit_s,
        "rises": [
            {"start": iso(start_us), "end": iso(end_us), "peak_mw": peak_mw}
            for start_us, end_us, peak_mw in (reduction.rises if reduction else ())
        ],
        "released": reduction and reduction.released_us and iso(reduction.released_us),
        "verdict": None if activation.state is Verdict.SKIPPED else activation.state.evidence_code,
        "disqualifies": activation.disqualifies,
        "detail": activation.detail.say("en"),
    }


_ON_TERMINAL = ("order", "time", "plant", "signal", "nature", "delivered", "reduced", "verdict")


def as_text(activations: Sequence[Activation]) -> str:
    rows = []
    for each in activations:
        order, reduction, delivery_s = each.order, each.reduction, each.delivery_s
        bound = "≤" if each.delivery.is_upper_bound else ""
        if delivery_s is None:
            delivered = say(f"listing.source.{each.delivery.source}")
        else:
            delivered = say("listing.delivered", bound=bound, s=delivery_s)
        response_s = reduction.response_s if reduction else None
        stands = say("listing.stands") if reduction and reduction.released_us is None else ""
        rows.append(
            (
                *(order.id, f"{local(order.arrived_us):%Y-%m-%d %H:%M:%S}"),
                each.named if isinstance(each.named, str) else say(each.named),
                *(order.signal, say(f"nature_{each.nature}").lower(), delivered),
                None if response_s is None else round(response_s, 1),
                say(each.state).lower() + stands,
            )
        )
    return format_table([say(f"listing.column.{key}") for key in _ON_TERMINAL], rows)
