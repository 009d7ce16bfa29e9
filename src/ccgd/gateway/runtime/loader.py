"""Puts a site in force, at a start or a reload, or leaves the last one running."""

import asyncio
import time
from pathlib import Path

import orjson

from ccgd.errors import InputError
from ccgd.gateway.core import messages as m
from ccgd.gateway.core.gate import Change, SiteRefusal
from ccgd.gateway.reasons.record import NeedsRestart
from ccgd.gateway.runtime import systemd
from ccgd.gateway.runtime.centre_ports import CentrePorts
from ccgd.gateway.runtime.node_site import OWN_KEYS
from ccgd.gateway.runtime.shell import Shell
from ccgd.gateway.runtime.sites import Loaded, load_apart
from ccgd.gateway.site.model import Site
from ccgd.reason import Reason, Told
from ccgd.words import Phrase, joined

_NEED_A_RESTART = ("data", "journal", "history", "cluster")
_LONGEST_WAIT_FOR_DISK_S = 1.0


class Loader:
    def __init__(self, shell: Shell, ports: CentrePorts, path: Path | None) -> None:
        self._shell, self._ports, self._path = shell, ports, path
        self._turn = asyncio.Lock()

    async def start(self, loaded: Loaded, fault: InputError | None) -> None:
        """Invariant 9: a site that cannot run leaves the last one that did. Raises InputError."""
        site, last = loaded.site, self._shell.core.site
        try:
            await self._apply(loaded, None, at_start=True)
        except InputError as error:
            if last is None or last == site:
                raise
            own = (*_NEED_A_RESTART, "notify", *(OWN_KEYS if site.cluster or last.cluster else ()))
            stores = {key: getattr(site, key) for key in own}
            try:
                await self._apply(Loaded.of(last.model_copy(update=stores)), None, at_start=True)
            except InputError:
                raise error from None
            fault = error
        if fault:
            self._shell.send(m.RefuseSite(Told.of(fault)))

    async def reload(self, by: str | None = None, meant: str | None = None) -> tuple[Site, Change]:
        """Apply the site file as it now is. On InputError the old site goes on."""
        check_path(meant, self._path)
        async with self._turn:
            systemd.notify("RELOADING=1")
            try:
                loaded, change = await self._read()
                before = self._shell.site
                self._refuse(change.refusals)
                await self._shell.background.lull()
                await self._apply(loaded, by, at_start=False)
            except InputError as error:
                self._shell.send(m.RefuseSite(Told.of(error), by))
                raise
            finally:
                systemd.notify("READY=1")
        # Orders may have come while it waited.
        return before, self._shell.core.last_change or change

    async def preview(self, meant: str | None) -> tuple[Site, Change]:
        """What a reload would do. Raises InputError if the file has mistakes."""
        check_path(meant, self._path)
        async with self._turn:
            _, change = await self._read()
        return self._shell.site, change

    async def reload_on(self, asked: asyncio.Event) -> None:
        while await asked.wait():
            asked.clear()
            try:
                await self.reload()
            except InputError:
                continue  # It is in the journal, the log and the alarms.

    async def _read(self) -> tuple[Loaded, Change]:
        if self._path is None:
            raise InputError(Phrase("gateway.no_site_file"))
        loaded = await load_apart(self._path, self._shell.background)
        await self._shell.background.lull()
        change = self._shell.core.judge(loaded.site)
        change.refusals += needing_a_restart(self._shell.site, loaded.site)
        return loaded, change

    async def _apply(self, loaded: Loaded, by: str | None, at_start: bool) -> None:
        site, settings, points = loaded
        message = m.LoadSite(site, points, loaded.sha256, orjson.Fragment(settings), by)
        async with self._ports.following(site, at_start):
            # The core lets go of any order that still waits for the disk, so seek a gap.
            limit_s = time.monotonic() + _LONGEST_WAIT_FOR_DISK_S
            while self._shell.core.context.awaits_disk and time.monotonic() < limit_s:
                await asyncio.sleep(0.001)
            try:
                self._shell.send(message)
            except SiteRefusal as refusal:
                self._refuse(refusal.reasons)

    def _refuse(self, reasons: list[Reason]) -> None:
        if reasons:
            place = self._path or Phrase("gateway.the_site")
            raise InputError(
                joined((Phrase("common.at", place=place, cause=each) for each in reasons), "lines")
            )


def check_path(meant: str | None, path: Path | None) -> None:
    if meant and path and Path(meant).resolve() != path.resolve():
        raise InputError(Phrase("gateway.other_site", meant=meant, path=path))


def needing_a_restart(running: Site, site: Site) -> list[Reason]:
    return [NeedsRestart(k) for k in _NEED_A_RESTART if getattr(site, k) != getattr(running, k)]
