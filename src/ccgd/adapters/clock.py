"""The state of this machine's clock."""

from typing import NamedTuple

from pydantic import Field

from ccgd.adapters.settings import Settings


class ClockSettings(Settings):
    max_error_ms: float = Field(10, gt=0, description="Error bound above which an alarm stands")


class ClockState(NamedTuple):
    source: str
    """gps, ptp, ntp, kernel (disciplined, by something unknown), none, or simulated."""
    error_ms: float | None
    """Bound on the error, or None where nothing gives one."""
    locked: bool
    detail: str = ""
