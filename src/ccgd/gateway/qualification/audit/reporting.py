"""From a search of the journal to a report's files."""

import asyncio
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.compliance.recording import Recording
from ccgd.gateway.compliance.spans import NEVER_US, Span
from ccgd.gateway.events import Body, OrderReceived, OrderRefused
from ccgd.gateway.journal.events import Event
from ccgd.gateway.journal.privacy import Privacy, privacy_during
from ccgd.gateway.journal.reader import last_seq, read_events
from ccgd.gateway.qualification.audit import dossiers
from ccgd.gateway.qualification.audit.finding import (
    Search,
    activation_events,
    activations_of,
    find_activations,
    once,
)
from ccgd.gateway.qualification.audit.judging import Activation
from ccgd.gateway.qualification.bastidor import PlantRecord
from ccgd.gateway.qualification.evidence.gaps import journal_gaps, without_centres
from ccgd.gateway.qualification.evidence.issuing import issue
from ccgd.gateway.qualification.screen import Screen
from ccgd.gateway.site.model import Site
from ccgd.signals import Signal
from ccgd.utc import now_us
from ccgd.verdict import Verdict
from ccgd.words import Phrase


def whole_record(site: Site, sign: bool = True) -> Recording:
    """From the journal's first event until now, which a running gateway writes out and signs."""
    until_us = now_us()
    try:
        running, flushed = True, bool(asyncio.run(control.ask(site.data, "flush", sign=sign)))
    except control.NotRunning:
        running, flushed = False, True
    last_seq(site.data)  # says so if there is no journal
    first = read_events(site.data, limit=1, kept_before_us=NEVER_US)
    first_us = next((event.time_us for event in first), until_us)
    return Recording(site.data, first_us, until_us, until_us, running, flushed)


def outages_of(record: Recording, activations: Sequence[Activation]) -> dict[str, list[Span]]:
    plants = {plant for each in activations for plant in each.receptions}
    return {plant: record.plant_outages(plant) for plant in plants}


def privacy_of(
    site: Site, names: Sequence[str], found: Sequence[Activation], period: Span | None = None
) -> Privacy:
    """For the owner of these plants or units, under the names and with the loads of that time."""
    times_us = [*(period or ()), *(each.order.arrived_us for each in found)]
    return privacy_during(names, site.data, site, min(times_us), max(times_us) + 1)


def write_report(
    site: Site,
    search: Search,
    plants: Sequence[str],
    bastidor: PlantRecord,
    out: Path,
    screen: Screen,
) -> Verdict:
    record = whole_record(site)
    is_period = search.start_us is not None or search.end_us is not None
    period = search.start_us or record.start_us, search.end_us or record.now_us
    if is_period and (period[0] >= min(period[1], record.now_us) or period[1] <= record.start_us):
        raise InputError(Phrase("qualify.period_not_covered"))
    events = [] if is_period else _latest(site, search, plants)
    if bastidor.path:
        _check_bastidor(events, is_period)
    if is_period:
        found = activations_of(site, search, plants, record.now_us)
    else:
        found = find_activations(site, events, record.now_us, bastidor)
    owners = {name for each in found for name in (each.order.owner or "", each.subject)}
    is_one = not is_period and len(found) == 1
    privacy = None
    if plants or is_one:
        privacy = privacy_of(
            site, plants or [found[0].subject], found, period if is_period else None
        )
    context = dossiers.Context(site, outages_of(record, found), privacy.names if privacy else None)
    if is_period:
        asked = replace(record, start_us=period[0], end_us=period[1])
        gaps = sorted([*journal_gaps(asked), *without_centres(asked, site.rules.srap)])
        for_srap = search.service != "srad" and _has_srap(site, plants)
        dossier = dossiers.dossier_of_period(context, found, plants, period, gaps, for_srap)
    elif is_one:
        dossier = dossiers.dossier_of_one(context, *found)
    else:
        dossier = dossiers.dossier_of_latest(context, found, plants)
    extracted = {*owners, *(privacy.names if privacy else _providers(site, found))}
    names = issue(dossier, site, extracted, privacy, [out], screen.of_files, bastidor.path)
    screen.outcome(Phrase("verdict", state=dossier.verdict), dossier.findings, out, names)
    return dossier.verdict


def _has_srap(site: Site, names: Sequence[str]) -> bool:
    """One that has left the site may have had it."""
    plants = site.installations
    asked = {*(names or plants)} - {unit.name for unit in site.programming_units}
    return any(name not in plants or "srap" in plants[name].services for name in asked)


def _latest(site: Site, search: Search, plants: Sequence[str]) -> list[Event[Body]]:
    """Each plant's; or the one that `search` names."""
    latest = []
    for plant in [*plants] or (None,):
        if not (events := list(activation_events(site, replace(search, plant=plant)))):
            named = Phrase("qualify.named", order=search.order) if search.order else ""
            whose = Phrase("qualify.whose", plant=plant) if plant else ""
            raise InputError(Phrase("qualify.no_activation", named=named, whose=whose))
        latest.append(events[-1])
    return once(latest)


def _check_bastidor(events: Sequence[Event[Body]], is_period: bool) -> None:
    if is_period or len(events) > 1:
        several = Phrase("qualify.a_period" if is_period else "qualify.several_plants")
        raise InputError(Phrase("qualify.one_activation", several=several))
    order = events[0].body
    if isinstance(order, OrderReceived | OrderRefused) and order.signal == Signal.SRAD:
        raise InputError(Phrase("qualify.bastidor_of_srad"))


def _providers(site: Site, activations: Sequence[Activation]) -> set[str]:
    """Those that were activated; or all that might have been, to show that none was."""
    plants = {
        plant.name
        for plant in site.installations.values()
        if {"srap", "srad"} & set(plant.services)
    }
    everyone = plants | {unit.name for unit in site.programming_units}
    return {plant for each in activations for plant in each.receptions} or everyone
