"""One centre's points, and the changes that it has not yet acknowledged. No I/O."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from ccgd.adapters.iec104 import asdu, elements
from ccgd.adapters.iec104.settings import Iec104Centre
from ccgd.adapters.iec104.timetag import write_tag
from ccgd.adapters.vocabulary import (
    COMMAND_KINDS,
    INVALID,
    NO_FORMS,
    USUAL_FORM,
    Form,
    PointKind,
    Reading,
)

_NEVER_READ = Reading(0.0, INVALID, 0)
_COLLAPSING = (PointKind.MEASUREMENT, PointKind.COUNTER)
_OBJECTS_A_FRAME = {
    type_id: asdu.OBJECTS_BYTES // (asdu.ADDRESS_BYTES + layout.size)
    for type_id, layout in asdu.LAYOUTS.items()
}
# An event is kept as its type, and then its encoded object.
_INITIALISED = bytes([asdu.M_EI_NA]) + asdu.information_object(0, b"\0")
_SEQUENCES = 32
_COUNTER_TYPES = elements.TYPE_IDS["counter"]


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
        self.kinds: Mapping[int, PointKind] = {}
        self.forms = NO_FORMS
        self.measurements: list[int] = []
        self._zone = settings.time_zone
        self._always_tagged = settings.always_tagged
        self._capacity = settings.event_buffer
        self._common_address = common_address
        self._overflow = overflow
        self._overflowing = False
        self._readings: dict[int, Reading] = {}
        self._types: dict[int, tuple[int, int]] = {}
        self._types_in_use: list[tuple[int, int]] = []
        self._interrogated: dict[tuple[int, bool], list[int]] = {}
        self._frozen: dict[int, Reading] = {}
        self._sequence = 0
        self._events = deque([_INITIALISED])
        self._owed: dict[int, None] = {}
        self._flights: deque[_Flight] = deque()

    def define(self, points: Mapping[int, PointKind], forms: Mapping[int, Form] = NO_FORMS) -> None:
        self._readings = {
            address: self._readings[address] if self.kinds.get(address) is kind else _NEVER_READ
            for address, kind in sorted(points.items())
            if kind not in COMMAND_KINDS
        }
        self.kinds, self.forms, self._frozen = points, forms, {}
        usual = {kind: elements.TYPE_IDS[name] for kind, name in elements.USUAL_TYPES.items()}
        self._types = {address: usual[points[address]] for address in self._readings}
        self._interrogated = defaultdict(list)
        for address in sorted(forms.keys() & self._readings.keys()):
            form = forms[address]
            types = self._types[address] = elements.TYPE_IDS[
                elements.type_of(points[address], form)
            ]
            for group in form.groups:
                self._interrogated[group, types is _COUNTER_TYPES].append(address)
        for counters in (False, True):
            self._interrogated[0, counters] = [
                at for at, types in self._types.items() if (types is _COUNTER_TYPES) is counters
            ]
        measurement = PointKind.MEASUREMENT
        self.measurements = [at for at in self._readings if points[at] is measurement]
        self._types_in_use = sorted(set(self._types.values()))
        self._forget_undefined()

    def publish(self, address: int, reading: Reading, spontaneous: bool) -> bool:
        """Keep a reading. True if that made an event."""
        if address not in self._readings:
            return False
        self._readings[address] = reading
        if not spontaneous:
            return False
        if self.kinds[address] in _COLLAPSING:
            self._owed[address] = None
            return False
        self._events.append(bytes([self._types[address][True]]) + self._object(address, True))
        if len(self._events) > self._capacity:
            self._drop_oldest()
        return True

    def next_events(self, number: int) -> bytes | None:
        """The oldest unsent events, as the ASDU of frame `number`."""
        if not self._events:
            return None
        type_id = self._events[0][0]
        events = [self._events.popleft()]
        while self._events and self._events[0][0] == type_id:
            if len(events) == _OBJECTS_A_FRAME[type_id]:
                break
            events.append(self._events.popleft())
        self._flights.append(_Flight(number, events, []))
        cause = asdu.INITIALISED if events[0] is _INITIALISED else asdu.SPONTANEOUS
        return asdu.build(type_id, cause, self._common_address, [event[1:] for event in events])

    def next_latest(self, number: int) -> bytes | None:
        """The present values of the points owed longest, as the ASDU of frame `number`."""
        if not self._owed:
            return None
        types = self._types[next(iter(self._owed))]
        type_id = types[True]
        oldest = islice(self._owed, _OBJECTS_A_FRAME[type_id] * len(self._types_in_use))
        alike = (address for address in oldest if self._types[address] is types)
        addresses = list(islice(alike, _OBJECTS_A_FRAME[type_id]))
        for address in addresses:
            del self._owed[address]
        self._flights.append(_Flight(number, [], addresses))
        objects = [self._object(address, True) for address in addresses]
        return asdu.build(type_id, asdu.SPONTANEOUS, self._common_address, objects)

    def has_value(self, address: int) -> bool:
        return address in self._readings

    def interrogated(self, group: int = 0, counters: bool = False) -> list[int]:
        """The addresses of a group, or of all; either the counters or the rest."""
        return self._interrogated.get((group, counters), [])

    def freeze(self, addresses: list[int]) -> None:
        """The next reading of each of these counters gives what it holds now."""
        self._sequence = (self._sequence + 1) % _SEQUENCES
        self._frozen.update({address: self._readings[address] for address in addresses})

    def report(self, cause: int, originator: int, addresses: list[int]) -> Iterator[bytes]:
        """Each ASDU is packed as it is asked for, of the points that a reload has left."""
        tagged, takes_frozen = self._always_tagged, cause >= asdu.COUNTED
        for types in self._types_in_use:
            objects = (
                self._object(at, tagged, self._frozen.pop(at, None) if takes_frozen else None)
                for at in addresses
                if self._types.get(at) is types
            )
            while packed := list(islice(objects, _OBJECTS_A_FRAME[types[tagged]])):
                yield asdu.build(types[tagged], cause, self._common_address, packed, originator)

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

    def _object(self, address: int, tagged: bool, reading: Reading | None = None) -> bytes:
        reading = reading or self._readings[address]
        kind, form = self.kinds[address], self.forms.get(address, USUAL_FORM)
        element = elements.element(kind, form, reading.value, reading.quality, self._sequence)
        if tagged:
            element += write_tag(reading.time_us, self._zone, reading.time_invalid)
        return asdu.information_object(address, element)


def _address(event: bytes) -> int:
    return int.from_bytes(event[1 : 1 + asdu.ADDRESS_BYTES], "little")
