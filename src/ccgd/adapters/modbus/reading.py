"""Reads a set of registers in as few requests as the device allows."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ccgd.adapters.modbus import values
from ccgd.adapters.modbus.bus import Bus
from ccgd.adapters.modbus.pdu import MAX_REGISTERS, Failure, Fault, Outcome, Span, read_request
from ccgd.adapters.modbus.settings import ModbusPlant, Register
from ccgd.adapters.modbus.unit import Unit


class Block(NamedTuple):
    span: Span
    parts: tuple[Span, ...]
    request: bytes


def _block(parts: list[Span]) -> Block:
    first = parts[0]
    span = Span(first.table, first.address, max(part.end for part in parts) - first.address)
    return Block(span, tuple(parts), read_request(span))


def plan_blocks(spans: Iterable[Span], max_block: int, max_hole: int) -> list[Block]:
    groups: list[list[Span]] = []
    for span in sorted(set(spans)):
        group = groups[-1] if groups else []
        if (
            group
            and span.table == group[0].table
            and span.address - max(part.end for part in group) <= max_hole
            and span.end - group[0].address <= max_block
        ):
            group.append(span)
        else:
            groups.append([span])
    return [_block(group) for group in groups]


class Reader:
    def __init__(self, spans: Iterable[Span], max_block: int, max_hole: int) -> None:
        self.blocks = plan_blocks(spans, max_block, max_hole)

    @classmethod
    def of(cls, registers: Iterable[Register], settings: ModbusPlant) -> "Reader":
        registers = list(registers)
        spans = [values.span_of(register) for register in registers]
        spans += filter(None, map(values.factor_span, registers))
        # A SunSpec map has no holes, and a value is best read together with its scale factor.
        gapless = all(register.sunspec for register in registers)
        return cls(spans, settings.max_block, MAX_REGISTERS if gapless else settings.max_hole)

    async def read(self, bus: Bus, unit: Unit) -> dict[Span, Outcome]:
        """A block that the device refuses is read in its parts from then on. Raises Silent."""
        found: dict[Span, Outcome] = {}
        index = 0
        while index < len(self.blocks):
            block = self.blocks[index]
            outcome = await bus.read(unit, block.request)
            if isinstance(outcome, Failure) and _passing(outcome):
                outcome = await bus.read(unit, block.request)
            if not isinstance(outcome, Failure):
                for part in block.parts:
                    start = 2 * (part.address - block.span.address)
                    found[part] = outcome[start : start + 2 * part.size]
            elif len(block.parts) > 1 and not _passing(outcome):
                self.blocks[index : index + 1] = [_block([part]) for part in block.parts]
                continue
            else:
                found.update(dict.fromkeys(block.parts, outcome))
            index += 1
        return found


def _passing(failure: Failure) -> bool:
    """Whether it says nothing about the addresses asked for."""
    return not failure.answered or failure.code == Fault.DEVICE_BUSY


def words_at(span: Span, found: Mapping[Span, Outcome]) -> bytes:
    """Raises ValueError with the reason why they could not be read."""
    outcome = found[span]
    if isinstance(outcome, Failure):
        raise ValueError(f"{span}: {outcome.reason}")
    return outcome


def factor_in(register: Register, found: Mapping[Span, Outcome]) -> float:
    span = values.factor_span(register)
    return values.factor_of(words_at(span, found)) if span else 1.0


def value_in(register: Register, found: Mapping[Span, Outcome]) -> float:
    """Raises ValueError with the reason why there is none."""
    words = words_at(values.span_of(register), found)
    return values.decode(register, words, factor_in(register, found))
