"""A command to a plant, and the answers that a plant owes."""

import asyncio
from collections.abc import Callable
from typing import Protocol

from ccgd.adapters.iec104 import asdu
from ccgd.adapters.iec104.settings import Iec104Plant, Iec104Signal
from ccgd.adapters.iec104.timetag import write_tag
from ccgd.adapters.vocabulary import Done
from ccgd.utc import now_us

_REMEMBERED = 8
_TYPES = {(layout.kind, layout.tagged): type_id for type_id, layout in asdu.COMMANDS.items()}

Place = tuple[int, int]
"""A common address and an object address."""


class Plant(Protocol):
    """A link, as its commands see it."""

    settings: Iec104Plant

    def undone(self, address: int, raw: float) -> bool:
        """Take a negative ACT_TERM that no write awaits. True if that value was thought to hold."""

    def refresh(self) -> None:
        """Have the plant's echoes read again."""


class Write:
    asked_s = 0.0
    """When it was added while it waits, and then when its latest frame left."""
    sent_s: float | None = None
    """When its execute left."""
    frame = 0
    """How many frames the connection had sent, up to its execute."""
    own = False
    """One of the site's own commands, which goes behind every other."""
    selecting = False
    confirmed = False
    """Its ACT_CON has come."""
    echoed = False
    ended = False
    timer: asyncio.TimerHandle | None = None

    def __init__(
        self,
        plant: Plant,
        point: Iec104Signal,
        body: bytes,
        done: Done,
        urgent: bool,
        sent: Callable[[], None] | None,
    ) -> None:
        self.plant = plant
        self.point = point
        self.body = body
        self.done = done
        self.urgent = urgent
        self.sent = sent
        self.place: Place = plant.settings.common_address, point.address
        self.selects = plant.settings.select if point.select is None else point.select

    @property
    def raw(self) -> float:
        return asdu.read_value(self.point.type, self.body)

    @property
    def needs_echo(self) -> bool:
        return self.plant.settings.confirmation == "echo" and self.point.echo is not None

    def request(self, cause: int) -> bytes:
        settings = self.plant.settings
        element = asdu.with_select(self.body, True) if self.selecting else self.body
        if settings.time_tags:
            element += write_tag(now_us(), settings.time_zone)
        objects = [asdu.information_object(self.point.address, element)]
        type_id = _TYPES[self.point.type, settings.time_tags]
        return asdu.build(type_id, cause, settings.common_address, objects)


class Owed:
    """The commands to one address whose answer has not come, oldest first.

    An answer names its command only by mirroring it, and a plant answers in order.
    """

    def __init__(self) -> None:
        self._commands: list[tuple[float, bool]] = []

    def add(self, command: tuple[float, bool]) -> None:
        self._commands = [*self._commands[-_REMEMBERED:], command]

    def settle(self, command: tuple[float, bool]) -> bool:
        """Take an answer. True if it is the latest command's, or an unbroken repeat's of it."""
        if command not in self._commands:
            return False
        self._commands = self._commands[self._commands.index(command) + 1 :]
        return all(later == command for later in self._commands)

    def __contains__(self, command: tuple[float, bool]) -> bool:
        return command in self._commands
