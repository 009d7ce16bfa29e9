"""Routes that show the gateway as it is now."""

from typing import Any

import orjson
from aiohttp import web

from ccgd.gateway.console import metrics, requests
from ccgd.gateway.console.answers import answer, public
from ccgd.gateway.console.live import Live
from ccgd.words.foreign import translated_frame

_MOST_FRAMES = 200


class Present:
    def __init__(self, live: Live) -> None:
        self._live = live

    async def health(self, _: web.Request) -> web.Response:
        await self._live.status()
        return answer({"status": "ok"})

    async def status(self, _: web.Request) -> web.Response:
        return answer(await self._live.status())

    async def site(self, _: web.Request) -> web.Response:
        return answer(await self._live.site())

    async def plants(self, _: web.Request) -> web.Response:
        return answer(await self._live.plants())

    async def plant(self, request: web.Request) -> web.Response:
        name = requests.query(request, requests.Named).plant
        return answer(public(await self._live.look("plant", name=name)))

    async def frames(self, request: web.Request) -> web.Response:
        asked = requests.query(request, requests.Frames)
        link = await self._live.look("frames", link=asked.link, side=asked.side)
        frames = [{**f, "text": _decoded(f, link)} for f in link["frames"][-_MOST_FRAMES:]]
        frames = [{**f, "text_es": translated_frame(f["text"], "es")} for f in frames]
        return answer(public({**link, "frames": frames}))

    async def metrics(self, _: web.Request) -> web.Response:
        status, counts = await self._live.status(), await self._live.look("metrics")
        text = metrics.exposition(status, counts, orjson.loads(await self._live.plants()))
        return web.Response(body=text, headers={"Content-Type": metrics.CONTENT_TYPE})


def _decoded(frame: dict[str, Any], link: dict[str, Any]) -> str:
    # Imported late, to spare the memory where nobody looks at frames.
    from ccgd.adapters.describe import describe_frame

    return describe_frame(
        link["protocol"], link["side"], frame["sent"], bytes.fromhex(frame["hex"])
    )
