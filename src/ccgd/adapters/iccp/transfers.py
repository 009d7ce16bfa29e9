"""An association's transfer sets: when each reports, and what (blocks 1 and 2)."""

import asyncio
import time
from collections import deque
from collections.abc import Callable

from ccgd.adapters.iccp import data, mms, objects, reasons
from ccgd.adapters.iccp.association import REST_S, Association
from ccgd.adapters.iccp.data import Failure, Value
from ccgd.adapters.iccp.listing import Listing
from ccgd.adapters.iccp.mms import Name
from ccgd.adapters.iccp.objects import CHANGE, INTEGRITY, INTERVAL, Transfer
from ccgd.adapters.iccp.table import Member, Point, Table
from ccgd.adapters.vocabulary import PointKind

MAX_TRANSFER_SETS = 1000
MAX_QUEUED_CHANGES = 10_000
"""Of one transfer set. Past that, a full report takes their place."""
UNACKNOWLEDGED_REPORTS = 3
_GATHER_S = 0.05
"""How long a measurement waits for others to share its report."""
_LONGEST_S = 2**31 - 1
_ENCODED_A_TURN = 250
"""Of a full report's members. A time-tagged one takes some 7 µs."""


class Transfers:
    """Sends one transfer set's report at each turn of the loop, so that orders pass between."""

    def __init__(self, link: Association, table: Table, overflow: Callable[[bool], None]) -> None:
        self.link, self.overflow = link, overflow
        self.settings: dict[str, Transfer] = {}
        """Of each that has been handed out."""
        self.running: dict[str, _Running] = {}
        self._table = table
        self._stopped: dict[str, None] = {}
        self._ready: dict[_Running, None] = {}
        self._pump_due = False

    @property
    def is_idle(self) -> bool:
        return not self._ready

    def hand_out(self) -> Value:
        """One that was stopped is used again only when all have been handed out."""
        if len(self.settings) < MAX_TRANSFER_SETS:
            item = f"{objects.TRANSFER_SET_PREFIX}{len(self.settings) + 1}"
        elif self._stopped:
            del self._stopped[item := next(iter(self._stopped))]
        else:
            return Failure.TEMPORARILY_UNAVAILABLE
        self.settings[item] = Transfer()
        return objects.name_value(Name(self._table.domain, item))

    def write(self, item: str, part: str | int | None, value: Value) -> Failure | None:
        """Of the whole structure, or of its Status alone."""
        former = self.settings[item]
        if part not in (None, "Status", 10 if former.all_changes is None else 11):
            return Failure.ACCESS_UNSUPPORTED
        if isinstance(value, bool):
            settings: Transfer | None = former._replace(enabled=value)
        else:
            settings = Transfer.from_value(value) if part is None else None
        if settings is None:
            return Failure.TYPE_INCONSISTENT
        data_set = self._table.data_sets.get(settings.data_set)
        times_s = (settings.interval, settings.buffer_time, settings.integrity_check)
        if settings.enabled and not (data_set and all(0 <= s <= _LONGEST_S for s in times_s)):
            return Failure.VALUE_INVALID
        self._stop(item)
        self.settings[item] = settings
        if settings.enabled and data_set:
            self._stopped.pop(item, None)
            name = Name(self._table.domain, item)
            self.running[item] = _Running(self, name, settings, data_set.members)
        return None

    def data_sets_in_use(self) -> set[Name]:
        return {each.settings.data_set for each in self.running.values()}

    def acknowledge(self, values: list[Value]) -> None:
        """Clients differ in how they name the transfer set. One that names none means them all."""
        named = [self.running[word] for word in _words(values) if word in self.running]
        for each in named or self.running.values():
            each.acknowledge()

    def close(self) -> None:
        for item in list(self.running):
            self._stop(item)

    def wake(self, ready: "_Running | None" = None) -> None:
        if ready:
            self._ready[ready] = None
        self._pump_in(0)

    def _stop(self, item: str) -> None:
        self._stopped[item] = None
        if running := self.running.pop(item, None):
            running.stop()
            self._ready.pop(running, None)

    def _pump_in(self, delay_s: float) -> None:
        if self._ready and not self._pump_due:
            self._pump_due = True
            self.link.loop.call_later(delay_s, self._pump)

    def _pump(self) -> None:
        self._pump_due = False
        if self._ready and not self.link.congested:
            del self._ready[running := next(iter(self._ready))]
            if running.report() and not self.link.ended.done():
                self._ready[running] = None
            self._pump_in(REST_S)


