"""Follows the centre's points on one line."""

import asyncio
import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import count

from ccgd.adapters.iccp import client, data, layouts, mms, objects
from ccgd.adapters.iccp.association import REST_S, Association
from ccgd.adapters.iccp.ber import Malformed
from ccgd.adapters.iccp.data import Failure, Value
from ccgd.adapters.iccp.feed import Feed, Values, is_same, is_set
from ccgd.adapters.iccp.layouts import Indication
from ccgd.adapters.iccp.mms import Name
from ccgd.adapters.iccp.objects import CHANGE, INTEGRITY, INTERVAL, Transfer
from ccgd.adapters.iccp.settings import LONGEST_NAME
from ccgd.adapters.vocabulary import UNUSABLE

POLL_S = 1
"""For a centre that will not report by exception."""
_SILENT_PERIODS = 1.5
_UNANSWERED_S = 0.75
"""A line that has left a read unanswered for this long no longer disputes another."""
_ABSENT = (Failure.NON_EXISTENT, Failure.UNDEFINED, Failure.ACCESS_DENIED)
_LISTED_OCTETS = 12 + 32
"""What a point takes in a listed report besides its name: the tags, and the longest layout."""


class Subscription:
    def __init__(self, link: Association, feed: Feed, edition: int, by_exception: bool) -> None:
        self.link = link
        self.subscribed: set[str] = set()
        self.polled: set[str] = set()
        """The centre has these, and refused to report them."""
        self.lacking: list[str] = []
        self.values: Values = {}
        self.resting: set[str] = set()
        """Those that this line shows as a valid 0, and has never shown as anything else."""
        self.disputed: set[str] = set()
        """Resting, while another line shows something else."""
        self.stale: set[str] = set()
        """Resting, since a line that showed something else was lost."""
        self.began_s = link.loop.time()
        self._ever_set: set[str] = set()
        self.is_complete = False
        """Every point of the table has been asked for at least once."""
        self._feed, self._edition, self._by_exception = feed, edition, by_exception
        self._to_read: set[str] = set()
        self._overtaken: set[str] = set()
        """Changed by a report since the latest read left, whose answer may therefore be older."""
        self._data_sets: dict[Name, list[Name]] = {}
        self._extend_s = -math.inf
        self._reported_s = self._asked_s = math.inf
        self._wake = asyncio.Event()
        taken = {line.number for line in feed.lines}
        self.number: int = next(number for number in count(1) if number not in taken)
        feed.lines.append(self)

    async def run(self) -> None:
        """Until cancelled."""
        loop, poll_s = self.link.loop, 0.0
        while True:
            self._wake.clear()
            await self._read_wanted()
            if loop.time() >= self._extend_s:
                self._extend_s = loop.time() + self.link.settings.integrity_s
                await self._extend()
                self.is_complete = True
            polled = self.polled.union(self.disputed, self.subscribed if self.unreported else ())
            if polled and loop.time() >= poll_s:
                poll_s = loop.time() + POLL_S
                self.read_soon(polled)
            with suppress(TimeoutError):
                async with asyncio.timeout_at(min(self._extend_s, poll_s if polled else math.inf)):
                    await self._wake.wait()

    @property
    def unreported(self) -> int:
        """How many subscribed points are polled too, as even integrity reports have ceased."""
        silence_s = self.link.loop.time() - self._reported_s
        return len(self.subscribed) * (silence_s > _SILENT_PERIODS * self.link.settings.integrity_s)

    @property
    def is_answering(self) -> bool:
        return self.link.loop.time() - self._asked_s < _UNANSWERED_S

    def dispute(self, names: list[str]) -> None:
        if names:
            self.disputed.update(names)
            self._wake.set()

    def read_soon(self, names: Iterable[str]) -> None:
        self._to_read.update(names)
        if self._to_read:
            self._wake.set()

    def refresh(self) -> None:
        self._extend_s = -math.inf
        self._to_read |= self.subscribed
        self.disputed.intersection_update(self._feed.table.orders)
        self._wake.set()

    def take(self, report: mms.Report) -> None:
        """It is known by its data set or its variables, since it may not name its transfer set."""
        if isinstance(report.subject, Name):
            if (names := self._data_sets.get(report.subject)) is None:
                return
        else:
            names = [variable.name for variable in report.subject]
        self._reported_s = self.link.loop.time()
        values, changes = data.decode_all(report.values), Values()
        if len(values) != len(names):
            raise Malformed
        for (domain, name), value in zip(names, values, strict=True):
            if domain != self._feed.domain or (seen := self._indication(name, value)) is None:
                continue
            if is_same(self.values.get(name), seen):
                continue
            if name in changes:  # All changes are reported, and each counts.
                self._feed.reported(self, changes, self.link.arrived)
                changes = {}
            self._note(name, seen)
            changes[name] = seen
            self._overtaken.add(name)
        self._feed.reported(self, changes, self.link.arrived)

    async def _extend(self) -> None:
        """Subscribe to whatever the centre has, and is not yet reporting."""
        wanted = [name for name in self._feed.table.orders if name not in self.subscribed]
        present: list[str] = []
        for names in self._batches(wanted):
            present += await self._read(names)
            await self._read_wanted()
        self.polled = set(present)
        self.lacking = [name for name in wanted if name not in self.polled]
        for names in self._batches(present):
            if not await self._subscribe(names):
                break
            self._reported_s = min(self._reported_s, self.link.loop.time())
            self.subscribed.update(names)
            self.polled.difference_update(names)
            self.read_soon(names)  # Most servers report nothing until a whole period has passed.
            await self._read_wanted()

    async def _subscribe(self, items: list[str]) -> bool:
        link, domain = self.link, self._feed.domain
        suffix = f"_{self.number}_{len(self._data_sets) + 1}"
        data_set = Name(domain, link.settings.domain[: LONGEST_NAME - len(suffix)] + suffix)
        names = [Name(domain, item) for item in items]
        if not await client.define(link, data_set, names):
            return False
        match await client.read(link, [Name(domain, objects.NEXT_TRANSFER_SET)]):
            case [[int() as scope, str() as its_domain, str() as item]], _:
                transfer_set = Name(its_domain if scope else mms.VCC, item)
            case _:
                return False
        transfer = Transfer(data_set, interval=POLL_S, conditions=INTERVAL, enabled=True)
        if self._by_exception:
            transfer = transfer._replace(
                interval=0,
                integrity_check=link.settings.integrity_s,
                conditions=CHANGE | INTEGRITY,
                by_exception=True,
                all_changes=True,
            )
        if self._edition < objects.EDITION[0]:
            transfer = transfer._replace(all_changes=None)
        self._data_sets[data_set] = names
        if not (is_running := await client.write(link, transfer_set, transfer.to_value())):
            del self._data_sets[data_set]
        return is_running

    async def _read_wanted(self) -> None:
        if self._to_read:
            wanted, self._to_read, orders = self._to_read, set(), self._feed.table.orders
            known = sorted((name for name in wanted if name in orders), key=orders.__getitem__)
            for names in self._batches(known):
                await self._read(names)

    async def _read(self, names: list[str]) -> list[str]:
        """Returns those that the centre has."""
        feed = self._feed
        news, self._overtaken = feed.news, set()
        self._asked_s = self.link.loop.time()
        values, arrived = await client.read(self.link, [Name(feed.domain, name) for name in names])
        self._asked_s = math.inf
        if values is None and len(names) > 1:  # Some servers refuse it all for one unknown name.
            half = len(names) // 2
            return await self._read(names[:half]) + await self._read(names[half:])
        present, fresh = [], Values()
        for name, value in zip(names, values or [Failure.NON_EXISTENT], strict=True):
            is_present = not (isinstance(value, Failure) and value in _ABSENT)
            present += [name] if is_present else []
            is_news = (is_present or name in self.values) and name not in self._overtaken
            if is_news and (seen := self._indication(name, value)):
                self._note(name, seen)
                fresh[name] = seen
        feed.was_read(self, fresh, arrived, news)
        if len(names) == self._batch_size():
            await asyncio.sleep(REST_S)
        return present

    def _note(self, name: str, seen: Indication) -> None:
        self.values[name] = seen
        if is_set(seen):
            self._ever_set.add(name)
        if name in self._ever_set or seen.quality & UNUSABLE:
            self.resting.discard(name)
            self.stale.discard(name)
        else:
            self.resting.add(name)

    def _indication(self, name: str, value: Value) -> Indication | None:
        entry = self._feed.table.orders.get(name)
        return layouts.from_value(entry.layout, value) if entry else None

    def _batch_size(self) -> int:
        each = len(self._feed.domain) + LONGEST_NAME + _LISTED_OCTETS
        room = self.link.agreed.pdu_size - mms.OVERHEAD - each
        return min(self.link.settings.data_set_size, room // each)

    def _batches(self, names: list[str]) -> Iterator[list[str]]:
        size = self._batch_size()
        return (names[at : at + size] for at in range(0, len(names), size))
