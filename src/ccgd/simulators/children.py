"""Child processes that never outlive their parent, and lines of JSON to and from them."""

import asyncio
import ctypes
import json
import os
import signal
import sys
import tempfile
import threading
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from contextlib import AbstractAsyncContextManager, asynccontextmanager, suppress
from typing import IO, Any

from ccgd.words import Phrase

Message = dict[str, Any]

_PR_SET_PDEATHSIG = 1
_GRACE_S = 5
_LONGEST_LINE = 2**24


class SimulatorFailed(Exception):
    """A child process ended, or did not do its part in time."""


def _end_with_parent() -> Callable[[], None] | None:
    """What a new child runs so that the kernel ends it with us, even after a kill -9."""
    if sys.platform != "linux":
        return None
    prctl = ctypes.CDLL(None).prctl
    parent = os.getpid()

    def arrange() -> None:
        prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
        if os.getppid() != parent:
            os._exit(1)

    return arrange


def python_child(
    module: str, arguments: Sequence[str] = (), **options: Any
) -> AbstractAsyncContextManager[asyncio.subprocess.Process]:
    # -P keeps the working folder off the module path.
    return child([sys.executable, "-P", "-m", module, *arguments], **options)


@asynccontextmanager
async def child(
    command: Sequence[str], **options: Any
) -> AsyncIterator[asyncio.subprocess.Process]:
    """On leaving it is asked to end, and killed if it does not."""
    # In a session of its own the child misses the terminal's Ctrl-C, so that the parent takes
    # things down in order.
    process = await asyncio.create_subprocess_exec(
        *command, preexec_fn=_end_with_parent(), start_new_session=True, **options
    )
    try:
        yield process
    finally:
        try:
            with suppress(ProcessLookupError, TimeoutError):
                if process.stdin:
                    process.stdin.close()
                else:
                    process.terminate()
                await asyncio.wait_for(process.wait(), _GRACE_S)
        finally:
            with suppress(ProcessLookupError):
                process.kill()
            await process.wait()


class Child:
    """The parent's end of the conversation with a c104 process."""

    def __init__(self, module: str, process: asyncio.subprocess.Process, log: IO[bytes]) -> None:
        assert process.stdin and process.stdout
        self._module = module
        self._process = process
        self._input = process.stdin
        self._output = process.stdout
        self._log = log

    def send(self, **message: Any) -> None:
        if not self._input.is_closing():
            self._input.write(json.dumps(message).encode() + b"\n")

    async def receive(self) -> Message:
        line = await self._output.readline()
        if not line.endswith(b"\n"):
            status = await self._process.wait()
            self._log.seek(0)
            log_tail = self._log.read()[-600:].decode(errors="replace").strip()
            raise SimulatorFailed(
                Phrase("sandbox.child_ended", module=self._module, status=status, log_tail=log_tail)
            )
        message: Message = json.loads(line)
        return message


@asynccontextmanager
async def c104_child(module: str) -> AsyncIterator[Child]:
    """c104 can crash its process, and reads times in the process's zone, so it runs apart."""
    with tempfile.TemporaryFile("a+b") as log:
        async with python_child(
            module,
            stdin=asyncio.subprocess.PIPE,
            stdout=asyncio.subprocess.PIPE,
            stderr=log,
            limit=_LONGEST_LINE,
            env={**os.environ, "TZ": "UTC"},
        ) as process:
            yield Child(module, process, log)


class Parent:
    """The child's end. Any thread may send."""

    def __init__(self) -> None:
        # c104 prints on standard output, so the conversation moves to a descriptor of its own.
        self._output = os.fdopen(os.dup(sys.stdout.fileno()), "w")
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        self._lock = threading.Lock()

    def send(self, **message: Any) -> None:
        with self._lock, suppress(BrokenPipeError):
            print(json.dumps(message), file=self._output, flush=True)

    def messages(self) -> Iterator[Message]:
        """What the parent says, until it closes the pipe or dies."""
        return map(json.loads, sys.stdin)