class _Running:
    def __init__(
        self, transfers: Transfers, name: Name, settings: Transfer, members: list[Member]
    ) -> None:
        self.settings = settings
        self._transfers, self._link, self._name, self._members = (
            transfers,
            transfers.link,
            name,
            members,
        )
        self._special = {n: m for n, m in enumerate(members) if _is_special(m)}
        self._watched: list[Point] = []
        self._timers: dict[str, asyncio.TimerHandle] = {}
        self._changes: deque[tuple[Point, bytes | None]] = deque()
        """Each with its value then, or None to send its latest."""
        self._collapsed: set[Point] = set()
        self._changes_due = self._full_due = 0
        """The conditions that call for each kind of report."""
        self._unlisted: deque[Member] = deque()
        """What is left of a full report that is too long for one PDU."""
        self._unlisted_for = 0
        self._encoded = 0
        """How many members are ready for the full report that is due."""
        self._overflowed = False
        self._unacknowledged = 0
        wait_s = min(settings.start_time, _LONGEST_S) - time.time()
        if wait_s > 0:
            self._after("start", wait_s, self._start)
        else:
            self._start()

    def stop(self) -> None:
        for timer in self._timers.values():
            timer.cancel()
        ours = (self._changed,)
        for point in self._watched:
            watchers = point.watchers
            point.watchers = () if watchers == ours else tuple(w for w in watchers if w != ours[0])
        self._note_overflow(False)

    def acknowledge(self) -> None:
        self._unacknowledged = 0
        if timer := self._timers.pop("acknowledgement", None):
            timer.cancel()

    def report(self) -> bool:
        """Send what is due, changes first. Returns whether more is."""
        if self._changes and (self._changes_due or self._full_due or self._unlisted):
            self._send_changes()
            if self._changes:
                return True
        self._changes_due = 0
        if self._full_due and not self._unlisted and self._encode_more():
            self._send_all()
        if self._unlisted:
            self._send_more()
        return bool(self._unlisted or self._full_due)

    # When

    def _start(self) -> None:
        settings, conditions = self.settings, self.settings.conditions
        if conditions & CHANGE or (settings.by_exception and conditions & INTERVAL):
            self._watched = [m for m in dict.fromkeys(self._members) if isinstance(m, Point)]
            for point in self._watched:
                point.watchers += (self._changed,)
        if conditions & INTERVAL and settings.interval:
            self._repeat(INTERVAL, settings.interval, self._first_due_s(settings.interval))
        # Real clients leave this condition's bit clear, and get the reports all the same.
        if period_s := settings.integrity_check:
            self._repeat(INTEGRITY, period_s, self._first_due_s(period_s))
        if first := next((bit for bit in (INTEGRITY, INTERVAL, CHANGE) if conditions & bit), 0):
            self._call_for_all(first)

    def _first_due_s(self, period_s: int) -> float:
        """A start time in the past sets the phase."""
        start = self.settings.start_time
        past_s = (time.time() - start) % period_s if start > 0 else 0
        return self._link.loop.time() + period_s - past_s

    def _repeat(self, condition: int, period_s: int, due_s: float) -> None:
        def ring() -> None:
            missed = max(0, (self._link.loop.time() - due_s) // period_s)
            self._repeat(condition, period_s, due_s + (missed + 1) * period_s)
            settings = self.settings
            if condition == INTERVAL and settings.by_exception and not settings.conditions & CHANGE:
                self._call_for_changes(INTERVAL)
            else:
                self._call_for_all(condition)

        self._after(f"period {condition}", due_s - self._link.loop.time(), ring)

    def _changed(self, point: Point) -> None:
        settings, is_event = self.settings, point.entry.kind is not PointKind.MEASUREMENT
        at_once = bool(settings.conditions & CHANGE) and is_event and not settings.buffer_time
        if len(self._changes) >= MAX_QUEUED_CHANGES:
            self._changes.clear()
            self._collapsed.clear()
            self._note_overflow(True)
            self._call_for_all(INTEGRITY)
        elif settings.by_exception and (settings.all_changes or at_once):
            self._changes.append((point, point.packed()))
        elif settings.by_exception and point not in self._collapsed:
            self._collapsed.add(point)
            self._changes.append((point, None))
        if at_once:
            self._buffered()
        elif settings.conditions & CHANGE and "buffer" not in self._timers:
            self._after("buffer", settings.buffer_time or _GATHER_S, self._buffered)

    def _buffered(self) -> None:
        (self._call_for_changes if self.settings.by_exception else self._call_for_all)(CHANGE)

    def _call_for_changes(self, condition: int) -> None:
        self._changes_due |= condition
        self._transfers.wake(self)

    def _call_for_all(self, condition: int) -> None:
        self._full_due |= condition
        self._transfers.wake(self)

    def _not_acknowledged(self) -> None:
        """What it said may be old by now, so a full report takes its place."""
        self._unacknowledged += 1
        if self._unacknowledged < UNACKNOWLEDGED_REPORTS:
            self._call_for_all(INTEGRITY)
        else:
            self._link.abort(reasons.ReportUnacknowledged(self._name.item))

    def _after(self, purpose: str, delay_s: float, action: Callable[[], None]) -> None:
        def ring() -> None:
            del self._timers[purpose]
            action()

        self._timers[purpose] = self._link.loop.call_later(delay_s, ring)

    def _note_overflow(self, standing: bool) -> None:
        if standing != self._overflowed:
            self._overflowed = standing
            self._transfers.overflow(standing)

    # What

    def _encode_more(self) -> bool:
        """Returns whether few enough are left for the report itself to encode."""
        first, self._encoded = self._encoded, self._encoded + _ENCODED_A_TURN
        if self._encoded >= len(self._members):
            self._encoded = 0
            return True
        for member in self._members[first : self._encoded]:
            member.packed()
        return False

    def _send_all(self) -> None:
        conditions, self._full_due = self._full_due, 0
        self._note_overflow(False)
        values = [member.packed() for member in self._members]
        for place, member in self._special.items():
            values[place] = self._filled(member, conditions)
        pdu = mms.report(mms.data_set(self.settings.data_set), values)
        if len(pdu) <= self._link.agreed.pdu_size:
            self._send(pdu)
        else:
            self._unlisted.extend(member for member in self._members if not _is_special(member))
            self._unlisted_for = conditions

    def _send_more(self) -> None:
        listing = self._listing(self._unlisted_for)
        while self._unlisted:
            member = self._unlisted[0]
            if not listing.add(member, member.packed()):
                break
            self._unlisted.popleft()
        self._send(listing.pdu())

    def _send_changes(self) -> None:
        listing = self._listing(self._changes_due or CHANGE)
        while self._changes:
            point, value = self._changes[0]
            if not listing.add(point, value or point.packed()):
                break
            self._changes.popleft()
            self._collapsed.discard(point)
        self._send(listing.pdu())

    def _listing(self, conditions: int) -> Listing:
        special = {member: self._filled(member, conditions) for member in self._special.values()}
        return Listing(self._link.agreed.pdu_size, special)

    def _filled(self, member: Member, conditions: int) -> bytes:
        values: dict[str, Value] = {
            objects.SET_NAME: objects.name_value(self._name),
            objects.CONDITIONS: objects.conditions_value(conditions),
            objects.TIME_STAMP: int(time.time()),
        }
        return data.encode(values.get(member.name.item, 0))

    def _send(self, pdu: bytes) -> None:
        if self.settings.critical and "acknowledgement" not in self._timers:
            self._after("acknowledgement", self._link.settings.timeout_s, self._not_acknowledged)
        self._link.send(pdu)


def _is_special(member: Member) -> bool:
    return member.name.item in objects.IN_REPORTS


def _words(values: list[Value]) -> list[str]:
    nested = [word for each in values if isinstance(each, list) for word in _words(each)]
    return [*nested, *(each for each in values if isinstance(each, str))]
