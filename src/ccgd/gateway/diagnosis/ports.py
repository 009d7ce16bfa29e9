"""Whether the gateway can listen where the site says."""

import errno
import socket
from contextlib import ExitStack, suppress
from pathlib import Path

from ccgd.adapters.access import resolve
from ccgd.adapters.tls import explain
from ccgd.gateway.diagnosis.findings import Finding, ok, warning, wrong
from ccgd.gateway.site.model import Site

_FIXES: dict[int | None, str] = {
    errno.EADDRINUSE: "`ss -ltnp 'sport = :{port}'` names what holds it; stop it or use another.",
    errno.EACCES: "The systemd unit grants that right. To run without it, use a port above 1023.",
}
_NOT_HERE = "Give as `host` an address of this machine; `ip address` lists them."
_SOCKET_TABLES = (Path("/proc/net/tcp"), Path("/proc/net/tcp6"))
_LISTENING = "0A"


def listeners(site: Site) -> dict[str, tuple[str, int]]:
    places = {f"centre {each.name}": (each.link.host, each.link.port) for each in site.centres}
    if site.console:
        places["console"] = (site.console.host, site.console.port)
    return places


async def check_ports(site: Site, held: set[tuple[str, int]]) -> list[Finding]:
    """`held` are the running gateway's. The others are bound, but never take a connection."""
    findings = []
    with ExitStack() as sockets:
        for name, (host, port) in listeners(site).items():
            if (host, port) in held:
                findings.append(ok(name, f"the running gateway listens on {host}:{port}"))
                continue
            try:
                family, address = min(await resolve(host or "0.0.0.0", port))
                probe = sockets.enter_context(socket.socket(family))
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
                probe.bind(address)
            except OSError as error:
                findings.append(_unbound(name, host, port, error))
            else:
                findings.append(ok(name, f"{host}:{port} is free to listen on"))
    return findings


def _unbound(name: str, host: str, port: int, error: OSError) -> Finding:
    fix = _FIXES.get(error.errno, _NOT_HERE).format(port=port)
    if error.errno != errno.EACCES:
        return wrong(name, f"cannot listen on {host}:{port}: {explain(error)}", fix)
    # The gateway's user has no right to a low port here, and has under the unit.
    if _is_taken(port):
        text = f"{host}:{port} could not be tried as this user, and something listens on that port"
        return wrong(name, text, _FIXES[errno.EADDRINUSE].format(port=port))
    return warning(name, f"{host}:{port} is free, and needs the right to use low ports", fix)


def _is_taken(port: int) -> bool:
    rows: list[list[str]] = []
    for table in _SOCKET_TABLES:
        with suppress(OSError):
            rows += [line.split() for line in table.read_text().splitlines()]
    return any(row[1].endswith(f":{port:04X}") and row[3] == _LISTENING for row in rows)
