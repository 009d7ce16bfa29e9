"""Probes a Modbus plant, one register at a time."""

import asyncio
import math
from collections.abc import AsyncIterator, Mapping
from contextlib import suppress
from typing import Any

from ccgd.adapters.modbus import values
from ccgd.adapters.modbus.blocks import blocks_of, factor_in, value_in
from ccgd.adapters.modbus.footprint import enable_span, timer_span
from ccgd.adapters.modbus.inspecting import Inspected, inspecting
from ccgd.adapters.modbus.pdu import Outcome, RequestFailure
from ccgd.adapters.modbus.settings import ADDRESSES, Register, width
from ccgd.adapters.modbus.span import Span
from ccgd.adapters.modbus.sunspec import Discovery, discover
from ccgd.gateway.diagnosis.findings import Finding
from ccgd.gateway.diagnosis.probe import plausibility
from ccgd.gateway.diagnosis.probe.modbus_link import LinkSearch, observe
from ccgd.gateway.diagnosis.probe.own import modbus_row
from ccgd.gateway.diagnosis.probe.rows import Row
from ccgd.gateway.site.model import Plant
from ccgd.gateway.site.own_signals import OwnSignal
from ccgd.gateway.site.signals import CARRIERS
from ccgd.signals import Signal
from ccgd.words import say

_HEARTBEAT_POLL_S = 0.3
_OTHER_TABLE = {"input": "holding", "holding": "input", "coil": "discrete", "discrete": "coil"}
_OTHER_TYPES = {
    "uint16": ("int16",),
    "int16": ("uint16",),
    "uint32": ("int32", "float32"),
    "int32": ("float32",),
    "float32": ("int32",),
    "uint64": ("int64",),
}


async def probe_modbus(
    plant: Plant,
    signals: Mapping[str, Register],
    other_ids: list[int],
    shared: bool,
    own: Mapping[str, OwnSignal],
) -> tuple[list[Row], list[Finding]]:
    """The signals are read with the settings that are advised. Raises Unreachable."""
    assert plant.modbus
    built_in = {name: register for name, register in signals.items() if name not in own}
    search = LinkSearch(plant.modbus, built_in or signals, other_ids)
    await search.run()
    async with inspecting() as inspect:
        device = inspect(search.settings, signals)
        found = await discover(signals, device.read)
        rows = await _Probe(plant, device).run(built_in, found)
        rows += [await modbus_row(device, found, name, signal) for name, signal in own.items()]
        return rows, search.advice + await observe(device, found.signals, shared)


