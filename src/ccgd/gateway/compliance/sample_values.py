"""Puts a file's values in the check's units, and finds those that cannot be right for the plant."""

from collections.abc import Iterator

import numpy as np

from ccgd.errors import InputError
from ccgd.gateway.compliance import sample_columns as columns
from ccgd.gateway.compliance.notes import Note
from ccgd.gateway.compliance.sample_columns import Wanted
from ccgd.gateway.compliance.sample_parts import Part
from ccgd.gateway.compliance.signals import Flags
from ccgd.gateway.site.plausible import PlausibleRules
from ccgd.signals import Signal
from ccgd.tables.times import HOUR_US
from ccgd.tables.units import BEYOND_BELIEF, LARGEST_PLANT_MW
from ccgd.words import Phrase, joined

_STATES: dict[str, tuple[int, ...]] = {Signal.VOLTAGE_MODE: (0, 1, 2), Signal.SRAD: (0, 1)}
_NINES = (999, 999.9, 999.99, 999.25, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999, 9999999)
_CODES = (*_NINES, 32767, 32768, 65535, 2**31 - 1, 2**31, 2**32 - 1)
"""With either sign, what recorders write where they have no value."""
_OTHER_PLANTS = {"generation": 100, "generation_programme": 100}
"""In place of BEYOND_BELIEF for the generation beside a load, whose size is not in the site."""
_LARGEST_PRICE = 100_000
_PER_UNIT = (0.5, 1.5)
_SMALL_SHARE = 0.02


def review_values(
    part: Part, wanted: Wanted, rules: PlausibleRules, cycle_us: int
) -> Iterator[Note]:
    """Changes the part's values. One wrong reading is bad; a wrong column is refused."""
    for name in part.signals:
        yield from _Review(part, name, wanted, rules).run(cycle_us)


