"""From a search of the journal to a report's files."""

import asyncio
from pathlib import Path

from ccgd.errors import InputError
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.qualification.audit.dossiers import dossier_of_one, dossier_of_period, names_in
from ccgd.gateway.qualification.audit.finding import Search, activation_events, find_activations
from ccgd.gateway.qualification.bastidor import PlantRecord
from ccgd.gateway.qualification.evidence.issuing import issue
from ccgd.gateway.qualification.records import flushed_until_us
from ccgd.gateway.qualification.screen import Screen
from ccgd.gateway.qualification.wording import Text
from ccgd.gateway.site.model import Site
from ccgd.verdict import Verdict


def write_report(
    site: Site, search: Search, record: PlantRecord, out: Path, screen: Screen
) -> Verdict:
    now_us = asyncio.run(flushed_until_us(site.data, sign=True))
    events = list(activation_events(site, search))
    if search.start_us is None and search.end_us is None:
        if not events:
            named = f" named {search.order!r}" if search.order else ""
            raise InputError(f"there is no activation{named}; `ccgd activations` lists them")
        if record.path and events[-1].fields["signal"] == "srad":
            raise InputError("--bastidor is for an SRAP activation, and this one is SRAD")
        dossier = dossier_of_one(*(found := find_activations(site, events[-1:], now_us, record)))
    else:
        if record.path:
            raise InputError("--bastidor is for one activation: give --order, not a period")
        first_us = next((event.time_us for event in read_events(site.data, limit=1)), now_us)
        # The journal can vouch for nothing from before its first event.
        start_us, end_us = max(search.start_us or 0, first_us), min(search.end_us or now_us, now_us)
        if start_us >= end_us:
            raise InputError("the journal covers no part of that period")
        found = find_activations(site, events, now_us, record)
        dossier = dossier_of_period(site, found, start_us, end_us, search.plant)
    everyone = {each.name for each in (*site.plants, *site.programming_units)}
    plants = names_in(found) or ({search.plant} if search.plant else everyone)
    names = issue(dossier, site, plants, [out], screen.language, record.path)
    screen.outcome(Text("verdict", state=dossier.verdict), dossier.findings, out, names)
    return dossier.verdict
