"""One end of an ICCP link: its listener, its calls, and the associations that they make."""

import asyncio
from collections.abc import Sequence
from typing import Any, cast

from ccgd.adapters.access import Acceptor
from ccgd.adapters.backoff import Backoff, attach
from ccgd.adapters.frames import FrameLog
from ccgd.adapters.host import with_port
from ccgd.adapters.iccp import ber, client, data, mms, objects, reasons
from ccgd.adapters.iccp.association import Arrival, Association
from ccgd.adapters.iccp.ber import Malformed
from ccgd.adapters.iccp.data import Bits, Failure
from ccgd.adapters.iccp.devices import Devices
from ccgd.adapters.iccp.feed import Feed
from ccgd.adapters.iccp.handler import IccpHandler
from ccgd.adapters.iccp.mms import VCC, Name
from ccgd.adapters.iccp.server import Server
from ccgd.adapters.iccp.settings import IccpCentre, Line
from ccgd.adapters.iccp.subscription import Subscription
from ccgd.adapters.iccp.table import Entry, Table
from ccgd.adapters.reasons import ConnectionFailed, LinkClosed
from ccgd.adapters.tls import reason_of
from ccgd.adapters.vocabulary import Reading
from ccgd.reason import Reason

TABLE_WAIT_S = 1.0
"""How long a peer's requests wait for it to show its bilateral table. A mere client never does."""
_MOST_HELD = 100
_STEADY_S = 5.0
_LACKING_SHOWN = 20
_INTRODUCTION = {objects.TABLE, objects.VERSION, objects.PRINTED_VERSION, objects.FEATURES}


class Endpoint:
    """A CentrePort, whose names come from `name_points`."""

    def __init__(self, settings: IccpCentre, handler: IccpHandler, frames: FrameLog) -> None:
        self.settings, self.handler, self.frames = settings, handler, frames
        self.table = Table(settings)
        self.devices = Devices(settings, handler)
        self.feed = Feed(self.table, settings.remote_domain or VCC, handler)
        self.links: list[Link] = []
        self.tasks: asyncio.TaskGroup | None = None
        self._up = False
        self._failed_calls: dict[Line, Reason] = {}
        self._acceptor = Acceptor(
            settings, lambda peer: Link(self, peer, False), handler.turned_away, settings.timeout_s
        )

    def define(self, *_: object) -> None:
        pass

    def name_points(self, entries: Sequence[Entry]) -> None:
        self.table.define(entries)
        self.feed.refresh()

    def publish(self, address: int, reading: Reading, spontaneous: bool = True) -> None:
        self.table.publish(address, reading, spontaneous)

    async def listen(self) -> None:
        await self._acceptor.listen()

    async def run(self) -> None:
        await self.serve(listening=True)

    async def serve(self, listening: bool) -> None:
        async with asyncio.TaskGroup() as tasks:
            self.tasks = tasks
            try:
                for line in self.settings.call:
                    tasks.create_task(self._keep_calling(line))
                await (self._acceptor.run() if listening else asyncio.Future())
            finally:
                self.tasks, self._up = None, False
                for link in list(self.links):
                    link.close(LinkClosed())

    def status(self) -> dict[str, Any]:
        lines = [link.status() for link in self.links]
        lines += [
            {
                "peer": with_port(line.host, line.port),
                "calling": True,
                "up": False,
                "detail": str(why),
                "cause": why.coded(),
            }
            for line, why in self._failed_calls.items()
        ]
        return {"table": self.settings.table, "orders": self.settings.orders, "lines": lines}

    def review(self, detail: Reason) -> None:
        """The link is up while any association can bring orders."""
        up = any(link.takes_orders for link in self.links)
        if self.tasks and (up != self._up or not up):
            self._up = up
            self.handler.link_changed(up, detail)

    async def _keep_calling(self, line: Line) -> None:
        backoff, settings, loop = Backoff(), self.settings, asyncio.get_running_loop()
        while True:
            link, began_s = Link(self, with_port(line.host, line.port), True), loop.time()
            try:
                async with asyncio.timeout(settings.timeout_s):
                    connection = await backoff.dial(line.host, line.port, settings.timeout_s)
                    await attach(link.itself, connection, line.host, settings.tls, link.close)
                self._failed_calls.pop(line, None)
                began_s = loop.time()
                await asyncio.shield(link.ended)
                if loop.time() - began_s > _STEADY_S:
                    backoff.reset()
            except OSError as error:
                link.close(ConnectionFailed(reason_of(error)))
            finally:
                link.close(LinkClosed())
            self._failed_calls[line] = reasons.AssociationLost(link.peer, link.ended.result())
            await backoff.wait()


