"""Commands to a plant over one connection, each followed to its own confirmation."""

import asyncio
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from ccgd.adapters.iec104 import asdu
from ccgd.adapters.iec104.asdu import Head
from ccgd.adapters.iec104.connection import Connection
from ccgd.adapters.iec104.settings import Iec104Plant, Iec104Signal
from ccgd.adapters.iec104.timetag import write_tag
from ccgd.adapters.vocabulary import Done
from ccgd.utc import now_us

GIVE_WAY_S = 0.5
"""How long an urgent command waits for an ordinary one's select and execute."""
TERMINATION_GRACE_S = 0.05
"""How long an ACT_CON that counts as delivery waits for an ACT_TERM that might deny it."""
_REMEMBERED = 8
_TYPES = {(layout.kind, layout.tagged): type_id for type_id, layout in asdu.COMMANDS.items()}


@dataclass(slots=True, eq=False)
class Write:
    signal: Iec104Signal
    body: bytes
    done: Done
    urgent: bool
    selecting: bool = False
    confirmed: bool = False
    """Its ACT_CON has come, and it awaits its ACT_TERM."""
    timer: asyncio.TimerHandle | None = None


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


class Commands:
    """Direct commands go out at once. A plant holds one selection, so selects take turns."""

    def __init__(
        self, settings: Iec104Plant, connection: Connection, undone: Callable[[int, float], bool]
    ) -> None:
        """`undone` gets the address and raw value of a negative ACT_TERM that no write awaits."""
        self._settings = settings
        self._connection = connection
        self._undone = undone
        self._loop = asyncio.get_running_loop()
        self._waiting: list[Write] = []
        self._sent: dict[int, Write] = {}
        self._selected: Write | None = None
        self._execute_due: Write | None = None
        self._confirmations: defaultdict[int, Owed] = defaultdict(Owed)
        self._terminations: defaultdict[int, Owed] = defaultdict(Owed)
        self._terminates = True
        """False while the plant is seen to send no ACT_TERM."""
        self._doubted: set[int] = set()
        """Addresses whose last ACT_CON proved false. Only an ACT_TERM is believed there."""

    def add(self, write: Write) -> None:
        place = sum(other.urgent for other in self._waiting) if write.urgent else len(self._waiting)
        self._waiting.insert(place, write)
        self.pump()
        self._time(write, self._settings.command_timeout_s, self._expire)
        if write.urgent and write in self._waiting:
            self._loop.call_later(GIVE_WAY_S, self._make_way, write)

    def expedite(self, address: int) -> None:
        for write in [*self._sent.values(), *self._waiting]:
            if write.signal.address == address and not write.urgent:
                write.urgent = True
                self._loop.call_later(GIVE_WAY_S, self._give_way, write)

    def pump(self) -> None:
        if self._execute_due is not None and self._connection.room:
            write, self._execute_due = self._execute_due, None
            self._send(write)
        for write in list(self._waiting):
            select = self._settings.select if write.signal.select is None else write.signal.select
            if not self._connection.room or write.signal.address in self._sent:
                return
            if self._selected and (select or self._selected.urgent or not write.urgent):
                return
            self._waiting.remove(write)
            self._sent[write.signal.address] = write
            if select:
                write.selecting = True
                self._selected = write
            self._send(write)

    def take(self, head: Head, address: int, element: bytes) -> None:
        """A command that the plant has mirrored."""
        layout = asdu.COMMANDS[head.type_id]
        command = asdu.read_value(layout.kind, element), asdu.read_command(layout, element)[1]
        if head.cause == asdu.ACT_TERM:
            self._terminated(address, command[0], head.negative)
            return
        is_answer = head.cause == asdu.ACT_CON or head.cause >= asdu.UNKNOWN_TYPE
        owed = self._confirmations.get(address)
        if not is_answer or owed is None or not owed.settle(command):
            return
        write = self._sent.get(address)
        if write is None or write.confirmed or write is self._execute_due:
            return
        if head.cause != asdu.ACT_CON:
            self._end(write, f"the plant refused it: {asdu.CAUSES.get(head.cause, head.cause)}")
        elif head.negative:
            self._end(write, f"the plant refused {'its select' if write.selecting else 'it'}")
        elif write.selecting:
            write.selecting = False
            self._execute_due = write
        else:
            self._terminations[address].add(command)
            self._confirmed(write)

    def fail_all(self, reason: str) -> None:
        writes = [*self._sent.values(), *self._waiting]
        self._waiting.clear()
        for write in writes:
            self._end(write, reason)

    def _confirmed(self, write: Write) -> None:
        write.confirmed = True
        if self._selected is write:
            self._selected = None
        if self._settings.confirmation == "act_term" or write.signal.address in self._doubted:
            return
        if self._terminates:
            self._time(write, TERMINATION_GRACE_S, self._presume)
        else:
            self._end(write, None)

    def _presume(self, write: Write) -> None:
        self._terminates = False
        self._end(write, None)
        self._connection.pump()

    def _terminated(self, address: int, raw: float, negative: bool) -> None:
        self._terminates = True
        if not negative:
            self._doubted.discard(address)
        owed = self._terminations.get(address)
        latest = owed is not None and owed.settle((raw, False))
        write = self._sent.get(address)
        if write is None:
            if negative and self._undone(address, raw):
                self._doubted.add(address)
        elif latest and write.confirmed:
            if negative:
                self._doubted.add(address)
            self._end(write, "the plant could not carry it out" if negative else None)

    def _send(self, write: Write, cause: int = asdu.ACT) -> None:
        settings, signal = self._settings, write.signal
        element = asdu.with_select(write.body, write.selecting)
        if settings.time_tags:
            element += write_tag(now_us(), settings.time_zone)
        type_id = _TYPES[signal.type, settings.time_tags]
        objects = [asdu.information_object(signal.address, element)]
        self._connection.send(asdu.build(type_id, cause, settings.common_address, objects))
        if cause == asdu.ACT:
            command = asdu.read_value(signal.type, write.body), write.selecting
            self._confirmations[signal.address].add(command)

    def _time(self, write: Write, delay_s: float, action: Callable[[Write], None]) -> None:
        if write.timer is not None:
            write.timer.cancel()
        write.timer = self._loop.call_later(delay_s, action, write)

    def _expire(self, write: Write) -> None:
        awaited = "ACT_TERM" if write.confirmed else "confirmation"
        self._abandon(write, f"no {awaited} within {self._settings.command_timeout_s:g} s")

    def _make_way(self, urgent: Write) -> None:
        if urgent in self._waiting and self._selected is not None and not self._selected.urgent:
            self._give_way(self._selected)

    def _give_way(self, write: Write) -> None:
        if write in self._waiting or self._sent.get(write.signal.address) is write:
            self._abandon(write, "it gave way to an urgent order")

    def _abandon(self, write: Write, reason: str) -> None:
        if write.selecting and self._connection.room:
            self._send(write, asdu.DEACT)
        self._end(write, reason)
        self._connection.pump()

    def _end(self, write: Write, failure: str | None) -> None:
        if write.timer is not None:
            write.timer.cancel()
        if write in self._waiting:
            self._waiting.remove(write)
        if self._sent.get(write.signal.address) is write:
            del self._sent[write.signal.address]
        if self._selected is write:
            self._selected = None
            self._execute_due = None
        write.done(failure)
