"""What an operator enters of the system operator's decisions: standings and declarations."""

from aiohttp import web

from ccgd.gateway.console import requests
from ccgd.gateway.console.answers import answer, public
from ccgd.gateway.console.guard import Guard
from ccgd.gateway.console.live import Live


class Register:
    def __init__(self, guard: Guard, live: Live) -> None:
        self._guard, self._live = guard, live

    async def enter_standing(self, request: web.Request) -> web.Response:
        asked = await requests.body(request, requests.Standing)
        entry = asked.model_dump(exclude={"plant"})
        return await self._act(request, "standing", name=asked.plant, **entry)

    async def declare(self, request: web.Request) -> web.Response:
        asked = await requests.body(request, requests.Declaration)
        entry = asked.model_dump(include={"what", "reference"})
        period = asked.model_dump(exclude={"plant", *entry})
        return await self._act(request, "declare", name=asked.plant, periods=[period], **entry)

    async def withdraw_declaration(self, request: web.Request) -> web.Response:
        asked = await requests.body(request, requests.Withdrawal)
        return await self._act(request, "withdraw_declaration", **asked.model_dump())

    async def _act(self, request: web.Request, op: str, **arguments: object) -> web.Response:
        by = self._guard.acting(request).user.name
        return answer(public(await self._live.act(op, by=by, **arguments)))
