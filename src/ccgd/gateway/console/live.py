"""Asks the gateway, at most once a second for each question, and only when somebody wants it."""

import asyncio
import time
import zlib
from collections.abc import Awaitable, Callable, Hashable
from dataclasses import dataclass, field
from math import fsum
from pathlib import Path
from typing import Any, TypeVar

import orjson

from ccgd.adapters.vocabulary import COMMAND_KINDS, PointKind
from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.console.answers import Refused, public
from ccgd.gateway.core.codes import Code, priority_of
from ccgd.to_json import to_json
from ccgd.utc import now_us
from ccgd.words import Phrase

T = TypeVar("T")

# Just under the pages' pace, or every other look would get the previous answer.
FRESH_S = 0.9
_PATIENCE_S = 4.0
_MOST_QUESTIONS = 64


@dataclass
class _Question:
    turn: asyncio.Lock = field(default_factory=asyncio.Lock)
    askers: int = 0
    asked_s: float = -FRESH_S
    answered_s: float = -FRESH_S
    answer: Any = None
    """Or the InputError that came instead."""


class Live:
    def __init__(self, data: Path) -> None:
        self.data = data
        self._questions: dict[Hashable, _Question] = {}
        self._site: dict[str, Any] = {"sha256": None}
        self._whole_site = b""

    async def status(self) -> dict[str, Any]:
        """Without the plants."""

        async def fetch() -> dict[str, Any]:
            status = await self._ask("status", plants=False)
            fixed = status["fixed_setpoints"]
            status["fixed_setpoints"] = [{"plant": name, **each} for name, each in fixed.items()]
            del status["pid"]
            return dict(public(status))

        return await self._shared("status", fetch)

    async def plants(self) -> bytes:
        """As JSON, which is a tenth of the memory and is ready for every browser."""

        async def fetch() -> bytes:
            plants = (await self._ask("status"))["plants"]
            return b"[%s]" % b",".join(to_json(public(plant)) for plant in plants)

        return await self._shared("plants", fetch)

    async def site(self) -> dict[str, Any]:
        """What the pages need of the site. It holds no address of a plant, and no secret."""
        sha256 = (await self.status())["site_sha256"]

        async def fetch() -> dict[str, Any]:
            site = await self._ask("site")
            self._whole_site = zlib.compress(to_json(site))
            return {"sha256": sha256, **_outline(site)}

        if self._site["sha256"] != sha256:
            self._site = await self._shared(("site", sha256), fetch)
        return self._site

    async def whole_site(self) -> orjson.Fragment:
        """For a worker. It is kept, since describing a large site holds the gateway up."""
        await self.site()
        return orjson.Fragment(zlib.decompress(self._whole_site))

    async def look(self, op: str, **arguments: Any) -> Any:
        """Any other operation that changes nothing. The answer is shared: do not change it."""
        return await self._shared((op, *arguments.items()), lambda: self._ask(op, **arguments))

    async def flushed_us(self) -> int:
        """A time up to which the journal and the history can be read."""

        async def fetch() -> int:
            until_us = now_us()
            await control.ask(self.data, "flush")
            return until_us

        return await self._shared("flush", fetch)

    async def act(self, op: str, **arguments: Any) -> Any:
        try:
            return await control.ask(self.data, op, **arguments)
        finally:
            self._questions.clear()  # So that whoever acted sees the effect at once.

    async def _ask(self, op: str, **arguments: Any) -> Any:
        return await control.ask(self.data, op, _PATIENCE_S, **arguments)

    async def _shared(self, key: Hashable, fetch: Callable[[], Awaitable[T]]) -> T:
        wanted_s = time.monotonic()
        self._questions = {
            other: each
            for other, each in self._questions.items()
            if each.askers or wanted_s - each.asked_s < FRESH_S
        }
        if key not in self._questions and len(self._questions) >= _MOST_QUESTIONS:
            raise Refused(503, "busy", Phrase("api.many_questions"), retry_s=1)
        question = self._questions.setdefault(key, _Question())
        question.askers += 1
        try:
            async with question.turn:
                if question.answered_s < wanted_s and wanted_s - question.asked_s >= FRESH_S:
                    asked_s = time.monotonic()
                    try:
                        question.answer = await fetch()
                    except InputError as error:
                        question.answer = error
                    question.asked_s, question.answered_s = asked_s, time.monotonic()
        finally:
            question.askers -= 1
        if isinstance(question.answer, InputError):
            raise question.answer
        answer: T = question.answer
        return answer


def _outline(site: dict[str, Any]) -> dict[str, Any]:
    def plant(entry: dict[str, Any]) -> dict[str, Any]:
        return {
            **{key: entry[key] for key in ("name", "max_power_mw", "nominal_kv", "services")},
            **{key: entry[key] for key in ("telephone", "owner", "zone")},
            "kind": entry["kind"] or ("consumer" if "srad" in entry["services"] else "generator"),
            "readings": {
                name: signal["unit"]
                for name, signal in site["signals"].items()
                if name in site["profiles"].get((entry["modbus"] or entry["iec104"])["profile"], ())
                if PointKind(signal["kind"]) not in COMMAND_KINDS
            },
            "protocol": "modbus" if entry["modbus"] else "iec104",
            "provision": entry["voltage"]["provision"],
        }

    def group(entry: dict[str, Any]) -> dict[str, Any]:
        members = [plants[name] for name in entry["plants"]]
        kinds = {member["kind"] for member in members}
        return {
            **{key: entry[key] for key in ("name", "plants", "services")},
            **{key: entry[key] for key in ("telephone", "owner", "zone")},
            "max_power_mw": fsum(member["max_power_mw"] for member in members),
            "kind": kinds.pop() if len(kinds) == 1 else "storage",
        }

    plants = {entry["name"]: plant(entry) for entry in site["plants"]}
    return {
        "name": site["name"],
        "priorities": {code.value: priority_of(code) for code in Code},
        "plants": list(plants.values()),
        "groups": [group(entry) for entry in site["groups"]],
        "programming_units": [
            {"name": u["name"], "plants": u["plants"], "assigned_mw": u["srad"]["assigned_mw"]}
            for u in site["programming_units"]
        ],
        "pps": [
            {
                **{key: pps[key] for key in ("name", "nominal_kv", "meter", "plants")},
                "provision": pps["voltage"]["provision"],
            }
            for pps in site["pps"]
        ],
    }
