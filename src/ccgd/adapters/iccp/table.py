"""One end's side of a bilateral table: its variables with their values, and the data sets."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from ccgd.adapters.iccp import data, layouts, mms, objects
from ccgd.adapters.iccp.data import Bits, Failure, Value
from ccgd.adapters.iccp.layouts import Layout
from ccgd.adapters.iccp.mms import VCC, Name, Problem, ServiceError
from ccgd.adapters.iccp.settings import IccpCentre
from ccgd.adapters.vocabulary import COMMAND_KINDS, INVALID, PointKind, Reading

MAX_DATA_SETS = 2000
MAX_MEMBERS = 500_000
"""Of all the data sets together."""
_UNREAD = Reading(0.0, INVALID, 0)


class Entry(NamedTuple):
    address: int
    name: str
    layout: Layout
    kind: PointKind


class Member:
    """A variable that a data set may hold. By itself it is a constant."""

    def __init__(self, name: Name, value: Value) -> None:
        self.name, self.example = name, value
        self._packed = data.encode(value)

    @cached_property
    def listed(self) -> bytes:
        return mms.listed(self.name)

    def packed(self) -> bytes:
        return self._packed

    def described(self) -> bytes:
        return data.describe(self.example)


class OfReport(Member):
    """It has a value only in a report."""

    def packed(self) -> bytes:
        return data.encode(Failure.ACCESS_DENIED)


class Point(Member):
    """Encoded when first asked for, and then only after a change."""

    def __init__(self, name: Name, entry: Entry, reading: Reading) -> None:
        self.name, self.entry, self.reading = name, entry, reading
        self.watchers: tuple[Callable[[Point], None], ...] = ()
        self._changes, self._packed = 0, b""

    def set(self, reading: Reading, spontaneous: bool) -> None:
        self._changes += reading[:2] != self.reading[:2]
        self.reading, self._packed = reading, b""
        for watcher in self.watchers if spontaneous else ():
            watcher(self)

    def packed(self) -> bytes:
        if not self._packed:
            is_double = self.entry.kind is PointKind.DOUBLE_STATE
            self._packed = layouts.pack(self.entry.layout, self.reading, self._changes, is_double)
        return self._packed

    def described(self) -> bytes:
        return data.describe(layouts.to_value(self.entry.layout, Reading(0.0, 0, 0)))


class DataSet(NamedTuple):
    members: list[Member]
    author: object


class Table:
    """It outlasts the associations, and so do its data sets, as at real servers."""

    def __init__(self, settings: IccpCentre) -> None:
        self.domain = domain = settings.domain
        self.orders: dict[str, Entry] = {}
        """The points or devices that carry the other end's orders."""
        self.data_sets: dict[Name, DataSet] = {}
        self._has_devices = settings.orders == "devices"
        self._entries: Sequence[Entry] = ()
        self._readings: dict[int, Reading] = {}
        self._points: dict[str, Point] = {}
        self._by_address: dict[int, Point] = {}
        self._names: list[str] | None = None
        blocks = objects.BLOCK_1 | objects.BLOCK_2 | objects.BLOCK_5 * self._has_devices
        standard = (
            Member(Name(VCC, objects.VERSION), list(objects.EDITION)),
            Member(Name(VCC, objects.PRINTED_VERSION), list(objects.EDITION)),
            Member(Name(VCC, objects.FEATURES), Bits(12, bytes((blocks, 0)))),
            Member(Name(domain, objects.TABLE), settings.table),
            OfReport(Name(domain, objects.SET_NAME), objects.name_value(Name(domain, ""))),
            OfReport(Name(domain, objects.CONDITIONS), objects.conditions_value(0)),
            Member(Name(domain, objects.TIME_STAMP), 0),
            Member(Name(domain, objects.EVENT_CODE), 0),
        )
        self._standard = {member.name: member for member in standard}

    def define(self, entries: Sequence[Entry]) -> None:
        """A name that is given up stays in data sets, as not valid."""
        if entries == self._entries:
            return
        self._entries, self._names = entries, None
        self.orders = {each.name: each for each in entries if each.kind in COMMAND_KINDS}
        former, self._by_address = self._by_address, {}
        for entry in entries:
            if entry.kind in COMMAND_KINDS:
                continue
            reading, point = (
                self._readings.get(entry.address, _UNREAD),
                self._points.get(entry.name),
            )
            if point is None:
                point = self._points[entry.name] = Point(
                    Name(self.domain, entry.name), entry, reading
                )
            elif point.entry != entry or former.get(entry.address) is not point:
                point.entry = entry
                point.set(reading, spontaneous=True)
            self._by_address[entry.address] = point
        for point in former.values():
            if not self._is_offered(point):
                point.set(_UNREAD, spontaneous=True)

    def publish(self, address: int, reading: Reading, spontaneous: bool) -> None:
        self._readings[address] = reading
        if point := self._by_address.get(address):
            point.set(reading, spontaneous)

    def member(self, name: Name) -> Member | None:
        if name.domain == self.domain and (point := self._points.get(name.item)):
            return point if self._is_offered(point) else None
        return self._standard.get(name)

    def device(self, name: Name) -> Entry | None:
        """In VCC scope too, where some clients look for all devices."""
        is_ours = self._has_devices and name.domain in (self.domain, VCC)
        return self.orders.get(name.item) if is_ours else None

    def names(self, domain: str) -> list[str]:
        """Of the variables, in order."""
        if domain == VCC:
            return [objects.FEATURES, objects.VERSION]
        if self._names is None:
            devices = self.orders if self._has_devices else {}
            selects = (name + objects.SELECT_SUFFIX for name in devices)
            points = (point.name.item for point in self._by_address.values())
            self._names = sorted((*objects.RESERVED, *points, *devices, *selects))
        return self._names

    def define_data_set(self, name: Name, variables: list[mms.Variable], author: object) -> None:
        """Another association's is replaced: its client has reconnected, or has two lines."""
        if name.domain not in (self.domain, VCC):
            raise ServiceError(Problem.OBJECT_UNDEFINED)
        if name in self.data_sets and self.data_sets[name].author is author:
            raise ServiceError(Problem.OBJECT_EXISTS)
        members = [m for each in variables if each.part is None and (m := self.member(each.name))]
        if not members or len(members) < len(variables):
            raise ServiceError(Problem.OBJECT_UNDEFINED)
        others = [len(each.members) for key, each in self.data_sets.items() if key != name]
        if len(others) >= MAX_DATA_SETS or sum(others) + len(members) > MAX_MEMBERS:
            raise ServiceError(Problem.MEMORY_UNAVAILABLE)
        self.data_sets[name] = DataSet(members, author)

    def members_of(self, name: Name) -> list[Member]:
        if name not in self.data_sets:
            raise ServiceError(Problem.OBJECT_UNDEFINED)
        return self.data_sets[name].members

    def _is_offered(self, point: Point) -> bool:
        return self._by_address.get(point.entry.address) is point
