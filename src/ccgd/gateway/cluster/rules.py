"""When a node asks for the lease, goes on without it, hands over or steps down.

etcd decides who gets the lease. What a node may write with or without it is in `core.pairing`.
"""

import math
from typing import NamedTuple

from ccgd.gateway.cluster.shared import UNWRITTEN, Cause, State, Term, View
from ccgd.gateway.events import Gap

OUTAGE_S = 2.5
"""Without etcd for longer than it takes to elect its own leader."""
_RETURN_S = 3.0
"""After an outage, the node that served through it has this long to take the lease again."""
_PRECEDENCE_S = 1.5
_BEHIND_S = 2.0
_RETRY_PLANTS_S, _LONGEST_RETRY_PLANTS_S = 60.0, 3600.0


class Contact:
    """How etcd has been answering this node."""

    def __init__(self, now_s: float) -> None:
        self.answered_s = now_s
        self.returned_s = -math.inf
        self.has_answered = False
        self.problem: Exception | None = None

    def answered(self, now_s: float) -> None:
        if self.is_lost(now_s):
            self.returned_s = now_s
        self.answered_s, self.problem, self.has_answered = now_s, None, True

    def is_lost(self, now_s: float) -> bool:
        return self.problem is not None and now_s - self.answered_s > OUTAGE_S


def claim_at_s(view: View, node: str, in_step: bool, free_s: float, contact: Contact) -> float:
    """When a standby asks for a lease that it has seen free since `free_s`.

    It always does in the end: an old record is better than nobody to take an order.
    """
    term, at_s = view.term, free_s
    if term is None:
        return max(at_s, contact.returned_s + _RETURN_S)
    last = view.others(node).get(term.node)
    is_renewing = last is not None and last.state is State.ACTIVE and term.ended is Cause.LOST
    if is_renewing or term.successor in view.others(node):
        at_s += _PRECEDENCE_S
    if term.node in view.unaccounted(node):
        at_s = max(at_s, contact.returned_s + _RETURN_S)
    return at_s if in_step else at_s + _BEHIND_S


def gap_at_takeover(view: View, in_step: bool, is_empty: bool) -> Gap | None:
    """Invariant 3. An unclean stop is not here: the record itself shows that."""
    if not in_step:
        return Gap.EMPTY if is_empty else Gap.RESTORED
    was_unwritten = view.term is not None and view.serving.get(view.term.node) == UNWRITTEN
    return Gap.UNWRITTEN if was_unwritten else None


def is_deposed(view: View, token: str) -> bool:
    """Whether another term has begun. An etcd that was made anew knows of none."""
    return view.term is not None and view.term.token != token


def successor(view: View, node: str) -> str | None:
    """The standby that could take the work now, with nothing lost."""
    ready = (
        name
        for name, each in view.others(node).items()
        if each.state is State.STANDBY and each.in_step and name not in view.serving
    )
    return next(ready, None)


def differences(view: View, node: str) -> dict[str, tuple[str, ...]]:
    """By other node, the parts of its site that are not as this one's."""
    others = view.others(node) if node in view.nodes else {}
    found = {name: each.differs_from(view.nodes[node].site) for name, each in others.items()}
    return {name: parts for name, parts in found.items() if parts}


class Reach(NamedTuple):
    answering: int
    plants: int


class PlantWatch:
    """A standby touches no plant, so only trying shows whether it reaches them.

    If it does no better, the fault is the plants' own, and the work moves ever more seldom.
    """

    def __init__(self, before: Term | None, now_s: float) -> None:
        self._before = before if before and before.ended is Cause.PLANTS else None
        self._began_s, self._short_s = now_s, math.inf
        self.tries = self._before.tries if self._before else 0

    def gives_up(self, reach: Reach, now_s: float, patience_s: float | None) -> bool:
        if 2 * reach.answering >= reach.plants or patience_s is None:
            self._short_s = math.inf
            if now_s - self._began_s > _RETRY_PLANTS_S:
                self.tries = 0
            return False
        self._short_s = min(self._short_s, now_s)
        if now_s - self._short_s < patience_s:
            return False
        if self._before is None or (self.tries == 1 and reach.answering < self._before.reached):
            return True
        pause_s = min(
            _RETRY_PLANTS_S * 2 ** min(max(self.tries - 1, 0), 10), _LONGEST_RETRY_PLANTS_S
        )
        return bool(now_s - self._began_s >= pause_s)
