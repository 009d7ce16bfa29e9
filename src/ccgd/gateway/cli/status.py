"""A running gateway's status, as text."""

from collections.abc import Iterator
from typing import Any

from ccgd.gateway.cli import alarm_tables
from ccgd.tables.terminal import format_table, printable
from ccgd.tables.times import MADRID, from_us
from ccgd.tables.writer import Value

State = dict[str, Any]


def local_time(time_us: int) -> str:
    return from_us(time_us).astimezone(MADRID).strftime("%Y-%m-%d %H:%M:%S %Z")


def describe(state: State) -> str:
    return "\n\n".join(_sections(state))


def _sections(state: State) -> Iterator[str]:
    clock = state["clock"]
    error = "unknown" if clock["error_ms"] is None else f"within {clock['error_ms']:.3g} ms"
    lines = [
        f"{state['name']}: running since {local_time(state['started_us'])}, process {state['pid']}",
        f"Clock: {clock['source']}, {'locked' if clock['locked'] else 'NOT LOCKED'}, error {error}",
        f"Journal: {state['journal_seq']} events",
    ]
    yield "\n".join(map(printable, lines))
    yield format_table(
        ("Centre", "Link", "Listening on", "Role"),
        (_centre(centre, state["following"]) for centre in state["centres"]),
    )
    if state["plants"]:
        headers = ("Plant", "Link", "P (MW)", "Q (Mvar)", "U (kV)", "Standing orders")
        yield format_table(headers, map(_plant, state["plants"]))
    if state["fixed_setpoints"]:
        columns = ("Fixed setpoint for", "Value", "Unit", "Effective", "Entered by")
        yield format_table(columns, (_fixed(*item) for item in state["fixed_setpoints"].items()))
    yield from alarm_tables.tables(state)


def _centre(centre: State, following: str) -> list[Value]:
    place = f"{centre['protocol']} {centre['host']}:{centre['port']}"
    role = "followed" if centre["name"] == following else "claims it" if centre["claims"] else None
    return [centre["name"], "up" if centre["up"] else "DOWN", place, role]


def _plant(plant: State) -> list[Value]:
    orders = [
        f"{signal}={order['value']:g}"
        + ("" if order["state"] == "confirmed" else f" ({order['state'].upper()})")
        for signal, order in plant["orders"].items()
    ]
    if doubt := plant["doubt"]:
        orders.append("COUNTS AS ACTIVATED" if doubt["counts_as_activated"] else "IN DOUBT")
    readings = [_reading(plant[signal]) for signal in "pqu"]
    return [plant["name"], "up" if plant["up"] else "DOWN", *readings, ", ".join(orders) or None]


def _reading(reading: State | None) -> Value:
    if reading is None:
        return None
    return round(float(reading["value"]), 3) if reading["good"] else "bad"


def _fixed(name: str, entry: State) -> list[Value]:
    unit = "kV" if entry["mode"] == 1 else "Mvar"
    return [name, entry["setpoint"], unit, local_time(entry["effective_us"]), entry["by"]]
