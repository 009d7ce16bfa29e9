"""Probes every plant of a site, and gives one table."""

import asyncio
from collections import defaultdict
from typing import NamedTuple

from ccgd.adapters.iec104.settings import Iec104Plant
from ccgd.gateway.probing.judging import Row, Unreachable, quantity
from ccgd.gateway.probing.report import probe_rows
from ccgd.gateway.site.model import Plant, Site
from ccgd.signals import MEASUREMENTS
from ccgd.tables.terminal import format_table

_AT_ONCE = 50
_HEADERS = ("plant", "link", *MEASUREMENTS, "result", "cause")


class _Outcome(NamedTuple):
    plant: Plant
    rows: list[Row]
    result: str
    cause: str = ""


async def probe_all(site: Site) -> tuple[str, bool]:
    """The report, and whether all is well. Plants that share a connection take turns."""
    turns: dict[str, asyncio.Lock] = defaultdict(asyncio.Lock)
    room = asyncio.Semaphore(_AT_ONCE)

    async def in_turn(plant: Plant) -> _Outcome:
        async with turns[_place(plant)], room:
            return await _probe(site, plant)

    async with asyncio.TaskGroup() as group:
        tasks = [group.create_task(in_turn(plant)) for plant in site.plants]
    outcomes = [task.result() for task in tasks]
    faulty = sum(bool(outcome.cause) for outcome in outcomes)
    summary = "Nothing looks wrong; compare the values with each plant's own display."
    if faulty:
        summary = f"{faulty} of {len(outcomes)} need a look; --plant NAME says more of one."
    right = [header in MEASUREMENTS for header in _HEADERS]
    table = format_table(_HEADERS, map(_cells, outcomes), right)
    return f"{table}\n\n{summary} Nothing was written.", not faulty


async def _probe(site: Site, plant: Plant) -> _Outcome:
    try:
        rows, _ = await probe_rows(site, plant)
    except Unreachable as error:
        return _Outcome(plant, [], "NO ANSWER", str(error))
    faulty = [row for row in rows if row.problem]
    if not faulty:
        return _Outcome(plant, rows, "ok")
    more = f" (and {len(faulty) - 1} more)" * (len(faulty) > 1)
    result = "SUSPECT" if faulty[0].raw else "UNREADABLE"
    return _Outcome(plant, rows, result, f"{faulty[0].signal}: {faulty[0].problem}{more}")


def _place(plant: Plant) -> str:
    link = plant.link
    return f"{link.host}:{link.port}" if isinstance(link, Iec104Plant) else link.place


def _cells(outcome: _Outcome) -> tuple[str | None, ...]:
    plant, rows, result, cause = outcome
    values = {row.signal: quantity(row.signal, row.value) for row in rows if row.value is not None}
    link = f"{plant.protocol} {_place(plant)}"
    return plant.name, link, *map(values.get, MEASUREMENTS), result, cause
