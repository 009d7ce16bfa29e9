"""Routes by which keepalived or a load balancer finds the active node of a pair."""

import asyncio
import math
import time
from pathlib import Path
from typing import Any

from aiohttp import web

from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.console.answers import answer

_FRESH_S = 0.1
_PATIENCE_S = 0.9
"""A frozen node must fail the check sooner than the other takes over."""


class Health:
    """A gateway that is no node of a pair passes both."""

    def __init__(self, data: Path) -> None:
        self._data, self._turn = data, asyncio.Lock()
        self._heard: dict[str, Any] = {}
        self._heard_s = -math.inf

    async def active(self, _: web.Request) -> web.Response:
        heard = await self._ask()
        return _answer(heard, heard["state"] == "active")

    async def lease(self, _: web.Request) -> web.Response:
        heard = await self._ask()
        return _answer(heard, heard["lease"])

    async def _ask(self) -> dict[str, Any]:
        async with self._turn:
            if time.monotonic() - self._heard_s > _FRESH_S:
                try:
                    heard = await control.ask(self._data, "pair", _PATIENCE_S)
                    self._heard = heard or {"state": "active", "lease": True}
                except InputError:
                    self._heard = {"state": "silent", "lease": False}
                self._heard_s = time.monotonic()
            return self._heard


def _answer(heard: dict[str, Any], passes: bool) -> web.Response:
    response = answer({"state": heard["state"], "lease": heard["lease"]})
    response.set_status(200 if passes else 503)
    return response
