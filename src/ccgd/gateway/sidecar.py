"""What the gateway's child processes share: how each starts, and how it learns when to end."""

import asyncio
import os
import signal
import sys
from collections.abc import Awaitable, Callable
from pathlib import Path

import structlog
import uvloop

from ccgd.errors import InputError
from ccgd.gateway import logs

Main = Callable[[Path, asyncio.Event], Awaitable[None]]
"""Takes the data folder, and returns soon after the event is set."""


def run(name: str, main: Main, last_resort_s: float) -> None:
    """The line `stop` on standard input, or a signal, gives `main` that long to return."""
    logs.configure()
    try:
        uvloop.run(_watched(main, last_resort_s))
    except InputError as error:
        structlog.get_logger().error(f"{name} cannot start", reason=str(error))
        sys.exit(2)


async def _watched(main: Main, last_resort_s: float) -> None:
    loop, stopping = asyncio.get_running_loop(), asyncio.Event()

    def stop() -> None:
        if not stopping.is_set():
            stopping.set()
            # A blocked thread, as in a connection attempt, can be ended by nothing else.
            signal.setitimer(signal.ITIMER_REAL, last_resort_s)

    def hear_gateway() -> None:
        if not os.read(0, 64):
            os._exit(1)  # The gateway died. With no goodbye, a broker publishes our last will.
        loop.remove_reader(0)
        stop()

    loop.add_reader(0, hear_gateway)
    loop.add_signal_handler(signal.SIGTERM, stop)
    loop.add_signal_handler(signal.SIGINT, stop)
    await main(Path(sys.argv[1]), stopping)
