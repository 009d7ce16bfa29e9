"""`python -m ccgd.gateway.console DATA LISTENING_FD`, as the gateway starts it."""

import asyncio
import socket
import sys
from pathlib import Path

from ccgd.gateway import control, sidecar
from ccgd.gateway.console.server import Server
from ccgd.gateway.site.console import ConsoleSettings

_LAST_RESORT_S = 3.0


async def _main(data: Path, stopping: asyncio.Event) -> None:
    listener = socket.socket(fileno=int(sys.argv[2]))
    listener.set_inheritable(False)
    keys = (await control.ask(data, "site"))["console"]
    if keys is None:
        return
    settings = ConsoleSettings.model_validate(keys)
    # After a reload, settings meant for loopback must never guard a socket that is beyond it.
    bound = settings.model_copy(update={"host": listener.getsockname()[0]})
    if bound.on_loopback or not settings.on_loopback:
        await Server(data, settings).run(listener, stopping)


if __name__ == "__main__":
    sidecar.run("console", _main, _LAST_RESORT_S)
