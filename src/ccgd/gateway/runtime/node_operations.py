"""What a node of a pair can be asked in either role. The rest goes to the role that it has."""

import asyncio
import time
from collections.abc import Callable
from typing import Any

from ccgd.errors import InputError
from ccgd.gateway.cluster import rules
from ccgd.gateway.cluster.member import Departure, Member
from ccgd.gateway.cluster.ports import NoAnswer
from ccgd.gateway.cluster.shared import Cause, State
from ccgd.gateway.core.codes import Code
from ccgd.gateway.runtime import pair_status
from ccgd.gateway.runtime.active import ActiveTerm
from ccgd.gateway.runtime.operations import person
from ccgd.gateway.runtime.sidecars import Parent
from ccgd.gateway.runtime.standby import Standby
from ccgd.gateway.site.cluster import ClusterSettings
from ccgd.reason import Verbatim
from ccgd.words import Phrase

_READY_S = 5.0
"""For a standby that has just started, or just handed over, to be in step."""
_MOVED_S = 20.0
_POLL_S = 0.01


class NodeOperations:
    def __init__(
        self,
        settings: ClusterSettings,
        member: Member,
        standby: Standby,
        current: Callable[[], ActiveTerm | None],
        parent: Parent,
    ) -> None:
        self._settings, self._member, self._standby = settings, member, standby
        self._current, self._parent = current, parent

    async def run(self, request: dict[str, Any]) -> Any:
        name, term = request.get("op"), self._current()
        if operation := getattr(self, f"op_{name}", None):
            return await operation(**{key: it for key, it in request.items() if key != "op"})
        result = await (term.service.operations if term else self._standby).run(request)
        if name == "status":
            result["cluster"] = self._shown(is_active=term is not None)
        return result

    async def op_pair(self) -> dict[str, Any]:
        """The `cluster` of `status` alone, for a health check."""
        return self._shown(is_active=self._current() is not None)

    async def op_pair_settings(self) -> dict[str, Any]:
        site = self._standby.site
        keys = site.model_dump(mode="json", by_alias=True, include={"cluster", "history"})
        return keys | {"run": self._member.presence.run}

    async def op_report_copy(self, problem: str | None) -> None:
        self._parent.report(Code.PAIR_HISTORY, None if problem is None else Verbatim(problem))

    async def op_handover(self, by: str, to: str | None = None) -> dict[str, Any]:
        """To the standby, whichever node is asked. Returns once that one is active."""
        member, by = self._member, person(by)
        former = member.node if self._current() else member.view.active
        if to is not None and to == former:
            return {"former": former, "active": former}
        await _until(lambda: self._heir() is not None, _READY_S)
        if (heir := self._heir()) is None or to not in (None, heir):
            raise InputError(self._obstacle(to))
        if term := self._current():
            term.leave(Departure(Cause.ASKED, heir, by))
        else:
            member.update(asked_by=by)
        try:
            if not await _until(lambda: self._is_serving(heir), _MOVED_S):
                raise InputError(Phrase("pair.not_moved", node=heir))
        finally:
            member.update(asked_by=None)
        return {"former": former, "active": heir}

    async def op_confirm_off(self, node: str, by: str) -> None:
        member, term = self._member, self._current()
        if term is None:
            raise self._standby.not_active()
        if node not in member.view.unaccounted(member.node):
            raise InputError(Phrase("pair.not_unaccounted", node=node))
        if node in member.view.nodes:
            raise InputError(Phrase("pair.still_running", node=node))
        await term.service.operations.op_note("node_off", by, fields={"of": node})
        try:
            await member.write_off(node)
        except NoAnswer as error:
            raise InputError(Phrase("pair.no_etcd", cause=str(error))) from None

    def _shown(self, is_active: bool) -> dict[str, Any]:
        return pair_status.shown(self._settings, self._member, is_active, time.monotonic())

    def _heir(self) -> str | None:
        member, active = self._member, self._member.view.active
        if member.contact.problem or active is None:
            return None
        return rules.successor(member.view, active)

    def _is_serving(self, node: str) -> bool:
        view = self._member.view
        if node == self._member.node:
            return self._current() is not None
        return view.active == node and node in view.nodes and view.nodes[node].state is State.ACTIVE

    def _obstacle(self, to: str | None) -> Phrase:
        member = self._member
        if member.contact.problem:
            return Phrase("pair.no_etcd", cause=str(member.contact.problem))
        if member.view.active is None:
            return Phrase("pair.no_active", node=member.node)
        others = member.view.others(member.view.active)
        if to is not None and to not in others:
            return Phrase("pair.no_such_node", node=to, nodes=tuple(member.view.nodes))
        return Phrase("pair.standby_not_ready" if others else "pair.no_standby")


async def _until(condition: Callable[[], bool], seconds: float) -> bool:
    limit_s = time.monotonic() + seconds
    while not condition() and time.monotonic() < limit_s:
        await asyncio.sleep(_POLL_S)
    return condition()
