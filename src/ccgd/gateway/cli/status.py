"""A running gateway's status, as text."""

from collections.abc import Iterator
from typing import Any

from ccgd.gateway.cli import alarm_tables, pair, procedure_tables
from ccgd.gateway.cli.times import local_time
from ccgd.gateway.services.reactive import Mode
from ccgd.reason import Recorded
from ccgd.signals import MEASUREMENTS
from ccgd.tables.terminal import format_table, printable
from ccgd.tables.writer import Value
from ccgd.words import Phrase, formats, language, say

State = dict[str, Any]
_MOST_NAMED = 5


def describe(state: State) -> str:
    return "\n\n".join(_sections(state))


def _sections(state: State) -> Iterator[str]:
    yield from alarm_tables.tables(state)
    clock = state["clock"]
    error_ms = clock["error_ms"]
    lines = [
        say(
            "cli.status.running",
            name=state["name"],
            since=local_time(state["started_us"]),
            pid=state["pid"],
        ),
        say(
            "cli.status.clock",
            source=clock["source"],
            lock=Phrase("cli.status.locked" if clock["locked"] else "cli.status.unlocked"),
            error=Phrase(
                "cli.status.no_bound" if error_ms is None else "cli.status.within", ms=error_ms
            ),
        ),
        say("cli.status.journal", count=state["journal_seq"]),
        *pair.lines(state.get("cluster")),
    ]
    yield "\n".join(map(printable, lines))
    if (state.get("cluster") or {}).get("state") == "standby":
        return
    yield format_table(
        say("cli.status.centres").split("|"),
        (_centre(centre, state["following"]) for centre in state["centres"]),
    )
    on_iccp = [centre for centre in state["centres"] if "iccp" in centre]
    if iccp_rows := [_line(centre, line) for centre in on_iccp for line in centre["iccp"]["lines"]]:
        yield format_table(say("iccp.status_columns").split("|"), iccp_rows)
    if state["plants"]:
        headers = say("cli.status.plants").split("|")
        yield format_table(headers, map(_plant, state["plants"]))
    if groups := state.get("groups"):
        yield format_table(say("group.status_headers").split("|"), map(_group, groups))
    if units := state["programming_units"]:
        sums = ((u["name"], _reading(u.get("p")), u["orders"].get("srad")) for u in units)
        yield format_table(say("group.unit_headers").split("|"), sums)
    if state["fixed_setpoints"]:
        columns = say("cli.status.fixed").split("|")
        yield format_table(columns, (_fixed(*item) for item in state["fixed_setpoints"].items()))
    yield from procedure_tables.status_sections(state)


def _centre(centre: State, following: str) -> list[Value]:
    place = f"{centre['protocol']} {centre['host']}:{centre['port']}"
    role = say("cli.status.claims") if centre["claims"] else None
    role = say("cli.status.followed") if centre["name"] == following else role
    return [centre["name"], _link(centre), place, role]


def _line(centre: State, line: State) -> list[Value]:
    counts = (line.get(key) for key in ("transfer_sets", "subscribed", "polled", "lacking"))
    return [centre["name"], _link(line), *counts, say(Recorded(line["detail"], line["cause"]))]


def _link(state: State) -> str:
    return say("cli.status.up" if state["up"] else "cli.status.down")


def _plant(plant: State) -> list[Value]:
    orders = [_order(*each) for each in plant["orders"].items()]
    if doubt := plant["doubt"]:
        orders.append(
            say("cli.status.presumed" if doubt["counts_as_activated"] else "cli.status.in_doubt")
        )
    readings = [_reading(plant[signal]) for signal in MEASUREMENTS]
    return [plant["name"], _link(plant), *readings, ", ".join(orders) or None]


def _group(group: State) -> list[Value]:
    name, _, p, q, _, orders = _plant(group)
    members = len(group["plants"])
    linked = say("group.linked", up=members - len(group["down"]), all=members)
    waiting = [plant for order in group["orders"].values() for plant in order["waiting"]]
    amiss = list(dict.fromkeys([*waiting, *group["down"]]))
    named = amiss if len(amiss) <= _MOST_NAMED else [*amiss[:_MOST_NAMED], "…"]
    return [name, linked, p, q, orders, ", ".join(named) or None]


def _order(signal: str, order: State) -> str:
    text = f"{signal}={formats.number(order['value'], language(), 'g')}"
    state = say(f"cli.status.state.{order['state']}").upper()
    return text if order["state"] == "confirmed" else f"{text} ({state})"


def _reading(reading: State | None) -> Value:
    if reading is None:
        return None
    return round(float(reading["value"]), 3) if reading["good"] else say("cli.status.bad")


def _fixed(name: str, entry: State) -> list[Value]:
    unit = "kV" if entry["mode"] == Mode.U else "Mvar"
    return [name, entry["setpoint"], unit, local_time(entry["effective_us"]), entry["by"]]
