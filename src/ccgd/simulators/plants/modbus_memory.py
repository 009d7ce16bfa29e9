"""The registers of a simulated Modbus device."""

import struct

from ccgd.adapters.modbus.settings import Register, RegisterType, WordOrder, width

Cell = tuple[str, int]
"""A table, and an address in it."""

_FORMATS = {
    "bool": ">H",
    "float32": ">f",
    "float64": ">d",
    "int16": ">h",
    "int32": ">i",
    "int64": ">q",
    "uint16": ">H",
    "uint32": ">I",
    "uint64": ">Q",
}


def cells_at(table: str, address: int, count: int) -> list[Cell]:
    return [(table, address + offset) for offset in range(count)]


def cells_of(register: Register) -> list[Cell]:
    return cells_at(register.table, register.address, width(register.type))


def whole_range(kind: RegisterType) -> tuple[int, int]:
    bits = 1 if kind == "bool" else 16 * width(kind)
    lowest = -(2 ** (bits - 1)) if kind.startswith("int") else 0
    return lowest, lowest + 2**bits - 1


def to_words(raw: float, kind: RegisterType, order: WordOrder = "big") -> list[int]:
    """An integer that does not fit stops at the end of its range, as a transducer's would."""
    if not kind.startswith("float"):
        lowest, highest = whole_range(kind)
        raw = max(lowest, min(highest, round(raw)))
    words = list(struct.unpack(f">{width(kind)}H", struct.pack(_FORMATS[kind], raw)))
    return words if order == "big" else words[::-1]


def no_value_words(register: Register) -> list[int]:
    if register.no_value is not None:
        raw: float = register.no_value
    elif register.type.startswith("float"):
        raw = float("nan")
    else:
        raw = whole_range(register.type)[1]
    return to_words(raw, register.type, register.word_order)


class Memory(dict[Cell, int]):
    """What was never set reads as 0."""

    def __missing__(self, cell: Cell) -> int:
        return 0

    def raw(self, cells: list[Cell], kind: RegisterType, order: WordOrder = "big") -> float:
        words = [self[cell] for cell in (cells if order == "big" else cells[::-1])]
        return float(struct.unpack(_FORMATS[kind], struct.pack(f">{len(words)}H", *words))[0])

    def value(self, register: Register) -> float:
        raw = self.raw(cells_of(register), register.type, register.word_order)
        return raw * self._scale(register)

    def store(self, register: Register, value: float) -> None:
        words = to_words(value / self._scale(register), register.type, register.word_order)
        self.update(zip(cells_of(register), words, strict=True))

    def store_exponent(self, register: Register, exponent: int) -> None:
        if register.scale_factor is not None:
            self[register.table, register.scale_factor] = exponent & 0xFFFF

    def _scale(self, register: Register) -> float:
        if register.scale_factor is None:
            return register.scale
        exponent = self.raw([(register.table, register.scale_factor)], "int16")
        return register.scale * 10.0 ** max(-10, min(10, int(exponent)))
