"""Rebuilds what stands from events as they are stored."""

from collections.abc import Iterable, Mapping
from typing import Any, Protocol

from ccgd.gateway.core.standing import Standing
from ccgd.gateway.events import read_body
from ccgd.gateway.events.pair import SPLIT


class Stored(Protocol):
    @property
    def kind(self) -> str: ...
    @property
    def plant(self) -> str | None: ...
    @property
    def time_us(self) -> int: ...
    @property
    def fields(self) -> Mapping[str, Any]: ...


def replay(snapshot: bytes | None, events: Iterable[Stored]) -> tuple[Standing, int]:
    """What stands, and how many events followed the snapshot."""
    standing, count = Standing.load(snapshot) if snapshot else Standing(), 0
    for event in events:
        fold(standing, event.kind, event.plant, event.time_us, event.fields)
        count += 1
    return standing, count


def fold(
    standing: Standing, kind: str, plant: str | None, time_us: int, fields: Mapping[str, Any]
) -> None:
    """What a node of a pair recorded apart is evidence, and changes nothing that stands."""
    if isinstance(origin := fields.get(SPLIT), dict) and "seq" in origin:
        standing.splits[origin["node"]] = (origin["name"], origin["seq"])
    else:
        standing.apply(read_body(kind, fields), plant, time_us)
