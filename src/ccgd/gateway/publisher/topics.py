"""The public topics and payloads, from the gateway's status and its events."""

from collections.abc import Iterator
from typing import Any

from ccgd.adapters.mqtt import Message, level
from ccgd.gateway.events import Body
from ccgd.gateway.journal.events import Event
from ccgd.signals import MEASUREMENTS
from ccgd.tables.times import iso
from ccgd.to_json import to_json

Status = dict[str, Any]
_SUMMARY = ("seq", "time", "kind", "plant", "clock")


class Topics:
    def __init__(self, site_name: str, prefix: str | None) -> None:
        self._prefix = prefix or f"ccgd/{level(site_name)}"

    def presence(self, online: bool) -> Message:
        return Message(f"{self._prefix}/status", b"online" if online else b"offline", retain=True)

    def event(self, event: Event[Body]) -> Message:
        shown = event.as_json()
        summary = {key: shown[key] for key in _SUMMARY if key in shown}
        return Message(f"{self._prefix}/events", to_json(shown), summary=summary)

    def states(self, status: Status) -> Iterator[tuple[str, Any]]:
        """Every retained topic but `status`, with what `state` is to make its payload of."""
        gateway = _only(status, "name", "version", "started_us", "following")
        gateway["clock"] = _only(status["clock"], "source", "locked", "detail")
        gateway["centres"] = [_only(c, "name", "up", "detail", "claims") for c in status["centres"]]
        if cluster := status.get("cluster"):
            gateway["cluster"] = _only(cluster, "name", "node", "lease", "ready")
        yield f"{self._prefix}/gateway", gateway
        yield f"{self._prefix}/alarms", _only(status, "alarms", "returned_alarms")
        for kind in ("programming_units", "pps"):
            for group in status[kind]:
                yield self._of(kind, group, "state"), _only(group, "name", "plants", "orders")
        for kind, plant in _installations(status):
            own = ("plants", "down") if kind == "groups" else ("detail",)
            state = _only(plant, "name", "up", *own, "orders", "test_mode")
            # Without the countdown, which would change the state every second.
            state["activations"] = [_only(a, "signal", "reduced") for a in plant["activations"]]
            yield self._of(kind, plant, "state"), state

    def readings(self, status: Status) -> Iterator[tuple[str, Any]]:
        """Every telemetry topic, with what `telemetry` is to make its payload of."""
        for plant in status["plants"]:
            own = ["signals"] if plant.get("signals") else []
            yield self._of("plants", plant, "telemetry"), _only(plant, "name", *MEASUREMENTS, *own)
        for kind, sums in (("groups", ("p", "q")), ("programming_units", ("p",))):
            for entry in status[kind]:
                yield self._of(kind, entry, "telemetry"), _only(entry, "name", *sums)

    def _of(self, kind: str, entry: dict[str, Any], leaf: str) -> str:
        return f"{self._prefix}/{kind}/{level(entry['name'])}/{leaf}"


def _installations(status: Status) -> Iterator[tuple[str, dict[str, Any]]]:
    return ((kind, entry) for kind in ("plants", "groups") for entry in status[kind])


def state(topic: str, content: Any) -> Message:
    return Message(topic, to_json(_public(content)), retain=True)


def cleared(topic: str) -> Message:
    return Message(topic, b"", retain=True)


def telemetry(topic: str, readings: dict[str, Any], time_us: int) -> Message:
    """Never retained: an old measurement must not look like a present one."""
    return Message(topic, to_json(_public({"time_us": time_us, **readings})), qos=0)


def _only(entry: dict[str, Any], *keys: str) -> dict[str, Any]:
    return {key: entry[key] for key in keys}


def _public(content: Any) -> Any:
    """As in events, each `name_us` becomes an ISO 8601 `name`."""
    if isinstance(content, list):
        return [_public(each) for each in content]
    if not isinstance(content, dict):
        return content
    shown = {}
    for key, value in content.items():
        if key.endswith("_us"):
            shown[key.removesuffix("_us")] = None if value is None else iso(value)
        else:
            shown[key] = _public(value)
    return shown
