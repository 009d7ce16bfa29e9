"""The kernel's own estimate, which whatever disciplines the clock keeps up to date."""

import ctypes
from functools import cache

from ccgd.adapters.clock import reasons
from ccgd.adapters.clock.state import ClockState

_STA_UNSYNC = 0x40
_TIME_ERROR = 5
_UNKNOWN_US = 16_000_000
"""Where the kernel stops counting its error."""


class _Timex(ctypes.Structure):
    """The head of `struct timex`, with room for the rest. With `modes` at 0 nothing is set."""

    _fields_ = (
        ("modes", ctypes.c_uint),
        ("offset", ctypes.c_long),
        ("freq", ctypes.c_long),
        ("maxerror", ctypes.c_long),
        ("esterror", ctypes.c_long),
        ("status", ctypes.c_int),
        ("rest", ctypes.c_byte * 256),
    )


@cache
def _libc() -> ctypes.CDLL:
    return ctypes.CDLL(None)


def kernel_state() -> ClockState:
    """One system call. The kernel knows whether the clock is disciplined, but not by what."""
    timex = _Timex()
    adjtimex = getattr(_libc(), "adjtimex", None)
    result = adjtimex(ctypes.byref(timex)) if adjtimex else -1
    return judge_kernel(result, timex.status, timex.maxerror)


def judge_kernel(result: int, status: int, max_error_us: int) -> ClockState:
    if result < 0:
        return ClockState("none", None, False, reasons.KernelDoesNotTell())
    if result == _TIME_ERROR or status & _STA_UNSYNC:
        return ClockState("none", None, False, reasons.KernelUnsynchronised())
    error_ms = max_error_us / 1000 if 0 < max_error_us < _UNKNOWN_US else None
    return ClockState("kernel", error_ms, True, reasons.KernelSynchronised())
