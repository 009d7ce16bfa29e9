"""The one reading of the machine's date."""

import time


def now_us() -> int:
    """UTC in microseconds since 1970: for the record, never for deadlines."""
    return time.time_ns() // 1000
