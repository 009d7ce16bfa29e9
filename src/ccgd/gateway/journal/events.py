"""An event as the journal holds it: what it says, with its number, its time and the clock."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeGuard, TypeVar, cast

from ccgd.gateway.events import Body, read_body
from ccgd.gateway.events.pair import SPLIT
from ccgd.tables.times import iso

B = TypeVar("B", bound=Body)
B_co = TypeVar("B_co", bound=Body, covariant=True)


@dataclass(frozen=True)
class Event(Generic[B_co]):
    seq: int
    time_us: int
    kind: str
    plant: str | None
    clock_source: str
    clock_error_ms: float | None
    fields: Mapping[str, object]
    """As they are stored, for showing. Rules read `body`."""

    @cached_property
    def body(self) -> B_co:
        return cast(B_co, read_body(self.kind, self.fields))

    @property
    def is_apart(self) -> bool:
        """A pair's node recorded it apart, so its seq comes after those of later events."""
        return SPLIT in self.fields

    def follows(self, other: "Event[Body]") -> bool:
        if self.is_apart or other.is_apart:
            return (self.time_us, self.seq) > (other.time_us, other.seq)
        return self.seq > other.seq

    def as_json(self) -> dict[str, Any]:
        """The public form: flat, with each `name_us` field as an ISO 8601 `name`."""
        shown: dict[str, Any] = {"seq": self.seq, "time": iso(self.time_us), "kind": self.kind}
        if self.plant is not None:
            shown["plant"] = self.plant
        for name, value in self.fields.items():
            if name.endswith("_us") and isinstance(value, int):
                shown.setdefault(name.removesuffix("_us"), iso(value))
            else:
                shown.setdefault(name, value)
        shown["clock"] = {"source": self.clock_source, "error_ms": self.clock_error_ms}
        return shown


def is_a(event: Event[Body], body: type[B]) -> TypeGuard[Event[B]]:
    return isinstance(event.body, body)


def only(events: Iterable[Event[Body]], body: type[B]) -> Iterator[Event[B]]:
    return (event for event in events if is_a(event, body))
