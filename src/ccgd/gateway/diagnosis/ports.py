"""Whether the gateway can listen where the site says."""

import errno
import socket
from contextlib import ExitStack, suppress
from pathlib import Path

from ccgd.adapters.access import resolve
from ccgd.adapters.tls import reason_of
from ccgd.gateway.diagnosis.findings import Finding, ok, warning, wrong
from ccgd.gateway.site.model import Site
from ccgd.words import say

_FIXES: dict[int | None, str] = {
    errno.EADDRINUSE: "doctor.port_held",
    errno.EACCES: "doctor.port_low",
}
_NOT_HERE = "doctor.not_here"
_SOCKET_TABLES = (Path("/proc/net/tcp"), Path("/proc/net/tcp6"))
_LISTENING = "0A"


def listeners(site: Site) -> dict[str, tuple[str, int]]:
    places = {
        say("doctor.centre", name=each.name): (each.link.host, each.link.port)
        for each in site.centres
    }
    if site.console:
        places[say("doctor.console")] = (site.console.host, site.console.port)
    return places


async def check_ports(site: Site, held: set[tuple[str, int]]) -> list[Finding]:
    """`held` are the running gateway's. The others are bound, but never take a connection."""
    findings = []
    with ExitStack() as sockets:
        for name, (host, port) in listeners(site).items():
            if (host, port) in held:
                findings.append(ok(name, say("doctor.listening", host=host, port=port)))
                continue
            try:
                family, address = min(await resolve(host or "0.0.0.0", port))
                probe = sockets.enter_context(socket.socket(family))
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
                probe.bind(address)
            except OSError as error:
                findings.append(_unbound(name, host, port, error))
            else:
                findings.append(ok(name, say("doctor.port_free", host=host, port=port)))
    return findings


def _unbound(name: str, host: str, port: int, error: OSError) -> Finding:
    fix = say(_FIXES.get(error.errno, _NOT_HERE), port=port)
    if error.errno != errno.EACCES:
        return wrong(
            name, say("doctor.cannot_listen", host=host, port=port, cause=reason_of(error)), fix
        )
    # The gateway's user has no right to a low port here, and has under the unit.
    if _is_taken(port):
        text = say("doctor.port_untried", host=host, port=port)
        return wrong(name, text, say(_FIXES[errno.EADDRINUSE], port=port))
    return warning(name, say("doctor.port_needs_right", host=host, port=port), fix)


def _is_taken(port: int) -> bool:
    rows: list[list[str]] = []
    for table in _SOCKET_TABLES:
        with suppress(OSError):
            rows += [line.split() for line in table.read_text().splitlines()]
    return any(row[1].endswith(f":{port:04X}") and row[3] == _LISTENING for row in rows)
