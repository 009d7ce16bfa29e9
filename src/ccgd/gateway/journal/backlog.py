"""Events on their way to the disk: a bounded queue that gives up the least needed first."""

import math
import threading
from collections import deque
from itertools import chain
from operator import itemgetter
from typing import Any, NamedTuple

import orjson

from ccgd.adapters.clock import ClockState
from ccgd.gateway.events import Kind
from ccgd.to_json import to_json
from ccgd.utc import now_us

CAPACITY = 50_000
LARGEST_BATCH = 2_000

Entry = tuple[int, str, str | None, str, float | None, str]
"""A row without its seq and hash, which it gets when it is written."""

# Orders and whatever else changes standing state rank above both of these.
_CHATTER = (
    Kind.ORDER_REFUSED,
    Kind.ORDER_FAILED,
    Kind.PEER_TURNED_AWAY,
    Kind.PLANT_LINK,
    Kind.CENTRE_LINK,
    Kind.SITE_REFUSED,
)
_DETAIL = (
    Kind.ORDER_SENT,
    Kind.PLANT_ECHO,
    Kind.STATE_CHANGED,
    Kind.PLANT_REWRITTEN,
    Kind.ALARM_RAISED,
    Kind.ALARM_ACKNOWLEDGED,
    Kind.ALARM_CLEARED,
    Kind.ALARM_SHELVED,
    Kind.ALARM_UNSHELVED,
)
_RANKS: dict[str, int] = dict.fromkeys(_CHATTER, 0) | dict.fromkeys(_DETAIL, 1)
_TOP_RANK = 2
_entry_of = itemgetter(1)


def make_entry(
    time_us: int, kind: str, plant: str | None, clock: ClockState, fields: dict[str, Any]
) -> Entry:
    """Never raises over what a field holds: the order that it describes has to go on."""
    try:
        encoded = to_json(fields, default=str)
    except orjson.JSONEncodeError:
        encoded = to_json({str(name): _storable(value) for name, value in fields.items()})
    if plant is not None and not plant.isascii():
        plant = plant.encode(errors="replace").decode()
    error_ms = clock.error_ms
    if error_ms is not None and not math.isfinite(error_ms):
        error_ms = None
    return int(time_us), str(kind), plant, clock.source, error_ms, encoded.decode()


def _storable(value: Any) -> Any:
    try:
        return orjson.loads(to_json(value, default=str))
    except orjson.JSONEncodeError:
        return str(value).encode(errors="replace").decode()


class Batch(NamedTuple):
    entries: list[Entry]
    snapshot: bytes | None
    """The state after the last of the entries."""
    sign: bool
    ticket: int
    """Everything up to this ticket is settled once the batch is durable."""


class Backlog:
    """Filled by the event loop and emptied by the writer's thread. Tickets keep the order."""

    def __init__(self, stamp: dict[str, str] | None = None) -> None:
        self._stamp = stamp or {}
        self._lock = threading.Lock()
        self._ranks: list[deque[tuple[int, Entry]]] = [deque() for _ in range(_TOP_RANK + 1)]
        self._size = 0
        self._ticket = 0
        self._snapshot: tuple[int, bytes] | None = None
        self._sign = False
        self._gap: dict[str, int] | None = None

    def __len__(self) -> int:
        return self._size

    def add(self, entry: Entry) -> int:
        with self._lock:
            self._ticket += 1
            self._ranks[_RANKS.get(entry[1], _TOP_RANK)].append((self._ticket, entry))
            if self._size < CAPACITY:
                self._size += 1
            else:
                self._drop_one()
            return self._ticket

    def add_snapshot(self, state: bytes) -> None:
        """It replaces one that is still waiting."""
        with self._lock:
            self._snapshot = (self._ticket, state)

    def mark(self, sign: bool) -> int:
        """A ticket behind everything so far."""
        with self._lock:
            self._sign |= sign
            self._ticket += 1
            return self._ticket

    def take(self, clock: ClockState) -> Batch:
        with self._lock:
            entries = []
            if self._gap:
                gap = {**self._gap, **self._stamp}
                entries.append(make_entry(now_us(), Kind.JOURNAL_GAP, None, clock, gap))
                self._gap = None
            through, snapshot = self._snapshot or (self._ticket, None)
            if snapshot is None and self._size < LARGEST_BATCH:
                entries += map(_entry_of, sorted(chain(*self._ranks)))
                self._size = 0
                for queue in self._ranks:
                    queue.clear()
            while self._size:
                queue = min(filter(None, self._ranks), key=lambda queue: queue[0][0])
                if queue[0][0] > through:
                    break
                if len(entries) == LARGEST_BATCH:
                    return Batch(entries, None, False, queue[0][0] - 1)
                entries.append(queue.popleft()[1])
                self._size -= 1
            self._snapshot = None
            sign = self._sign and through == self._ticket
            self._sign &= not sign
            return Batch(entries, snapshot, sign, through)

    def _drop_one(self) -> None:
        _, (time_us, *_) = next(filter(None, self._ranks)).popleft()
        gap = self._gap = self._gap or {"lost": 0, "from_us": time_us, "to_us": time_us}
        gap["lost"] += 1
        gap["from_us"] = min(gap["from_us"], time_us)
        gap["to_us"] = max(gap["to_us"], time_us)
