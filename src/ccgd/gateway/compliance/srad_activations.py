"""Each SRAD activation: its times, its response and its energy (P.O. 7.5 §8, §9 b, §11.2)."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ccgd.gateway.compliance.money import euros, total
from ccgd.gateway.compliance.report import Line, Plot, Row
from ccgd.gateway.compliance.signals import Record, Waveform, known
from ccgd.gateway.services import availability
from ccgd.gateway.services.srad import is_second_of_the_day
from ccgd.gateway.site.srad import SradRules
from ccgd.tables.times import HOUR_US, MINUTE_US, SECOND_US
from ccgd.verdict import Verdict, worst

QUARTER_US = 15 * MINUTE_US
_BEFORE_US = 5 * MINUTE_US
"""With no programme, the reference is the mean over this time before the consigna."""
_OVERRUN_US = MINUTE_US


@dataclass(frozen=True)
class Activation:
    sent_us: int
    released_us: int | None
    start_us: int
    end_us: int
    flags: tuple[str, ...]
    overran_us: int | None = None
    """Until when the consigna stood, and so kept the loads off, if that was past the end."""


def find_activations(record: Record, rules: SradRules) -> list[Activation]:
    consigna = record["srad"].good()
    active = consigna.value != 0
    turns = np.flatnonzero(np.diff(active, prepend=False)).tolist()
    found: list[Activation] = []
    for on, off in zip(turns[::2], [*turns[1::2], None], strict=False):
        sent_us = int(consigna.start_us[on])
        released_us = None if off is None else int(consigna.start_us[off])
        start_us = availability.settled_start_us(sent_us, rules)
        end_us = availability.settled_end_us(start_us, released_us, rules)
        last_seen_us = min(int(consigna.end_us[(off or 0) - 1]), record.now_us)
        flags = {
            "sent_unseen": on == 0 or consigna.end_us[on - 1] < sent_us,
            "second_of_day": bool(found) and is_second_of_the_day(found[-1].sent_us, sent_us),
            "overran": last_seen_us - end_us > max(_OVERRUN_US, consigna.cycle_us or 0),
        }
        raised = tuple(flag for flag, is_so in flags.items() if is_so)
        overran_us = min(last_seen_us, record.end_us) if flags["overran"] else None
        found.append(Activation(sent_us, released_us, start_us, end_us, raised, overran_us))
    return found


@dataclass(frozen=True)
class Delivery:
    """Judges one activation. `consumption` is at the busbars, as the programme is."""

    activation: Activation
    assigned_mw: float
    consumption: Waveform
    record: Record
    rules: SradRules

    def as_row(self) -> Row:
        activation = self.activation
        quarters = list(self.quarters())
        response_s, responded = self._response()
        references = {quarter["reference"] for quarter in quarters}
        flags = [*activation.flags, *(["between_readings"] if self._unseen_until_us else [])]
        verdict = worst([responded, *(quarter["verdict"] for quarter in quarters)])
        row: Row = {
            "sent_us": activation.sent_us,
            "start_us": activation.start_us,
            "end_us": activation.end_us,
            "released_us": activation.released_us,
            "verdict": verdict,
            "response_s": response_s,
            "reference": "programme" if references == {"programme"} else "before",
        }
        for key in ("required_mwh", "unmet_mwh", "lost_generation_mwh"):
            values = [quarter[key] for quarter in quarters]
            row[key] = None if None in values else float(sum(values))
        for key in ("income_eur", "penalty_eur"):
            row[key] = total(quarter[key] for quarter in quarters)
        return row | {
            "flags": flags,
            "rule": "activation",
            "samples": quarters,
            "plot": self._plot(quarters),
        }

    def programme_mw(self, quarter_us: int) -> float | None:
        programme = self.record["programme"].between(quarter_us, quarter_us + QUARTER_US).mean()
        return None if programme is None else abs(programme)

    def quarters_us(self) -> Iterator[tuple[int, int, int]]:
        """Each quarter that the activation touches, with the part that it covers."""
        start_us, end_us = self.activation.start_us, self.activation.end_us
        for quarter_us in range(start_us - start_us % QUARTER_US, end_us, QUARTER_US):
            if start_us < end_us:
                yield quarter_us, max(quarter_us, start_us), min(quarter_us + QUARTER_US, end_us)

    def quarters(self) -> Iterator[Row]:
        for quarter_us, start_us, end_us in self.quarters_us():
            if quarter_us + QUARTER_US <= self.record.horizon_us:
                yield self._quarter(quarter_us, start_us, end_us)

    def _before(self, signal: Waveform) -> float | None:
        sent_us = self.activation.sent_us
        return signal.between(sent_us - _BEFORE_US, sent_us).mean()

    def _reference_mw(self, time_us: int) -> float | None:
        programme = self.programme_mw(time_us - time_us % QUARTER_US)
        return self._before(self.consumption) if programme is None else programme

    def _quarter(self, quarter_us: int, start_us: int, end_us: int) -> Row:
        active_h = (end_us - start_us) / HOUR_US
        programme, reference = self.programme_mw(quarter_us), self._reference_mw(quarter_us)
        # §18.2: a programme smaller than the assigned power is all that can be redispatched.
        power_mw = self.assigned_mw if programme is None else min(self.assigned_mw, programme)
        required = power_mw * active_h
        measured = _whole_mean(self.consumption, quarter_us, quarter_us + QUARTER_US)
        lost = self._lost_generation_mwh(start_us, end_us)
        delivered = unmet = None
        verdict = Verdict.NOT_SHOWN
        if reference is not None and measured is not None and lost is not None:
            delivered = (reference - measured) * QUARTER_US / HOUR_US - lost
            unmet = round(min(required, max(0.0, required - delivered)), 12)
            missed = round(unmet + (self.assigned_mw - power_mw) * active_h, 12)
            allowed = self.rules.tolerance_share * self.assigned_mw * active_h
            # The last reading before the deadline is not held against the unit after it.
            unseen_us = min(end_us, self._unseen_until_us or 0) - start_us
            allowed += self.assigned_mw * max(0, unseen_us) / HOUR_US
            verdict = Verdict.BREACH if missed > allowed else Verdict.PASS
        price = self.record["tertiary_price"].between(quarter_us, quarter_us + QUARTER_US).mean()
        if price is not None and (programme is None or price < 0):
            price = None
        return {
            "start_us": quarter_us,
            "verdict": verdict,
            "reference": "before" if programme is None else "programme",
            "reference_mw": reference,
            "consumption_mw": measured,
            "required_mwh": required,
            "delivered_mwh": delivered,
            "lost_generation_mwh": lost,
            "unmet_mwh": unmet,
            "tertiary_eur_mwh": price,
            "income_eur": euros(required, price),
            "penalty_eur": euros(unmet, price, self.rules.energy_penalty_factor),
        }

    def _lost_generation_mwh(self, start_us: int, end_us: int) -> float | None:
        """Net output, so that storage which takes more counts as generation that gives less."""
        if "generation" not in self.record.signals:
            return 0.0
        generation = self.record["generation"]
        due = self.record["generation_programme"].between(start_us, end_us).mean()
        due = self._before(generation) if due is None else due
        measured = _whole_mean(generation, start_us, end_us)
        if due is None or measured is None:
            return None
        return round(max(0.0, due - measured) * (end_us - start_us) / HOUR_US, 12)

    @property
    def _deadline_us(self) -> int:
        return self.activation.sent_us + round(self.rules.response_s * SECOND_US)

    @cached_property
    def _reduced_us(self) -> int | None:
        """The start of the reduction that held at the deadline, or else of the first after."""
        reference = self._reference_mw(self._deadline_us)
        if reference is None:
            return None
        target_mw = reference - self.assigned_mw * (1 - self.rules.tolerance_share)
        readings = self.consumption.between(self.activation.sent_us, self.activation.end_us)
        reduced = readings.where(np.round(readings.value - target_mw, 9) <= 0)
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
        deadline_us, since_us = self._deadline_us, self._reduced_us
        if self.activation.end_us == self.activation.start_us:
            return None, Verdict.NOTHING_DUE
        if deadline_us >= self.record.horizon_us:
            return None, None
        if self._reference_mw(deadline_us) is None:
            return None, Verdict.NOT_SHOWN
        response_s = None if since_us is None else (since_us - self.activation.sent_us) / SECOND_US
        if since_us is not None and since_us <= deadline_us:
            return response_s, Verdict.PASS
        if self._unseen_until_us:
            each_quarter = (self.consumption.cycle_us or 0) <= QUARTER_US
            return response_s, Verdict.PASS if each_quarter else Verdict.NOT_SHOWN
        if known(self.consumption.at(np.array([deadline_us]))[0]) is None:
            return response_s, Verdict.NOT_SHOWN
        return response_s, Verdict.BREACH

    def _plot(self, quarters: list[Row]) -> Plot:
        activation = self.activation
        spans = np.array([span[1:] for span in self.quarters_us()], np.int64).reshape(-1, 2)
        references = np.array([quarter["reference_mw"] for quarter in quarters], float)
        start_us, end_us = spans[: len(quarters)].T
        target = Waveform(start_us, end_us, references - self.assigned_mw)
        return Plot(
            "MW",
            activation.sent_us - QUARTER_US,
            activation.end_us + QUARTER_US,
            [Line("consumption_mw", self.consumption), Line("target_mw", target, reference=True)],
            marks_us={"sent": activation.sent_us, "end": activation.end_us},
        )


def _whole_mean(signal: Waveform, start_us: int, end_us: int) -> float | None:
    """None unless good readings cover the span: a lost reading must not look like a reduction."""
    good = signal.between(start_us, end_us).good()
    return None if good.missing_s(start_us, end_us) else good.mean()
