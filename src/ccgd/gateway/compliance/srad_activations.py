"""Each SRAD activation: its times, its response and its energy (P.O. 7.5 §8, §9 b, §11.2)."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ccgd.gateway.compliance.money import euros, total
from ccgd.gateway.compliance.notes import Row
from ccgd.gateway.compliance.report import Line, Plot
from ccgd.gateway.compliance.signals import NOTHING, Record, Waveform, known
from ccgd.gateway.compliance.spans import NEVER_US
from ccgd.gateway.compliance.srad_consignas import Activation
from ccgd.gateway.compliance.srad_terms import LOADS, at_busbars
from ccgd.gateway.services import srad_response
from ccgd.gateway.services.srad_response import NO_GENERATION, REFERENCE_US, Generation, Mean
from ccgd.gateway.site.srad import SradRules, SradSettings
from ccgd.signals import Signal
from ccgd.tables.times import HOUR_US, QUARTER_US, SECOND_US
from ccgd.verdict import Verdict, worst


@dataclass(frozen=True)
class Delivery:
    """Judges what a record's period holds of one activation: its deadline, and its quarters."""

    activation: Activation
    unit: SradSettings
    record: Record
    rules: SradRules
    shed: Waveform = NOTHING
    """§9: while a load shedding scheme acts, the service counts as met."""

    def is_shed(self, start_us: int, end_us: int) -> bool:
        return bool(self.shed.between(start_us, end_us).duration_us)

    @property
    def assigned_mw(self) -> float:
        return self.activation.assigned_mw

    @cached_property
    def consumption(self) -> Waveform:
        """At the busbars, as the programme is. A load's lost reading is no reduction."""
        p = self.record.signals.get(LOADS, self.record[Signal.P])
        span = self.activation.sent_us - 2 * HOUR_US, self.activation.end_us + HOUR_US
        return at_busbars(p.between(*span), self.unit, self.rules)

    @property
    def before_mw(self) -> float | None:
        sent_us = self.activation.sent_us
        return self.consumption.between(sent_us - REFERENCE_US, sent_us).mean()

    @property
    def is_in_period(self) -> bool:
        activation, record = self.activation, self.record
        last_us = activation.end_us - 1 if self._is_due else activation.sent_us
        return activation.sent_us < record.end_us and last_us >= record.start_us

    def as_row(self) -> Row:
        activation, record = self.activation, self.record
        quarters = list(self.quarters())
        response_s, responded = self._response()
        if responded and self._is_due and self.is_shed(self._deadline_us, self._deadline_us + 1):
            responded = Verdict.PASS
        judged_until_us = min(record.end_us, record.horizon_us // QUARTER_US * QUARTER_US)
        flags = {
            "between_readings": self._unseen_until_us,
            "read_late": self._is_due and self._lag_us(self._deadline_us, activation.end_us),
            "load_shedding": self.is_shed(activation.sent_us, activation.end_us),
            "began_before": activation.sent_us < record.start_us,
            "continues": self._is_due and activation.end_us > judged_until_us,
        }
        verdicts = [responded, *(quarter["verdict"] for quarter in quarters)]
        if record.lacks_events or (flags["continues"] and self._source_ends_first):
            verdicts.append(Verdict.NOT_SHOWN)
        references = {quarter["reference"] for quarter in quarters}
        is_before = "before" in references or self.programme_mw(self._deadline_us) is None
        row: Row = {
            "sent_us": activation.sent_us,
            "start_us": activation.start_us,
            "end_us": activation.end_us,
            "released_us": activation.released_us,
            "verdict": worst(verdicts) if any(verdicts) else None,
            "response_s": response_s,
            "reference": "before" if is_before else "programme",
        }
        for key in ("required_mwh", "unmet_mwh", "lost_generation_mwh"):
            values = [quarter[key] for quarter in quarters]
            row[key] = None if None in values else float(sum(values))
        for key in ("income_eur", "penalty_eur"):
            row[key] = total(quarter[key] for quarter in quarters)
        return row | {
            "flags": [*activation.flags, *(flag for flag, is_so in flags.items() if is_so)],
            "rule": "activation",
            "samples": quarters,
            "plot": self._plot(quarters),
        }

    @property
    def _is_due(self) -> bool:
        return self.activation.end_us > self.activation.start_us

    @property
    def _source_ends_first(self) -> bool:
        """A file will never show the rest, whereas the journal goes on."""
        ends_us = self.record[Signal.P].end_us
        is_file = self.record.now_us == NEVER_US
        needed_us = self.activation.end_us + -self.activation.end_us % QUARTER_US
        return is_file and (not len(ends_us) or ends_us[-1] < needed_us)

    def programme_mw(self, time_us: int) -> float | None:
        """Of the quarter that holds this time."""
        quarter_us = time_us - time_us % QUARTER_US
        programme = self.record["programme"].between(quarter_us, quarter_us + QUARTER_US).mean()
        return None if programme is None else abs(programme)

    def quarters_us(self) -> Iterator[tuple[int, int, int]]:
        """Each quarter that the activation touches, with the part that it covers."""
        start_us, end_us = self.activation.start_us, self.activation.end_us
        for quarter_us in range(start_us - start_us % QUARTER_US, end_us, QUARTER_US):
            if start_us < end_us:
                yield quarter_us, max(quarter_us, start_us), min(quarter_us + QUARTER_US, end_us)

    def quarters(self) -> Iterator[Row]:
        """Each belongs to the period that holds it, so that no two periods charge the same."""
        record = self.record
        for quarter_us, start_us, end_us in self.quarters_us():
            is_over = quarter_us + QUARTER_US <= record.horizon_us
            if is_over and record.start_us <= start_us < record.end_us:
                yield self._quarter(quarter_us, start_us, end_us)

    def _due_mw(self, programme: str, signal: Waveform, start_us: int, end_us: int) -> Mean:
        """The programme, or for want of one the mean just before the consigna."""
        if (mean := self.record[programme].between(start_us, end_us).mean()) is not None:
            return Mean(mean, self.record[programme].whole_mean(start_us, end_us) is not None)
        before = self.activation.sent_us - REFERENCE_US, self.activation.sent_us
        is_whole = signal.whole_mean(*before) is not None
        # A programme with a hole in it is not the same as none.
        has_none = not self.record[programme].good().duration_us
        return Mean(signal.between(*before).mean(), is_whole and has_none)

    def reference(self, time_us: int) -> Mean:
        quarter_us = time_us - time_us % QUARTER_US
        mw, is_sure = self._due_mw(
            "programme", self.consumption, quarter_us, quarter_us + QUARTER_US
        )
        return Mean(None if mw is None else abs(mw), is_sure)

    def _quarter(self, quarter_us: int, start_us: int, end_us: int) -> Row:
        programme, reference = self.programme_mw(quarter_us), self.reference(quarter_us)
        measured = self.consumption.whole_mean(quarter_us, quarter_us + QUARTER_US)
        # The last reading before the deadline is not held against the unit after it.
        unseen_us = max(0, min(end_us, self._unseen_until_us or 0) - start_us)
        judged = srad_response.judge_quarter(
            reference,
            measured,
            self._generation(start_us, end_us),
            self.assigned_mw,
            (end_us - start_us) / HOUR_US,
            self.rules,
            programme_mw=programme,
            active_mw=self.consumption.whole_mean(start_us, end_us),
            excused_h=unseen_us / HOUR_US,
            lag_h=self._lag_us(quarter_us, quarter_us + QUARTER_US) / HOUR_US,
        )
        verdict, (_, _, required, delivered, unmet, lost) = judged.verdict, judged
        if self.is_shed(start_us, end_us):
            verdict, delivered, unmet, lost = Verdict.PASS, required, 0.0, 0.0
        price = self.record["tertiary_price"].between(quarter_us, quarter_us + QUARTER_US).mean()
        if price is not None and (programme is None or price < 0):
            price = None
        return {
            "start_us": quarter_us,
            "verdict": verdict,
            "reference": "before" if programme is None else "programme",
            "reference_mw": reference.mw,
            "consumption_mw": measured,
            "required_mwh": required,
            "delivered_mwh": delivered,
            "lost_generation_mwh": lost,
            "unmet_mwh": unmet,
            "tertiary_eur_mwh": price,
            "income_eur": euros(required, price),
            "penalty_eur": euros(unmet, price, self.rules.energy_penalty_factor),
        }

    def _lag_us(self, start_us: int, end_us: int) -> int:
        return round(self.record.lag_s(start_us, end_us) * SECOND_US) if self.record.lag_s else 0

    def _generation(self, start_us: int, end_us: int) -> Generation:
        generation = self.record["generation"]
        if not self.unit.associated and not generation.good().duration_us:
            return NO_GENERATION
        due = self._due_mw("generation_programme", generation, start_us, end_us)
        return Generation(due, generation.whole_mean(start_us, end_us))

    @property
    def _deadline_us(self) -> int:
        return self.activation.sent_us + round(self.rules.response_s * SECOND_US)

    @cached_property
    def target_mw(self) -> float | None:
        """The most that it may consume at the deadline."""
        reference_mw = self.reference(self._deadline_us).mw
        if reference_mw is None:
            return None
        return srad_response.shed_to_mw(reference_mw, self.assigned_mw, self.rules)

    @cached_property
    def _reduced_us(self) -> int | None:
        """The start of the reduction that held at the deadline, or else of the first after."""
        if (target_mw := self.target_mw) is None:
            return None
        readings = self.consumption.between(self.activation.sent_us, self.activation.end_us)
        reduced = readings.where(readings.value <= target_mw)
        return next((start for start, end in reduced.runs() if end > self._deadline_us), None)

    @property
    def _unseen_until_us(self) -> int | None:
        """The first reading by the clock after the deadline, if it is the first one reduced."""
        late_us = (self._reduced_us or 0) - self._deadline_us
        first = self.consumption.start_us.searchsorted(self._deadline_us)
        if 0 < late_us < (self.consumption.cycle_us or 0):
            return (
                self._reduced_us if self.consumption.start_us[first] == self._reduced_us else None
            )
        return None

    def _response(self) -> tuple[float | None, Verdict | None]:
        activation, record, deadline_us = self.activation, self.record, self._deadline_us
        # If it may have been sent sooner, it may have been due sooner.
        earliest_due_us = deadline_us - (activation.sent_us - activation.earliest_us)
        if not self._is_due:
            released_us = activation.released_us or 0
            is_sure = earliest_due_us == deadline_us or released_us <= earliest_due_us
            nothing_due = is_sure or not self.assigned_mw
            return None, Verdict.NOTHING_DUE if nothing_due else Verdict.NOT_SHOWN
        if record.end_us <= deadline_us and record.end_us < record.now_us:
            return None, None
        if deadline_us >= record.horizon_us:
            return None, Verdict.NOT_SHOWN
        since_us = self._reduced_us
        response_s = None if since_us is None else (since_us - activation.sent_us) / SECOND_US
        if deadline_us < record.start_us:
            return response_s, None
        # Where the deadline falls between two readings by the clock, the later one decides.
        read_us = self._unseen_until_us or deadline_us
        late_us = read_us + self._lag_us(read_us, read_us + 1)
        loads_mw = [known(mw) for mw in self.consumption.at(np.array([read_us, late_us]))]
        reference = self.reference(deadline_us)
        verdict = srad_response.judge_deadline(reference, loads_mw, self.assigned_mw, self.rules)
        is_sure = (since_us or 0) <= earliest_due_us
        if self._unseen_until_us:
            each_quarter = (self.consumption.cycle_us or 0) <= QUARTER_US
            is_sure = each_quarter and earliest_due_us == deadline_us
        return response_s, verdict if is_sure else worst([verdict, Verdict.NOT_SHOWN])

    def _plot(self, quarters: list[Row]) -> Plot:
        activation = self.activation
        spans = {quarter_us: span for quarter_us, *span in self.quarters_us()}
        judged = np.array([spans[quarter["start_us"]] for quarter in quarters], np.int64)
        references = np.array([quarter["reference_mw"] for quarter in quarters], float)
        start_us, end_us = judged.reshape(-1, 2).T
        target = Waveform(start_us, end_us, references - self.assigned_mw)
        return Plot(
            "MW",
            activation.sent_us - QUARTER_US,
            activation.end_us + QUARTER_US,
            [Line("consumption_mw", self.consumption), Line("target_mw", target, reference=True)],
            marks_us={"sent": activation.sent_us, "end": activation.end_us},
        )
