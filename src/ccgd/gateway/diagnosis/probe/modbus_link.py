"""Finds, by reading alone, which of a Modbus link's settings its device needs."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ccgd.adapters.frames import Frame
from ccgd.adapters.modbus import reasons
from ccgd.adapters.modbus.blocks import blocks_of
from ccgd.adapters.modbus.framing import MBAP, crc_holds
from ccgd.adapters.modbus.inspecting import Inspected, inspecting
from ccgd.adapters.modbus.pdu import RequestFailure
from ccgd.adapters.modbus.reading import Wanted, plan_batches
from ccgd.adapters.modbus.settings import ModbusPlant, Register
from ccgd.adapters.modbus.span import Span
from ccgd.adapters.modbus.sunspec import first_reads, manufacturer
from ccgd.adapters.modbus.word_writes import splits_safely
from ccgd.gateway.diagnosis.findings import Finding, warning, wrong
from ccgd.gateway.diagnosis.probe.rows import Unreachable
from ccgd.reason import Reason
from ccgd.signals import MEASUREMENTS, PLANT_COMMANDS, Signal
from ccgd.words import joined, say

Signals = Mapping[str, Register]

_CONNECT_DELAYS_S = (1.5, 3.5)
_GAPS_S = (0.05, 0.2, 1.0)
_BURST = 4
_GUESS_TIMEOUT_S = 1.0
_RTU_PATIENCE_S = 0.3
_EDGE_MAKERS = ("fronius",)


class _Trial(NamedTuple):
    why_silent: Reason | None
    frames: list[Frame]
    deaf: bool = False
    """Its first request was lost, and not for the register that it asked for."""
    keeps_up: bool = False
    """A second request, straight after the first, was answered too, and so on."""


class LinkSearch:
    """Changes one setting at a time, on a fresh connection, and keeps those that help."""

    def __init__(self, settings: ModbusPlant, signals: Signals, other_ids: list[int]) -> None:
        """`other_ids` are the unit identifiers worth trying if its own is not answered."""
        self.settings = settings
        self.advice: list[Finding] = []
        self._signals, self._other_ids = signals, other_ids

    async def run(self) -> None:
        """Raises Unreachable."""
        trial = await self._try({}, attempts=2)
        if trial.why_silent:
            trial = await self._find_a_way(trial)
        if (line := self.settings.serial) and not line.local_echo and _echoes(trial.frames):
            why = say("probe.local_echo")
            self.settings = self._with({"serial": line.model_copy(update={"local_echo": True})})
            self.advice.append(wrong("serial.local_echo: true", why))
        if trial.deaf and not self.settings.serial:
            trial = await self._find_connect_delay(trial)
        if not trial.keeps_up:
            for gap_s in (each for each in _GAPS_S if each > self.settings.min_gap_s):
                if (await self._try({"min_gap_s": gap_s})).keeps_up:
                    self._adopt("min_gap_s", gap_s, say("probe.needs_gap"))
                    break

    async def _find_a_way(self, failed: _Trial) -> _Trial:
        for key, value, why in self._guesses(failed):
            quick = {"timeout_s": min(self.settings.timeout_s, _GUESS_TIMEOUT_S)}
            trial = await self._try(quick | {key: value})
            if not trial.why_silent:
                self._adopt(key, value, why)
                return trial
        raise Unreachable(say(joined([failed.why_silent])))

    def _guesses(self, failed: _Trial) -> Iterator[tuple[str, Any, str]]:
        settings = self.settings
        if not failed.frames:
            return
        if not isinstance(failed.why_silent, reasons.ModbusException):
            for unit_id in _reply_ids(failed.frames, settings.rtu):
                if unit_id == settings.replies_as or not settings.rtu:
                    yield "timeout_s", math.ceil(3 * settings.timeout_s), say("probe.late")
                else:
                    yield "reply_unit_id", unit_id, say("probe.reply_id")
            if not settings.serial and settings.unit_id:
                other = "tcp" if settings.rtu else "rtu"
                yield "framing", other, say("probe.framing")
        for unit_id in self._other_ids:
            if unit_id != settings.unit_id and (unit_id or not settings.rtu):
                yield "unit_id", unit_id, say("probe.other_unit")

    async def _find_connect_delay(self, slow: _Trial) -> _Trial:
        for delay_s in (each for each in _CONNECT_DELAYS_S if each > self.settings.connect_delay_s):
            trial = await self._try({"connect_delay_s": delay_s})
            if not trial.why_silent and _first_was_answered(trial.frames, self.settings.rtu):
                self._adopt("connect_delay_s", delay_s, say("probe.deaf"))
                return trial
        return slow

    async def _try(self, changes: dict[str, Any], attempts: int = 1) -> _Trial:
        async with inspecting() as inspect:
            device = inspect(self._with(changes), self._signals)
            why_silent = await device.reach(attempts)
            frames = device.unit.frames.after(0)
            if why_silent:
                return _Trial(why_silent, frames)
            first = next(iter(first_reads(self._signals)), None)
            keeps_up = first is None or await _keeps_up(device, first)
            if _first_was_answered(frames, device.unit.settings.rtu):
                return _Trial(None, frames, keeps_up=keeps_up)
            return _Trial(None, frames, deaf=keeps_up or device.bus.quiet.closes, keeps_up=True)

    def _with(self, changes: dict[str, Any]) -> ModbusPlant:
        return self.settings.model_copy(update=changes)

    def _adopt(self, key: str, value: Any, why: str) -> None:
        self.settings = self._with({key: value})
        self.advice.append(wrong(f"{key}: {value}", why))


async def _keeps_up(device: Inspected, span: Span) -> bool:
    for _ in range(_BURST):
        outcome = await device.read_once(span)
        if isinstance(outcome, RequestFailure) and (outcome.busy or not outcome.answered):
            return False
    return True


def _first_was_answered(frames: list[Frame], rtu: bool) -> bool:
    """RTU numbers nothing, so there a first request that was only slow counts as lost."""
    if rtu:
        return not frames[1].sent
    return any(not frame.sent and frame.data[:2] == frames[0].data[:2] for frame in frames)


def _reply_ids(frames: list[Frame], rtu: bool) -> list[int]:
    replies = [frame.data for frame in frames if not frame.sent]
    if rtu:
        return sorted({data[0] for data in replies if len(data) > 4 and crc_holds(data)})
    return sorted({data[MBAP.size - 1] for data in replies})


def _echoes(frames: list[Frame]) -> bool:
    heard = b"".join(frame.data for frame in frames if not frame.sent)
    return any(frame.data in heard for frame in frames if frame.sent)


async def observe(device: Inspected, signals: Signals, shared: bool) -> list[Finding]:
    """What shows on a link that works. The registers are those that were found on the device."""
    settings, advice = device.unit.settings, await _block_advice(device, signals)
    strangers = set(_reply_ids(device.unit.frames.after(0), settings.rtu))
    strangers -= {settings.replies_as, 0, 255}
    if shared and strangers and not settings.rtu and settings.unit_id not in (0, 255):
        why = say("probe.reply_id_shared")
        advice.append(wrong(f"reply_unit_id: {min(strangers)}", why))
    reply_s = device.unit.usual_reply_s
    slow = say("probe.slow", s=reply_s)
    if 2 * reply_s > settings.timeout_s:
        advice.append(wrong(f"timeout_s: {math.ceil(3 * reply_s)}", slow))
    if settings.rtu and reply_s > (settings.patience_s or _RTU_PATIENCE_S):
        advice.append(wrong(f"patience_s: {1.5 * reply_s:.1f}", slow))
    limit = signals.get(Signal.P_LIMIT)
    if limit and limit.sunspec and not settings.enable_edge:
        maker = await manufacturer(limit, device.read)
        if any(name in maker.lower() for name in _EDGE_MAKERS):
            why = say("probe.edge", maker=maker)
            advice.append(warning("enable_edge: true", why))
    commands = ((name, each) for name, each in signals.items() if name in PLANT_COMMANDS)
    long = [name for name, register in commands if not splits_safely(name, register)]
    if long and not (settings.split_writes or any(signals[name].sunspec for name in long)):
        why = say("probe.function_6", signals=joined(long, "and"))
        advice.append(warning("split_writes: true", why))
    return advice


async def _block_advice(device: Inspected, signals: Signals) -> list[Finding]:
    """For a poll whose parts can be read and whose whole cannot."""
    settings = device.unit.settings
    wanted: Wanted = {name: blocks_of(signals[name]) for name in MEASUREMENTS if name in signals}

    async def reads(span: Span) -> bool:
        return isinstance(await device.read(span), bytes)

    async def all_read(max_block: int, max_hole: int) -> bool:
        for batch in plan_batches(wanted, max_block, max_hole):
            block = batch.blocks[0]
            for span in block.parts if block.span.size > max_block else [block.span]:
                if not await reads(span):
                    return False
        return True

    if not await all_read(1, 0) or await all_read(settings.max_block, settings.max_hole):
        return []
    if settings.max_hole and await all_read(settings.max_block, 0):
        return [wrong("max_hole: 0", say("probe.no_holes"))]
    for max_block in (64, 32, 16, 8, 4, 2, 1):
        if max_block < settings.max_block and await all_read(max_block, settings.max_hole):
            return [wrong(f"max_block: {max_block}", say("probe.short_reads"))]
    return []
