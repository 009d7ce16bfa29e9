"""What the command line, the console and the publisher can ask of a running gateway.

Each `op_NAME` method is the operation NAME of `control.ask`, with its arguments. None of them
gives a grid order.
"""

import asyncio
import difflib
import inspect
from collections.abc import Awaitable, Callable, Iterable
from typing import Any

import orjson

from ccgd.adapters.frames import RESTING_FRAMES, FrameLog
from ccgd.errors import InputError
from ccgd.gateway.events import Kind
from ccgd.gateway.runtime import status
from ccgd.gateway.runtime.alarms import Code
from ccgd.gateway.runtime.orders import BUCKETS_S
from ccgd.gateway.runtime.parts import Parts
from ccgd.utc import now_us

_TRACED_FRAMES = 20_000
_TRACE_LAPSE_S = 10.0
_LONGEST_NAME = 100

Reload = Callable[[str | None, str | None], Awaitable[None]]


class Operations:
    def __init__(self, parts: Parts, reload: Reload) -> None:
        self._parts, self._core, self._reload = parts, parts.core, reload
        self._traces: dict[FrameLog, asyncio.TimerHandle] = {}

    async def run(self, request: dict[str, Any]) -> Any:
        name = request.pop("op", None)
        operation = getattr(self, f"op_{name}", None)
        if operation is None:
            raise InputError(f"the running gateway has no operation {name!r}; is it older?")
        result = operation(**request)
        return await result if inspect.isawaitable(result) else result

    # Looking

    async def op_status(self, plants: bool = True) -> dict[str, Any]:
        shown = status.overview(self._parts)
        if plants:
            shown["plants"] = await status.plants(self._parts)
        return shown

    def op_plant(self, name: str) -> dict[str, Any]:
        self._known(name, self._parts.fleet.plants, "plant")
        return status.plant(self._parts.fleet.plants[name], self._parts)

    async def op_site(self) -> orjson.Fragment:
        """The site in force, which may not be what its file now says."""
        dump = self._core.site.model_dump_json
        return orjson.Fragment(await asyncio.to_thread(dump, by_alias=True))

    def op_metrics(self) -> dict[str, Any]:
        """Since the start. A histogram's counts are not cumulative, and the last is for longer."""
        tracker = self._core.tracker
        return {
            "events": {kind.value: count for kind, count in self._core.recorder.counts.items()},
            "buckets_s": BUCKETS_S,
            "to_sent": tracker.to_sent,
            "to_confirmed": tracker.to_confirmed,
            "tasks": len(asyncio.all_tasks()),
        }

    def op_frames(
        self, link: str, after: int = 0, trace: bool = False, side: str | None = None
    ) -> dict[str, Any]:
        """The latest frames of a plant or centre. With `trace`, many more are kept for a while."""
        plants, centres = self._parts.fleet.plants, self._parts.centres.live
        self._known(link, [*plants, *centres], "plant or centre")
        if link in centres and (side == "centre" or link not in plants):
            side, frames, entry = "centre", centres[link].frames, centres[link].settings
            shown = status.link(entry)
        else:
            side, frames, shown = "plant", plants[link].frames, status.link(plants[link].settings)
        if trace:
            self._trace(frames)
        listed = [
            {"number": number, "time_us": time_us, "sent": sent, "hex": data.hex()}
            for number, time_us, sent, data in frames.after(after)
        ]
        return {**shown, "side": side, "frames": listed}

    # Acting

    async def op_flush(self, sign: bool = False, plant: str | None = None) -> bool:
        """Make the journal and the history readable up to now. False if the disk is bad."""
        await self._core.history.flush(plant)
        return await self._core.journal.flush(sign)

    async def op_reload(self, by: str | None = None, path: str | None = None) -> dict[str, Any]:
        """`path` is the file that the asker means, which must be the gateway's own."""
        await self._reload(by, path)
        await self._core.journal.flush()
        return {"sha256": self._core.standing.site_sha256, "plants": len(self._core.site.plants)}

    async def op_acknowledge(self, by: str, alarms: list[str]) -> None:
        by = _person(by)
        for name in alarms:
            self._known(name, self._core.standing.alarms, "standing alarm")
        for name in dict.fromkeys(alarms):
            self._core.alarms.acknowledge(name, by)
        await self._core.journal.flush()

    async def op_test_mode(self, plant: str, by: str, minutes: float) -> dict[str, Any]:
        self._known(plant, self._parts.fleet.plants, "plant")
        await self._parts.testing.begin(plant, _person(by), minutes)
        await self._core.journal.flush()
        return self.op_plant(plant)

    async def op_end_test_mode(self, plant: str, by: str, unless_activated: bool = False) -> None:
        self._known(plant, self._parts.fleet.plants, "plant")
        await self._parts.testing.end(plant, _person(by), unless_activated)
        await self._core.journal.flush()

    async def op_fixed_setpoint(
        self,
        plant: str,
        by: str,
        mode: int,
        setpoint: float,
        effective_us: int | None = None,
        notified_us: int | None = None,
    ) -> list[str]:
        """Mode 1 is U and 2 is Q; both times default to now. Returns notes for the person."""
        self._known(plant, self._parts.fleet.routes.owners, "plant or PPS")
        if not isinstance(setpoint, int | float):
            raise InputError("the setpoint must be a finite number")
        notes = self._parts.fixed.enter(
            plant, _person(by), mode, setpoint, effective_us or now_us(), notified_us or now_us()
        )
        await self._core.journal.flush()
        return notes

    async def op_cancel_fixed_setpoint(self, plant: str, by: str) -> None:
        self._parts.fixed.cancel(plant, _person(by))
        await self._core.journal.flush()

    async def op_note(
        self, topic: str, by: str, plant: str | None = None, fields: dict[str, Any] | None = None
    ) -> None:
        """Journal something that a person did. Fields whose names end in `_us` are times."""
        noted = {**(fields or {}), "topic": topic, "by": _person(by)}
        self._core.recorder.record(Kind.NOTE, plant, noted)
        await self._core.journal.flush()

    def op_report(self, source: str, problem: str | None) -> None:
        """The publisher (`mqtt`) or the `console` raises or clears its own alarm."""
        code = {"mqtt": Code.MQTT_BROKER, "console": Code.CONSOLE}[source]
        self._core.alarms.set(code, None, problem)

    def _trace(self, frames: FrameLog) -> None:
        def lapse() -> None:
            del self._traces[frames]
            frames.resize(RESTING_FRAMES)

        if frames in self._traces:
            self._traces[frames].cancel()
        frames.resize(_TRACED_FRAMES)
        self._traces[frames] = asyncio.get_running_loop().call_later(_TRACE_LAPSE_S, lapse)

    @staticmethod
    def _known(name: str, names: Iterable[str], what: str) -> None:
        if name not in names:
            near = difflib.get_close_matches(name, list(names), n=1)
            hint = f"; did you mean {near[0]!r}?" if near else ""
            raise InputError(f"the running gateway has no {what} {name!r}{hint}")


def _person(name: str) -> str:
    if not name.strip() or len(name) > _LONGEST_NAME:
        raise InputError(f"the journal needs your name, in at most {_LONGEST_NAME} characters")
    return name.strip()
