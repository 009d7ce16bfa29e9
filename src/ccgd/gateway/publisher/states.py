"""Keeps the broker's retained states equal to the gateway's, and sends telemetry."""

import math
import time
from pathlib import Path
from typing import Any

from ccgd.adapters.mqtt import Connection
from ccgd.gateway.journal.layout import MQTT_RETAINED
from ccgd.gateway.journal.saved import Saved
from ccgd.gateway.publisher.stored import Retained
from ccgd.gateway.publisher.topics import Status, Topics, cleared, state, telemetry

REPEAT_TELEMETRY_S = 60.0
_REPEAT_ONLINE_S = 5.0


class StateFeed:
    def __init__(self, data: Path, topics: Topics) -> None:
        self._topics = topics
        self._retained = Saved(data / MQTT_RETAINED, Retained)
        self._states: dict[str, Any] = {}
        self._readings: dict[str, Any] = {}
        self._repeated_s = -math.inf
        self._announced_s = -math.inf
        self._unaccounted: list[str] = []
        self._online: bool | None = None

    def start_over(self) -> None:
        """On a new connection, since the broker may have forgotten everything."""
        self._states, self._readings, self._online = {}, {}, None

    async def send(self, connection: Connection, status: Status) -> None:
        if (cluster := status.get("cluster")) and not self._follow_pair(cluster):
            return
        await self._send_states(connection, status)
        # Only now, so that `online` never vouches for the states of an earlier run.
        await self.announce(connection, online=True)
        await self._send_telemetry(connection, status)

    def _follow_pair(self, cluster: dict[str, Any]) -> bool:
        """Whether this node is active. The other's last will or states may land after ours."""
        if (unaccounted := cluster["unaccounted"]) != self._unaccounted:
            self._unaccounted, self._states = unaccounted, {}
        if time.monotonic() - self._announced_s >= _REPEAT_ONLINE_S:
            self._announced_s, self._online = time.monotonic(), None
        return bool(cluster["state"] == "active")

    async def announce(self, connection: Connection, online: bool) -> None:
        if online != self._online:
            self._online = None
            await connection.publish([self._topics.presence(online)])
            self._online = online

    async def _send_states(self, connection: Connection, status: Status) -> None:
        states = dict(self._topics.states(status))
        present = frozenset([*states, self._topics.presence(True).topic])
        gone = self._retained.value.topics - present
        # Noted before they are sent, so that no crash can leave a topic that we do not know of.
        self._keep(present | gone)
        changed = [state(topic, content) for topic, content in _changes(states, self._states)]
        await connection.publish([*changed, *map(cleared, gone)])
        self._states = states
        self._keep(present)

    def _keep(self, topics: frozenset[str]) -> None:
        if topics != self._retained.value.topics:
            self._retained.value = Retained(topics=topics)
        self._retained.save()

    async def _send_telemetry(self, connection: Connection, status: Status) -> None:
        if time.monotonic() - self._repeated_s >= REPEAT_TELEMETRY_S:
            self._readings, self._repeated_s = {}, time.monotonic()
        readings = dict(self._topics.readings(status))
        changes = _changes(readings, self._readings)
        self._readings = readings
        await connection.publish([telemetry(*change, status["time_us"]) for change in changes])


def _changes(now: dict[str, Any], before: dict[str, Any]) -> list[tuple[str, Any]]:
    return [(topic, content) for topic, content in now.items() if content != before.get(topic)]
