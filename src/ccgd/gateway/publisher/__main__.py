"""`python -m ccgd.gateway.publisher DATA`, as the gateway starts it, with a pipe for stdin."""

import asyncio
from pathlib import Path

from ccgd.gateway import control, sidecar
from ccgd.gateway.publisher.publisher import DRAIN_S, Publisher
from ccgd.gateway.site.mqtt import MqttSettings


async def _main(data: Path, stopping: asyncio.Event) -> None:
    if publisher := await _publisher(data):
        await publisher.run(stopping)


async def _publisher(data: Path) -> Publisher | None:
    """None if a reload has just taken `mqtt` away. The rest of the site is not kept."""
    site = await control.ask(data, "site")
    if site["mqtt"] is None:
        return None
    settings = MqttSettings.model_validate(site["mqtt"])
    return Publisher(data, site["name"], settings, in_pair=bool(site.get("cluster")))


if __name__ == "__main__":
    sidecar.run("mqtt publisher", _main, last_resort_s=DRAIN_S + 1.5)
