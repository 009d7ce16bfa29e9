"""Reads a site in a child process, where a large one cannot compete with orders for Python."""

import asyncio
import os
import pickle
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from ccgd.errors import InputError
from ccgd.gateway.site.loading import load_site
from ccgd.gateway.site.model import Site
from ccgd.gateway.site.points import Point, site_points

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


async def load_apart(path: Path) -> Loaded:
    """Raises InputError."""
    command = [sys.executable, "-P", "-c", f"import {__name__} as it; it.answer()", str(path)]
    try:
        done = await asyncio.to_thread(
            subprocess.run, command, capture_output=True, timeout=_LONGEST_S, process_group=0
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise InputError(f"{path}: could not be read: {error}") from None
    if done.returncode:
        cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise InputError(f"{path}: could not be read: {cause or f'status {done.returncode}'}")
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
        result = error
    pickle.dump(result, sys.stdout.buffer)
