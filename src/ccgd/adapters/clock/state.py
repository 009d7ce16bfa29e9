"""The clock's settings, and what is known of it."""

import re
from ipaddress import ip_address
from typing import Annotated, NamedTuple

from pydantic import AfterValidator, Field

from ccgd.adapters.clock.reasons import ClockNotRead
from ccgd.adapters.host import Host
from ccgd.adapters.settings import Port, Settings
from ccgd.reason import Reason
from ccgd.words import Phrase


def _server(text: str) -> str:
    """An address as chrony writes it, or a name in lower case."""
    try:
        return str(ip_address(text.strip()))
    except ValueError:
        if re.fullmatch(r"(?=.*[a-z])[a-z0-9_.-]+", name := text.strip().lower()):
            return name
    raise ValueError(Phrase("site.not_a_server", text=text))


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
    gps_servers: tuple[Annotated[str, AfterValidator(_server)], ...] = Field(
        (),
        description="NTP servers that are GPS receivers, by address or by chrony's name for them",
    )
    gpsd: Gpsd | None = Field(None, description="Claim GPS time only while this gpsd has a fix")


class ClockState(NamedTuple):
    source: str
    """gps, ptp, ntp, kernel (disciplined, by something unknown), none, or simulated."""
    error_ms: float | None
    """Bound on the error, or None where nothing gives one."""
    locked: bool
    detail: Reason = ClockNotRead()
    """It holds no changing figure, so it changes only when the cause does."""
    gps_server: str | None = None
    """Where the source is gps only on the site's word: the server that it declares."""

    def shown(self) -> dict[str, object]:
        """As JSON shows it."""
        return self._asdict() | {"detail": str(self.detail)}
