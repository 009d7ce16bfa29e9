"""Runs on one plant, unit or PPS the checks that its services call for."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace

from ccgd.errors import InputError
from ccgd.gateway.audit.metering import hourly
from ccgd.gateway.audit.results import Audited, Topic
from ccgd.gateway.compliance import limits, recorded, srad
from ccgd.gateway.compliance.commitments import Commitment
from ccgd.gateway.compliance.connection import check_connection
from ccgd.gateway.compliance.forwarding import check_recorded_forwarding
from ccgd.gateway.compliance.prices import Prices
from ccgd.gateway.compliance.recording import Recording
from ccgd.gateway.compliance.report import Report
from ccgd.gateway.compliance.signals import Record, Waveform
from ccgd.gateway.compliance.spans import Span, outside
from ccgd.gateway.compliance.voltage import check_voltage
from ccgd.gateway.compliance.voltage_providers import pps_throughout
from ccgd.gateway.documents.checks import charts_of
from ccgd.gateway.documents.curves import curve
from ccgd.gateway.documents.model import Chart
from ccgd.gateway.documents.words import label, unitless
from ccgd.gateway.journal.chain import Damaged
from ccgd.gateway.journal.series import keeping_groups
from ccgd.gateway.qualification.evidence.gaps import WITHOUT_CENTRE, Cause, Gap
from ccgd.gateway.qualification.plan import Subject
from ccgd.gateway.site.model import Group, Plant, Pps, ProgrammingUnit, Site
from ccgd.signals import MEASUREMENTS, Signal
from ccgd.tables.times import SECOND_US
from ccgd.verdict import Verdict
from ccgd.words import Phrase, phrase_of

_CHARTED = {Topic.SRAD: "MW", Topic.LIMITS: "MW", Topic.VOLTAGE: "Mvar"}


@dataclass(frozen=True)
class Files:
    """What the user gives besides the gateway's own record."""

    prices: Prices = field(default_factory=dict)
    commitments: Mapping[tuple[str, str], Sequence[Commitment]] = field(default_factory=dict)
    """By service and name."""
    schedules: Mapping[str, Record] = field(default_factory=dict)
    """By plant or unit."""


@dataclass(frozen=True)
class _Remembering(Recording):
    """Several checks of a plant need the same readings. Clear `kept` before the next plant."""

    kept: dict[tuple[object, ...], Waveform] = field(default_factory=dict, init=False)

    def measured(self, plant: str, signal: Signal, lead_us: int = 0) -> Waveform:
        if lead_us:
            return super().measured(plant, signal, lead_us)
        if (plant, signal) not in self.kept:
            self.kept[plant, signal] = super().measured(plant, signal)
        return self.kept[plant, signal]


def check_subjects(
    month: Recording, files: Files, common: Sequence[Gap], subjects: Sequence[Audited]
) -> Iterator[Audited]:
    """One at a time, so that memory holds only one's readings. `common` are the gateway's gaps."""
    recording = _Remembering(**{each.name: getattr(month, each.name) for each in fields(month)})
    with keeping_groups():
        for subject in subjects:
            _run_checks(subject, recording, files)
            _find_gaps(subject, recording, common)
            if isinstance(subject.entry, Plant | Group) and Topic.LIMITS not in subject.reports:
                subject.charts.insert(0, _power_chart(subject.name, recording))
            if isinstance(plant := subject.entry, Plant):
                power = recording.measured(plant.name, Signal.P)
                subject.telemetry = hourly(plant, power, recording.start_us, recording.end_us)
            recording.kept.clear()
            yield subject


def services_of(entry: Subject, recording: Recording) -> set[str]:
    """Those that a plant or a group had at any time of the month."""
    if not isinstance(entry, Plant | Group):
        return set()
    versions = recording.past.versions(entry, (recording.start_us, recording.end_us))
    return {service for each in versions for service in each.entry.services}


def _run_checks(subject: Audited, recording: Recording, files: Files) -> None:
    """A check that cannot be run on it leaves the matter not shown, and says why."""
    for topic, check in _checks(subject.site, subject.entry, recording, files):
        try:
            report = check()
        except Damaged:
            raise
        except InputError as error:
            subject.verdicts[topic] = Verdict.NOT_SHOWN
            subject.remarks[topic] = Phrase("not_checked", reason=phrase_of(error))
            continue
        subject.verdicts[topic] = report.verdict
        wanted = [plot for plot in report.plots if getattr(plot, "unit", "") == _CHARTED.get(topic)]
        charts = charts_of(replace(report, plots=wanted[:1]))
        subject.charts += [chart for chart in charts if isinstance(chart, Chart)]
        for rows in report.tables.values():
            for row in rows:
                for bulky in ("rule", "samples", "plot"):
                    row.pop(bulky, None)
        if topic is Topic.LIMITS:  # whose hours carry no money
            report.tables["hours"] = [r for r in report.tables["hours"] if not r["verdict"].is_well]
        subject.reports[topic] = replace(report, plots=[])


