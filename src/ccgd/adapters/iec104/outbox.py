"""One centre's points, and the changes that it has not yet acknowledged. No I/O."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from ccgd.adapters.iec104 import asdu
from ccgd.adapters.iec104.settings import Iec104Centre
from ccgd.adapters.iec104.timetag import write_tag
from ccgd.adapters.vocabulary import INVALID, OVERFLOW, PointKind, Reading

_NEVER_READ = Reading(0.0, INVALID, 0)
_OUTGOING = (PointKind.MEASUREMENT, PointKind.VALUE, PointKind.STATE)
_OBJECT_BYTES = {
    type_id: asdu.ADDRESS_BYTES + asdu.LAYOUTS[type_id].size
    for type_id in (asdu.M_SP_NA, asdu.M_ME_NC, asdu.M_SP_TB, asdu.M_ME_TF, asdu.M_EI_NA)
}
# An event is kept as its encoded object, whose length tells its type.
_EVENT_TYPES = {_OBJECT_BYTES[each]: each for each in (asdu.M_SP_TB, asdu.M_ME_TF, asdu.M_EI_NA)}
_INITIALISED = asdu.information_object(0, b"\0")


class _Flight(NamedTuple):
    """What one unacknowledged frame carries."""

    number: int
    events: list[bytes]
    latest: list[int]


class Outbox:
    """Events queue in order. Measurements only note that their latest value is owed.

    Whatever reads present values must be sent after the events, which may be older.
    """

    def __init__(
        self, settings: Iec104Centre, common_address: int, overflow: Callable[[bool], None]
    ) -> None:
        self.kinds: dict[int, PointKind] = {}
        self._zone = settings.time_zone
        self._always_tagged = settings.always_tagged
        self._capacity = settings.event_buffer
        self._common_address = common_address
        self._overflow = overflow
        self._overflowing = False
        self._readings: dict[int, Reading] = {}
        self._events = deque([_INITIALISED])
        self._owed: dict[int, None] = {}
        self._flights: deque[_Flight] = deque()

    def define(self, points: Mapping[int, PointKind]) -> None:
        self._readings = {
            address: self._readings[address] if self.kinds.get(address) is kind else _NEVER_READ
            for address, kind in sorted(points.items())
            if kind in _OUTGOING
        }
        self.kinds = dict(points)
        self._forget_undefined()

    def publish(self, address: int, reading: Reading, spontaneous: bool) -> bool:
        """Keep a reading. True if that made an event."""
        if address not in self._readings:
            return False
        self._readings[address] = reading
        if not spontaneous:
            return False
        if self.kinds[address] is PointKind.MEASUREMENT:
            self._owed[address] = None
            return False
        self._events.append(self._tagged(address))
        if len(self._events) > self._capacity:
            self._drop_oldest()
        return True

    def next_events(self, number: int) -> bytes | None:
        """The oldest unsent events, as the ASDU of frame `number`."""
        if not self._events:
            return None
        size = len(self._events[0])
        events = [self._events.popleft()]
        while self._events and len(self._events[0]) == size:
            if (len(events) + 1) * size > asdu.OBJECTS_BYTES:
                break
            events.append(self._events.popleft())
        self._flights.append(_Flight(number, events, []))
        cause = asdu.INITIALISED if events[0] is _INITIALISED else asdu.SPONTANEOUS
        return asdu.build(_EVENT_TYPES[size], cause, self._common_address, events)

    def next_latest(self, number: int) -> bytes | None:
        """The present values of the points owed longest, as the ASDU of frame `number`."""
        if not self._owed:
            return None
        state = self._is_state(next(iter(self._owed)))
        type_id = asdu.M_SP_TB if state else asdu.M_ME_TF
        oldest = islice(self._owed, asdu.OBJECTS_BYTES // _OBJECT_BYTES[type_id])
        addresses = [address for address in oldest if self._is_state(address) == state]
        for address in addresses:
            del self._owed[address]
        self._flights.append(_Flight(number, [], addresses))
        objects = [self._tagged(address) for address in addresses]
        return asdu.build(type_id, asdu.SPONTANEOUS, self._common_address, objects)

    def has_value(self, address: int) -> bool:
        return address in self._readings

    def report(self, cause: int, originator: int, only: int | None = None) -> Iterator[bytes]:
        """Every point, or one. Each ASDU is packed as it is asked for."""
        encode, types = self._untagged, (asdu.M_SP_NA, asdu.M_ME_NC)
        if self._always_tagged:
            encode, types = self._tagged, (asdu.M_SP_TB, asdu.M_ME_TF)
        for state, type_id in zip((True, False), types, strict=True):
            # `define` replaces the dictionary, so this walk survives a reload.
            objects = (
                encode(address)
                for address in (self._readings if only is None else [only])
                if address in self._readings and self._is_state(address) == state
            )
            while packed := list(islice(objects, asdu.OBJECTS_BYTES // _OBJECT_BYTES[type_id])):
                yield asdu.build(type_id, cause, self._common_address, packed, originator)

    def acknowledge(self, frames: int) -> None:
        """The centre has acknowledged this many frames of the connection that carries data."""
        while self._flights and self._flights[0].number < frames:
            self._flights.popleft()
        if not self._overflowing or self._events:
            return
        if not any(flight.events for flight in self._flights):
            self._overflowing = False
            self._overflow(False)

    def rewind(self) -> None:
        """Take back all that is unacknowledged, to send it again on the next connection."""
        if not self._flights:
            return
        while self._flights:
            flight = self._flights.pop()
            self._events.extendleft(reversed(flight.events))
            self._owed.update(dict.fromkeys(flight.latest))
        self._forget_undefined()

    def _drop_oldest(self) -> None:
        oldest = 1 if self._events[0] is _INITIALISED else 0
        # The centre loses the change, but still learns how the point ended.
        self._owed[_address(self._events[oldest])] = None
        del self._events[oldest]
        if not self._overflowing:
            self._overflowing = True
            self._overflow(True)

    def _forget_undefined(self) -> None:
        def known(address: int) -> bool:
            return self._readings.get(address, _NEVER_READ) is not _NEVER_READ

        self._owed = dict.fromkeys(filter(known, self._owed))
        self._events = deque(
            event for event in self._events if event is _INITIALISED or known(_address(event))
        )

    def _is_state(self, address: int) -> bool:
        return self.kinds[address] is PointKind.STATE

    def _untagged(self, address: int) -> bytes:
        value, quality = self._readings[address][:2]
        if self._is_state(address):
            element = bytes([quality & asdu.POINT_QUALITY | (value != 0)])
        elif abs(value) > asdu.FLOAT_MAX:
            limit = asdu.FLOAT_MAX if value > 0 else -asdu.FLOAT_MAX
            element = asdu.FLOAT.pack(limit, quality | OVERFLOW)
        else:
            element = asdu.FLOAT.pack(value, quality)
        return asdu.information_object(address, element)

    def _tagged(self, address: int) -> bytes:
        reading = self._readings[address]
        tag = write_tag(reading.time_us, self._zone, reading.time_invalid)
        return self._untagged(address) + tag


def _address(event: bytes) -> int:
    return int.from_bytes(event[: asdu.ADDRESS_BYTES], "little")
