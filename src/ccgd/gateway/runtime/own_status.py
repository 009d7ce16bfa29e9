"""A plant's own signals, as `status` shows them."""

from typing import Any

from ccgd.gateway.core import own_readings
from ccgd.gateway.core.own import OwnOrder
from ccgd.gateway.core.plant import Plant

_STATES = {None: "pending", True: "confirmed", False: "failed"}


def own_signals(plant: Plant) -> list[dict[str, Any]]:
    """`value` is None until it has been read; a command's is the last that the plant confirmed."""
    shown = []
    for name, point in plant.own.points.items():
        signal, reading = point.signal, point.reading
        entry = {
            "name": name,
            "kind": signal.kind,
            "unit": signal.unit or None,
            "description": signal.description or None,
            "value": reading and reading.value,
            "good": bool(reading and reading.good),
            "quality": reading and reading.quality,
            "time_us": reading and reading.time_us,
            "alarm": own_readings.is_alarm(plant, name),
            "order": point.latest and _order(point.latest),
        }
        shown.append(entry)
    return shown


def _order(order: OwnOrder) -> dict[str, Any]:
    return {
        "order": order.id,
        "value": order.value,
        "centre": order.centre,
        "time_us": order.arrived.us,
        "state": _STATES[order.delivered],
    }
