"""The gateway's end of the control socket. `gateway.control` is the other."""

import asyncio
import os
import socket
from collections.abc import Awaitable, Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import orjson
import structlog

from ccgd.errors import InputError
from ccgd.gateway.control import SOCKET_NAME, socket_path
from ccgd.to_json import to_json
from ccgd.words import Phrase, Wording, in_both

Operate = Callable[[dict[str, Any]], Awaitable[Any]]

_REQUEST_S = 5.0
_ANSWER_S = 30.0
_RETRY_S = 5.0

_log = structlog.get_logger()


async def serve_control(tasks: asyncio.TaskGroup, data: Path, operate: Operate) -> None:
    """Start serving. A disk too full for the socket delays it, and never the gateway."""

    def connected(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        tasks.create_task(_answer(reader, writer, operate))

    async def listen() -> asyncio.Server | None:
        try:
            return await asyncio.start_unix_server(connected, sock=_bind(data))
        except OSError as error:
            _log.warning("no control socket", data=str(data), reason=str(error))
            return None

    async def serve(server: asyncio.Server | None) -> None:
        while server is None:
            await asyncio.sleep(_RETRY_S)
            server = await listen()
        try:
            await asyncio.Future()
        finally:
            server.close()
            with suppress(OSError):
                (data / SOCKET_NAME).unlink()

    tasks.create_task(serve(await listen()))


def _bind(data: Path) -> socket.socket:
    # The data folder's lock is ours, so a socket left there is a dead gateway's.
    (data / SOCKET_NAME).unlink(missing_ok=True)
    listener = socket.socket(socket.AF_UNIX)
    try:
        with socket_path(data) as path:
            listener.bind(path)
            os.chmod(path, 0o600)
    except OSError:
        listener.close()
        raise
    return listener


async def _refusal(why: Wording, fault: bool = False) -> bytes:
    said = await asyncio.to_thread(in_both, why)  # It may read the catalogue.
    return to_json({"error": said["en"], "error_es": said["es"], "fault": fault})


async def _answer(
    reader: asyncio.StreamReader, writer: asyncio.StreamWriter, operate: Operate
) -> None:
    try:
        async with asyncio.timeout(_REQUEST_S):
            request = orjson.loads(await reader.readline())
        try:
            answer = to_json({"result": await operate(request)})
        except InputError as error:
            answer = await _refusal(error)
        except Exception as error:
            _log.exception("internal fault", job="a control request")
            answer = await _refusal(Phrase("control.failed", error=error), fault=True)
        writer.write(answer + b"\n")
        async with asyncio.timeout(_ANSWER_S):
            await writer.drain()
    except (OSError, ValueError):
        pass  # The asker left, or sent no request.
    finally:
        writer.close()
