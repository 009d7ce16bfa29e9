"""The gateway as a process: its loop, its signals and its limits."""

import asyncio
import gc
import resource
import signal
import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import uvloop

from ccgd.errors import InputError
from ccgd.gateway import logs
from ccgd.gateway.runtime import node_site
from ccgd.gateway.runtime.gateway import Gateway
from ccgd.gateway.runtime.sites import site_to_start
from ccgd.gateway.site.model import Site

if TYPE_CHECKING:
    from ccgd.gateway.runtime.node import Node

_SWITCH_S = 0.0005
"""Python's 5 ms would be added to an order each time the journal's thread needs the interpreter."""
_COLLECTIONS = (50_000, 1, 1)
"""Rarer than Python's own, since each is a pause, yet often enough to keep the memory level."""
_MOST_DESCRIPTORS = 65_536


def run(path: Path) -> bool:
    """False if the journal's last events could not be written."""
    # Until the loop takes over, a SIGHUP would end the process.
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    gc.set_threshold(*_COLLECTIONS)
    site, fault = site_to_start(path)
    logs.configure()
    sys.setswitchinterval(_SWITCH_S)
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _MOST_DESCRIPTORS if hard == resource.RLIM_INFINITY else min(hard, _MOST_DESCRIPTORS)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, wanted), hard))
    gateway = _gateway(site, path.absolute(), fault)
    with suppress(asyncio.CancelledError):
        uvloop.run(_main(gateway))
    return gateway.all_recorded


def _gateway(site: Site, path: Path, fault: InputError | None) -> "Gateway | Node":
    if site.cluster is None:
        node_site.note_own(site)
        return Gateway(site, path, fault=fault)
    from ccgd.gateway.runtime.node import Node  # A single gateway is spared its memory.

    return Node(site, path, fault)


async def _main(gateway: "Gateway | Node") -> None:
    loop, task = asyncio.get_running_loop(), asyncio.current_task()
    assert task is not None

    def stop() -> None:
        if not task.cancelling():
            task.cancel()

    loop.add_signal_handler(signal.SIGTERM, stop)
    loop.add_signal_handler(signal.SIGINT, stop)
    loop.add_signal_handler(signal.SIGHUP, gateway.reload_asked.set)
    # The libraries loaded so far live for good. Scanning them would only lengthen each pause.
    gc.freeze()
    await gateway.run()
