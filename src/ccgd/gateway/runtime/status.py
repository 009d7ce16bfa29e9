"""The gateway's present state, as plain data. Times are microseconds of UTC."""

import os
import time
from importlib import metadata
from typing import Any

import orjson

from ccgd.adapters.vocabulary import UNUSABLE
from ccgd.gateway.runtime.orders import Part, State
from ccgd.gateway.runtime.parts import Parts
from ccgd.gateway.runtime.plant import LivePlant
from ccgd.gateway.services import srap
from ccgd.gateway.site.model import Centre, Plant
from ccgd.signals import ACTIVATIONS, MEASUREMENTS
from ccgd.to_json import to_json
from ccgd.utc import now_us

VERSION = metadata.version("ccgd-gateway")
_PLANTS_A_TURN = 50
_STATES = {
    State.OPEN: "pending",
    State.DOUBTED: "pending",
    State.CONFIRMED: "confirmed",
    State.WITHHELD: "withheld",
}


def overview(parts: Parts) -> dict[str, Any]:
    core, standing = parts.core, parts.core.standing
    return {
        "name": core.site.name,
        "version": VERSION,
        "pid": os.getpid(),
        "time_us": now_us(),
        "started_us": parts.started_us,
        "site_sha256": standing.site_sha256,
        "journal_seq": core.journal.seq,
        "clock": core.journal.clock._asdict(),
        "following": standing.following,
        "centres": [
            {
                "name": name,
                **link(centre.settings),
                "up": centre.up,
                "detail": centre.detail,
                "claims": standing.claims.get(name, False),
            }
            for name, centre in parts.centres.live.items()
        ],
        "alarms": [
            {
                "alarm": name,
                "code": alarm.code,
                "subject": alarm.subject,
                "message": alarm.message,
                "raised_us": alarm.raised_us,
                "acknowledged_by": alarm.acknowledged_by,
            }
            for name, alarm in standing.alarms.items()
        ],
        "programming_units": [
            {"name": unit.name, "plants": unit.plants, "orders": standing.values(unit.name)}
            for unit in core.site.programming_units
        ],
        "pps": [
            {
                "name": pps.name,
                "meter": pps.meter,
                "plants": pps.plants,
                "orders": standing.values(pps.name),
            }
            for pps in core.site.pps
        ],
        "fixed_setpoints": dict(standing.fixed),
    }


async def plants(parts: Parts) -> orjson.Fragment:
    """Every plant, a few at a time so that orders pass in between."""
    live, pieces = list(parts.fleet.plants.values()), []
    for first in range(0, len(live), _PLANTS_A_TURN):
        some = [plant(each, parts) for each in live[first : first + _PLANTS_A_TURN]]
        pieces.append(to_json(some)[1:-1])
        await parts.core.rush.give_way()
    return orjson.Fragment(b"[" + b",".join(pieces) + b"]")


def plant(live: LivePlant, parts: Parts) -> dict[str, Any]:
    courier = live.courier
    shown: dict[str, Any] = {"name": live.name, "up": courier.up, "detail": live.detail}
    for signal in MEASUREMENTS:
        reading = live.readings.get(signal)
        # None until it has been read. Its time is that of its last change.
        shown[signal] = reading and {
            "value": reading.value,
            "good": not reading.quality & UNUSABLE,
            "quality": reading.quality,
            "time_us": reading.time_us,
        }
    shown["orders"] = {signal: _order(part) for signal, part in courier.standing.items()}
    shown["activations"] = [
        _activation(live, courier.standing[signal])
        for signal in ACTIVATIONS
        if signal in courier.standing and courier.standing[signal].order.value
    ]
    shown["test_mode"] = _test_mode(live, parts)
    return shown


def link(entry: Plant | Centre) -> dict[str, Any]:
    settings = entry.link
    is_rtu = isinstance(entry, Plant) and entry.modbus is not None and entry.modbus.rtu
    protocol = "iec104" if entry.iec104 else "modbus-rtu" if is_rtu else "modbus"
    return {"protocol": protocol, "host": settings.host, "port": settings.port}


def _order(part: Part) -> dict[str, Any]:
    order = part.order
    state = "overdue" if part.open and part.overdue else _STATES[part.state]
    return {
        "order": order.id,
        "value": order.value,
        "centre": order.centre,
        "via": None if order.owner == part.plant else order.owner,
        "time_us": order.arrived_us,
        "state": state,
    }


def _activation(live: LivePlant, part: Part) -> dict[str, Any]:
    """`reduced` is None where P is bad, and for SRAD, which is judged by programming unit."""
    order, rules = part.order, live.courier.to.rules
    is_srad, p_mw = order.signal == "srad", live.good("p")
    response_s = rules.srad.response_s if is_srad else rules.srap.response_s(order.signal)
    reduced = None
    if p_mw is not None and not is_srad:
        reduced = abs(p_mw) <= srap.reduced_mw(live.settings, rules.srap)
    return {
        "signal": order.signal,
        "response_s": response_s,
        "remaining_s": round(
            live.courier.active_s[order.signal] + response_s - time.monotonic(), 3
        ),
        "reduced": reduced,
    }


def _test_mode(live: LivePlant, parts: Parts) -> dict[str, Any] | None:
    """It lasts until the plant has confirmed its end, so `until_us` may be in the past."""
    standing = parts.core.standing
    order = standing.order(live.name, "test_mode")
    if order is None or not (order.value or live.name in standing.tests):
        return None
    until_us = order.until_us or order.time_us
    return {"by": order.by, "until_us": until_us, "withheld": live.withholds_in_test}
