"""How the pair is, as alarms and as plain data."""

import math
from typing import Any

from ccgd.gateway.cluster import rules
from ccgd.gateway.cluster.etcd import Unanswered
from ccgd.gateway.cluster.member import Member
from ccgd.gateway.cluster.shared import State
from ccgd.gateway.core.codes import Code
from ccgd.gateway.reasons import pair as why
from ccgd.gateway.site.cluster import ClusterSettings
from ccgd.reason import Reason, Recorded

_PASSING_S = 5.0
"""A handover, a start or a reload of both nodes in turn is no fault for this long."""


def etcd_fault(member: Member, now_s: float) -> Reason | None:
    problem = member.contact.problem
    if not member.contact.is_lost(now_s):
        return None
    if isinstance(problem, Unanswered):
        return why.EtcdSilent(problem.url, problem.why)
    return why.LogUnusable(str(problem))


class Conditions:
    """The active node's alarms about the pair."""

    def __init__(self, member: Member) -> None:
        self._member = member
        self._since_s: dict[Code, float] = {}

    def at(self, now_s: float) -> dict[Code, Reason | None]:
        """Those left out are not known now."""
        member = self._member
        if member.contact.problem:
            fault = etcd_fault(member, now_s)
            return {Code.PAIR_ETCD: fault} if fault else {}
        view, node = member.view, member.node
        differing = rules.differences(view, node).items()
        found = {
            Code.PAIR_STANDBY: self._of_standby(),
            Code.PAIR_SITES: next((why.SitesDiffer(n, ", ".join(p)) for n, p in differing), None),
            Code.PAIR_UNACCOUNTED: next(map(why.NodeUnaccounted, view.unaccounted(node)), None),
        }
        self._since_s = {code: self._since_s.get(code, now_s) for code in found if found[code]}
        lasting = {
            code: reason
            for code, reason in found.items()
            if now_s - self._since_s.get(code, -math.inf) >= _PASSING_S
        }
        return {Code.PAIR_ETCD: None, **lasting}

    def _of_standby(self) -> Reason | None:
        reason: Reason | None = why.NoStandby()
        for name, each in self._member.view.others(self._member.node).items():
            if each.problem:
                reason = why.StandbyFaulty(
                    name, Recorded(each.problem["text"], each.problem["cause"])
                )
            elif not each.in_step:
                reason = why.StandbyBehind(name)
            elif each.state is not State.ACTIVE:
                return None
        return reason


def shown(
    settings: ClusterSettings, member: Member, is_active: bool, now_s: float
) -> dict[str, Any]:
    """While etcd is silent, nothing is said of the other node."""
    view, node, has_etcd = member.view, member.node, not member.contact.is_lost(now_s)
    has_etcd &= member.contact.has_answered
    others = view.others(node) if has_etcd else {}
    differing = rules.differences(view, node)
    return {
        "name": settings.name,
        "node": node,
        "state": State.ACTIVE if is_active else State.STANDBY,
        "active": node if is_active else view.active if has_etcd else None,
        "etcd": has_etcd,
        "lease": is_active and now_s < member.lease_until_s,
        "in_step": is_active or (has_etcd and member.presence.in_step),
        "ready": has_etcd and view.active is not None and bool(rules.successor(view, view.active)),
        "logged_seq": view.head and view.head.seq,
        "unaccounted": [name for name in view.unaccounted(node) if name != view.active],
        "others": [
            {
                "node": name,
                "state": State.ACTIVE if name == view.active else State.STANDBY,
                "in_step": each.in_step,
                "version": each.release,
                "site_differs": differing.get(name, ()),
            }
            for name, each in others.items()
        ],
    }
