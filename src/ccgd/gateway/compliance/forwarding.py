"""Orders against the 5 s limit (P.O. 7.4 §5 b, P.O. 3.11 §5.2), and the links' availability."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from heapq import merge
from pathlib import Path
from typing import Any

import numpy as np

from ccgd.errors import InputError
from ccgd.gateway.compliance import deliveries
from ccgd.gateway.compliance.deliveries import Delivery, Outcome
from ccgd.gateway.compliance.notes import Note, Row
from ccgd.gateway.compliance.recording import Recording
from ccgd.gateway.compliance.refusals import not_made_good, refusal_row
from ccgd.gateway.compliance.report import Bars, Report, report_on, verdict_of
from ccgd.gateway.compliance.signals import NOTHING, Floats, Record, Waveform
from ccgd.gateway.compliance.spans import NEVER_US, outside
from ccgd.gateway.events import LOCAL, Body, Kind, OrderReceived
from ccgd.gateway.journal.events import Event, only
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.site.model import Site
from ccgd.signals import Signal
from ccgd.tables import Options
from ccgd.tables.columns import Progress
from ccgd.tables.times import DAY_US, SECOND_US
from ccgd.verdict import Verdict, worst
from ccgd.words import Phrase

_BUCKETS_MS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000)


def check_forwarding(
    subject: str, limit_s: float, record: Record, orders: Iterable[Delivery]
) -> Report:
    """An order counts as forwarded when the plant confirms it, which is never too early."""
    limit_ms = limit_s * 1000
    delays_ms: dict[str | None, array[float]] = defaultdict(lambda: array("d"))
    outcomes: Counter[Outcome] = Counter()
    breaches, owed_later, after_freeze = [], 0, 0
    for order in orders:
        outcomes[order.outcome] += 1
        owed_later += order.owed_later
        if order.confirmed_ms is not None:
            delays_ms[order.plant].append(order.confirmed_ms)
        verdict = order.verdict(limit_s, record.now_us)
        if verdict in (Verdict.BREACH, Verdict.NOT_SHOWN):
            breaches.append(_breach(order, verdict))
            after_freeze += verdict is Verdict.NOT_SHOWN and order.ended
    breaches.sort(key=lambda row: row["received_us"])
    all_ms = np.concatenate([np.empty(0), *map(np.asarray, delays_ms.values())])
    late = Counter(row["plant"] for row in breaches if row["verdict"] is Verdict.BREACH)
    plants = [
        {"plant": plant, **_spread(np.asarray(delays_ms.get(plant, ()))), "breaches": late[plant]}
        for plant in sorted({*delays_ms, *late}, key=str)
    ]
    totals = {
        **_spread(all_ms),
        "limit_ms": limit_ms,
        "breaches": late.total(),
        **{str(key): outcomes[key] for key in Outcome if key is not Outcome.CONFIRMED},
    }
    notes = [Note("to_confirmation", {"limit_s": float(limit_s)})]
    if owed_later:
        notes.append(Note("owed_later", {"count": owed_later}))
    if after_freeze:
        notes.append(Note("after_freeze", {"count": after_freeze}))
    without_breaches = Verdict.PASS if len(all_ms) else Verdict.NOTHING_DUE
    return report_on(
        record,
        "forwarding",
        subject,
        verdict_of(breaches) if breaches else without_breaches,
        totals,
        {"breaches": breaches, "plants": plants},
        notes,
        [_histogram(all_ms, limit_ms)] if len(all_ms) else [],
    )


def check_logged_forwarding(
    site: Site,
    paths: Sequence[Path],
    plant: str | None,
    start_us: int | None,
    end_us: int | None,
    options: Options | None = None,
) -> Report:
    """The same from another system's log of orders."""
    orders = [
        order
        for path in paths
        for order in deliveries.from_file(path, plant, options)
        if (start_us or 0) <= order.received_us < (end_us or NEVER_US)
    ]
    source = ", ".join(map(str, paths))
    if not orders:
        raise InputError(Phrase("checks.no_orders", source=source))
    times_us = [order.received_us for order in orders]
    record = Record(source, start_us or min(times_us), end_us or max(times_us), {})
    return check_forwarding(plant or site.name, site.rules.forwarding_s, record, orders)


