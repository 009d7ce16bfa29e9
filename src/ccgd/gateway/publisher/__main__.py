"""`python -m ccgd.gateway.publisher DATA`, as the gateway starts it, with a pipe for stdin."""

import asyncio
import os
import signal
import sys
from pathlib import Path

import structlog
import uvloop

from ccgd.errors import InputError
from ccgd.gateway import control, logs
from ccgd.gateway.publisher.publisher import DRAIN_S, Publisher
from ccgd.gateway.site.mqtt import MqttSettings

_LAST_RESORT_S = DRAIN_S + 1.5


async def _main(data: Path) -> None:
    loop, stopping = asyncio.get_running_loop(), asyncio.Event()

    def stop() -> None:
        if not stopping.is_set():
            stopping.set()
            # A connection attempt blocks a thread, which nothing else could end.
            signal.setitimer(signal.ITIMER_REAL, _LAST_RESORT_S)

    def hear_gateway() -> None:
        if not os.read(0, 64):
            os._exit(1)  # With no goodbye, so that the broker publishes our last will.
        loop.remove_reader(0)
        stop()

    loop.add_reader(0, hear_gateway)
    loop.add_signal_handler(signal.SIGTERM, stop)
    loop.add_signal_handler(signal.SIGINT, stop)
    if publisher := await _publisher(data):
        await publisher.run(stopping)


async def _publisher(data: Path) -> Publisher | None:
    """None if a reload has just taken `mqtt` away. The rest of the site is not kept."""
    site = await control.ask(data, "site")
    if site["mqtt"] is None:
        return None
    return Publisher(data, site["name"], MqttSettings.model_validate(site["mqtt"]))


if __name__ == "__main__":
    logs.configure()
    try:
        uvloop.run(_main(Path(sys.argv[1])))
    except InputError as error:
        structlog.get_logger().error("mqtt publisher cannot start", reason=str(error))
        sys.exit(2)
