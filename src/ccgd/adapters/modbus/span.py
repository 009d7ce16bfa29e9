"""A run of registers or bits."""

from typing import NamedTuple

from ccgd.adapters.modbus.settings import Table

ON = b"\x00\x01"
OFF = b"\x00\x00"
"""A bit is handled as a word, so that every table's data has the same form."""


class Span(NamedTuple):
    table: Table
    address: int
    size: int

    @property
    def end(self) -> int:
        return self.address + self.size

    def overlaps(self, other: "Span") -> bool:
        return self.table == other.table and self.address < other.end and other.address < self.end

    def __str__(self) -> str:
        last = f"-{self.end - 1}" if self.size > 1 else ""
        return f"{self.table} {self.address}{last}"
