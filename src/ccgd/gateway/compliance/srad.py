"""The hourly availability of an SRAD unit and its money (P.O. 7.5 §9 and §11, P.O. 14.4 §18)."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import groupby

import numpy as np

from ccgd.gateway.compliance import declared
from ccgd.gateway.compliance.commitments import Commitment
from ccgd.gateway.compliance.money import ZERO, euros, total
from ccgd.gateway.compliance.notes import Note, Row
from ccgd.gateway.compliance.report import Line, Plot, Report, breached_spans, gap_rows, report_on
from ccgd.gateway.compliance.signals import Record, Waveform, align
from ccgd.gateway.compliance.srad_activations import Delivery
from ccgd.gateway.compliance.srad_consignas import find_activations
from ccgd.gateway.compliance.srad_grounds import grounds
from ccgd.gateway.compliance.srad_terms import Calendar, Terms, at_busbars
from ccgd.gateway.events import Declared
from ccgd.gateway.services import availability
from ccgd.gateway.services.availability import hour_of
from ccgd.gateway.site.model import ProgrammingUnit
from ccgd.gateway.site.srad import SradRules
from ccgd.signals import Signal
from ccgd.tables.times import DAY_US, HOUR_US, SECOND_US
from ccgd.verdict import Verdict, worst

SCHEDULE = ("programme", "tertiary_price", "generation", "generation_programme")
_READ_AT_ONCE_US = 31 * DAY_US


def check_srad(
    unit: ProgrammingUnit,
    rules: SradRules,
    record: Record,
    commitments: Sequence[Commitment] = (),
    earlier_shortfall_mwh: float = 0,
) -> Report:
    """`earlier_shortfall_mwh` is the service period's before this one, on which K depends.

    Unless it is given, it is worked out from whatever the record's source has of that time.
    """
    calendar = Calendar(unit.srad, rules, record.span, commitments, record.past.versions(unit))
    terms = unit.srad.at(record.start_us)
    is_dated = bool(commitments or (terms.from_ and terms.to))
    report = _Settlement(unit, rules, record, calendar).report(earlier_shortfall_mwh, is_dated)
    return declared.listing(report, record, [unit.name, *unit.plants], declared.OF_SRAD)


class _Settlement:
    def __init__(
        self, unit: ProgrammingUnit, rules: SradRules, record: Record, calendar: Calendar
    ) -> None:
        self._unit, self._rules, self._record, self._calendar = unit, rules, record, calendar
        self._terms = calendar.terms
        self._consumption = at_busbars(record[Signal.P], unit.srad, rules)
        self._consigna = record[Signal.SRAD].good()
        self._deliveries: list[Delivery] = []
        self._excused_us: set[int] = set()
        self._unactivated_mw: dict[int, float] = defaultdict(float)
        self._k_is_partial = False
        self._shed = declared.declared_spans(record.declared, unit.name, Declared.LOAD_SHEDDING)
        for activation in find_activations(record, calendar, rules):
            self._add(Delivery(activation, unit.srad, record, rules, self._shed))

    def _add(self, delivery: Delivery) -> None:
        span = delivery.activation.start_us, delivery.activation.end_us
        self._excused_us.update(availability.excused_hours_us(*span, self._rules))
        for quarter_us, start_us, end_us in delivery.quarters_us():
            programme = delivery.programme_mw(quarter_us)
            if programme is not None and not delivery.is_shed(start_us, end_us):
                lacking_mw = max(0, round(delivery.assigned_mw - programme, 9))
                self._unactivated_mw[hour_of(start_us)] += (
                    lacking_mw * (end_us - start_us) / HOUR_US
                )
        if delivery.is_in_period:
            self._deliveries.append(delivery)

    def report(self, earlier_mwh: float, is_dated: bool) -> Report:
        record, hours, unsampled_us = self._record, [], []
        for hour_us in record.hours_us():
            if len((readings := self._readings(hour_us)).value):
                hours.append(self._hour(hour_us, readings))
            elif hour_us in self._terms and not record.is_open(hour_us):
                unsampled_us.append(hour_us)
        closed = [row for row in hours if row["state"] != "open"]
        threshold_mwh = self._price(closed, earlier_mwh)
        activations = [delivery.as_row() for delivery in self._deliveries]
        short_us = {row["start_us"] for row in closed if row["shortfall_mw"]}
        failed_us = [row["sent_us"] for row in activations if row["verdict"] is Verdict.BREACH]
        excused = declared.declared_spans(record.declared, self._unit.name, Declared.FORCE_MAJEURE)
        tables = {
            "hours": hours,
            "gaps": gap_rows(unsampled_us),
            "activations": activations,
            "grounds": grounds(record, self._calendar, short_us, failed_us, self._rules, excused),
        }
        totals = {
            "short_hours": len(short_us),
            "unsampled_hours": len(unsampled_us),
            "shortfall_mwh": float(sum(row["shortfall_mw"] for row in closed)),
            "k_threshold_mwh": threshold_mwh,
            "income_eur": total(row["income_eur"] for row in closed),
            "penalty_eur": total(row["penalty_eur"] for row in closed),
            "energy_income_eur": total(row["income_eur"] for row in activations),
            "energy_penalty_eur": total(row["penalty_eur"] for row in activations),
        }
        verdicts = [row["verdict"] for table in tables.values() for row in table]
        if not any(hour_us in self._terms for hour_us in record.hours_us()):
            verdicts.append(Verdict.NOTHING_DUE)
        notes = self._notes(closed, activations, is_dated)
        plot = self._plot(record.start_us, record.end_us, breached_spans(hours))
        name = self._unit.name
        return report_on(record, "srad", name, worst(verdicts), totals, tables, notes, [plot])

    def _readings(self, hour_us: int) -> Waveform:
        """Of readings taken by the clock, those taken within the hour."""
        consumption, end_us = self._consumption, hour_us + HOUR_US
        first = consumption.start_us.searchsorted(hour_us)
        if consumption.cycle_us and first < len(consumption.value):
            return consumption.between(int(consumption.start_us[first]), end_us)
        return consumption.between(end_us if consumption.cycle_us else hour_us, end_us)

    def _shortfalls(self, readings: Waveform, terms: Terms) -> Waveform:
        """§9: none while load is shed."""
        shed = self._shed.between(int(readings.start_us[0]), int(readings.end_us[-1]))
        if len(shed.value) and not readings.cycle_us:
            cut = align([readings, shed])[0]
            readings = cut.where(readings.covers(cut.start_us))
        lacking_mw = availability.shortfall_mw(terms.assigned_mw, np.nan_to_num(readings.value))
        lacking_mw[shed.covers(readings.start_us)] = 0
        return readings.with_values(lacking_mw.round(12))

    def _mean_shortfall_mw(self, readings: Waveform, terms: Terms) -> float:
        """The operator reads by the clock, so a record of changes is weighted by time."""
        shortfalls = self._shortfalls(readings, terms)
        return float(shortfalls.value.mean()) if readings.cycle_us else shortfalls.mean() or 0.0

    def _hour(self, hour_us: int, readings: Waveform) -> Row:
        terms, end_us = self._terms.get(hour_us), min(hour_us + HOUR_US, self._record.horizon_us)
        shortfall_mw = 0.0
        span = max(hour_us, self._record.extent_us[0]), end_us
        # Where the consigna is unknown, an activation may have gone unseen.
        missing_s = max(self._consumption.missing_s(*span), self._consigna.missing_s(*span))
        unactivated_mw = self._unactivated_mw[hour_us] if terms else 0.0
        verdict: Verdict | None = Verdict.NOTHING_DUE
        if terms is None:
            state = "no_service"
        elif hour_us in self._excused_us:
            state = "excused"
            if self._consigna.missing_s(*span):
                verdict = Verdict.NOT_SHOWN
        else:
            shortfall_mw = self._mean_shortfall_mw(readings, terms)
            is_shed = self._shed.between(hour_us, hour_us + HOUR_US).duration_us
            state, verdict = "deemed_met" if is_shed else "available", Verdict.PASS
            if missing_s:
                state, verdict = "no_data", Verdict.NOT_SHOWN
        if shortfall_mw or unactivated_mw:
            state, verdict = "short", Verdict.BREACH
        if self._record.is_open(hour_us):
            state, verdict = "open", None
        row: Row = {
            "start_us": hour_us,
            "state": state,
            "verdict": verdict,
            "period": f"P{availability.tariff_period(hour_us, self._rules)}",
            "loss_percent": 100 * availability.loss_share(hour_us, self._unit.srad, self._rules),
            "assigned_mw": terms.assigned_mw if terms else 0.0,
            "consumption_mw": readings.mean(),
            "bad_s": readings.where(np.isnan(readings.value)).duration_us / SECOND_US,
            "missing_s": float(missing_s),
            "shortfall_mw": shortfall_mw,
            "unactivated_mw": unactivated_mw,
        }
        if terms and verdict and not verdict.is_well:
            row["rule"] = "programme" if unactivated_mw else "availability"
            shown = {"p_mw": self._record[Signal.P], "consumption_mw": readings}
            if unactivated_mw:
                shown["programme_mw"] = self._record["programme"]
            else:
                shown["shortfall_mw"] = self._shortfalls(readings, terms)
            row["samples"] = self._record.five_minute_means(hour_us, **shown)
            row["plot"] = self._plot(hour_us, hour_us + HOUR_US, [])
        return row

    def _price(self, hours: list[Row], earlier_mwh: float) -> float | None:
        """Add each hour's money. Returns the threshold of K in the last period that has any."""
        rules, threshold_mwh = self._rules, None
        for row in hours:
            row |= {"k": None, "income_eur": ZERO, "penalty_eur": ZERO}
        for period in self._calendar.periods:
            if not (rows := [row for row in hours if row["start_us"] in period]):
                continue
            threshold_mwh = rules.k_threshold_share * sum(t.assigned_mw for t in period.values())
            running_mwh, earlier_mwh = earlier_mwh or self._earlier_mwh(period, rows), 0
            for row in rows:
                assigned_mw, price = period[row["start_us"]]
                running_mwh += row["shortfall_mw"]
                passed = round(running_mwh - threshold_mwh, 6) > 0
                row["k"] = float(rules.k_above if passed else rules.k_below)
                row["income_eur"] = euros(assigned_mw, price)
                charged_mw = row["shortfall_mw"] * row["k"] + row["unactivated_mw"]
                row["penalty_eur"] = euros(charged_mw, price)
        return threshold_mwh

    def _earlier_mwh(self, period: Collection[int], rows: list[Row]) -> float:
        """The period's shortfall before this record. The journal is read only if money needs it."""
        record, total_mwh = self._record, 0.0
        before_us = [hour_us for hour_us in period if hour_us < hour_of(record.start_us)]
        if before_us and record.earlier and not any(row["shortfall_mw"] for row in rows):
            self._k_is_partial = True
            return total_mwh
        for _, group in groupby(before_us, key=lambda hour_us: hour_us // _READ_AT_ONCE_US):
            hours_us, part = list(group), self
            if record.earlier:
                earlier = record.earlier(hours_us[0], hours_us[-1] + HOUR_US)
                part = _Settlement(self._unit, self._rules, earlier, self._calendar)
            for hour_us in (hour_us for hour_us in hours_us if hour_us not in part._excused_us):
                if len((readings := part._readings(hour_us)).value):
                    total_mwh += self._mean_shortfall_mw(readings, self._terms[hour_us])
                else:
                    self._k_is_partial = True
        return total_mwh

    def _notes(self, hours: list[Row], activations: list[Row], is_dated: bool) -> list[Note]:
        record = self._record
        begins_us, ends_us = record.extent_us
        cycle_us = self._consumption.cycle_us or SECOND_US
        outside_us = max(begins_us - record.start_us, record.end_us - ends_us)
        due = [row for row in activations if row["end_us"] > row["start_us"]]
        wanted = {
            "part_hours": outside_us >= cycle_us,
            "half_year": not is_dated,
            "earlier_auction": self._calendar.has_earlier_auction,
            "k_from_here": self._k_is_partial,
            "no_srad_price": any(row["income_eur"] is None for row in hours),
            "no_programme": any(row["reference"] == "before" for row in due),
            "no_tertiary_price": any(row["income_eur"] is None for row in due),
            "no_generation": any(row["lost_generation_mwh"] is None for row in due),
        }
        notes = [Note(code) for code, applies in wanted.items() if applies]
        return [*notes, *record.past.notes(self._unit, record.span)]

    def _plot(self, start_us: int, end_us: int, breaches_us: list[tuple[int, int]]) -> Plot:
        hours_us = [h for h in range(hour_of(start_us), end_us, HOUR_US) if h in self._terms]
        starts_us = np.array([h for h in hours_us if h not in self._excused_us], np.int64)
        powers = np.array([self._terms[hour_us].assigned_mw for hour_us in starts_us.tolist()])
        lines = [
            Line("consumption_mw", self._consumption),
            Line("assigned_mw", Waveform(starts_us, starts_us + HOUR_US, powers), reference=True),
        ]
        return Plot("MW", start_us, end_us, lines, breaches_us)
