"""What the centres see: the latest value of every outgoing point."""

from collections.abc import Container, Iterable

from ccgd.adapters.vocabulary import GOOD, CentrePort, Reading
from ccgd.gateway.site.points import Point
from ccgd.utc import now_us

Key = tuple[str | None, str]
"""A point's owner and signal, which outlast a change of its address."""


class Board:
    def __init__(self) -> None:
        self.points: dict[int, Point] = {}
        self.readings: dict[Key, Reading] = {}
        self._ports: list[CentrePort] = []
        self._addresses: dict[Key, int] = {}

    def define(self, points: Iterable[Point]) -> None:
        """Set the address space. A point that moves takes its value along."""
        before, self.points = self.points, {point.address: point for point in points}
        if self.points == before:
            return
        self._addresses = {(p.owner, p.signal): address for address, p in self.points.items()}
        self.readings = {k: r for k, r in self.readings.items() if k in self._addresses}
        kept = {a: point.kind for a, point in self.points.items() if before.get(a) == point}
        for port in self._ports:
            # An address that changed hands must not keep its former owner's value.
            port.define(kept)
            self._fill(port, kept)

    def attach(self, port: CentrePort) -> None:
        self._ports.append(port)
        self._fill(port, ())

    def detach(self, port: CentrePort) -> None:
        self._ports.remove(port)

    def _fill(self, port: CentrePort, known: Container[int]) -> None:
        port.define({address: point.kind for address, point in self.points.items()})
        for key, reading in self.readings.items():
            if self._addresses[key] not in known:
                port.publish(self._addresses[key], reading, spontaneous=False)

    def publish(self, key: Key, reading: Reading, spontaneous: bool = True) -> None:
        address = self._addresses.get(key)
        if address is not None:
            self.readings[key] = reading
            for port in self._ports:
                port.publish(address, reading, spontaneous)

    def show(self, key: Key, value: float, quality: int = GOOD) -> None:
        """Publish one of the gateway's own states, if it has changed."""
        shown = self.readings.get(key)
        if shown is None or shown.value != value or shown.quality != quality:
            self.publish(key, Reading(value, quality, now_us()))

    def acknowledge(self, key: Key, value: float) -> None:
        """Publish a value even if it repeats the last, since it answers something."""
        self.publish(key, Reading(value, GOOD, now_us()))

    def start_at(self, key: Key, value: float, quality: int = GOOD) -> None:
        """Give a new point its first value, which is no event."""
        if key not in self.readings:
            self.publish(key, Reading(value, quality, now_us()), spontaneous=False)
