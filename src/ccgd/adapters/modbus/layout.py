"""Where a centre finds each point on the Modbus server.

The point at address A owns bit A and registers 2A and 2A + 1. Its value takes one of the two, and
an outgoing point's quality takes the other, so no two points can collide.
"""

from typing import NamedTuple

from ccgd.adapters.modbus.settings import ADDRESSES, RegisterType, Table
from ccgd.adapters.vocabulary import PointKind
from ccgd.words import Phrase

LAST_ADDRESS = ADDRESSES // 2 - 1


class Location(NamedTuple):
    table: Table
    address: int
    """As on the wire, from 0."""
    type: RegisterType
    quality_table: Table | None = None
    quality_address: int | None = None
    """Reads 1 while the value is good. Commands have no quality."""


def locate(address: int, kind: PointKind) -> Location:
    """Raises ValueError for an address that Modbus cannot reach."""
    if not 0 <= address <= LAST_ADDRESS:
        raise ValueError(Phrase("site.beyond_modbus", address=address, last=LAST_ADDRESS))
    match kind:
        case PointKind.SWITCH:
            return Location("coil", address, "bool")
        case PointKind.SETPOINT:
            return Location("holding", 2 * address, "float32")
        case PointKind.STATE:
            return Location("discrete", address, "bool", "input", 2 * address)
        case PointKind.DOUBLE_STATE:
            return Location("input", 2 * address, "uint16", "discrete", address)
        case PointKind.STEP:
            return Location("input", 2 * address, "int16", "discrete", address)
        case PointKind.COUNTER:
            return Location("input", 2 * address, "uint32", "discrete", address)
        case PointKind.MEASUREMENT | PointKind.VALUE:
            return Location("input", 2 * address, "float32", "discrete", address)
