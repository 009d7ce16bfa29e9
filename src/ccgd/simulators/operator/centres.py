"""The operator's control centres, driven from asyncio."""

import asyncio
import math
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress

from ccgd.adapters.vocabulary import PointKind, Reading
from ccgd.errors import InputError
from ccgd.signals import Signal
from ccgd.simulators.children import Child, SimulatorFailed, c104_child
from ccgd.simulators.loopback import loopback_address
from ccgd.simulators.operator import frames
from ccgd.simulators.operator.specs import (
    CentreSpec,
    OperatorSpec,
    Order,
    Outcome,
)
from ccgd.simulators.tasks import in_background
from ccgd.utc import now_us
from ccgd.words import Phrase

_PATIENCE_S = 10.0
_UNMUTE_S = 0.25


def _same(one: float, other: float) -> bool:
    """Equal as far as a 32-bit float can tell."""
    return math.isclose(one, other, rel_tol=1e-6, abs_tol=1e-9)


class _Link:
    def __init__(self, spec: CentreSpec) -> None:
        self.spec = spec._replace(host=loopback_address(spec.host, spec.name))
        self.wanted = False
        self.up = False
        self.interrogations = 0
        self.readings: dict[int, Reading] = {}
        self.open_orders: list[tuple[int, Order]] = []
        self.turn = asyncio.Lock()


