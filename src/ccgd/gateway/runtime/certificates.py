"""Keeps an alarm for each certificate that is near its end."""

import asyncio
import time
from datetime import UTC, datetime

from ccgd.adapters.tls_peer import peer_certificates
from ccgd.gateway.core.codes import Code
from ccgd.gateway.runtime.shell import Shell
from ccgd.gateway.site.certificates import renewals_due

LOOK_EVERY_S = 10.0
_RELOAD_CHECK_S = 1.0


async def watch_certificates(shell: Shell) -> None:
    standing: set[str] = set()
    while True:
        site = shell.site
        due = await asyncio.to_thread(renewals_due, site, peer_certificates(), datetime.now(UTC))
        for name in sorted(standing | due.keys()):
            shell.report(Code.CERTIFICATE, due.get(name), name)
        standing = set(due)
        next_s = time.monotonic() + LOOK_EVERY_S
        while shell.site is site and time.monotonic() < next_s:
            await asyncio.sleep(min(_RELOAD_CHECK_S, LOOK_EVERY_S))
