"""Application data units, IEC 60870-5-101 §7.2 and §7.3, with the field sizes of 104."""

import math
import struct
from typing import NamedTuple

from ccgd.adapters.iec104 import reasons
from ccgd.adapters.iec104.apci import PeerError
from ccgd.adapters.iec104.timetag import TAG_BYTES
from ccgd.adapters.vocabulary import INVALID, OVERFLOW

HEAD = struct.Struct("<BBBBH")
ADDRESS_BYTES = 3
FIRST_ELEMENT = HEAD.size + ADDRESS_BYTES
OBJECTS_BYTES = 249 - HEAD.size
BROADCAST = 0xFFFF
STATION_INTERROGATION = 20
"""Group N has this qualifier, and this cause, plus N."""
ALL_COUNTERS = 5
"""The request of a counter interrogation; 1 to 4 are groups."""
NORMALISED_ONE = 1 << 15

# Bits beside the cause, beside the number of objects, and in a command's qualifier.
NEGATIVE = 0x40
TEST = 0x80
SEQUENCE = 0x80
SELECT = 0x80

PERIODIC = 1
SPONTANEOUS = 3
INITIALISED = 4
REQUESTED = 5
ACT = 6
ACT_CON = 7
DEACT = 8
DEACT_CON = 9
ACT_TERM = 10
INTERROGATED = 20
COUNTED = 37
UNKNOWN_TYPE = 44
UNKNOWN_CAUSE = 45
UNKNOWN_STATION = 46
UNKNOWN_ADDRESS = 47
CAUSES = {
    PERIODIC: "periodic",
    2: "background",
    SPONTANEOUS: "spontaneous",
    INITIALISED: "initialised",
    REQUESTED: "requested",
    ACT: "ACT",
    ACT_CON: "ACT_CON",
    DEACT: "DEACT",
    DEACT_CON: "DEACT_CON",
    ACT_TERM: "ACT_TERM",
    11: "remote command",
    12: "local command",
    INTERROGATED: "interrogated",
    **{INTERROGATED + group: f"interrogated, group {group}" for group in range(1, 17)},
    COUNTED: "counters requested",
    **{COUNTED + group: f"counters requested, group {group}" for group in range(1, 5)},
    UNKNOWN_TYPE: "unknown type",
    UNKNOWN_CAUSE: "unknown cause",
    UNKNOWN_STATION: "unknown common address",
    UNKNOWN_ADDRESS: "unknown address",
}

M_SP_NA = 1
M_ME_NC = 13
M_SP_TB = 30
M_ME_TF = 36
M_EI_NA = 70
C_IC_NA = 100
C_CI_NA = 101
C_RD_NA = 102
C_CS_NA = 103
C_TS_NA = 104
C_TS_TA = 107


class Layout(NamedTuple):
    name: str
    size: int
    """Bytes of one element, with its time tag."""
    kind: str = ""
    """What its value is, in the words of a profile's `type`."""
    tagged: bool = False
    """It ends in a CP56Time2a. The three-byte tags of 101 hold no date, and are passed over."""


MONITORED = {
    M_SP_NA: Layout("M_SP_NA_1", 1, "single"),
    2: Layout("M_SP_TA_1", 4, "single"),
    3: Layout("M_DP_NA_1", 1, "double"),
    4: Layout("M_DP_TA_1", 4, "double"),
    5: Layout("M_ST_NA_1", 2, "step"),
    6: Layout("M_ST_TA_1", 5, "step"),
    9: Layout("M_ME_NA_1", 3, "normalised"),
    10: Layout("M_ME_TA_1", 6, "normalised"),
    11: Layout("M_ME_NB_1", 3, "scaled"),
    12: Layout("M_ME_TB_1", 6, "scaled"),
    M_ME_NC: Layout("M_ME_NC_1", 5, "float"),
    14: Layout("M_ME_TC_1", 8, "float"),
    15: Layout("M_IT_NA_1", 5, "counter"),
    16: Layout("M_IT_TA_1", 8, "counter"),
    21: Layout("M_ME_ND_1", 2, "normalised"),
    M_SP_TB: Layout("M_SP_TB_1", 8, "single", True),
    31: Layout("M_DP_TB_1", 8, "double", True),
    32: Layout("M_ST_TB_1", 9, "step", True),
    34: Layout("M_ME_TD_1", 10, "normalised", True),
    35: Layout("M_ME_TE_1", 10, "scaled", True),
    M_ME_TF: Layout("M_ME_TF_1", 12, "float", True),
    37: Layout("M_IT_TB_1", 12, "counter", True),
}
COMMANDS = {
    45: Layout("C_SC_NA_1", 1, "single"),
    46: Layout("C_DC_NA_1", 1, "double"),
    48: Layout("C_SE_NA_1", 3, "normalised"),
    49: Layout("C_SE_NB_1", 3, "scaled"),
    50: Layout("C_SE_NC_1", 5, "float"),
    58: Layout("C_SC_TA_1", 8, "single", True),
    59: Layout("C_DC_TA_1", 8, "double", True),
    61: Layout("C_SE_TA_1", 10, "normalised", True),
    62: Layout("C_SE_TB_1", 10, "scaled", True),
    63: Layout("C_SE_TC_1", 12, "float", True),
}
LAYOUTS = {
    **MONITORED,
    **COMMANDS,
    M_EI_NA: Layout("M_EI_NA_1", 1),
    C_IC_NA: Layout("C_IC_NA_1", 1),
    C_CI_NA: Layout("C_CI_NA_1", 1),
    C_RD_NA: Layout("C_RD_NA_1", 0),
    C_CS_NA: Layout("C_CS_NA_1", 7, tagged=True),
    C_TS_NA: Layout("C_TS_NA_1", 2),
    C_TS_TA: Layout("C_TS_TA_1", 9, tagged=True),
}
SWITCHES = ("single", "double")
FLOAT = struct.Struct("<fB")
INTEGER = struct.Struct("<hB")
COUNTER = struct.Struct("<IB")
FLOAT_MAX = 3.4028234663852886e38
POINT_QUALITY = 0xF0


