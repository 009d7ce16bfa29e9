"""The gateway's state and counts, in Prometheus's text format."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import accumulate
from typing import Any

from prometheus_client import CollectorRegistry, generate_latest
from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    HistogramMetricFamily,
    Metric,
)
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from ccgd.gateway.core.codes import Code, priority_of
from ccgd.gateway.events import Kind
from ccgd.signals import Signal

CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"

Data = dict[str, Any]

_MEASUREMENTS = {
    Signal.P: ("plant_power_megawatts", "P"),
    Signal.Q: ("plant_reactive_power_megavars", "Q"),
    Signal.U: ("plant_voltage_kilovolts", "U"),
}


def exposition(status: Data, counts: Data, plants: list[Data]) -> bytes:
    class Snapshot(Collector):
        def collect(self) -> Iterable[Metric]:
            return [*_of_gateway(status), *_of_orders(counts), *_of_plants(plants)]

    registry = CollectorRegistry()
    registry.register(Snapshot())
    return generate_latest(registry)


def _gauge(name: str, text: str, labels: Sequence[str], rows: Iterable[Sequence[Any]]) -> Metric:
    """Each row is its labels, and then its value. One whose value is unknown is left out."""
    family = GaugeMetricFamily(f"ccgd_{name}", text, labels=labels)
    for *values, value in rows:
        if value is not None:
            family.add_metric(values, float(value))
    return family


def _of_gateway(status: Data) -> Iterator[Metric]:
    clock, centres = status["clock"], status["centres"]
    started_s = datetime.fromisoformat(status["started"]).timestamp()
    error_s = None if clock["error_ms"] is None else clock["error_ms"] / 1000
    yield _gauge("info", "Always 1", ["site", "version"], [(status["name"], status["version"], 1)])
    yield _gauge("start_time_seconds", "When the gateway started", [], [[started_s]])
    yield _gauge("journal_seq", "The journal's latest event", [], [[status["journal_seq"]]])
    yield _gauge("clock_source", "1 for the source in use", ["source"], [(clock["source"], 1)])
    yield _gauge("clock_error_seconds", "Bound on the clock's error, if known", [], [[error_s]])
    if cluster := status.get("cluster"):
        yield from _of_pair(cluster)
        if cluster["state"] != "active":
            return  # The active node gives the rest, and no rule should fire twice.
    up = [(centre["name"], centre["up"]) for centre in centres]
    yield _gauge("centre_up", "1 while the centre is connected", ["centre"], up)
    obeyed = [(centre["name"], centre["name"] == status["following"]) for centre in centres]
    yield _gauge("centre_followed", "1 for the centre that is obeyed", ["centre"], obeyed)
    alarms = Counter(
        (alarm["code"], "true" if alarm["acknowledged_by"] else "false")
        for alarm in status["alarms"]
    )
    standing = [(*labels, count) for labels, count in alarms.items()]
    yield _gauge("alarms", "Standing alarms", ["code", "acknowledged"], standing)
    yield from _of_alarms(status)


def _of_pair(cluster: Data) -> Iterator[Metric]:
    for name, text, value in (
        ("active", "1 while this node serves the centres", cluster["state"] == "active"),
        ("lease", "1 while it holds the lease", cluster["lease"]),
        ("etcd_up", "1 while etcd answers it", cluster["etcd"]),
        ("ready", "1 while a standby could take the work", cluster["ready"]),
        ("logged_seq", "The latest event that etcd has", cluster["logged_seq"]),
    ):
        rows = [(cluster["name"], cluster["node"], value)]
        yield _gauge(f"pair_{name}", text, ["pair", "node"], rows)


def _of_alarms(status: Data) -> Iterator[Metric]:
    """Every code has a sample, so that a rule can tell none from no data."""
    in_view = [*status["alarms"], *status["returned_alarms"]]
    waiting = (each for each in in_view if not (each["acknowledged_by"] or each["shelved_by"]))
    for name, text, alarms in (
        ("unacknowledged", "Standing or returned, and not shelved", waiting),
        ("returned", "No longer standing, and unacknowledged", status["returned_alarms"]),
        ("shelved", "Shelved, whether or not they stand", status["shelves"]),
    ):
        counts = Counter(alarm["code"] for alarm in alarms)
        rows = [(code.value, str(priority_of(code).value), counts[code]) for code in Code]
        yield _gauge(f"alarms_{name}", text, ["code", "priority"], rows)


def _of_orders(counts: Data) -> Iterator[Metric]:
    events = CounterMetricFamily("ccgd_events", "Journal events since the start", labels=["kind"])
    for kind in Kind:  # Zeros too, or `increase` would miss the first of a kind.
        events.add_metric([kind.value], counts["events"].get(kind, 0))
    yield events
    bounds = [*map(floatToGoString, counts["buckets_s"]), "+Inf"]
    for stage, until in (("sent", "it left for the plant"), ("confirmed", "the plant confirmed")):
        histogram = counts[f"to_{stage}"]
        yield HistogramMetricFamily(
            f"ccgd_order_{stage}_seconds",
            f"From an order's arrival until {until}",
            buckets=list(zip(bounds, accumulate(histogram["counts"]), strict=True)),
            sum_value=histogram["sum_s"],
        )
    yield _gauge("tasks", "The gateway's asyncio tasks", [], [[counts["tasks"]]])


def _of_plants(plants: list[Data]) -> Iterator[Metric]:
    up = [(plant["name"], plant["up"]) for plant in plants]
    yield _gauge("plant_up", "1 while the plant answers", ["plant"], up)
    for signal, (name, symbol) in _MEASUREMENTS.items():
        good = [(p["name"], p[signal]["value"]) for p in plants if p[signal] and p[signal]["good"]]
        yield _gauge(name, f"{symbol}, only while it is good", ["plant"], good)
    own = [(p["name"], s["name"], s["value"]) for p in plants for s in p["signals"] if s["good"]]
    yield _gauge("plant_signal", "An own signal, only while it is good", ["plant", "signal"], own)
    active = [(p["name"], each["signal"], 1) for p in plants for each in p["activations"]]
    yield _gauge("activation", "1 for each standing activation", ["plant", "signal"], active)
