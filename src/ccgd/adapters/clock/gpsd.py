"""Follows gpsd's reports. Many receivers go on pulsing after they have lost the satellites."""

import asyncio
import time
from contextlib import suppress

import orjson

from ccgd.adapters.clock import reasons
from ccgd.adapters.clock.state import Gpsd
from ccgd.reason import Reason

REPORT_LIFE_S = 5.0
_RETRY_S = 1.0
_WATCH = b'?WATCH={"enable":true,"json":true}\n'
_FIX_MODES = (2, 3)
_NOT_FROM_SATELLITES = (5, 8)  # TPV status: dead reckoning, simulated


class Fix:
    """Whether gpsd's receivers have a fix, for as long as `follow` runs."""

    def __init__(self, settings: Gpsd) -> None:
        self._settings = settings
        self._connected = False
        self._reports: dict[str, tuple[float, bool]] = {}
        self.known = asyncio.Event()
        """Set at the first report or failure."""

    def problem(self) -> Reason | None:
        if not self._connected:
            return reasons.GpsdDoesNotAnswer()
        oldest = time.monotonic() - REPORT_LIFE_S
        fixes = [fixed for heard, fixed in self._reports.values() if heard > oldest]
        if not fixes:
            return reasons.GpsdReportsNothing()
        # Nothing tells which receiver feeds chrony, so each of them must have a fix.
        return None if all(fixes) else reasons.ReceiverHasNoFix()

    async def follow(self) -> None:
        while True:
            with suppress(OSError, EOFError, ValueError, asyncio.LimitOverrunError):
                await self._listen()
            self._connected = False
            self._reports.clear()
            self.known.set()
            await asyncio.sleep(_RETRY_S)

    async def _listen(self) -> None:
        async with asyncio.timeout(REPORT_LIFE_S):
            reader, writer = await asyncio.open_connection(self._settings.host, self._settings.port)
        try:
            self._connected = True
            writer.write(_WATCH)
            while True:
                async with asyncio.timeout(6 * REPORT_LIFE_S):
                    self._take(orjson.loads(await reader.readuntil()))
                await asyncio.sleep(0)  # lines already buffered would not yield to the orders
        finally:
            writer.close()

    def _take(self, report: object) -> None:
        if isinstance(report, dict) and report.get("class") == "TPV":
            real = report.get("status") not in _NOT_FROM_SATELLITES
            fixed = real and report.get("mode") in _FIX_MODES
            self._reports[str(report.get("device"))] = (time.monotonic(), fixed)
            self.known.set()