class Operator:
    """Wherever `centre` is left out, it is the one that the gateway says it follows."""

    def __init__(self, spec: OperatorSpec, child: Child) -> None:
        self.spec = spec
        self._child = child
        self._links = {centre.name: _Link(centre) for centre in spec.centres}
        self._news = asyncio.Event()
        self._following = spec.centres[0].name

    @property
    def following(self) -> str:
        return self._following

    async def connect(self, *centres: str, timeout_s: float = _PATIENCE_S) -> None:
        """Connect and interrogate these centres, or all. They then reconnect by themselves."""
        links = [self._links[name] for name in centres or self._links]
        for link in links:
            if not link.wanted:
                link.wanted = True
                place = link.spec._asdict()
                self._tell(link, "connect", common_address=self.spec.common_address, **place)
        for link in links:
            if not await self._until(link, lambda it: it.up and it.interrogations > 0, timeout_s):
                name, host, port, *_ = link.spec
                raise SimulatorFailed(Phrase("sandbox.no_gateway", name=name, host=host, port=port))

    async def disconnect(self, centre: str) -> None:
        link = self._links[centre]
        if link.wanted:
            link.wanted = False
            self._tell(link, "disconnect")
            await self._until(link, lambda it: not it.up, _PATIENCE_S)

    async def interrogate(self, centre: str | None = None) -> bool:
        """Whether a general interrogation ran to its end."""
        link = self._link(centre)
        before = link.interrogations
        if not link.up:
            return False
        self._tell(link, "interrogate")
        return await self._until(link, lambda it: it.interrogations > before, _PATIENCE_S)

    async def begin(
        self,
        target: str | None,
        signal: str,
        value: float,
        centre: str | None = None,
        *,
        double: bool = False,
        select: bool | None = None,
        tag_age_s: float | None = 0,
    ) -> Order:
        """Send an order, and return once it is accepted or refused. `finish` waits for its end.

        Its time tag is `tag_age_s` old; with None it has no tag. Unless `select` says, it
        is selected first only where the centre needs that.
        """
        link = self._link(centre)
        address, kind, form = self.spec.points[target, signal]
        if kind not in (PointKind.SWITCH, PointKind.SETPOINT):
            raise InputError(Phrase("sandbox.not_an_order", signal=signal, target=target))
        switch = "double" if double else "single"
        async with link.turn:
            order = Order(link.spec.name, target, signal, float(value), now_us())
            if not link.up:
                order.ended_us = order.sent_us
                return order
            link.open_orders.append((address, order))
            self._tell(
                link,
                "command",
                address=address,
                type=form.type or (switch if kind is PointKind.SWITCH else "float"),
                value=order.value / form.scale,
                select=link.spec.needs_select if select is None else select,
                tag_us=None if tag_age_s is None else order.sent_us - round(tag_age_s * 1e6),
            )
            if not await self._until(
                link, lambda _: bool(order.accepted_us or order.ended_us), _PATIENCE_S
            ):
                self._end(link, order, Outcome.UNANSWERED, now_us())
        return order

    async def finish(self, order: Order) -> Order:
        link = self._links[order.centre]
        timeout_s = self.spec.deadline_s + _PATIENCE_S
        if not await self._until(link, lambda _: order.ended_us is not None, timeout_s):
            self._end(link, order, Outcome.UNANSWERED, now_us())
        return order

    async def send(
        self, target: str | None, signal: str, value: float, centre: str | None = None
    ) -> Order:
        """A time-tagged order, to its end."""
        return await self.finish(await self.begin(target, signal, value, centre))

    async def claim(self, centre: str, claimed: bool = True) -> Order:
        return await self.send(None, Signal.ROLE_CLAIM, claimed, centre)

    def reading(self, target: str | None, signal: str, centre: str | None = None) -> Reading | None:
        """The latest value at a centre, timed at its arrival there; None while it has no link."""
        address, kind, form = self.spec.points[target, signal]
        reading = self._link(centre).readings.get(address)
        if reading and form.type == "double" and kind is not PointKind.DOUBLE_STATE:
            return reading._replace(value=reading.value - 1)
        return reading and reading._replace(value=reading.value * form.scale)

    async def wait_for(
        self,
        target: str | None,
        signal: str,
        wanted: float | Callable[[float], bool],
        centre: str | None = None,
        timeout_s: float = _PATIENCE_S,
    ) -> Reading | None:
        """Wait for a good value, such as that of `srap_fast_echo`. None if it does not come."""

        def has_come(_: _Link) -> bool:
            reading = self.reading(target, signal, centre)
            if reading is None or not reading.good:
                return False
            return wanted(reading.value) if callable(wanted) else _same(wanted, reading.value)

        came = await self._until(self._link(centre), has_come, timeout_s)
        return self.reading(target, signal, centre) if came else None

    async def listen(self) -> None:
        while True:
            message = await self._child.receive()
            link = self._links[message["centre"]]
            if "frame" in message:
                for item in frames.items(bytes.fromhex(message["frame"])):
                    self._take(link, item, message["time_us"])
            elif message["up"] != link.up:
                self._link_changed(link, message["up"])
            self._news.set()
            self._news = asyncio.Event()

    async def keep_started(self) -> None:
        """c104 sometimes connects and never sends STARTDT."""
        while True:
            await asyncio.sleep(_UNMUTE_S)
            for link in self._links.values():
                if link.wanted and not link.up:
                    self._tell(link, "unmute")

    def _link(self, centre: str | None) -> _Link:
        return self._links[centre or self._following]

    def _tell(self, link: _Link, do: str, **arguments: object) -> None:
        self._child.send(centre=link.spec.name, do=do, **arguments)

    async def _until(self, link: _Link, holds: Callable[[_Link], bool], timeout_s: float) -> bool:
        with suppress(TimeoutError):
            async with asyncio.timeout(timeout_s):
                while not holds(link):
                    await self._news.wait()
        return holds(link)

    def _link_changed(self, link: _Link, up: bool) -> None:
        link.up = up
        if up and link.wanted:
            self._tell(link, "interrogate")
        elif not up:
            link.interrogations = 0
            link.readings.clear()
            for _, order in list(link.open_orders):
                self._end(link, order, Outcome.UNANSWERED, now_us())

    def _take(self, link: _Link, item: frames.Item, time_us: int) -> None:
        if item.type == frames.INTERROGATION:
            link.interrogations += item.cause == frames.ACTIVATION_TERMINATION
        elif item.type >= frames.FIRST_COMMAND_TYPE:
            self._answered(link, item, time_us)
        else:
            reading = link.readings[item.address] = Reading(item.value, item.flags, time_us)
            role = self.spec.points.get((None, Signal.ROLE_FOLLOWING))
            if role and role.address == item.address and reading.good:
                names = dict(enumerate(self._links, start=1))
                self._following = names.get(round(item.value), self._following)

    def _answered(self, link: _Link, item: frames.Item, time_us: int) -> None:
        ends = item.cause == frames.ACTIVATION_TERMINATION
        waiting = [
            order
            for address, order in link.open_orders
            if address == item.address and (order.outcome is Outcome.ACCEPTED) == ends
        ]
        if not waiting:
            return
        # A later order to the same point may end first.
        order = next((o for o in waiting if _same(o.value, item.value)), waiting[0])
        if ends:
            outcome = Outcome.UNDELIVERED if item.negative else Outcome.DELIVERED
            self._end(link, order, outcome, time_us)
        elif item.negative or item.cause != frames.ACTIVATION_CONFIRMATION:
            self._end(link, order, Outcome.REFUSED, time_us)
        elif not item.selects:
            order.outcome, order.accepted_us = Outcome.ACCEPTED, time_us

    def _end(self, link: _Link, order: Order, outcome: Outcome, time_us: int) -> None:
        order.outcome, order.ended_us = outcome, time_us
        link.open_orders = [entry for entry in link.open_orders if entry[1] is not order]


@asynccontextmanager
async def simulated_operator(spec: OperatorSpec) -> AsyncIterator[Operator]:
    """The centres, not yet connected. Raises InputError for one that is not on loopback."""
    async with c104_child(f"{__package__}.child") as child:
        operator = Operator(spec, child)
        async with in_background(operator.listen(), operator.keep_started()):
            yield operator
