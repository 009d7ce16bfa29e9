"""The publisher and the notifier run only on the active node, from where the last one left off."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress

from ccgd.gateway.cluster.member import Member
from ccgd.gateway.cluster.memory import Sent
from ccgd.gateway.cluster.ports import NoAnswer, Record
from ccgd.gateway.cluster.shared import Cause, State
from ccgd.gateway.runtime.active import ActiveTerm
from ccgd.gateway.runtime.sidecars import Sidecars

_LOOK_S = 0.1
_PATIENCE_S = 5.0
"""For the other node's last messages to go out, and for etcd to say which they were."""


class Senders:
    def __init__(self, sidecars: Sidecars, member: Member, record: Record, sent: Sent) -> None:
        self._sidecars, self._member, self._record, self._sent = sidecars, member, record, sent
        self._term: ActiveTerm | None = None
        sidecars.sends = False

    async def follow(self, current: Callable[[], ActiveTerm | None]) -> None:
        member = self._member
        while True:
            await asyncio.sleep(_LOOK_S)
            term = current()
            if self._term and term is not self._term:
                await self.end()
            elif term and not self._term:
                await self._begin(term)
            elif term and term.is_serving and time.monotonic() < member.lease_until_s:
                with suppress(NoAnswer):
                    await self._sent.share()
            elif term is None and member.presence.state is State.LEAVING:
                member.update(state=State.STANDBY)

    async def end(self) -> None:
        term = self._term
        await self._sidecars.stop_sending()
        if term and term.departure and term.departure.cause is not Cause.LOST:
            with suppress(NoAnswer):
                await self._sent.share()
        self._term = None

    async def _begin(self, term: ActiveTerm) -> None:
        member, limit_s = self._member, time.monotonic() + _PATIENCE_S
        while time.monotonic() < limit_s and not member.contact.is_lost(time.monotonic()):
            others = member.view.others(member.node).values()
            if all(each.state is not State.LEAVING for each in others):
                with suppress(NoAnswer):
                    await self._sent.fetch(self._record, term.first_seq - 1)
                    break
            await asyncio.sleep(_LOOK_S)
        self._term, self._sidecars.sends = term, True