def check_recorded_forwarding(
    site: Site, recording: Recording, plant: str | None = None, progress: Progress | None = None
) -> Report:
    """The same from the journal, which also knows the links and when it was not being kept."""
    span = start_us, end_us = recording.elapsed
    limit_s, timeline = site.rules.forwarding_s, recording.timeline
    groups = {unit.name: unit.plants for unit in site.programming_units}
    groups |= {group.name: group.plants for group in site.groups}
    groups |= {pps.name: (pps.meter, *pps.plants) for pps in site.pps}
    pairs = timeline.memberships | {(group, name) for group in groups for name in groups[group]}
    owners = None if plant is None else {plant, *(group for group, name in pairs if name == plant)}
    plants = groups.get(plant, [plant]) if plant else list(site.plants_by_name)

    def followed() -> Iterator[Delivery]:
        events = _order_events(recording, owners, (name for group, name in pairs if group == plant))
        traced = deliveries.from_journal(
            events, end_us, limit_s, timeline.freezes, timeline.latest_name
        )
        for count, order in enumerate(traced):
            if progress and count % 1000 == 0:
                progress(max(0, order.received_us - start_us) / (end_us - start_us))
            is_wanted = plant in (None, order.owner, order.plant) and order.centre != LOCAL
            if is_wanted and order.received_us >= start_us:
                yield order

    record = recording.record_of_orders({}, _refused(recording, owners, limit_s))
    report = check_forwarding(plant or site.name, limit_s, record, followed())
    links = [
        _link("gateway", site.name, recording.uptime, span),
        *_links("centre", [c.name for c in site.centres], recording.links(Kind.CENTRE_LINK), span),
        *_links("plant", plants, recording.links(Kind.PLANT_LINK), span),
    ]
    # An order that was sent while the gateway did not run is in no journal.
    unseen = Verdict.NOT_SHOWN if recording.uptime.missing_s(*span) else None
    tables = report.tables | {"links": links}
    return replace(report, tables=tables, verdict=worst([report.verdict, unseen]))


def _order_events(
    recording: Recording, owners: Collection[str] | None, plants: Iterable[str]
) -> Iterator[Event[Body]]:
    """What became of the period's last orders is told after its end."""
    timeline = recording.timeline
    period: dict[str, Any] = {"start_us": recording.start_us, "end_us": recording.end_us + DAY_US}
    if owners is None:
        return read_events(recording.data, kinds=deliveries.KINDS, **period)
    each = [
        timeline.events_of(name, kinds=deliveries.KINDS, **period) for name in {*owners, *plants}
    ]
    return merge(*each, key=lambda event: event.seq)


def _refused(recording: Recording, owners: Collection[str] | None, limit_s: float) -> list[Row]:
    """An order to an address of no plant concerns only the site as a whole."""
    timeline, limit_us = recording.timeline, round(limit_s * SECOND_US)
    by_owner = defaultdict(list)
    for refusal in recording.refusals:
        owner = refusal.plant and timeline.latest_name(refusal.plant, refusal.seq)
        if refusal.body.signal != Signal.ROLE_CLAIM and (owners is None or owner in owners):
            by_owner[owner].append(refusal)
    rows = []
    for owner, refusals in by_owner.items():
        around = timeline.events_of(
            owner or "",
            kinds=[Kind.ORDER_RECEIVED],
            start_us=refusals[0].time_us - limit_us,
            end_us=refusals[-1].time_us + limit_us + 1,
        )
        left = not_made_good(refusals, only(around, OrderReceived), limit_s)
        rows += [refusal_row(refusal, owner) for refusal in left]
    return sorted(rows, key=lambda row: row["received_us"])


def _breach(order: Delivery, verdict: Verdict) -> Row:
    return {
        "received_us": order.received_us,
        "verdict": verdict,
        "plant": order.plant,
        "signal": order.signal,
        "order": order.order,
        "outcome": order.outcome,
        "sent_ms": order.sent_ms,
        "confirmed_ms": order.confirmed_ms,
        "replaced_ms": order.replaced_ms,
        "reason": order.reason,
    }


def _spread(delays_ms: Floats) -> Row:
    """Each percentile is a delay that really happened."""
    shares = {"median_ms": 0.5, "p95_ms": 0.95, "p99_ms": 0.99, "max_ms": 1}
    return {"confirmed": len(delays_ms)} | {
        key: float(np.quantile(delays_ms, share, method="inverted_cdf")) if len(delays_ms) else None
        for key, share in shares.items()
    }


def _histogram(delays_ms: Floats, limit_ms: float) -> Bars:
    edges_ms = [*(edge for edge in _BUCKETS_MS if edge < limit_ms), limit_ms]
    counts = np.bincount(np.searchsorted(edges_ms, delays_ms), minlength=len(edges_ms) + 1).tolist()
    bars = [(f"≤ {edge:g}", count, False) for edge, count in zip(edges_ms, counts, strict=False)]
    return Bars("confirmed_ms", "confirmed", [*bars, (f"> {limit_ms:g}", counts[-1], True)])


def _links(
    side: str, names: Iterable[str], links: Mapping[str, Waveform], span: tuple[int, int]
) -> list[Row]:
    return [_link(side, name, links.get(name, NOTHING), span) for name in names]


def _link(side: str, name: str, link: Waveform, span: tuple[int, int]) -> Row:
    """Time in which the link is not known to have been up counts against it."""
    up = link.where(link.value == 1).between(*span)
    outages_us = [end_us - start_us for start_us, end_us in outside(up.runs(), span)]
    return {
        "side": side,
        "name": name,
        "available_percent": 100 * up.duration_us / (span[1] - span[0]),
        "outages": len(outages_us),
        "longest_s": max(outages_us, default=0) / SECOND_US,
    }
