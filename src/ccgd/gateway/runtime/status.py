"""The gateway's present state, as plain data. Times are microseconds of UTC."""

import os
import time
from importlib import metadata
from typing import Any

import orjson

from ccgd.adapters.background import Background
from ccgd.adapters.vocabulary import UNUSABLE
from ccgd.gateway.core import doubts, echoes, resolving
from ccgd.gateway.core.machine import OrderCore
from ccgd.gateway.core.orders import Delivery, State
from ccgd.gateway.core.plant import Addressee, Plant
from ccgd.gateway.journal.writer import Journal
from ccgd.gateway.runtime import group_status
from ccgd.gateway.runtime.own_status import own_signals
from ccgd.gateway.services import srap
from ccgd.gateway.site import model
from ccgd.signals import ACTIVATIONS, MEASUREMENTS, Signal
from ccgd.to_json import to_json
from ccgd.utc import now_us

VERSION = metadata.version("ccgd-gateway")
_PLANTS_A_TURN = 25
_STATES = {
    State.OPEN: "pending",
    State.OVERDUE: "overdue",
    State.CONFIRMED: "confirmed",
    State.WITHHELD: "withheld",
}


def overview(core: OrderCore, journal: Journal, started_us: int) -> dict[str, Any]:
    site, standing = core.context.site, core.standing
    return {
        "name": site.name,
        "version": VERSION,
        "pid": os.getpid(),
        "time_us": now_us(),
        "started_us": started_us,
        "site_sha256": standing.site_sha256,
        "journal_seq": journal.seq,
        "clock": journal.clock.shown(),
        "following": standing.following,
        "centres": [
            {
                "name": entry.name,
                **link(entry),
                "up": core.centres.by_name[entry.name].up,
                "detail": str(core.centres.by_name[entry.name].detail),
                "claims": standing.claims.get(entry.name, False),
            }
            for entry in site.centres
        ],
        "groups": [installation(core.fleet.owners[group.name]) for group in site.groups],
        "programming_units": [
            {
                "name": unit.name,
                "plants": unit.plants,
                "orders": standing.values(unit.name),
                "p": _reading(core.fleet.owners[unit.name], Signal.P),
            }
            for unit in site.programming_units
        ],
        "pps": [
            {
                "name": pps.name,
                "meter": pps.meter,
                "plants": pps.plants,
                "orders": standing.values(pps.name),
            }
            for pps in site.pps
        ],
        "fixed_setpoints": dict(standing.fixed),
    }


async def plants(core: OrderCore, background: Background) -> orjson.Fragment:
    """Every plant, a few at a time so that orders pass in between."""
    live, pieces = list(core.fleet.plants.values()), []
    for first in range(0, len(live), _PLANTS_A_TURN):
        some = live[first : first + _PLANTS_A_TURN]
        shown = [plant(each) for each in some if core.fleet.plants.get(each.name) is each]
        pieces += [to_json(shown)[1:-1]] if shown else []
        await background.turn()
    return orjson.Fragment(b"[" + b",".join(pieces) + b"]")


def plant(live: Plant) -> dict[str, Any]:
    detail = live.detail and str(live.detail)
    shown: dict[str, Any] = {"name": live.name, "up": live.answers, "detail": detail}
    for signal in MEASUREMENTS:
        shown[signal] = _reading(live, signal)
    latest = sorted(live.standing.values(), key=_strictness)
    shown["orders"] = {each.order.signal: _order(live, each) for each in latest}
    active = {each.order.signal for each in live.activations()}
    shown["activations"] = [
        _activation(live, s, live.activated_s[s]) for s in ACTIVATIONS if s in active
    ]
    shown["test_mode"] = _test_mode(live)
    shown["doubt"] = _doubt(live)
    shown["signals"] = own_signals(live)
    return shown


def installation(live: Addressee) -> dict[str, Any]:
    """A plant; or a group in the same shape, with its `plants`."""
    if isinstance(live, Plant):
        return plant(live)
    orders, members = live.srap_orders(), live.members
    return {
        **group_status.of_members(live),
        **{signal: _reading(live, signal) for signal in MEASUREMENTS},
        "activations": [_activation(live, s, order.began_s) for s, order in orders.items()],
        "test_mode": group_status.test_mode([_test_mode(each) for each in members]),
    }


def _reading(live: Addressee, signal: Signal) -> dict[str, Any] | None:
    """None until it has been read. Its time is that of its last change."""
    if (reading := live.readings.get(signal)) is None:
        return None
    value, quality, time_us, *_ = reading
    return {"value": value, "good": reading.good, "quality": quality, "time_us": time_us}


def _strictness(delivery: Delivery) -> float:
    """Of a member's own order and its group's, the one that it obeys is shown."""
    return -delivery.value if delivery.order.signal is Signal.P_LIMIT else delivery.value


def link(entry: model.Plant | model.Centre) -> dict[str, Any]:
    settings = entry.link
    is_rtu = isinstance(entry, model.Plant) and entry.modbus is not None and entry.modbus.rtu
    protocol = "modbus-rtu" if is_rtu else entry.protocol
    return {"protocol": protocol, "host": settings.host, "port": settings.port}


def _order(live: Plant, delivery: Delivery) -> dict[str, Any]:
    order = delivery.order
    is_unsure = delivery.state is State.CONFIRMED and echoes.quality(live, order) & UNUSABLE
    return {
        "order": order.id,
        "value": delivery.value,
        "centre": order.centre,
        "via": None if order.owner is live else order.owner.name,
        "time_us": order.arrived.us,
        "state": "pending" if is_unsure else _STATES[delivery.state],
    }


def _activation(live: Addressee, signal: Signal, since_s: float) -> dict[str, Any]:
    """`reduced` is None where P is bad, and for SRAD, which is judged by programming unit."""
    rules, is_srad, p_mw = live.context.site.rules, signal is Signal.SRAD, live.good(Signal.P)
    response_s = rules.srad.response_s if is_srad else rules.srap.response_s(signal)
    reduced = None
    if p_mw is not None and not is_srad:
        reduced = srap.is_reduced(live.installation, rules.srap, p_mw)
    return {
        "signal": signal,
        "response_s": response_s,
        "remaining_s": round(since_s + response_s - time.monotonic(), 3),
        "reduced": reduced,
    }


def _test_mode(live: Plant) -> dict[str, Any] | None:
    """It lasts until the plant has confirmed its end, so `until_us` may be in the past."""
    order = live.context.standing.order(live.name, Signal.TEST_MODE)
    if order is None or not (order.value or live.test_begun):
        return None
    until_us = order.until_us or order.time_us
    return {"by": order.by, "until_us": until_us, "withheld": live.setup.withholds_in_test}


def _doubt(live: Plant) -> dict[str, Any] | None:
    """What `resolve` could settle. With no reasons, the state of its switches is just unknown."""
    if not resolving.is_resolvable(live):
        return None
    reasons = list(doubts.in_doubt(live))
    return {
        "counts_as_activated": bool(live.record.presumed),
        "reasons": [{"message": str(each), "cause": each.coded()} for each in reasons],
    }
