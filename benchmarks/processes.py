"""Starts what a benchmark measures, and reads what it costs."""

import json
import os
import subprocess
import time
from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import asynccontextmanager, contextmanager, suppress
from pathlib import Path
from typing import Any

from tests.support.tools import CCGD, HOST, until


@contextmanager
def running(*command: Any, **options: Any) -> Iterator[subprocess.Popen[Any]]:
    process = subprocess.Popen([str(word) for word in command], **options)
    try:
        yield process
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(10)
        process.kill()
        process.wait()


@asynccontextmanager
async def gateway(
    path: Path, site: dict[str, Any], command: Sequence[str] = CCGD
) -> AsyncIterator[tuple[int, float]]:
    """Yields the pid of `ccgd run`, and the seconds that it took to be ready."""
    path.write_text(json.dumps(site, indent=1))
    log, began_s = path.with_suffix(".log"), time.monotonic()
    with log.open("wb") as output, running(*command, "run", path, stderr=output) as process:
        await until(lambda: b"gateway ready" in log.read_bytes() or process.poll(), 120)
        assert process.poll() is None, log.read_text()
        yield process.pid, time.monotonic() - began_s


async def listening(port: int) -> None:
    """Wait for a listener without connecting to it."""
    entry = f"{bytes(map(int, HOST.split('.')))[::-1].hex().upper()}:{port:04X} 00000000:0000 0A"
    await until(lambda: entry in Path("/proc/net/tcp").read_text(), 30)


def family(pid: int) -> list[int]:
    """A process and its descendants."""
    children = []
    for status in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            if status.read_text().rpartition(")")[2].split()[1] == str(pid):
                children += family(int(status.parent.name))
    return [pid, *children]


def processor_s(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def memory_mb(pid: int, field: str = "VmRSS") -> float:
    status = Path(f"/proc/{pid}/status").read_text()
    return int(status.split(f"{field}:")[1].split()[0]) * 1024 / 1e6


@contextmanager
def stolen() -> Iterator[None]:
    """Prints how much of the processor's time a virtual machine's host withheld meanwhile."""

    def ticks() -> list[int]:
        return [int(word) for word in Path("/proc/stat").read_text().split()[1:9]]

    before = ticks()
    yield
    spent = [after - earlier for earlier, after in zip(before, ticks(), strict=True)]
    print(f"withheld by the host: {spent[-1] / sum(spent):.0%} of the processor's time")


def percentile(values: Sequence[float], share: float) -> float:
    return sorted(values)[min(len(values) - 1, int(share * len(values)))]
