"""Whether the gateway can listen where the site says."""

import errno
import socket
from contextlib import ExitStack

from ccgd.adapters.access import resolve
from ccgd.adapters.tls import explain
from ccgd.gateway.diagnosis.findings import Finding, ok, wrong
from ccgd.gateway.site.model import Site

_FIXES: dict[int | None, str] = {
    errno.EADDRINUSE: "`ss -ltnp 'sport = :{port}'` names what holds it; stop it or use another.",
    errno.EACCES: "Use a port above 1023, or the systemd unit, which allows low ports.",
}
_NOT_HERE = "Give as `host` an address of this machine; `ip address` lists them."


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
                fix = _FIXES.get(error.errno, _NOT_HERE).format(port=port)
                findings.append(
                    wrong(name, f"cannot listen on {host}:{port}: {explain(error)}", fix)
                )
            else:
                findings.append(ok(name, f"{host}:{port} is free to listen on"))
    return findings
