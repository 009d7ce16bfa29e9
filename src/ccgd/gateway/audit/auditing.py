"""From a site's record to what is found of its month."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product

from ccgd.errors import InputError
from ccgd.gateway.audit import metering
from ccgd.gateway.audit.checking import Files, services_of
from ccgd.gateway.audit.month import Month
from ccgd.gateway.audit.registered import add_entries
from ccgd.gateway.audit.results import Audit, Audited, Topic
from ccgd.gateway.audit.sharing import checking
from ccgd.gateway.audit.subjects import subjects_of
from ccgd.gateway.compliance.meters import Meters
from ccgd.gateway.compliance.recording import Recording
from ccgd.gateway.events import Kind
from ccgd.gateway.journal.chain import Damaged
from ccgd.gateway.journal.extract import check_period
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.journal.series import storage_order
from ccgd.gateway.qualification.audit.finding import Search, activations_of
from ccgd.gateway.qualification.audit.judging import Activation, SradTerms
from ccgd.gateway.qualification.audit.reporting import whole_record
from ccgd.gateway.qualification.evidence import gaps
from ccgd.gateway.qualification.evidence.gaps import Cause, Gap, record_verdict
from ccgd.gateway.qualification.judging.facts import Clock
from ccgd.gateway.qualification.plan import names_of, plants_of
from ccgd.gateway.site.model import Group, Plant, Pps, Site
from ccgd.verdict import Verdict, worst
from ccgd.words import Phrase

Progress = Callable[[int, int], None]
"""So many are done, of so many."""


def audit_month(
    site: Site,
    month: Month,
    files: Files,
    meters: Meters | None,
    tolerance_percent: float,
    progress: Progress,
    current_settings: bool = False,
) -> Audit:
    whole, (start_us, end_us) = whole_record(site), month.span
    if start_us >= whole.now_us:
        raise InputError(Phrase("checks.month_to_come", month=month))
    recording = replace(whole, start_us=start_us, end_us=min(end_us, whole.now_us))
    recording = replace(recording, current_settings=current_settings)
    subjects = subjects_of(site, recording)
    if not subjects:
        raise InputError(Phrase("checks.no_plant_in_month", month=month))
    progress(0, len(subjects))
    common = [
        *gaps.journal_gaps(replace(recording, end_us=end_us)),
        *gaps.without_centres(recording, site.rules.srap),
    ]
    places, found = storage_order(site.data, start_us, end_us), {}
    in_turn = sorted(subjects, key=lambda each: places.get(plants_of(each.entry)[0], 0))
    with checking(in_turn, recording, files, list(common)) as checked:
        damage = _damage(recording)
        sold = {
            name: rows for (service, name), rows in files.commitments.items() if service == "srad"
        }
        given = SradTerms(recording.past, sold, files.schedules, recording.register.declarations)
        search = Search(start_us, recording.end_us)
        activations = activations_of(site, search, (), recording.now_us, given)
        for subject in checked:
            found[subject.name] = subject
            progress(len(found), len(subjects))
    subjects = [found[subject.name] for subject in subjects]
    if damage:
        common.append(Gap(start_us, recording.end_us, Cause.BROKEN_CHAIN))
    common.sort(key=lambda gap: gap.start_us)
    _add_activations(activations, recording, subjects, common)
    _add_groups_and_record(recording, subjects, common)
    add_entries(recording, subjects)
    unused = []
    if meters and (codes := metering.compare(subjects, start_us, meters, tolerance_percent)):
        unused.append(Phrase("meters_unused", count=len(codes), codes=tuple(codes[:5])))
    if strangers := {name for _, name in files.commitments} - {each.name for each in subjects}:
        unused.append(Phrase("commitments_unused", names=tuple(sorted(strangers))))
    rest = _clocks(recording), damage, tolerance_percent if meters else None, unused
    return Audit(site, month, recording.now_us, subjects, common, *rest)


def _damage(recording: Recording) -> str | None:
    try:
        check_period(recording.data, recording.start_us, recording.end_us)
    except Damaged as error:
        return str(error)
    return None


def _clocks(recording: Recording) -> list[Phrase]:
    """Each source that the clock followed."""
    data, start_us, end_us = recording.data, recording.start_us, recording.end_us
    stamps = [
        *read_events(data, start_us=start_us, end_us=end_us, limit=1),
        *read_events(data, start_us=start_us, end_us=end_us, limit=1, newest_first=True),
        *read_events(data, kinds=[Kind.CLOCK_CHANGED], start_us=start_us, end_us=end_us),
    ]
    return [Clock(source).text for source in dict.fromkeys(e.clock_source for e in stamps)]


def _add_activations(
    activations: Sequence[Activation],
    recording: Recording,
    subjects: Sequence[Audited],
    common: Sequence[Gap],
) -> None:
    by_name, disqualified = defaultdict(list), set()
    for each in activations:
        by_name[each.subject].append(each)
        seq = each.order.event.seq
        disqualified |= {recording.timeline.latest_name(name, seq) for name in each.disqualifies}
    unseen = record_verdict((g for g in common if g.cause is not Cause.TO_COME), for_srap=True)
    for subject in subjects:
        subject.activations = by_name[subject.name]
        subject.disqualified = subject.name in disqualified
        states = [each.state for each in subject.activations if each.service == Topic.SRAP]
        if states or "srap" in services_of(subject.entry, recording):
            subject.verdicts[Topic.SRAP] = worst([*states, unseen])


def _add_groups_and_record(
    recording: Recording, subjects: Sequence[Audited], common: Sequence[Gap]
) -> None:
    """A plant shares the verdict of its group, unit or PPS, and they share its gaps."""
    by_name = {subject.name: subject for subject in subjects}
    for subject in subjects:
        group = [by_name[name] for name in names_of(subject.entry) if name in by_name]
        found = [*common, *(gap for each in group for gap in each.gaps)]
        subject.verdicts[Topic.RECORD] = record_verdict(found)
        if isinstance(subject.entry, Plant):
            continue
        topics = [Topic.VOLTAGE if isinstance(subject.entry, Pps) else Topic.SRAD]
        if isinstance(subject.entry, Group):
            topics = [topic for topic in (Topic.SRAP, Topic.LIMITS) if topic in subject.verdicts]
        versions = recording.past.versions(subject.entry, (recording.start_us, recording.end_us))
        subject.members = {name for each in versions for name in each.entry.plants}
        members = (by_name[name] for name in subject.members if name in by_name)
        for member, topic in product(members, topics):
            shared: list[Verdict | None] = [subject.verdicts[topic], member.verdicts.get(topic)]
            member.verdicts[topic] = worst(shared)
            member.remarks[topic] = Phrase("judged_with", name=subject.name)
