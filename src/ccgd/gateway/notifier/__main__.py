"""`python -m ccgd.gateway.notifier DATA`, as the gateway starts it, with a pipe for stdin."""

import asyncio
from pathlib import Path

from ccgd.gateway import control, sidecar
from ccgd.gateway.notifier import sending
from ccgd.gateway.notifier.notifier import DRAIN_S, Notifier
from ccgd.gateway.site.notify import NotifyTarget


async def _main(data: Path, stopping: asyncio.Event) -> None:
    sending.silence_libraries()
    targets = [NotifyTarget.model_validate(each) for each in await control.ask(data, "notify")]
    await Notifier(data, targets).run(stopping)


if __name__ == "__main__":
    sidecar.run("notifier", _main, last_resort_s=DRAIN_S + 1)
