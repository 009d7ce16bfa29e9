"""Runs a command's coroutine so that Ctrl-C and SIGTERM take everything down in order."""

import asyncio
import signal
import sys
from collections.abc import Coroutine
from typing import Any, TypeVar

from ccgd.simulators.children import SimulatorFailed
from ccgd.words import phrase_of, say

T = TypeVar("T")


def run_until_stopped(work: Coroutine[Any, Any, T]) -> T | None:
    """Its result, or None if a signal stopped it. Exits with 1 if a simulator fails."""

    async def stoppable() -> T | None:
        task = asyncio.current_task()
        assert task
        loop = asyncio.get_running_loop()
        numbers = [signal.SIGINT, signal.SIGTERM]
        if signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:  # as it is under nohup
            numbers.append(signal.SIGHUP)
        for number in numbers:
            # An impatient second Ctrl-C must not interrupt the cleaning up.
            loop.add_signal_handler(number, lambda: task.cancelling() or task.cancel())
        try:
            return await work
        except asyncio.CancelledError:
            return None

    try:
        return asyncio.run(stoppable())
    except SimulatorFailed as failure:
        sys.exit(say(phrase_of(failure)))