class Link(Association):
    """An association, on which this end is a server, and a client of the other end's points."""

    def __init__(self, end: Endpoint, peer: str, calling: bool) -> None:
        super().__init__(end.settings, peer, end.frames, calling)
        self.takes_orders = False
        self.subscription: Subscription | None = None
        self._end = end
        self.server = Server(self, end.table, end.devices, end.handler)
        self._held: list[tuple[mms.Request, Arrival]] | None = []
        self._task: asyncio.Task[None] | None = None
        self._detail: Reason = reasons.Associated(peer)
        self._owes_table = end.settings.remote_domain is not None

    def itself(self) -> "Link":
        return self

    def status(self) -> dict[str, Any]:
        shown = {
            "peer": self.peer,
            "calling": self.calling,
            "up": self.takes_orders,
            "detail": str(self._detail),
            "cause": self._detail.coded(),
            "transfer_sets": len(self.server.transfers.running),
        }
        if followed := self.subscription:
            shown |= {
                "subscribed": len(followed.subscribed) - followed.unreported,
                "polled": len(followed.polled) + followed.unreported,
                "lacking": len(followed.lacking),
                "first_lacking": followed.lacking[:_LACKING_SHOWN],
                "disbelieved": len(followed.disputed | followed.stale),
            }
        return shown

    def on_open(self) -> None:
        if self._end.tasks is None:
            self.close(LinkClosed())
            return
        self._end.links.append(self)
        self._task = self._end.tasks.create_task(self._run())
        if not self.settings.require_table:
            # Where orders are points, a slow answer is not yet a centre that serves none.
            is_slow = self.settings.orders == "points"
            self.loop.call_later(TABLE_WAIT_S, self._answer_held if is_slow else self._admit)
        self.loop.call_later(max(TABLE_WAIT_S, self.settings.timeout_s), self._admit)

    def on_request(self, request: mms.Request) -> None:
        # Were both ends to hold back the table's own read, each would wait for the other.
        if self._held is None or _reads_the_table(request):
            self.server.answer(request, self.arrived)
        elif len(self._held) < _MOST_HELD:
            self._held.append((request, self.arrived))
        else:
            self.send(mms.reject(request.invoke, mms.Rejection.TOO_MANY_OUTSTANDING))

    def on_report(self, report: mms.Report) -> None:
        listed = [] if isinstance(report.subject, Name) else report.subject
        if any(each.name.item == objects.ACKNOWLEDGEMENT for each in listed):
            self.server.transfers.acknowledge(data.decode_all(report.values))
        elif self.subscription:
            self.subscription.take(report)

    def on_drained(self) -> None:
        self.server.transfers.wake()

    def on_closed(self, reason: Reason, at_fault: bool) -> None:
        end, took_orders = self._end, self.takes_orders
        self.takes_orders = False
        self.server.close()
        if self._task:
            self._task.cancel()
            end.links.remove(self)
        if self.subscription:
            end.feed.leave(self.subscription)
        if end.tasks is None:
            return  # Closing by our own choice says nothing about the centre.
        if took_orders or at_fault or self.calling:
            end.review(reasons.AssociationLost(self.peer, reason))
        if at_fault and (not took_orders or any(link.takes_orders for link in end.links)):
            end.handler.turned_away(self.host, reason)

    async def _run(self) -> None:
        try:
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(self._keep_alive())
                await self._introduce()
                self._admit()
                if self.subscription:
                    await self.subscription.run()
        except* Malformed:
            self.abort(reasons.NotIccp())
        except* reasons.PeerError as refusals:
            self.abort(cast(reasons.PeerError, refusals.exceptions[0]).why)

    async def _keep_alive(self) -> None:
        while True:
            await asyncio.sleep(self.settings.heartbeat_s)
            await self.request(mms.Service.IDENTIFY)

    async def _introduce(self) -> None:
        """Check the other end's bilateral table, and learn what it can do."""
        settings, domain = self.settings, self.settings.remote_domain
        if domain is None:
            return
        names = Name(domain, objects.TABLE), Name(VCC, objects.VERSION), Name(VCC, objects.FEATURES)
        values, _ = await client.read(self, names)
        if values is None:  # The domain may be why it refuses them all.
            values, _ = await client.read(self, names[1:])
            values = values and [Failure.NON_EXISTENT, *values]
        if values is None or all(isinstance(each, Failure) for each in values):
            return  # It is only a client.
        table, version, features = values
        if not isinstance(table, str):
            raise reasons.PeerError(reasons.NoSuchDomain(domain))
        if table.rstrip(" \0") != settings.table:
            raise reasons.PeerError(reasons.WrongTable(table[:64], settings.table))
        self._owes_table = False
        if settings.orders == "points":
            year = version[0] if isinstance(version, list) and version else None
            edition = year if isinstance(year, int) else objects.EDITION[0]
            by_exception = not isinstance(features, Bits) or bool(features.first & objects.BLOCK_2)
            self.subscription = Subscription(self, self._end.feed, edition, by_exception)

    def _admit(self) -> None:
        if self.ended.done():
            return
        if self._owes_table and self.settings.require_table:
            self.abort(reasons.TableNotShown())
            return
        self.takes_orders = self.settings.orders == "devices" or self.subscription is not None
        if not self.takes_orders:
            self._detail = reasons.AssociationLost(self.peer, reasons.ServesNoPoints())
        elif self._owes_table:
            self._detail = reasons.AssociatedWithoutTable(self.peer)
        else:
            self._detail = reasons.Associated(self.peer)
        self._end.review(self._detail)
        self._answer_held()

    def _answer_held(self) -> None:
        held, self._held, self.in_use = self._held or [], None, not self.ended.done()
        for request, arrived in held if self.in_use else ():
            self.server.answer(request, arrived)


def _reads_the_table(request: mms.Request) -> bool:
    """And nothing else but the edition and the features: no point, and no select."""
    if request.service != mms.Service.READ or objects.TABLE.encode() not in request.body:
        return False
    try:
        subject = mms.read_subject(ber.only(ber.fields(request.body)[0xA1]))
    except Malformed:
        return False
    return not isinstance(subject, Name) and all(v.name.item in _INTRODUCTION for v in subject)