class _Review:
    def __init__(self, part: Part, name: str, wanted: Wanted, rules: PlausibleRules) -> None:
        self._part, self._name, self._wanted, self._rules = part, name, wanted, rules
        self._series = part.signals[name]
        self._values = self._series.values
        self._unit = columns.VALUES[name].unit or ""
        self._rating = wanted.ratings.get(self._unit)
        self._notes: list[Note] = []

    def run(self, cycle_us: int) -> list[Note]:
        self._drop_codes(float(self._series.found.factor) if self._series.found else 1)
        self._convert(cycle_us)
        if self._name in _STATES:
            states = _STATES[self._name]
            wrong = ~np.isin(self._values, states) & ~np.isnan(self._values)
            self._refuse(wrong, Phrase("checks.none_of", states=tuple(map(str, states))))
        elif self._unit == "kV":
            self._review_voltage()
        elif self._unit in ("MW", "Mvar"):
            self._review_power()
        else:
            self._refuse(
                np.abs(self._values) > _LARGEST_PRICE, Phrase("checks.not_a_price", unit=self._unit)
            )
        return self._notes

    def _convert(self, cycle_us: int) -> None:
        unit = self._series.found.unit if self._series.found else None
        if unit in ("MWh", "Mvarh"):
            self._values *= HOUR_US / cycle_us
            self._tell("energy", minutes=cycle_us * 60 / HOUR_US)
        elif unit == "pu" and self._wanted.plant:
            if self._rating is None:
                self._refuse(~np.isnan(self._values), Phrase("checks.pu_needs_kv"))
            self._values *= self._rating or 1

    def _drop_codes(self, factor: float) -> None:
        """999 kW is a fair reading, and −999 kW may be one. They are codes where they cannot be."""
        written = np.round(self._values / factor, 2)
        is_code = np.isin(np.abs(written), _CODES)
        if self._rating and is_code.any():
            is_fair = np.abs(self._values) <= self._rules.power_share * self._rating
            if self._unit == "kV":
                is_fair &= self._values >= self._rules.lowest_u_share * self._rating
            # Within the rating, a negative code still shows by lying far below all the others.
            lowest = np.nanmin(np.where(is_code, np.nan, written), initial=0)
            is_code &= ~is_fair | (written < min(2 * lowest, 0)) & (not is_code.all())
        if self._name == Signal.P_LIMIT:  # A limit of 9999 is how some systems write none.
            is_none = is_code & np.isin(written, _NINES)
            self._values[is_none], is_code = np.nan, (is_code & ~is_none) | (written == -1)
        self._drop(is_code, "no_value", factor)

    def _review_voltage(self) -> None:
        values, nominal_kv = self._values, self._rating
        if nominal_kv is None:
            return
        lowest, highest = self._rules.lowest_u_share, self._rules.highest_u_share
        wrong = (values < lowest * nominal_kv) | (values > highest * nominal_kv)
        # A setpoint is often left at zero while another mode is in use.
        given = ~np.isnan(values) & (values != 0)
        if 2 * (wrong & given).sum() > given.sum():
            is_per_unit = _PER_UNIT[0] < np.median(values[given]) < _PER_UNIT[1]
            example = (
                Phrase("checks.per_unit") if is_per_unit else joined(("`U (V)`", "`U (%)`"), "or")
            )
            cause = Phrase("checks.impossible_kv", nominal_kv=nominal_kv)
            self._refuse(
                wrong & given, Phrase("checks.unit_in_header", cause=cause, example=example)
            )
        self._drop(wrong & (given | (self._name == Signal.U)), "implausible")

    def _review_power(self) -> None:
        sizes, rating = np.abs(self._values), self._rating
        advice = Phrase("checks.power_advice")
        if rating is None:
            self._refuse(
                sizes > LARGEST_PLANT_MW,
                Phrase("checks.more_than_any_plant", unit=self._unit, advice=advice),
            )
            return
        cause = Phrase("checks.impossible_power", unit=self._unit, rating=rating, advice=advice)
        self._refuse(sizes > _OTHER_PLANTS.get(self._name, BEYOND_BELIEF) * rating, cause)
        # At a connection, Q is also that of its lines, which the plant's size does not bound.
        is_own_q = self._name == Signal.Q and "q_plants" not in self._wanted.required
        if is_own_q or self._name in (Signal.P, "q_plants"):
            wrong = sizes > self._rules.power_share * rating
            if 2 * wrong.sum() > (sizes > 0).sum():
                self._refuse(wrong, cause)
            self._drop(wrong, "implausible")
        if self._name == Signal.P_LIMIT and (sizes > self._rules.power_share * rating).any():
            self._tell("large_limit", most=float(np.nanmax(sizes)), rating=float(rating))
        self._review_small(rating)

    def _review_small(self, rating: float) -> None:
        """A stopped plant gives small values too, so only a unit that explains them is refused."""
        is_signed = self._name == Signal.P and not self._wanted.demand
        sizes = self._values if is_signed else np.abs(self._values)
        found, given = self._series.found, sizes[~np.isnan(sizes)]
        if not (found and len(given) and 0 < given.max() < _SMALL_SHARE * rating):
            return
        written = given / float(found.factor)
        fits = (
            np.median(written) > 0.1 * rating and written.max() <= self._rules.power_share * rating
        )
        if found.factor < 1 and fits and self._unit == "MW" and not found.is_chosen:
            self._refuse(
                sizes == given.max(),
                Phrase(
                    "checks.looks_like_mw",
                    rating=rating,
                    remark=found.remark,
                    name=self._name,
                    header=found.header,
                ),
            )
        if self._unit == "MW":
            self._tell("small", most=float(given.max()), rating=float(rating))

    def _drop(self, wrong: Flags, code: str, factor: float = 1) -> None:
        if wrong.any():
            names = ", ".join(
                f"{each:.10g}" for each in np.unique(self._values[wrong] / factor)[:5]
            )
            self._tell(code, count=int(wrong.sum()), names=names)
            self._values[wrong] = np.nan
            self._series.lost |= wrong

    def _tell(self, code: str, **values: object) -> None:
        column = self._series.found.header if self._series.found else self._name
        self._notes.append(Note(code, {"file": self._part.file, "column": column, **values}))

    def _refuse(self, wrong: Flags, cause: Phrase) -> None:
        if wrong.any():
            index = int(wrong.argmax())
            place = self._part.place(index, self._name)
            raise InputError(
                Phrase("checks.refused_value", place=place, value=self._values[index], cause=cause)
            )
