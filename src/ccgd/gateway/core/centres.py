"""The operator's centres: their links, and which of them is obeyed."""

import math
from collections.abc import Callable, Mapping

from ccgd.adapters.vocabulary import GOOD
from ccgd.gateway import events as ev
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.context import Context, LinkRecord
from ccgd.gateway.core.messages import Command
from ccgd.gateway.core.points import Points
from ccgd.gateway.core.rate_limit import PERIOD_S, RateLimit
from ccgd.gateway.reasons.alarms import ClaimLapsed, RoleHolderAbsent
from ccgd.gateway.reasons.delivery import NeverConnected
from ccgd.gateway.services import role
from ccgd.reason import Reason
from ccgd.signals import Signal

ABSENT_S = 10.0
"""A centre that has been away this long is not just reconnecting."""


class Centre:
    def __init__(self, context: Context, name: str, absent: "Centres") -> None:
        self.name = name
        self.up = False
        self.came_s = self.left_s = -math.inf
        self.detail: Reason = NeverConnected()
        self.record = LinkRecord(context, self._record_link)
        self.absence = context.timer(absent.review)
        self.absence.set(context.now.s + ABSENT_S)
        self._context = context
        self._comes_back = False
        self._unrecorded_us: int | None = None
        self._leaving = context.timer(lambda: self.record.changed(False, self.detail))
        self._strangers = RateLimit()
        self._count_strangers = context.timer(self._record_strangers)

    @property
    def is_absent(self) -> bool:
        return not self.up and self.absence.due_s == math.inf

    def note_link(self, is_modbus: bool) -> None:
        """A Modbus client may connect for each request, and has not left while it comes back."""
        self._leaving.cancel()
        self._unrecorded_us = None
        if self.up:
            self._comes_back = is_modbus and self.came_s - self.left_s < ABSENT_S
        elif self._comes_back:
            self._unrecorded_us = self._context.now.us
            self._leaving.set(self.left_s + ABSENT_S)
            return
        self.record.changed(self.up, self.detail)

    def turned_away(self, peer: str, reason: Reason) -> None:
        now_s = self._context.now.s
        if self._strangers.allows(now_s):
            self._context.record(ev.PeerTurnedAway(self.name, peer, reason))
        else:
            self._count_strangers.set_by(now_s + PERIOD_S)

    def close(self) -> None:
        self.record.close()
        self.absence.cancel()
        self._leaving.cancel()

    def _record_strangers(self) -> None:
        self._context.record(
            ev.PeerTurnedAway(self.name, unrecorded=self._strangers.take_skipped())
        )

    def _record_link(self, up: bool, detail: Reason) -> None:
        self._context.record(
            ev.CentreLink(self.name, up, detail, None if up else self._unrecorded_us)
        )


class Centres:
    def __init__(self, context: Context, points: Points) -> None:
        self.by_name: dict[str, Centre] = {}
        self.role_moved: Callable[[], None] = lambda: None
        self._context, self._points = context, points

    def follow_site(self, names: Mapping[str, str]) -> None:
        """`names` has each centre that stays, from and to."""
        before = {names[name]: centre for name, centre in self.by_name.items() if name in names}
        for name in self.by_name.keys() - names.keys():
            self.by_name[name].close()
        self.by_name = {}
        for entry in self._context.site.centres:
            centre = before.get(entry.name) or Centre(self._context, entry.name, self)
            centre.name, self.by_name[entry.name] = entry.name, centre
        self._follow(self._context.standing.claims)
        self._show()

    def link_changed(self, name: str, up: bool, detail: Reason) -> None:
        centre, context = self.by_name[name], self._context
        if up != centre.up:
            centre.absence.set(math.inf if up else context.now.s + ABSENT_S)
            if up:
                centre.came_s = context.now.s
            else:
                centre.left_s = context.now.s
        centre.up, centre.detail = up, detail
        centre.note_link(any(each.modbus for each in context.site.centres if each.name == name))
        self.review()

    def review(self) -> None:
        for centre in self.by_name.values():
            if centre.up or centre.is_absent:
                message = None if centre.up else centre.detail
                self._context.alarms.set(Code.CENTRE_LINK, centre.name, message)
        holder = self.by_name[self._context.standing.following or ""]
        if holder.is_absent:
            for name, centre in self.by_name.items():
                if centre.up:
                    self.take_over(name)
        self._review_holder()

    def _review_holder(self) -> None:
        holder = self.by_name[self._context.standing.following or ""]
        if holder.up or holder.is_absent:
            message = None if holder.up else RoleHolderAbsent(holder.name)
            self._context.alarms.set(Code.ROLE_HOLDER_LINK, None, message)

    def take_over(self, name: str) -> None:
        """A centre with no connection loses its claim to one that is here and claims the role."""
        standing = self._context.standing
        holder = self.by_name[standing.following or ""]
        if holder.name != name and not holder.up and standing.claims.get(name):
            self._record_role(name, lapsed=holder.name)
            self._context.alarms.set(Code.ROLE_MOVED, None, ClaimLapsed(holder.name, name), True)
            self._show()

    def adopt(self, following: str) -> None:
        """The role moved at the other node of a pair, while the two were apart."""
        standing, before = self._context.standing, self._context.standing.following
        if following != before:
            self._record_role(following, before if standing.claims.get(before or "") else None)
            self._show()

    def claim(self, command: Command) -> None:
        context, centre, claim = self._context, command.centre, bool(command.value)
        standing, before = context.standing, context.standing.following
        claims = {**standing.claims, centre: claim}
        lapsed = None
        if claim and before != centre and claims.get(before or "") and not self._is_up(before):
            lapsed, claims[before or ""] = before, False
        following = role.following(list(self.by_name), claims, before)

        def answer() -> None:
            context.effects.append(fx.Confirm(command.reply))
            self._show()
            context.effects.append(fx.Terminate(command.reply, True))

        body = ev.RoleClaimed(centre, claim, following, command.tag_us)
        context.record(body, None, command.arrived.us, answer)
        if following != before:
            self._record_role(following, lapsed)
            if lapsed:
                context.alarms.set(Code.ROLE_MOVED, None, ClaimLapsed(lapsed, following), True)

    def _is_up(self, name: str | None) -> bool:
        return name in self.by_name and self.by_name[name or ""].up

    def _follow(self, claims: Mapping[str, bool]) -> None:
        before = self._context.standing.following
        following = role.following(list(self.by_name), claims, before)
        if following != before:
            self._record_role(following)

    def _position(self, name: str) -> int:
        return list(self.by_name).index(name) + 1

    def _record_role(self, following: str, lapsed: str | None = None) -> None:
        self._context.record(ev.RoleChanged(following, self._position(following), lapsed))
        self._context.review_later(self.role_moved)
        self._context.review_later(self._review_holder)

    def _show(self) -> None:
        position = self._position(self._context.standing.following or "")
        self._points.show((None, Signal.ROLE_FOLLOWING), position, GOOD)
