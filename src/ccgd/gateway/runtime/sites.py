"""Where a site comes from: its file, or the journal's copy of the last one that ran."""

import asyncio
import hashlib
import os
import pickle
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pydantic import ValidationError

from ccgd.adapters.background import Background
from ccgd.errors import InputError
from ccgd.gateway.events import Kind, SiteLoaded
from ccgd.gateway.journal.events import only
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.runtime import node_site
from ccgd.gateway.site.folder import data_folder
from ccgd.gateway.site.loading import load_site, salvage_notify
from ccgd.gateway.site.model import Site
from ccgd.gateway.site.points import Point, site_points
from ccgd.words import Phrase, Worded, in_both

_NICENESS = 10
_LONGEST_S = 50


class Loaded(NamedTuple):
    site: Site
    settings: bytes
    """What differs from the defaults, as JSON."""
    points: list[Point]

    @classmethod
    def of(cls, site: Site) -> "Loaded":
        settings = site.model_dump_json(by_alias=True, exclude_defaults=True).encode()
        return cls(site, settings, site_points(site))

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.settings).hexdigest()


def site_to_start(path: Path) -> tuple[Site, InputError | None]:
    """The file's site; or the last one that ran, and the file's fault. Raises InputError."""
    try:
        return load_site(path), None
    except InputError as fault:
        try:
            site = last_site(data_folder(path))
            site = site and node_site.as_own(site)
        except InputError:
            site = None
        if site is None:
            raise fault from None
        # The record holds no URL, and this is when somebody most needs telling.
        return site.model_copy(update={"notify": salvage_notify(path) or site.notify}), fault


def last_site(data: Path) -> Site | None:
    with suppress(InputError, ValidationError):
        loads = read_events(data, kinds=[Kind.SITE_LOADED], newest_first=True)
        for load in only(loads, SiteLoaded):
            if load.body.site is not None:
                return Site.model_validate(load.body.site).model_copy(update={"data": data})
    return None


async def load_apart(path: Path, background: Background | None = None) -> Loaded:
    """In a child process, where a large site cannot hold orders up. Raises InputError."""
    command = [sys.executable, "-P", "-c", f"import {__name__} as it; it.answer()", str(path)]
    try:
        done = await asyncio.to_thread(
            subprocess.run, command, capture_output=True, timeout=_LONGEST_S, process_group=0
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise InputError(Phrase("gateway.site_unread", path=path, cause=error)) from None
    if done.returncode:
        cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise InputError(
            Phrase("gateway.site_unread", path=path, cause=cause or f"status {done.returncode}")
        )
    if background:
        await background.lull()
    answer: Loaded | InputError = pickle.loads(done.stdout)
    if isinstance(answer, InputError):
        raise answer
    return answer


def answer() -> None:
    """The child's side."""
    os.nice(_NICENESS)
    try:
        result: Loaded | InputError = Loaded.of(load_site(Path(sys.argv[1])))
    except InputError as error:
        result = InputError(Worded(**in_both(error)))  # Wording it is no work for the gateway.
    pickle.dump(result, sys.stdout.buffer)
