"""Follows the gateway's alarms.

Those in view come through the control socket, so a journal that cannot be written hides none.
The journal adds those that came and went between two looks, and the last of a run.
"""

import asyncio
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.core.alarm_list import occurrence
from ccgd.gateway.core.codes import priority_of
from ccgd.gateway.events import AlarmRaised, Kind
from ccgd.gateway.journal.events import only
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.notifier.directory import Directory
from ccgd.gateway.notifier.outbox import Entry

_GATEWAY_SILENCE_S = 5.0


class Watch:
    def __init__(self, data: Path) -> None:
        self.in_view: dict[str, Entry] = {}
        """By occurrence."""
        self.directory = Directory({"name": ""})
        self._data = data
        self._revision: int | None = None
        self._site_sha256: str | None = None
        self._shelved: set[str] = set()
        self._listed: set[str] = set()
        """Occurrences that were seen in view, and whose events have yet to be read."""
        self._read_seq: int | None = None
        self._looked_seq = 0

    async def look(self) -> None:
        """Raises InputError if the gateway does not answer."""
        seen = await control.ask(self._data, "alarms", _GATEWAY_SILENCE_S, known=self._revision)
        if seen["site_sha256"] != self._site_sha256:
            self.directory = Directory(await control.ask(self._data, "site"))
            self._site_sha256 = seen["site_sha256"]
        if seen["revision"] != self._revision:
            entries = map(Entry.model_validate, (*seen["alarms"], *seen["returned_alarms"]))
            before, self.in_view = self.in_view, {entry.occurrence: entry for entry in entries}
            self._listed |= self.in_view.keys() - before.keys()
            self._shelved = {shelf["alarm"] for shelf in seen["shelves"]}
        self._revision, self._looked_seq = seen["revision"], seen["journal_seq"]
        if self._read_seq is None:
            self._read_seq = self._looked_seq

    async def unlisted(self, to_the_end: bool = False) -> list[Entry]:
        """The alarms raised before the last look that no look saw; or, `to_the_end`, also since."""
        after_seq, last_seq = self._read_seq, self._looked_seq
        if after_seq is None or (after_seq >= last_seq and not to_the_end):
            return []
        raised: list[Entry] = []
        with suppress(InputError):
            events = self._raised(after_seq, last_seq, None if to_the_end else last_seq + 1)
            raised = await asyncio.to_thread(list, events)
            self._read_seq = last_seq
        unseen = [e for e in raised if e.occurrence not in self._listed]
        self._listed -= {entry.occurrence for entry in raised}
        return [entry for entry in unseen if entry.alarm not in self._shelved]

    def _raised(self, after_seq: int, looked_seq: int, before_seq: int | None) -> Iterator[Entry]:
        kinds = [Kind.ALARM_RAISED]
        events = read_events(self._data, kinds=kinds, after_seq=after_seq, before_seq=before_seq)
        for event in only(events, AlarmRaised):
            body = event.body
            yield Entry(
                alarm=body.alarm,
                occurrence=occurrence(body.alarm, event.time_us),
                code=body.code,
                subject=event.plant,
                priority=priority_of(body.code),
                message=str(body.message),
                cause=body.message.coded(),
                raised_us=event.time_us,
                is_over=event.seq <= looked_seq,
            )
