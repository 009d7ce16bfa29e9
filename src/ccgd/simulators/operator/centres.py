"""The operator's control centres, driven from asyncio."""

import asyncio
import math
from collections.abc import AsyncIterator, Callable, Coroutine
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from functools import partial

from ccgd.adapters.iccp.settings import Line
from ccgd.adapters.vocabulary import PointKind, Reading
from ccgd.errors import InputError
from ccgd.signals import Signal
from ccgd.simulators.children import Child, SimulatorFailed, c104_child
from ccgd.simulators.loopback import loopback_address
from ccgd.simulators.operator import frames
from ccgd.simulators.operator.iccp import IccpCentreSimulator, Listeners
from ccgd.simulators.operator.specs import CentreSpec, OperatorSpec, Order, Outcome
from ccgd.simulators.tasks import in_background
from ccgd.utc import now_us
from ccgd.words import Phrase

_PATIENCE_S = 10.0
_UNMUTE_S = 0.25
_REFUSAL_S = 2.0
"""By then the gateway has refused a point of a centre without the role."""
_OLDEST_TAG_S = 30
_ECHO_SUFFIX = "_echo"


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
        self.iccp: IccpCentreSimulator | None = None


class Operator:
    """Wherever `centre` is left out, it is the one that the gateway says it follows."""

    def __init__(self, spec: OperatorSpec, child: Child | None) -> None:
        self.spec = spec
        self._child = child
        self._links = {centre.name: _Link(centre) for centre in spec.centres}
        self._news = asyncio.Event()
        self._following = spec.centres[0].name
        for link in self._links.values():
            if iccp := link.spec.iccp:
                tell = Listeners(partial(self._link_changed, link), partial(self._hear, link))
                line = Line(host=link.spec.host, port=link.spec.port)
                link.iccp = IccpCentreSimulator(iccp.link, iccp.table, line, tell)

    @property
    def following(self) -> str:
        return self._following

    async def connect(self, *centres: str, timeout_s: float = _PATIENCE_S) -> None:
        """Connect and interrogate these centres, or all. They then reconnect by themselves."""
        links = [self._links[name] for name in centres or self._links]
        for link in links:
            if link.iccp:
                link.iccp.wanted.set()
            elif not link.wanted:
                link.wanted = True
                place = link.spec._asdict()
                self._tell(link, "connect", common_address=self.spec.common_address, **place)
        for link in links:
            if not await self._until(link, lambda it: it.up and it.interrogations > 0, timeout_s):
                name, host, port, *_ = link.spec
                raise SimulatorFailed(Phrase("sandbox.no_gateway", name=name, host=host, port=port))

    async def disconnect(self, centre: str) -> None:
        link = self._links[centre]
        if link.iccp:
            link.iccp.hang_up()
        elif link.wanted:
            link.wanted = False
            self._tell(link, "disconnect")
            await self._until(link, lambda it: not it.up, _PATIENCE_S)

    async def interrogate(self, centre: str | None = None) -> bool:
        """Whether a general interrogation ran to its end."""
        link = self._link(centre)
        before = link.interrogations
        if not link.up:
            return False
        if link.iccp:
            return await link.iccp.read_all()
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
            if target is not None and link is self._link(None):
                self._copy(link, address, order.value)
            if link.iccp:
                is_selected = link.spec.needs_select if select is None else select
                await self._begin_on_iccp(link.iccp, order, is_selected, tag_age_s or 0)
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
        if link.iccp:
            return await self._finish_on_iccp(link, link.iccp, order)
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
        if self._link(centre).iccp:
            return reading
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

    def jobs(self) -> list[Coroutine[None, None, None]]:
        """What must run in the background."""
        jobs = [link.iccp.run() for link in self._links.values() if link.iccp]
        return [*jobs, self._listen(self._child), self._keep_started()] if self._child else jobs

    async def _begin_on_iccp(
        self, centre: IccpCentreSimulator, order: Order, select: bool, tag_age_s: float
    ) -> None:
        """No time tag bars an order here, so one that would be too old is sent as a bad value."""
        address, is_valid = (
            self.spec.points[order.target, order.signal].address,
            abs(tag_age_s) <= _OLDEST_TAG_S,
        )
        accepted = await centre.give(address, order.value, select, is_valid)
        if accepted:
            order.outcome, order.accepted_us = Outcome.ACCEPTED, now_us()
        else:
            order.outcome = Outcome.UNANSWERED if accepted is None else Outcome.REFUSED
            order.ended_us = now_us()

    async def _finish_on_iccp(
        self, link: _Link, centre: IccpCentreSimulator, order: Order
    ) -> Order:
        if order.ended_us is not None:
            return order
        holder, echo = self._link(None), order.signal + _ECHO_SUFFIX
        is_obeyed, has_come = link is holder or not centre.gives_points, True
        if (order.target, echo) in self.spec.points:
            timeout_s = self.spec.deadline_s if is_obeyed else _REFUSAL_S
            has_come = bool(
                await self.wait_for(order.target, echo, order.value, order.centre, timeout_s)
            )
            if not is_obeyed:  # Left as it is, it would be an order once this centre had the role.
                centre.take_back(self.spec.points[order.target, order.signal].address)
        order.outcome = Outcome.DELIVERED if has_come else Outcome.UNECHOED
        order.ended_us = now_us()
        return order

    def _copy(self, holder: _Link, address: int, value: float) -> None:
        """The operator's centres share their data, so each shows what the role holder orders."""
        for link in self._links.values():
            if link.iccp and link is not holder:
                link.iccp.show(address, value)

    async def _listen(self, child: Child) -> None:
        while True:
            message = await child.receive()
            link = self._links[message["centre"]]
            if "frame" in message:
                for item in frames.items(bytes.fromhex(message["frame"])):
                    self._take(link, item, message["time_us"])
            elif message["up"] != link.up:
                self._link_changed(link, message["up"])
            self._wake()

    def _wake(self) -> None:
        self._news.set()
        self._news = asyncio.Event()

    async def _keep_started(self) -> None:
        """c104 sometimes connects and never sends STARTDT."""
        while True:
            await asyncio.sleep(_UNMUTE_S)
            for link in self._links.values():
                if link.wanted and not link.up:
                    self._tell(link, "unmute")

    def _link(self, centre: str | None) -> _Link:
        return self._links[centre or self._following]

    def _tell(self, link: _Link, do: str, **arguments: object) -> None:
        assert self._child is not None
        self._child.send(centre=link.spec.name, do=do, **arguments)

    async def _until(self, link: _Link, holds: Callable[[_Link], bool], timeout_s: float) -> bool:
        with suppress(TimeoutError):
            async with asyncio.timeout(timeout_s):
                while not holds(link):
                    await self._news.wait()
        return holds(link)

    def _link_changed(self, link: _Link, up: bool) -> None:
        link.up = up
        self._wake()
        if up and link.iccp:
            link.interrogations = 1
        elif up and link.wanted:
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
            self._hear(link, item.address, Reading(item.value, item.flags, time_us))

    def _hear(self, link: _Link, address: int, reading: Reading) -> None:
        link.readings[address] = reading
        role = self.spec.points.get((None, Signal.ROLE_FOLLOWING))
        if role and role.address == address and reading.good:
            names = dict(enumerate(self._links, start=1))
            self._following = names.get(round(reading.value), self._following)
        self._wake()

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
    async with AsyncExitStack() as stack:
        child = None
        if not all(centre.iccp for centre in spec.centres):
            child = await stack.enter_async_context(c104_child(f"{__package__}.child"))
        operator = Operator(spec, child)
        async with in_background(*operator.jobs()):
            yield operator
