"""Small aids that any test may use."""

import asyncio
import os
import shutil
import socket
import subprocess
import sys
import time

import pytest

HOST = "127.0.0.1"
CCGD = [sys.executable, "-m", "ccgd"]
_handed_out = set()


def free_port():
    while True:
        with socket.socket() as probe:
            probe.bind((HOST, 0))
            port = probe.getsockname()[1]
        if port not in _handed_out:
            _handed_out.add(port)
            return port


async def until(condition, seconds=10.0):
    """Wait for a condition and return its value. The limit only ends a test that has failed."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"still false after {seconds:g} s"
        await asyncio.sleep(0.005)
    return result


def need(program):
    """The path of a system program. Without it the test is skipped, or in CI fails."""
    path = shutil.which(program, path=f"{os.environ['PATH']}:/usr/sbin")
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed")
    return path


def ccgd(*arguments, **options):
    """Run the command as a user would."""
    command = [*CCGD, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=100, **options)


async def kept_open(link):
    """Until cancelled."""
    link.open()
    try:
        await asyncio.Future()
    finally:
        link.close()
