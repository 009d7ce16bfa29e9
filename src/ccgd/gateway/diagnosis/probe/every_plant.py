"""Probes every plant of a site, and gives one table."""

import asyncio
from collections import defaultdict
from typing import NamedTuple

from ccgd.gateway.diagnosis.plants import place
from ccgd.gateway.diagnosis.probe.one_plant import probe_rows
from ccgd.gateway.diagnosis.probe.rows import Row, Unreachable
from ccgd.gateway.site.model import Plant, Site
from ccgd.signals import MEASUREMENTS
from ccgd.tables.terminal import format_table
from ccgd.words import say

_AT_ONCE = 50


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
        async with turns[place(plant)], room:
            return await _probe(site, plant)

    async with asyncio.TaskGroup() as group:
        tasks = [group.create_task(in_turn(plant)) for plant in site.plants]
    outcomes = [task.result() for task in tasks]
    faulty = sum(bool(outcome.cause) for outcome in outcomes)
    summary = say("probe.all_well_everywhere")
    if faulty:
        summary = say("probe.some_plants_faulty", count=faulty, total=len(outcomes))
    headers = say("probe.plant_columns").split("|")
    table = format_table(headers, map(_cells, outcomes), [each in MEASUREMENTS for each in headers])
    return f"{table}\n\n{summary} {say('probe.nothing_written')}", not faulty


async def _probe(site: Site, plant: Plant) -> _Outcome:
    try:
        rows, _ = await probe_rows(site, plant)
    except Unreachable as error:
        return _Outcome(plant, [], say("probe.silent"), str(error))
    faulty = [row for row in rows if row.problem]
    if not faulty:
        return _Outcome(plant, rows, say("probe.ok"))
    more = say("probe.and_more", count=len(faulty) - 1) * (len(faulty) > 1)
    return _Outcome(plant, rows, faulty[0].result, f"{faulty[0].name}: {faulty[0].problem}{more}")


def _cells(outcome: _Outcome) -> tuple[str | None, ...]:
    plant, rows, result, cause = outcome
    values = {row.name: row.quantity for row in rows}
    link = f"{plant.protocol} {place(plant)}"
    return plant.name, link, *map(values.get, MEASUREMENTS), result, cause
