"""`python -m ccgd.gateway.console DATA LISTENING_FD`, as the gateway starts it."""

import asyncio
import socket
import sys
from pathlib import Path

from aiohttp import web

from ccgd.gateway import control, sidecar


async def _main(data: Path, stopping: asyncio.Event) -> None:
    async def health(_: web.Request) -> web.Response:
        await control.ask(data, "status", plants=False)
        return web.json_response({"status": "ok"})

    async def plants(_: web.Request) -> web.Response:
        return web.json_response((await control.ask(data, "status"))["plants"])

    listener = socket.socket(fileno=int(sys.argv[2]))
    app = web.Application()
    app.router.add_get("/healthz", health)
    if listener.getsockname()[0] in ("127.0.0.1", "::1"):
        app.router.add_get("/api/plants", plants)
    runner = web.AppRunner(app, access_log=None)
    await runner.setup()
    await web.SockSite(runner, listener).start()
    await stopping.wait()
    await runner.cleanup()


if __name__ == "__main__":
    sidecar.run("console", _main, last_resort_s=3)
