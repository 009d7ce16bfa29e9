"""`python -m ccgd.gateway.thinning DATA`, as the gateway starts it."""

import asyncio
import os
from contextlib import suppress
from pathlib import Path

from ccgd.errors import InputError
from ccgd.gateway import control, sidecar
from ccgd.gateway.site.model import Site
from ccgd.gateway.thinning.days import thin_old_days
from ccgd.utc import now_us
from ccgd.words import LANGUAGES

_EVERY_S = 3600.0
_RETRY_S = 5.0


async def _thin(data: Path) -> None:
    while True:
        with suppress(InputError):
            site = Site.model_validate(await control.ask(data, "site"))
            problems = await asyncio.to_thread(list, thin_old_days(site, now_us()))
            english, spanish = (problems[0].say(it) if problems else None for it in LANGUAGES)
            await control.ask(data, "report", source="thinning", problem=english, spanish=spanish)
            await asyncio.sleep(_EVERY_S)
        await asyncio.sleep(_RETRY_S)


async def _main(data: Path, stopping: asyncio.Event) -> None:
    async with asyncio.TaskGroup() as tasks:
        tasks.create_task(_thin(data))
        await stopping.wait()
        os._exit(0)  # A day that is half done is begun again.


if __name__ == "__main__":
    sidecar.run("thinning", _main, last_resort_s=1)
