"""The parts of a group's status that are made of its members'."""

from typing import Any

from ccgd.adapters.vocabulary import UNUSABLE
from ccgd.gateway.core import doubts
from ccgd.gateway.core.orders import Order, State
from ccgd.gateway.core.plant import Addressee


def of_members(group: Addressee) -> dict[str, Any]:
    members = group.members
    down = [plant.name for plant in members if not plant.answers]
    return {
        "name": group.name,
        "plants": [plant.name for plant in members],
        "up": not down,
        "down": down,
        "detail": None,
        "orders": {signal: _order(group, order) for signal, order in group.latest.items()},
        "doubt": _doubt(group),
    }


def _order(group: Addressee, order: Order) -> dict[str, Any]:
    """`waiting` has the members that have not confirmed it."""
    waiting = [each for each in order.deliveries if each.open]
    echo = group.points.shown((group, order.signal))
    if any(each.state is State.OVERDUE for each in waiting):
        state = "overdue"
    elif waiting or echo is None or echo.quality & UNUSABLE:
        state = "pending"
    else:
        is_withheld = any(each.state is State.WITHHELD for each in order.deliveries)
        state = "withheld" if is_withheld else "confirmed"
    return {
        "order": order.id,
        "value": order.value,
        "centre": order.centre,
        "via": None,
        "time_us": order.arrived.us,
        "state": state,
        "waiting": [each.plant.name for each in waiting],
    }


def test_mode(of_each: list[dict[str, Any] | None]) -> dict[str, Any] | None:
    """It is in test mode while all its members are."""
    tests = [test for test in of_each if test]
    if len(tests) < len(of_each):
        return None
    first = min(tests, key=lambda test: test["until_us"])
    return first | {"withheld": any(test["withheld"] for test in tests)}


def _doubt(group: Addressee) -> dict[str, Any] | None:
    """Its members' own statuses have the reasons."""
    is_old = any(order.restored and order.restored.old for order in group.latest.values())
    found = [p for p in group.members if p.record.presumed or (is_old and doubts.unverified(p))]
    if not found:
        return None
    return {
        "counts_as_activated": any(plant.record.presumed for plant in found),
        "reasons": [],
        "plants": [plant.name for plant in found],
    }
