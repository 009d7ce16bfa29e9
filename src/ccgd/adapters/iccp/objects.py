"""TASE.2's standard objects (IEC 60870-6-503 and -802), as client and server both know them."""

from typing import NamedTuple

from ccgd.adapters.iccp.data import Bits, Unsigned, Value
from ccgd.adapters.iccp.mms import VCC, Name

VERSION, FEATURES, TABLE = "TASE2_Version", "Supported_Features", "Bilateral_Table_ID"
PRINTED_VERSION = "TASE.2_Version"
"""As the standard prints it, though it is no MMS name."""
NEXT_TRANSFER_SET = "Next_DSTransfer_Set"
SET_NAME, TIME_STAMP = "Transfer_Set_Name", "Transfer_Set_Time_Stamp"
CONDITIONS, EVENT_CODE = "DSConditions_Detected", "Event_Code_Detected"
ACKNOWLEDGEMENT = "Transfer_Report_ACK"
IN_REPORTS = (SET_NAME, TIME_STAMP, CONDITIONS, EVENT_CODE)
RESERVED = (TABLE, NEXT_TRANSFER_SET, ACKNOWLEDGEMENT, *IN_REPORTS)
TRANSFER_SET_PREFIX = "DSTrans"
SELECT_SUFFIX = "_SBO"

EDITION = (2000, 8)
BLOCK_1, BLOCK_2, BLOCK_5 = 0x80, 0x40, 0x08
INTERVAL, INTEGRITY, CHANGE = 0x80, 0x40, 0x20


def name_value(name: Name) -> Value:
    return [Unsigned(name.domain != VCC), name.domain, name.item]


def conditions_value(conditions: int) -> Value:
    return Bits(5, bytes((conditions,)))


class Transfer(NamedTuple):
    """A data set transfer set. Times are in seconds."""

    data_set: Name = Name(VCC, "")
    start_time: int = 0
    interval: int = 0
    time_limit: int = 0
    buffer_time: int = 0
    integrity_check: int = 0
    conditions: int = 0
    block_data: bool = False
    critical: bool = False
    by_exception: bool = False
    all_changes: bool | None = False
    """None in the 1996 edition, which lacks it."""
    enabled: bool = False
    event_code: int = 0

    def to_value(self) -> Value:
        switches = [each for each in self[7:12] if each is not None]
        conditions = conditions_value(self.conditions)
        return [name_value(self.data_set), *self[1:6], conditions, *switches, self.event_code]

    @classmethod
    def from_value(cls, value: Value) -> "Transfer | None":
        if not isinstance(value, list) or len(value) not in (12, 13):
            return None
        numbers = [each for each in (*value[1:6], *value[7:]) if isinstance(each, int)]
        match value[0], value[6]:
            case [int() as scope, str() as domain, str() as item], Bits() as conditions:
                name = Name(domain if scope else VCC, item)
            case _:
                return None
        if len(numbers) != len(value) - 2:
            return None
        start, interval, limit, buffer, integrity, block, critical, exception, *rest = numbers
        return cls(
            name,
            *(start, interval, limit, buffer, integrity),
            conditions.first,
            *(bool(block), bool(critical), bool(exception)),
            all_changes=bool(rest[0]) if len(value) == 13 else None,
            enabled=bool(rest[-2]),
            event_code=rest[-1],
        )
