"""The state of this machine's clock: what disciplines it, and how far off it can be.

The environment variable CCGD_CHRONY_PORT=0 keeps a gateway away from the system's chrony.
"""

from ccgd.adapters.clock.kernel import kernel_state
from ccgd.adapters.clock.state import ClockSettings, ClockState
from ccgd.adapters.clock.watching import read_clock, watch_clock

__all__ = ["ClockSettings", "ClockState", "kernel_state", "read_clock", "watch_clock"]
