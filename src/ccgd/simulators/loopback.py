"""Simulators listen on and connect to loopback, and nothing else."""

import socket
from contextlib import ExitStack
from ipaddress import IPv4Address

from ccgd.errors import InputError
from ccgd.words import Phrase

HOST = "127.0.0.1"


def loopback_address(host: str, who: str) -> str:
    """The host as an IPv4 loopback address. Names are not looked up: they could lead anywhere."""
    if host == "localhost":
        return HOST
    try:
        if IPv4Address(host).is_loopback:
            return host
    except ValueError:
        pass
    raise InputError(Phrase("sandbox.not_loopback", who=who, host=host, loopback=HOST))


def free_ports(count: int) -> list[int]:
    """Ports that are free now, all different."""
    with ExitStack() as stack:
        probes = [stack.enter_context(socket.socket()) for _ in range(count)]
        for probe in probes:
            probe.bind((HOST, 0))
        return [probe.getsockname()[1] for probe in probes]


def port_taken(host: str, port: int, who: str) -> InputError:
    return InputError(Phrase("sandbox.port_taken", who=who, host=host, port=port))