class _Probe:
    def __init__(self, plant: Plant, device: Inspected) -> None:
        self._plant = plant
        self._read = device.read
        self._settings = device.unit.settings
        self._mapped: list[Span] = []

    async def run(self, profile: Mapping[str, Register], found: Discovery) -> list[Row]:
        signals, missing = found
        self._mapped = [values.span_of(register) for register in signals.values()]
        rows = []
        for name in map(Signal, profile):
            register = profile[name]
            if name in missing and not found.unsure(name) and self._is_unused(name):
                rows.append(Row(name, register.sunspec[0], note=say("probe.absent")))
            elif name in missing:
                rows.append(Row(name, register.sunspec[0], problem=say(missing[name])))
            else:
                rows.append(await self._row(name, signals[name]))
                rows += await self._companions(name, signals[name])
        return rows

    def _is_unused(self, name: Signal) -> bool:
        needed = any(name in CARRIERS[service] for service in self._plant.services)
        return not (needed or plausibility.is_read(name))

    async def _fetch(self, register: Register) -> dict[Span, Outcome]:
        (block,) = blocks_of(register)
        if len(block.parts) > 1 and block.span.size <= self._settings.max_block:
            words = await self._read(block.span)
            if isinstance(words, bytes):
                return block.cut(words)
        return {span: await self._read(span) for span in block.parts}

    async def _row(self, name: Signal, register: Register) -> Row:
        span = values.span_of(register)
        row = Row(name, f"{span} {register.type}")
        if not register.read_back and not plausibility.is_read(name):
            row.note = say("probe.write_only")
            return row
        found = await self._fetch(register)
        words = found[span]
        if isinstance(words, RequestFailure):
            row.problem = say("probe.cannot_read", cause=words.reason)
            if not plausibility.is_read(name):
                row.hints.append(say("probe.only_written"))
            if words.answered:
                row.hints += [hint async for hint in self._elsewhere(name, register)]
            return row
        raw = values.unpack(words, register.type, register.word_order)
        row.raw = _raw_text(register, raw, words)
        try:
            factor_in(register, found)
            marked = values.is_marker(words, register.type, register.word_order)
            if not plausibility.is_read(name) and (
                marked or math.isnan(raw) or raw == register.no_value
            ):
                row.note = say("probe.not_set_or_write_only")
                return row
            row.value = value_in(register, found)
        except ValueError as error:
            row.problem = say("probe.unusable", cause=error)
        else:
            row.problem = plausibility.doubt(self._plant, name, row.value)
        if name == Signal.HEARTBEAT and not await self._beats(span, words):
            row.problem = plausibility.stopped(self._settings.heartbeat_s)
        elif row.problem:
            row.hints = await self._hints(name, register, found, row.value)
        elif raw == 0 and register.type == "float32" and name in (Signal.P, Signal.Q):
            # One register off, a float's empty low half makes a very believable zero.
            row.hints = [hint async for hint in self._elsewhere(name, register, unclaimed=True)]
            row.problem = say("probe.zero_beside") if row.hints else None
        return row

    async def _companions(self, name: Signal, register: Register) -> list[Row]:
        """The registers that are written along with a setpoint."""
        if not register.read_back:
            return []
        rows = [await self._plain(f"{name} enable", enable_span(e)) for e in register.enable]
        for timer in register.timers:
            kind = "revert" if timer is register.timers[-1] else "delay"
            rows.append(row := await self._plain(f"{name} {kind}", timer_span(timer)))
            words = bytes.fromhex(row.raw or "")
            if words and values.is_marker(words, timer.type):
                row.note = say("probe.not_implemented")
            elif words and values.unpack(words, timer.type, register.word_order) != timer.seconds:
                row.note = say("probe.will_be_set", s=timer.seconds)
        return rows

    async def _plain(self, name: str, span: Span) -> Row:
        words = await self._read(span)
        if isinstance(words, RequestFailure):
            return Row(
                name, str(span), problem=say("probe.cannot_read_at", place=span, cause=words.reason)
            )
        return Row(name, str(span), words.hex(" ", 2))

    async def _beats(self, span: Span, first: bytes) -> bool:
        with suppress(TimeoutError):
            async with asyncio.timeout(self._settings.heartbeat_s):
                while isinstance(now := await self._read(span), RequestFailure) or now == first:
                    await asyncio.sleep(_HEARTBEAT_POLL_S)
                return True
        return False

    async def _hints(
        self, name: Signal, register: Register, found: Mapping[Span, Outcome], value: float | None
    ) -> list[str]:
        scales = [] if value is None else list(plausibility.scale_hints(self._plant, name, value))
        if register.sunspec:
            return scales  # The device itself gave the place, the type and the order.
        changes: list[dict[str, Any]] = [{"type": t} for t in _OTHER_TYPES.get(register.type, ())]
        if width(register.type) > 1:
            changes.insert(0, {"word_order": "little" if register.word_order == "big" else "big"})
        hints = [self._hint(name, register, change, found) for change in changes]
        moved = [hint async for hint in self._elsewhere(name, register)]
        return [*filter(None, hints), *scales, *moved]

    async def _elsewhere(
        self, name: Signal, register: Register, unclaimed: bool = False
    ) -> AsyncIterator[str]:
        """Nearby places where the signal reads well; if `unclaimed`, only those of no other."""
        changes: list[dict[str, Any]] = [{"address": register.address + by} for by in (-1, 1)]
        if plausibility.is_read(name) and not unclaimed:
            changes.append({"table": _OTHER_TABLE[register.table]})
        # Manuals number input registers from 30001 and holding registers from 40001.
        first_number = {"input": 30001, "holding": 40001}.get(register.table, ADDRESSES)
        if 0 <= register.address - first_number < 9999 and not unclaimed:
            changes.append({"address": register.address - first_number})
        own = values.span_of(register)
        for change in changes:
            moved = register.model_copy(update=change)
            span = values.span_of(moved)
            if span.address < 0 or span.end > ADDRESSES:
                continue
            if unclaimed and any(span.overlaps(other) for other in self._mapped if other != own):
                continue
            if hint := self._hint(name, register, change, await self._fetch(moved)):
                yield hint

    def _hint(
        self,
        name: Signal,
        register: Register,
        change: dict[str, Any],
        found: Mapping[Span, Outcome],
    ) -> str | None:
        try:
            value = value_in(register.model_copy(update=change), found)
        except ValueError:
            return None
        if not plausibility.convincing(self._plant, name, value):
            return None
        ((key, setting),) = change.items()
        return say(
            "probe.reads_with", key=key, setting=setting, value=plausibility.quantity(name, value)
        )


def _raw_text(register: Register, raw: float, words: bytes) -> str:
    if register.type == "bool":
        return str(raw)
    number = f"{raw:.7g}" if isinstance(raw, float) else raw
    return f"{words.hex(' ', 2)} = {number}"
