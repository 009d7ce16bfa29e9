"""Standings and declarations, as text."""

import shlex
from collections.abc import Iterator, Sequence
from typing import Any

from ccgd.gateway.cli.times import local_time
from ccgd.tables.terminal import format_table, printable
from ccgd.tables.writer import Value
from ccgd.words import Phrase, say

Shown = dict[str, Any]


def status_sections(state: Shown) -> Iterator[str]:
    """A gateway of an older release gives none of these."""
    if rows := state.get("standings"):
        yield standings_table(rows)
    yield from proposals(state.get("proposed_standings", ()))
    if rows := state.get("declarations"):
        yield declarations_table(rows)


def standings_table(rows: Sequence[Shown]) -> str:
    keys = ("name", "standing", "since_us", "until_us", "needs_real_reduction")
    cells: list[list[Value]] = [
        [
            *(row["name"], say(f"participation.{row['state']}")),
            *(_time(row["since_us"]), _time(row["until_us"])),
            say("common.yes") if row["needs_real_reduction"] else None,
            *(row["by"], row["reference"] or None),
        ]
        for row in rows
    ]
    return format_table(_headers(*keys, "declared_by", "document"), cells)


def proposals(rows: Sequence[Shown]) -> Iterator[str]:
    for row in rows:
        time_us = row["breach_us"] - row["breach_us"] % 1_000_000
        told = say("participation.proposed", name=row["name"], breach_us=time_us)
        command = say("participation.to_disqualify", plant=shlex.quote(row["name"]))
        yield f"{printable(told)}\n  {printable(command)}"


def declarations_table(rows: Sequence[Shown]) -> str:
    keys = ("number", "name", "what", "start_us", "end_us", "amount", "declared_by", "document")
    cells: list[list[Value]] = [
        [
            *(row["number"], row["name"], say(f"code.what.{row['what']}")),
            *(_time(row["start_us"]), _time(row["end_us"]), _amount(row)),
            *(row["by"], row["reference"] or None),
        ]
        for row in rows
    ]
    return format_table(_headers(*keys), cells)


def _amount(row: Shown) -> str | None:
    if row["quantity"] is None:
        return None
    kind = row["direction"] or "left"
    return say(Phrase(f"declarations.amount.{kind}", quantity=float(row["quantity"])))


def _headers(*keys: str) -> list[str]:
    return [say(f"label.{key}") for key in keys]


def _time(time_us: int | None) -> str | None:
    return None if time_us is None else local_time(time_us)
