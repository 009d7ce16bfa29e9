"""Decides whose request goes next on a connection that several units may share.

One request is outstanding at a time, for as long as its reply can be expected. After that it is
still awaited, but others may go. A converter that queues requests for its serial line must not be
filled with those for dead units, so a dead unit is tried only when nothing else is in doubt, and
a live one is asked straight after to learn when the converter is free again.
"""

import math
from collections.abc import Callable, Collection, Iterator, Sequence

from ccgd.adapters.modbus.unit import Rank, Request, Unit

_LONGEST_WAIT_S = 0.5
"""Of an order, for a reply about something else."""
_DEAF_S = 1.2
"""Some devices ignore what they are sent for about a second after a connection opens."""


def next_request(
    queue: Sequence[Request], outstanding: Collection[Request], units: Sequence[Unit], now_s: float
) -> tuple[Request | None, float]:
    """The request to send now, or else when one may be ready."""
    if len(units) == 1 and not units[0].misses:
        # Nearly every turn is one of these, and an order should not pay for the rest.
        if not queue and (test_s := _test_due_s(units[0], alone=True)) > now_s:
            return None, test_s
        if len(queue) == 1 and not outstanding and not queue[0].not_before_s:
            return queue[0], now_s
    return _contested_turn(queue, outstanding, units, now_s)


def _contested_turn(
    queue: Sequence[Request], outstanding: Collection[Request], units: Sequence[Unit], now_s: float
) -> tuple[Request | None, float]:
    ahead = [request for request in outstanding if not request.passed]
    candidates, due_s = list(queue), math.inf
    for unit in units:
        if unit.in_doubt:
            test_s = _test_due_s(unit, alone=len(units) == 1)
            if test_s <= now_s:
                candidates.append(unit.any_read(is_test=True))
            else:
                due_s = min(due_s, test_s)
    live = [u for u in units if u.answering and not u.misses] if ahead and len(units) > 1 else []
    if live:
        candidates = [each for each in candidates if each.unit.answering and not each.unit.misses]
        free_s = ahead[-1].begun_s + ahead[-1].unit.patience_s
        if free_s <= now_s:
            candidates += _line_test(live, units)
        else:
            due_s = min(due_s, free_s)
    ready = []
    for request in candidates:
        ready_s = max(_unit_ready_s(request), _line_ready_s(request, ahead, bool(live)))
        if ready_s > now_s:
            due_s = min(due_s, ready_s)
        else:
            ready.append(request)
    if len(ready) > 1:
        return _first(ready, units, bool(ahead)), due_s
    return ready[0] if ready else None, due_s


def _test_due_s(unit: Unit, alone: bool) -> float:
    """When to find out whether it is the unit that is silent, or only one of its registers."""
    if unit.answering:
        due_s = 0.0 if unit.misses else math.inf
        for request in unit.outstanding:
            if request.skipped:
                continue
            if request.is_test:
                return math.inf
            due_s = min(due_s, request.begun_s + _expected_s(request))
        return due_s
    awaited = unit.outstanding
    if alone and len(awaited) == 1 and not unit.settings.serial:
        return awaited[0].begun_s + max(_DEAF_S, unit.patience_s)
    return math.inf


def _expected_s(request: Request) -> float:
    unit = request.unit
    return unit.patience_s if request.withdrawn or unit.ignored(request) else unit.overdue_s


def _line_test(live: list[Unit], units: Sequence[Unit]) -> Iterator[Request]:
    """A read whose only use is to show that the line is clear, if a unit is free to take it."""
    if free := [unit for unit in live if not unit.outstanding]:
        yield min(free, key=_prospects(units)).any_read()


def _unit_ready_s(request: Request) -> float:
    unit = request.unit
    # After a miss the test goes first. An activation may try once more, since it cannot wait.
    if unit.answering and not request.is_test and unit.misses > (request.rank is Rank.URGENT):
        return math.inf
    ready_s = request.not_before_s
    for own in unit.outstanding:
        if request.writes is not None and request.writes == own.writes:
            return math.inf
        if own.skipped:
            continue
        if request.rank is Rank.URGENT:
            ready_s = max(ready_s, own.sent_s + _order_wait_s(unit))
        elif request.rank is Rank.ORDER and own.writes is None:
            ready_s = max(ready_s, own.begun_s + unit.patience_s)
        elif request.is_test or (request.rank is Rank.ORDER and not own.is_test):
            ready_s = max(ready_s, own.begun_s + _expected_s(own))
        else:
            return math.inf
    return ready_s


def _line_ready_s(request: Request, ahead: list[Request], any_live: bool) -> float:
    if not ahead or ahead[-1].unit is request.unit:
        return 0.0
    last = ahead[-1]
    # Two unanswered requests look like a queue in a converter, which must be left to drain.
    queueing = any_live and len(ahead) > 1
    if request.rank > Rank.ORDER:
        return last.begun_s + (last.unit.overdue_s if queueing else last.unit.patience_s)
    return last.begun_s + max(_order_wait_s(last.unit), _LONGEST_WAIT_S * queueing)


def _order_wait_s(unit: Unit) -> float:
    """On RTU a request that meets a reply destroys both, so the usual reply is waited for."""
    if unit.settings.patience_s:
        return unit.patience_s
    usual_s = 1.5 * unit.usual_reply_s * unit.settings.rtu
    return min(unit.patience_s, max(_LONGEST_WAIT_S, usual_s))


def _first(ready: list[Request], units: Sequence[Unit], blocked: bool) -> Request:
    """Orders first, and among them those for the units likeliest to answer."""
    prospects = _prospects(units)

    def precedence(request: Request) -> tuple[bool, bool, Rank, tuple[float, ...]]:
        unit, is_order = request.unit, request.rank <= Rank.ORDER
        if is_order or blocked:
            return not is_order, unit.in_doubt, request.rank, prospects(unit)
        return True, False, request.rank, ()

    return min(ready, key=precedence)


def _prospects(units: Sequence[Unit]) -> Callable[[Unit], tuple[bool, int, float]]:
    """A key that is lowest for the unit likeliest to have outlived those that owe a reply.

    Units that die together share a cable or a supply, and are mostly numbered in a row. So the
    first and the last are tried first, and then the one furthest from any in doubt.
    """
    doubted = [unit.settings.unit_id for unit in units if unit.in_doubt]
    ids = sorted(unit.settings.unit_id for unit in units if unit.answering)
    ends = ids[:1] + ids[-1:]

    def key(unit: Unit) -> tuple[bool, int, float]:
        if not doubted:
            return False, 0, 0.0
        unit_id = unit.settings.unit_id
        distance = min(abs(unit_id - other) for other in doubted)
        return unit_id not in ends, -distance, -unit.heard_s

    return key