def _checks(
    site: Site, entry: Subject, recording: Recording, files: Files
) -> Iterator[tuple[Topic, Callable[[], Report]]]:
    name, rules = entry.name, site.rules

    def committed(service: str, *names: str) -> list[Commitment]:
        return [each for key in names for each in files.commitments.get((service, key), ())]

    def scheduled(record: Record) -> Record:
        return record.with_schedule(files.schedules[name]) if name in files.schedules else record

    def of_unit(unit: ProgrammingUnit) -> Report:
        record = scheduled(recorded.srad_record(recording, site, unit))
        return srad.check_srad(unit, rules.srad, record, committed("srad", name))

    def of_limits(plant: Plant) -> Report:
        record = scheduled(recorded.power_record(recording, name))
        return limits.check_limits(plant, rules.limits, record, committed("limit", name))

    def of_voltage(provider: Plant | Pps) -> Report:
        sold = committed("reactive", name, *(provider.plants if isinstance(provider, Pps) else ()))
        record = recorded.voltage_record(recording, provider)
        return check_voltage(site, provider, record, files.prices, sold)

    def of_connection(pps: Pps) -> Report:
        return check_connection(pps, recorded.connection_record(recording, pps), rules.voltage)

    if isinstance(entry, ProgrammingUnit):
        yield Topic.SRAD, lambda: of_unit(entry)
    elif isinstance(entry, Pps):
        yield Topic.VOLTAGE, lambda: of_voltage(entry)
        if entry.voltage.connection_kv or entry.voltage.connection_penalty_from:
            yield Topic.CONNECTION, lambda: of_connection(entry)
    elif isinstance(entry, Group):
        if "limit" in services_of(entry, recording) or committed("limit", name):
            members = [site.plants_by_name[each] for each in entry.plants]
            yield Topic.LIMITS, lambda: of_limits(entry.as_plant(members))
    else:
        services, span = services_of(entry, recording), (recording.start_us, recording.end_us)
        if "limit" in services or committed("limit", name):
            yield Topic.LIMITS, lambda: of_limits(entry)
        if "voltage" in services and not pps_throughout(site, entry, recording.past, span):
            yield Topic.VOLTAGE, lambda: of_voltage(entry)
    if not isinstance(entry, Plant | Group) or services_of(entry, recording):
        yield Topic.FORWARDING, lambda: check_recorded_forwarding(site, recording, name)


def _find_gaps(subject: Audited, recording: Recording, common: Sequence[Gap]) -> None:
    """Each stretch is given once, by its first cause. Less than a second is no gap."""
    name, span = subject.name, recording.elapsed
    told = [gap.span for gap in common if gap.cause not in WITHOUT_CENTRE]

    def untold(covered: Sequence[Span]) -> list[Span]:
        left = outside([*covered, *told], span)
        return [each for each in left if each[1] - each[0] >= SECOND_US]

    subject.gaps = [Gap(*each, Cause.NOT_IN_SITE, name) for each in untold(subject.present)]
    if not isinstance(subject.entry, Plant):
        return
    told += outside(subject.present, span)
    subject.outages = recording.plant_outages(name)
    down = untold(outside(subject.outages, span))
    subject.gaps += [Gap(*each, Cause.LINK_DOWN, name) for each in down]
    told += subject.outages
    is_meter = any(pps.meter == name for pps in subject.site.pps)
    lacking: dict[Span, list[Signal]] = defaultdict(list)
    for signal in MEASUREMENTS if Topic.VOLTAGE in subject.verdicts or is_meter else [Signal.P]:
        good = recording.measured(name, signal).good()
        # A plant that only follows Q setpoints need not measure U.
        if len(good.value) or signal is not Signal.U:
            for each in untold(good.runs()):
                lacking[each].append(signal)
    subject.gaps += [Gap(*each, Cause.NO_READINGS, name, (*s,)) for each, s in lacking.items()]
    subject.gaps.sort(key=lambda gap: gap.start_us)


def _power_chart(name: str, recording: Recording) -> Chart:
    span = recording.elapsed
    line = curve(unitless("p_mw"), recording.measured(name, Signal.P), span)
    return Chart(label("chart", subject=name, what=label("chart_MW")), "MW", *span, [line])
