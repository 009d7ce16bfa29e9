"""Talks to a running gateway through the socket in its data folder.

A request is one line of JSON with an `op`; the answer is one line with a `result` or an `error`,
whose Spanish is `error_es`. `runtime.operations` lists the operations.
Only the gateway's own user can reach the socket.
"""

import asyncio
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import orjson

from ccgd.errors import InputError
from ccgd.to_json import to_json
from ccgd.words import Phrase, Worded

SOCKET_NAME = "control.sock"
_LONGEST_PATH = 100
_LONGEST_ANSWER = 256 * 2**20


class NotRunning(InputError):
    """No gateway answers on this data folder."""


class Failed(InputError):
    """A fault of the gateway's, after which the operation may be partly done."""


@contextmanager
def socket_path(data: Path) -> Iterator[str]:
    """A name for the socket that is short enough to bind, however deep the folder lies."""
    path = str(data / SOCKET_NAME)
    if len(os.fsencode(path)) <= _LONGEST_PATH:
        yield path
        return
    folder = os.open(data, os.O_RDONLY | os.O_DIRECTORY)
    try:
        yield f"/proc/self/fd/{folder}/{SOCKET_NAME}"
    finally:
        os.close(folder)


async def ask(data: Path, op: str, timeout_s: float = 15, **arguments: Any) -> Any:
    """Run one operation. Raises InputError if it is refused, NotRunning if nothing answers."""
    try:
        async with asyncio.timeout(timeout_s):
            with socket_path(data) as path:
                reader, writer = await asyncio.open_unix_connection(path, limit=_LONGEST_ANSWER)
            try:
                writer.write(to_json({"op": op, **arguments}) + b"\n")
                line = await reader.readuntil()
            finally:
                writer.close()
    except TimeoutError:
        raise NotRunning(Phrase("control.no_answer", data=data, timeout_s=timeout_s)) from None
    except PermissionError:
        raise NotRunning(Phrase("control.other_user", data=data)) from None
    except (OSError, EOFError):
        raise NotRunning(Phrase("control.not_running", data=data)) from None
    answer = orjson.loads(line)
    if "error" in answer:
        kind = Failed if answer.get("fault") else InputError
        raise kind(Worded(answer["error"], answer.get("error_es", answer["error"])))
    return answer["result"]
