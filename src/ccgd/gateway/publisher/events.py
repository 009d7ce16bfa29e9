"""Sends the journal's events from a stored position."""

import time
from pathlib import Path

import structlog

from ccgd.adapters.mqtt import BATCH, Connection
from ccgd.gateway import control
from ccgd.gateway.events import Body
from ccgd.gateway.events.pair import SPLIT
from ccgd.gateway.journal.archives import Absent
from ccgd.gateway.journal.events import Event
from ccgd.gateway.journal.layout import MQTT_POSITION
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.journal.saved import Saved
from ccgd.gateway.publisher.stored import Position
from ccgd.gateway.publisher.topics import Topics
from ccgd.words import phrase_of

_SAVE_EVERY_S = 1.0
"""Each save is a sync on the journal's disk. A kill repeats the events since the last one."""

_log = structlog.get_logger()


class EventFeed:
    def __init__(self, data: Path, topics: Topics, in_pair: bool = False) -> None:
        self._data, self._topics = data, topics
        self._save_every_s = 0 if in_pair else _SAVE_EVERY_S
        self._position = Saved(data / MQTT_POSITION, Position)
        self._saved_s = time.monotonic()

    async def send(self, connection: Connection) -> bool:
        """Send the next batch. True if more may wait. Raises InputError on a bad journal."""
        try:
            events = self._unsent()
        except Absent as error:
            # Waiting for a file that was taken away would hold back every later event too.
            _log.warning("mqtt skips archived events", reason=str(error))
            told = phrase_of(error)
            english, spanish = told.say("en"), told.say("es")
            await control.ask(
                self._data, "report", source="mqtt_skipped", problem=english, spanish=spanish
            )
            events = list(read_events(self._data, after_seq=error.last - 1, limit=1))
        if events:
            await connection.publish([self._topics.event(e) for e in events if not _was_sent(e)])
            self._position.value = Position(seq=events[-1].seq, time_us=events[-1].time_us)
        if time.monotonic() - self._saved_s >= self._save_every_s:
            self.save()
        return len(events) == BATCH

    def save(self) -> None:
        self._position.save()
        self._saved_s = time.monotonic()

    def _unsent(self) -> list[Event[Body]]:
        last = self._position.value
        if last.seq > 0:
            events = self._read(last.seq - 1, BATCH + 1)
            if events and (events[0].seq, events[0].time_us) == (last.seq, last.time_us):
                return events[1:]
        events = self._read(0, BATCH)
        if events and last.seq > 0:
            _log.warning("mqtt sends a replaced journal from its start", was_at=last.seq)
        return events

    def _read(self, after_seq: int, limit: int) -> list[Event[Body]]:
        """Raises Absent only once all that comes before that archive has been sent."""
        events: list[Event[Body]] = []
        try:
            events.extend(read_events(self._data, after_seq=after_seq, limit=limit))
        except Absent:
            if len(events) <= bool(after_seq):
                raise
        return events


def _was_sent(event: Event[Body]) -> bool:
    """By the other node of a pair, while the two were apart."""
    origin = event.fields.get(SPLIT)
    return isinstance(origin, dict) and "published" in origin
