"""The hourly validation of voltage control (P.O. 7.4 §10.1 to §10.3), with its money."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from statistics import fmean

import numpy as np

from ccgd.errors import InputError
from ccgd.gateway.compliance import declared, voltage_money, voltage_samples
from ccgd.gateway.compliance.commitments import Commitment, by_hour
from ccgd.gateway.compliance.money import euros, exact, total
from ccgd.gateway.compliance.notes import Note, Row
from ccgd.gateway.compliance.power_factor import check_power_factor
from ccgd.gateway.compliance.prices import Prices
from ccgd.gateway.compliance.report import (
    Bars,
    Line,
    Plot,
    Report,
    breached_spans,
    gap_rows,
    report_on,
    verdict_of,
)
from ccgd.gateway.compliance.signals import Record, Waveform
from ccgd.gateway.compliance.voltage_money import IdleEnergy, Rates
from ccgd.gateway.compliance.voltage_providers import Rated, by_provision, joined
from ccgd.gateway.compliance.voltage_samples import Reading, Sample
from ccgd.gateway.events import Declared
from ccgd.gateway.services import declarations, reactive
from ccgd.gateway.site.model import Plant, Pps, Site
from ccgd.signals import Signal
from ccgd.tables.times import HOUR_US
from ccgd.verdict import Verdict
from ccgd.words import Phrase


def check_voltage(
    site: Site,
    entry: Plant | Pps,
    record: Record,
    prices: Prices | None = None,
    additional: Sequence[Commitment] = (),
) -> Report:
    """Judge a plant or a PPS by the section that its `voltage.provision` puts it under."""
    runs, parts = by_provision(site, entry, record), []
    provisions = [hours[min(hours)].entry.voltage.provision for hours in runs]
    if additional and "real_time" not in provisions:
        raise InputError(Phrase("checks.only_real_time", name=entry.name))
    members = [*{p.name: 0 for hours in runs for each in hours.values() for p in each.plants}]
    counted: set[date] = set()
    for hours, provision in zip(runs, provisions, strict=True):
        start_us, end_us = (
            max(record.start_us, min(hours)),
            min(record.end_us, max(hours) + HOUR_US),
        )
        own, sold = replace(record, start_us=start_us, end_us=end_us), []
        if provision == "real_time":
            sold = declared.additional_capacity(own, members, additional, site.rules.voltage)
        parts.append(_check_provision(hours, own, prices or {}, sold, counted))
    named: list[Plant | Pps] = [entry, *reactive.plants_of(site, entry)]
    changed = {each.name: record.past.notes(each, record.span) for each in named}
    report = joined(parts, record, [note for notes in changed.values() for note in notes])
    return declared.listing(report, record, [entry.name, *members], declared.OF_VOLTAGE)


def _check_provision(
    hours: Mapping[int, Rated],
    record: Record,
    prices: Prices,
    additional: Sequence[Commitment],
    counted: set[date],
) -> Report:
    entry, provider, *_ = hours[max(hours)]
    provision = entry.voltage.provision
    if provision == "power_factor":
        return check_power_factor(entry, provider, record)
    if provision == "basic_u":
        if not entry.voltage.capacity_curve and entry.voltage.obligatory_mvar is None:
            raise InputError(Phrase("checks.needs_capacity", name=entry.name))
    else:
        mode = voltage_samples.mode_of(record)
        if provider.capacity.needs_voltage and Signal.U not in record.signals:
            raise voltage_samples.lacking(record, Phrase("checks.curve_needs_u"))
        record = replace(record, signals={**record.signals, Signal.VOLTAGE_MODE: mode})
    return _Validation(hours, record, prices, additional).report(counted)


class _Validation:
    def __init__(
        self,
        hours: Mapping[int, Rated],
        record: Record,
        prices: Prices,
        additional: Sequence[Commitment],
    ) -> None:
        entry, self._provider, *_ = hours[max(hours)]
        """That of the hour being judged."""
        self._entry, self._rated, self._record, self._prices = entry, hours, record, prices
        self._rules = rules = self._provider.rules
        self._additional = by_hour(additional)
        self._basic = entry.voltage.provision == "basic_u"
        self._tariff = rules.fixed if entry.voltage.provision == "fixed" else rules.real_time
        self._samples: list[Sample] = []
        self._idle: list[IdleEnergy] = []
        self._unpriced_us: list[int] = []
        names = {entry.name, *(plant.name for each in hours.values() for plant in each.plants)}
        self._waivers = {
            name: rows
            for name in (names if entry.voltage.provision == "real_time" else ())
            if (rows := declarations.of_kind(record.declared.get(name, ()), Declared.NO_EVACUATION))
        }
        self._assessed = declarations.of_kind(
            record.declared.get(entry.name, ()) if self._basic else (), Declared.UNDER_ASSESSMENT
        )

    def _provider_at(self, time_us: int) -> reactive.Provider:
        """A waiver may begin or end within the hour being judged."""
        if not (waived := self._waivers and declarations.waived(self._waivers, time_us)):
            return self._provider
        rated = self._rated[time_us - time_us % HOUR_US]
        return reactive.provider_from(rated.entry, rated.plants, self._rules, waived)

    def _idle_capacity_mvar(self, time_us: int) -> float:
        return self._provider_at(time_us).capacity.at(0, None, generating=False)

    def report(self, counted: set[date]) -> Report:
        record, hours, unsampled_us = self._record, [], []
        for hour_us, readings in voltage_samples.hours_of(record, self._rules):
            self._provider = self._rated[hour_us].provider
            if readings:
                hours.append(self._hour(hour_us, readings))
            elif not record.is_open(hour_us):
                unsampled_us.append(hour_us)
                count = self._rules.samples_per_hour
                instants_us = (hour_us + each * HOUR_US // count for each in range(count))
                unseen_mvarh = fmean(map(self._idle_capacity_mvar, instants_us))
                self._idle.append(IdleEnergy(hour_us, unseen_mvarh=unseen_mvarh))
        tables = {"hours": hours, "gaps": gap_rows(unsampled_us)}
        closed = [row for row in hours if row["state"] != "open"]
        totals: Row = {
            "s1_hours": sum(row["state"] == "S1" for row in hours),
            "s2_hours": sum(row["state"] == "S2" for row in hours),
            "unsampled_hours": len(unsampled_us),
            **{key: sum(row[key] for row in closed) for key in ("paid_mvarh", "penalised_mvarh")},
            **{key: total(row[key] for row in closed) for key in ("income_eur", "penalty_eur")},
        }
        if not self._basic:
            installed_mw = {hour_us: each.installed_mw for hour_us, each in self._rated.items()}
            tables["months"] = voltage_money.daily_payments(
                self._idle, installed_mw, self._tariff, self._rules, counted
            )
            totals["daily_payment_eur"] = total(r["daily_payment_eur"] for r in tables["months"])
        report = report_on(
            record,
            f"voltage_{self._entry.voltage.provision}",
            self._entry.name,
            verdict_of(hours, tables["gaps"]),
            totals,
            tables,
            self._notes(tables),
            self._plots(hours),
        )
        return replace(report, unpriced_us=self._unpriced_us)

    def _judge(self, hour_us: int, reading: Reading) -> Sample:
        if self._basic:
            level = voltage_samples.level_of(self._entry.name, self._entry.nominal_kv, self._rules)
            return voltage_samples.judge_basic_u(self._provider, level, reading)
        extra = self._additional.get(hour_us, ())
        return voltage_samples.judge_setpoint(self._provider_at(reading.time_us), reading, extra)

    def _hour(self, hour_us: int, readings: list[Reading]) -> Row:
        samples = [self._judge(hour_us, reading) for reading in readings]
        self._samples += samples
        due = [sample for sample in samples if not sample.off]
        judged = [sample.judgement for sample in due if sample.judgement]
        complying, invalid = sum(each.complies for each in judged), len(due) - len(judged)
        powers = [reading.p_mw for reading in readings if reading.p_mw is not None]
        p_mw = round(fmean(powers), 9) if powers else None
        verdict: Verdict | None
        if self._record.is_open(hour_us):
            state, verdict = "open", None
        elif not due:
            # Where nothing is on record, a setpoint may have come.
            is_whole = all(reading.on_record for reading in readings)
            state, verdict = "off", Verdict.NOTHING_DUE if is_whole else Verdict.NOT_SHOWN
        elif reactive.is_s1(complying, len(due), self._rules):
            state, verdict = "S1", Verdict.PASS
        elif reactive.is_s1(complying + invalid, len(due), self._rules):
            state, verdict = "S2", Verdict.NOT_SHOWN
        else:
            state, verdict = "S2", Verdict.BREACH
        row: Row = {
            "start_us": hour_us,
            "state": state,
            "verdict": verdict,
            "complying": complying,
            "analysed": len(due),
            "invalid": invalid,
            "p_mw": p_mw,
        }
        if state != "open":
            producing = p_mw is not None and p_mw > 0
            row |= self._settle(hour_us, state, due, producing)
            self._idle.append(self._idle_energy(hour_us, due, producing))
        if state == "S2":
            rule = "basic_u" if self._basic else "setpoint"
            row |= {"rule": rule, "samples": [sample.as_row() for sample in samples]}
            row["plot"] = self._reactive_plot(samples, hour_us, hour_us + HOUR_US, band=True)
        return row

    def _settle(self, hour_us: int, state: str, due: list[Sample], producing: bool) -> Row:
        rules = self._rules
        paid = 0.0
        obligatory = {"generation": 0.0, "absorption": 0.0}
        unmet: dict[str, float] = defaultdict(float)
        for sample in due:
            if sample.judgement and state == "S1":
                paid += sample.judgement.paid_mvar
            elif any(each.covers(sample.reading.time_us) for each in self._assessed):
                continue
            elif sample.judgement:
                direction = sample.direction
                additional = sample.judgement.additional_penalised_mvar
                unmet[direction] += additional / rules.samples_per_hour
                obligatory[direction] += sample.judgement.penalised_mvar - additional
        paid /= rules.samples_per_hour
        penalised = sum(obligatory.values()) / rules.samples_per_hour
        market = self._prices.get(hour_us)
        if self._basic:
            rates = Rates(Decimal(0), exact(rules.basic_penalty_eur_mvarh))
        else:
            rates = voltage_money.setpoint_rates(self._tariff, rules, producing, market)
        income, penalty = euros(paid, rates.paid), euros(penalised, rates.penalty)
        if income is None or penalty is None:
            self._unpriced_us.append(hour_us)
        row: Row = {
            "market_eur_mwh": None if market is None else float(market),
            "paid_eur_mvarh": None if rates.paid is None else float(rates.paid),
            "penalty_eur_mvarh": None if rates.penalty is None else float(rates.penalty),
            "paid_mvarh": paid,
            "penalised_mvarh": penalised + sum(unmet.values()),
            **{f"{way}_mvarh": q / rules.samples_per_hour for way, q in obligatory.items()},
        }
        extra_income, extra_penalty = voltage_money.additional_amounts(
            self._additional.get(hour_us, ()), hour_us, unmet, rules
        )
        if self._additional:
            row |= {f"additional_{way}_mvarh": unmet[way] for way in obligatory}
            row |= {"additional_income_eur": extra_income, "additional_penalty_eur": extra_penalty}
        return row | {
            "income_eur": total([income, extra_income]),
            "penalty_eur": total([penalty, extra_penalty]),
        }

    def _idle_energy(self, hour_us: int, due: list[Sample], producing: bool) -> IdleEnergy:
        required = given = unseen = 0.0
        for sample in [] if producing else due:
            asked, reading = sample.required_mvar, sample.reading
            if asked is None:
                unseen += self._idle_capacity_mvar(reading.time_us)
            elif asked:
                provider = self._provider_at(reading.time_us)
                capacity = provider.capacity.at(reading.p_mw or 0, reading.u_kv, asked > 0)
                owed = min(abs(asked), capacity)
                if sample.judgement:
                    required += owed
                    given += min(max((reading.q_mvar or 0) * (1 if asked > 0 else -1), 0), owed)
                else:
                    unseen += owed
        count = self._rules.samples_per_hour
        return IdleEnergy(hour_us, bool(due), required / count, given / count, unseen / count, True)

    def _notes(self, tables: dict[str, list[Row]]) -> list[Note]:
        provider = self._provider
        sizes = ("qmax_mvar", "obligatory_mvar", "wide_mvar", "narrow_mvar")
        notes = [Note("capacities", {name: float(getattr(provider, name)) for name in sizes})]
        if invalid := sum(row["invalid"] for row in tables["hours"]):
            notes.append(Note("invalid_samples", {"count": invalid}))
        if off := sum(sample.off for sample in self._samples):
            notes.append(Note("off_samples", {"count": off}))
        if unpriced := self._unpriced_us:
            notes.append(Note("no_market_price", {"count": len(unpriced), "time_us": unpriced[0]}))
        if any(month["provisional"] for month in tables.get("months", ())):
            notes.append(Note("provisional_month"))
        return notes

    def _plots(self, hours: list[Row]) -> list[Plot | Bars]:
        record = self._record
        span = record.start_us, record.end_us
        q_plot = self._reactive_plot(self._samples, *span, band=False)
        plots: list[Plot | Bars] = [replace(q_plot, breaches_us=breached_spans(hours))]
        setpoints = [
            s.reading.u_setpoint_kv if s.reading.mode == reactive.Mode.U else None
            for s in self._samples
        ]
        u_lines = [Line("u_setpoint_kv", self._steps(self._samples, setpoints), reference=True)]
        plots.append(Plot("kV", *span, [Line("u_kv", record[Signal.U]), *u_lines]))
        plots.append(Plot("MW", *span, [Line("p_mw", record[Signal.P])]))
        return plots

    def _reactive_plot(self, samples: list[Sample], start_us: int, end_us: int, band: bool) -> Plot:
        values = {
            "q_mvar": [sample.reading.q_mvar for sample in samples],
            "required_mvar": [sample.required_mvar for sample in samples],
        }
        if band:
            values["low_mvar"] = [s.judgement.low_mvar if s.judgement else None for s in samples]
            values["high_mvar"] = [s.judgement.high_mvar if s.judgement else None for s in samples]
        lines = [Line(key, self._steps(samples, v), key != "q_mvar") for key, v in values.items()]
        return Plot("Mvar", start_us, end_us, lines)

    def _steps(self, samples: list[Sample], values: list[float | None]) -> Waveform:
        start_us = np.array([sample.reading.time_us for sample in samples], np.int64)
        step_us = HOUR_US // self._rules.samples_per_hour
        return Waveform(start_us, start_us + step_us, np.array(values, float))
