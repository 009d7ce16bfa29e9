"""A site's own signals as a simulated device holds them."""

from ccgd.adapters.iec104.settings import Iec104Signal
from ccgd.adapters.modbus.settings import BIT_TABLES, Register
from ccgd.adapters.vocabulary import STATE_KINDS, PointKind
from ccgd.simulators.plants.grid import Plant
from ccgd.simulators.plants.modbus_memory import Memory, cells_of


def _contacts(plant: Plant, name: str, invert: bool) -> tuple[int, int]:
    """Of a state or a double state: whether its open contact is on, and its closed one."""
    value = int(plant.show(name))
    is_double = plant.spec.own[name].kind is PointKind.DOUBLE_STATE
    opened, closed = (
        (value & 1, value >> 1 & 1) if is_double else (int(not value), int(bool(value)))
    )
    return (closed, opened) if invert else (opened, closed)


def raw_point(plant: Plant, name: str, point: Iec104Signal) -> float:
    """A double point's is its code."""
    if plant.spec.own[name].kind not in STATE_KINDS:
        return plant.show(name) / point.scale
    opened, closed = _contacts(plant, name, point.invert)
    return opened + 2 * closed if point.type == "double" else closed


def store(memory: Memory, plant: Plant, name: str, register: Register) -> None:
    kind = plant.spec.own[name].kind
    if kind not in STATE_KINDS:
        memory.store(register, plant.show(name))
        return
    opened, closed = _contacts(plant, name, register.invert)
    if register.bit is not None:
        _store_bit(memory, register, register.bit, closed)
    elif kind is PointKind.DOUBLE_STATE and register.type != "bool":
        memory.store(register, opened + 2 * closed)
    else:
        memory.store(register, closed)
    if register.open_contact is not None and register.table in BIT_TABLES:
        memory[register.table, register.open_contact] = opened
    elif register.open_contact is not None:
        _store_bit(memory, register, register.open_contact, opened)


def _store_bit(memory: Memory, register: Register, bit: int, on: int) -> None:
    word, place = divmod(bit, 16)
    cell = cells_of(register)[word if register.word_order == "little" else -1 - word]
    memory[cell] = memory[cell] & ~(1 << place) | on << place