class Head(NamedTuple):
    type_id: int
    objects: int
    sequence: bool
    cause: int
    negative: bool
    test: bool
    originator: int
    common_address: int


def cause_name(cause: int) -> str:
    return CAUSES.get(cause, str(cause))


def read_head(asdu: bytes) -> Head:
    if len(asdu) < HEAD.size:
        raise PeerError(reasons.AsduTooShort(len(asdu)))
    type_id, structure, cause, originator, common_address = HEAD.unpack_from(asdu)
    return Head(
        type_id,
        structure & 0x7F,
        structure >= SEQUENCE,
        cause & 0x3F,
        cause & NEGATIVE != 0,
        cause >= TEST,
        originator,
        common_address,
    )


def read_objects(asdu: bytes, head: Head, layout: Layout) -> list[tuple[int, bytes]]:
    """Each address with its element. Raises PeerError if the length is wrong."""
    size = layout.size
    step = size if head.sequence else size + ADDRESS_BYTES
    if not head.objects or len(asdu) != FIRST_ELEMENT + size + step * (head.objects - 1):
        raise PeerError(reasons.AsduOfWrongLength(layout.name, head.objects, len(asdu)))
    address = int.from_bytes(asdu[HEAD.size : FIRST_ELEMENT], "little")
    objects = [(address, asdu[FIRST_ELEMENT : FIRST_ELEMENT + size])]
    for index in range(1, head.objects):
        start = FIRST_ELEMENT + index * step
        if head.sequence:
            address += 1
        else:
            address = int.from_bytes(asdu[start - ADDRESS_BYTES : start], "little")
        objects.append((address, asdu[start : start + size]))
    return objects


def read_value(kind: str, element: bytes) -> float:
    """The value of a point or a command. A double that is neither off nor on is NaN."""
    if kind == "float":
        return float(FLOAT.unpack_from(element)[0])
    if kind == "single":
        return float(element[0] & 1)
    if kind == "double":
        return (math.nan, 0.0, 1.0, math.nan)[element[0] & 3]
    if kind == "step":
        return float((element[0] & 0x3F) - (element[0] & 0x40))
    if kind == "counter":
        return float(int.from_bytes(element[:4], "little", signed=True))
    count = int.from_bytes(element[:2], "little", signed=True)
    return count / NORMALISED_ONE if kind == "normalised" else float(count)


def read_point(kind: str, element: bytes) -> tuple[float, int]:
    """A monitored value, always finite, and its quality."""
    if kind in SWITCHES:
        quality = element[0] & POINT_QUALITY
    elif kind == "counter":
        quality = element[4] & INVALID
    else:
        at = {"float": 4, "step": 1}.get(kind, 2)
        quality = element[at] & (POINT_QUALITY | OVERFLOW) if len(element) > at else 0
    value = read_value(kind, element)
    return (value, quality) if math.isfinite(value) else (0.0, quality | INVALID)


def read_command(layout: Layout, element: bytes) -> tuple[bytes, bool]:
    """A command without its time tag and select bit, and whether it is a select."""
    body = element[:-TAG_BYTES] if layout.tagged else element
    return (with_select(body, False), True) if body[-1] >= SELECT else (body, False)


def with_select(body: bytes, select: bool) -> bytes:
    return body[:-1] + bytes([body[-1] & ~SELECT | SELECT * select])


def information_object(address: int, element: bytes) -> bytes:
    return address.to_bytes(ADDRESS_BYTES, "little") + element


def build(
    type_id: int, cause: int, common_address: int, objects: list[bytes], originator: int = 0
) -> bytes:
    return HEAD.pack(type_id, len(objects), cause, originator, common_address) + b"".join(objects)


def mirror(asdu: bytes, cause: int) -> bytes:
    """The same ASDU with another cause, which may carry NEGATIVE. The test bit stays."""
    return asdu[:2] + bytes([cause | asdu[2] & TEST]) + asdu[3:]
