"""Thins each day that has grown old enough."""

import sqlite3
from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter

import structlog

from ccgd.errors import InputError
from ccgd.gateway.compliance.recording import Recording
from ccgd.gateway.journal.layout import HISTORY
from ccgd.gateway.journal.samples import DAY_US, day_files, is_thinned, old_before_us
from ccgd.gateway.journal.thinning import span_edges, thin_file
from ccgd.gateway.site.model import Site
from ccgd.gateway.thinning.needs import DayNeeds, Needs
from ccgd.words import Phrase

FAULTS = (InputError, sqlite3.Error, OSError)

_log = structlog.get_logger()


def thin_old_days(site: Site, now_us: int) -> Iterator[Phrase]:
    """Gives what is wrong with each day that it leaves as it was."""
    folder, needs = site.data / HISTORY, None
    if site.history.thin_after_days is None:
        return
    before_us = old_before_us(folder, site.history.thin_after_days, now_us)
    for day_us, files in groupby(list(day_files(folder)), itemgetter(0)):
        paths = [path for _, path in files]
        if day_us + DAY_US > before_us or not (due := [it for it in paths if not is_thinned(it)]):
            continue
        try:
            needs = needs or Needs(site, Recording(site.data, 0, now_us, now_us, running=False))
            if day_us + DAY_US > needs.known_until_us:
                return  # It would keep every sample, and not be looked at again.
            day = DayNeeds(needs, day_us, span_edges(paths))
            for path in due:
                before = path.stat().st_size
                if thin_file(path, day.rule):
                    _log.info("thinned", file=path.name, was=before, bytes=path.stat().st_size)
        except FAULTS as error:
            if due[0].exists():  # It may just have expired.
                yield Phrase("common.at", place=due[0].name, cause=error)
