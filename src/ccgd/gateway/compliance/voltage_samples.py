"""The samples that the operator takes of an hour, each judged (P.O. 7.4 §10.2 and §10.3)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ccgd.errors import InputError
from ccgd.gateway.compliance.commitments import Commitment
from ccgd.gateway.compliance.notes import Row
from ccgd.gateway.compliance.signals import Record, Waveform, known
from ccgd.gateway.services import reactive
from ccgd.gateway.services.declarations import direction_of
from ccgd.gateway.services.reactive import Case, Judgement, Mode, Provider
from ccgd.gateway.site.voltage import VoltageLevel, VoltageRules
from ccgd.signals import MEASUREMENTS, VOLTAGE_ORDERS, Signal
from ccgd.tables.times import HOUR_US, MINUTE_US
from ccgd.words import Phrase

_SIGNALS = (*MEASUREMENTS, *VOLTAGE_ORDERS)


class Reading(NamedTuple):
    """What was in force at one instant. None is missing, or of bad quality."""

    time_us: int
    p_mw: float | None
    q_mvar: float | None
    u_kv: float | None
    mode: float | None
    u_setpoint_kv: float | None
    q_setpoint_mvar: float | None
    on_record: bool = True
    """There was a reading, if only a bad one."""


@dataclass(frozen=True)
class Sample:
    reading: Reading
    required_mvar: float | None = None
    judgement: Judgement | None = None
    """None where a value that it needs is missing, or where no setpoint applies."""
    off: bool = False

    @property
    def direction(self) -> str:
        """That of its penalty: what was asked for; or with nothing asked, what was given."""
        if self.judgement and self.judgement.case in (Case.LOW, Case.HIGH):
            return direction_of(1 if self.judgement.case is Case.LOW else -1)
        return direction_of(self.required_mvar or self.reading.q_mvar or 0)

    def as_row(self) -> Row:
        reading, judgement = self.reading, self.judgement
        return {
            "time_us": reading.time_us,
            "p_mw": reading.p_mw,
            "u_kv": reading.u_kv,
            "u_setpoint_kv": reading.u_setpoint_kv if reading.mode == Mode.U else None,
            "required_mvar": self.required_mvar,
            "q_mvar": reading.q_mvar,
            "low_mvar": judgement and judgement.low_mvar,
            "high_mvar": judgement and judgement.high_mvar,
            "complies": None if self.off else bool(judgement and judgement.complies),
            "penalised_mvar": judgement and float(judgement.penalised_mvar),
            "case": judgement.case if judgement else "mode_off" if self.off else "invalid",
        }


def hours_of(record: Record, rules: VoltageRules) -> Iterator[tuple[int, list[Reading]]]:
    """Each hour with its readings so far: none where not one of its instants was sampled."""
    offsets_us = np.arange(rules.samples_per_hour) * HOUR_US // rules.samples_per_hour
    if (offsets_us % MINUTE_US).any() and any(note.code == "thinned" for note in record.notes):
        raise InputError(Phrase("checks.thinned_samples", count=rules.samples_per_hour))
    hours_us = record.hours_us()
    instants_us = np.array(hours_us, np.int64)[:, None] + offsets_us
    covered = record[Signal.P].covers(instants_us) | record[Signal.Q].covers(instants_us)
    sampled = covered.sum(axis=1).tolist()
    values = np.array([record[name].at(instants_us.ravel()) for name in _SIGNALS])
    values = values.reshape(len(_SIGNALS), *instants_us.shape)
    for index, (hour_us, times_us) in enumerate(zip(hours_us, instants_us, strict=True)):
        if sampled[index]:
            due_us = times_us[times_us < record.now_us].tolist()
            columns = (map(known, column) for column in values[:, index].tolist())
            yield hour_us, list(map(Reading, due_us, *columns, covered[index].tolist()))
        # Rows after an hour's last instant may only lead in to the next hour.
        elif times_us[-1] >= record.extent_us[0]:
            yield hour_us, []


def mode_of(record: Record) -> Waveform:
    """A file with one kind of setpoint needs no column for the mode."""
    needs = {Mode.U: (Signal.U_SETPOINT, Signal.U), Mode.Q: (Signal.Q_SETPOINT,)}
    modes = record.signals.get(Signal.VOLTAGE_MODE)
    if modes is None:
        given = [mode for mode, names in needs.items() if names[0] in record.signals]
        if len(given) != 1:
            raise lacking(record, Phrase("checks.needs_mode"))
        modes = Waveform.of_changes([(0, given[0])])
    for mode, names in needs.items():
        absent = [name for name in names if name not in record.signals]
        if absent and (modes.value == mode).any():
            raise lacking(record, Phrase("checks.mode_needs", mode=mode.name, column=absent[0]))
    return modes


def lacking(record: Record, cause: Phrase) -> InputError:
    unknown = [note.values["names"] for note in record.notes if note.code == "ignored_columns"]
    hint = Phrase("checks.headers_not_recognised", names=unknown[0]) if unknown else ""
    return InputError(Phrase("checks.lacking", source=record.source, cause=cause, hint=hint))


def judge_setpoint(provider: Provider, reading: Reading, extra: Sequence[Commitment]) -> Sample:
    if reading.mode == Mode.OFF:
        return Sample(reading, off=True)
    if reading.mode == Mode.U and provider.nominal_kv is None:
        raise InputError(Phrase("checks.mode_u_needs_kv"))
    required = reactive.required_mvar(
        provider, reading.mode, reading.u_setpoint_kv, reading.q_setpoint_mvar, reading.u_kv
    )
    if required is None or reading.q_mvar is None or reading.p_mw is None:
        return Sample(reading, required)
    if reading.u_kv is None and provider.capacity.needs_voltage:
        return Sample(reading, required)
    additional = sum(
        float(each.quantity)
        for each in extra
        if each.direction == direction_of(required)
        and each.start_us <= reading.time_us < each.end_us
    )
    judgement = reactive.judge(
        provider, required, reading.q_mvar, reading.p_mw, additional, reading.u_kv
    )
    return Sample(reading, required, judgement)


def level_of(name: str, nominal_kv: float | None, rules: VoltageRules) -> VoltageLevel:
    for level in rules.levels:
        if level.nominal_kv == nominal_kv:
            return level
    raise InputError(Phrase("checks.no_voltages", name=name, nominal_kv=nominal_kv))


def judge_basic_u(provider: Provider, level: VoltageLevel, reading: Reading) -> Sample:
    p_mw, q_mvar, u_kv = reading.p_mw, reading.q_mvar, reading.u_kv
    if p_mw is None or q_mvar is None or u_kv is None:
        return Sample(reading)
    generates = u_kv < level.setpoint_kv
    capacity = provider.capacity.at(p_mw, u_kv, generates)
    judgement = reactive.judge_basic_u(provider, level, u_kv, q_mvar, capacity)
    if judgement.case is Case.IN_BAND:
        return Sample(reading, None, judgement)
    return Sample(reading, capacity if generates else -capacity, judgement)
