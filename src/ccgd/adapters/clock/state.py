"""The clock's settings, and what is known of it."""

from typing import NamedTuple

from pydantic import Field

from ccgd.adapters.host import Host
from ccgd.adapters.settings import Port, Settings


class Gpsd(Settings):
    host: Host = Field("127.0.0.1", min_length=1, description="gpsd's address")
    port: Port = Field(2947, description="gpsd's TCP port")


class ClockSettings(Settings):
    max_error_ms: float = Field(10, gt=0, description="Error bound above which an alarm stands")
    chrony_port: int | None = Field(
        None,
        ge=0,
        le=65535,
        description="chronyd's `cmdport`, or 0 not to ask it; else `$CCGD_CHRONY_PORT`, else 323",
    )
    gps_refids: tuple[str, ...] = Field(
        ("GPS", "PPS", "GNSS", "NMEA"),
        description="How the `refid` of a chrony reference clock begins when it is a GPS receiver",
    )
    gpsd: Gpsd | None = Field(None, description="Claim GPS time only while this gpsd has a fix")


class ClockState(NamedTuple):
    source: str
    """gps, ptp, ntp, kernel (disciplined, by something unknown), none, or simulated."""
    error_ms: float | None
    """Bound on the error, or None where nothing gives one."""
    locked: bool
    detail: str = ""
    """Why, in words. It holds no changing figure, so it changes only when the reason does."""
