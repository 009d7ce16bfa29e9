"""Keeps a connection to the broker, feeds it, and tells the gateway how that goes."""

import asyncio
import time
from contextlib import suppress
from pathlib import Path

import structlog

from ccgd.adapters.backoff import Backoff
from ccgd.adapters.mqtt import Connection, connect
from ccgd.adapters.mqtt_sizes import Sizes
from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.publisher.broker import find_broker
from ccgd.gateway.publisher.events import EventFeed
from ccgd.gateway.publisher.states import StateFeed
from ccgd.gateway.publisher.topics import Topics
from ccgd.gateway.site.mqtt import MqttSettings

DRAIN_S = 2.0
GATEWAY_SILENCE_S = 5.0
_OFFLINE_S = 0.5
_JOURNAL_POLL_S = 0.1
_REPORT_RETRY_S = 1.0

_log = structlog.get_logger()


class Publisher:
    def __init__(
        self, data: Path, site_name: str, settings: MqttSettings, in_pair: bool = False
    ) -> None:
        """Raises InputError."""
        self._data, self._settings = data, settings
        self._topics = Topics(site_name, settings.prefix)
        self._events = EventFeed(data, self._topics, in_pair)
        self._states = StateFeed(data, self._topics)
        self._backoff = Backoff()
        self._sizes = Sizes()
        self._problem: str | None = ""  # which is neither a problem nor the lack of one
        self._news = asyncio.Event()

    async def run(self, stopping: asyncio.Event) -> None:
        async with asyncio.TaskGroup() as tasks:
            reporting = tasks.create_task(self._report())
            calling = tasks.create_task(self._keep_calling(stopping))
            await stopping.wait()
            self._backoff.hurry()
            await asyncio.wait([calling], timeout=DRAIN_S + _OFFLINE_S)
            self._events.save()
            calling.cancel()
            reporting.cancel()

    async def _keep_calling(self, stopping: asyncio.Event) -> None:
        while True:
            last_try = stopping.is_set()
            try:
                broker = find_broker(self._settings, self._data)
                will = self._topics.presence(False)
                async with connect(broker, will, self._sizes) as connection:
                    await self._feed(connection, stopping)
                return
            except OSError as error:
                self._sizes.lost(hung_up=isinstance(error, ConnectionError))
                self._note(f"broker {self._settings.place}: {error}")
            if last_try:
                return
            await self._backoff.wait()

    async def _feed(self, connection: Connection, stopping: asyncio.Event) -> None:
        self._states.start_over()
        states_sent = asyncio.Event()
        try:
            async with asyncio.TaskGroup() as tasks:
                watching = tasks.create_task(connection.watch())
                states = tasks.create_task(self._feed_states(connection, states_sent))
                events = tasks.create_task(self._feed_events(connection, states_sent, stopping))
                await stopping.wait()
                states.cancel()
                await asyncio.wait([events], timeout=DRAIN_S)
                events.cancel()
                await self._states.announce(connection, online=False)
                watching.cancel()
        except ExceptionGroup as errors:
            if errors.split(OSError)[1]:
                raise
            raise errors.exceptions[0] from None

    async def _feed_states(self, connection: Connection, sent: asyncio.Event) -> None:
        while True:
            due_s = time.monotonic() + self._settings.interval_s
            await self._look(connection)
            sent.set()
            # However long a round took, the gateway gets a rest from being asked.
            await asyncio.sleep(max(due_s - time.monotonic(), self._settings.interval_s / 4))

    async def _look(self, connection: Connection) -> None:
        try:
            status = await control.ask(self._data, "status", timeout_s=GATEWAY_SILENCE_S)
        except InputError:
            await self._states.announce(connection, online=False)
        else:
            await self._states.send(connection, status)

    async def _feed_events(
        self, connection: Connection, states_sent: asyncio.Event, stopping: asyncio.Event
    ) -> None:
        while True:
            # The gateway says `stop` after its last event, so one read after that finds them all.
            last_read = stopping.is_set()
            try:
                more = await self._events.send(connection)
            except InputError as error:
                more = False
                self._note(f"events are not being published: {error}")
            else:
                # Not at connecting: a broker that drops us for what we send would flap the alarm.
                if states_sent.is_set():
                    self._backoff.reset()
                    self._note(None)
            if last_read and not more:
                return
            await asyncio.sleep(0 if more else _JOURNAL_POLL_S)

    def _note(self, problem: str | None) -> None:
        if problem == self._problem:
            return
        self._problem = problem
        self._news.set()
        if problem is None:
            _log.info("mqtt publishing", broker=self._settings.place)
        else:
            _log.warning("mqtt not publishing", reason=problem)

    async def _report(self) -> None:
        while await self._news.wait():
            self._news.clear()
            with suppress(InputError):
                await control.ask(self._data, "report", source="mqtt", problem=self._problem)
                continue
            self._news.set()
            await asyncio.sleep(_REPORT_RETRY_S)
