"""Keeps an alarm while the disk has few days left."""

import asyncio

import structlog

from ccgd.errors import InputError
from ccgd.gateway.core.codes import Code
from ccgd.gateway.journal.forecast import forecast
from ccgd.gateway.reasons.record import DiskFilling
from ccgd.gateway.runtime.sidecars import Parent
from ccgd.utc import now_us

LOOK_EVERY_S = 600.0
_CLEARS_AT = 1.2
"""Times the days at which it is raised, so that it does not come and go."""

_log = structlog.get_logger()


async def watch_disk(parent: Parent) -> None:
    told: int | None = None
    while True:
        site = parent.site
        try:
            found = await asyncio.to_thread(forecast, site.data, site.history, now_us())
        except (InputError, OSError) as error:
            _log.warning("no forecast of the disk", reason=str(error))
        else:
            days, few = found.days, site.history.warn_days
            if days is not None and days >= few * _CLEARS_AT:
                parent.report(Code.DISK_FILLING, None)
                told = None
            # An alarm keeps its first message, so it is raised anew when half the time has gone.
            elif days is not None and days < (few if told is None else told / 2):
                parent.report(Code.DISK_FILLING, None)
                parent.report(
                    Code.DISK_FILLING, DiskFilling(days, round(found.free_bytes / 1e9, 2))
                )
                told = days
        await asyncio.sleep(LOOK_EVERY_S)
