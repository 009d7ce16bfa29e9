"""What P.O. 7.4 asks of one sample: annex 2, §10.2 and §10.3. Generated Q is positive."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from enum import IntEnum, StrEnum
from functools import cached_property
from itertools import pairwise
from math import copysign
from typing import NamedTuple

from ccgd.gateway.site.model import Plant, Pps, Site
from ccgd.gateway.site.voltage import CapacityPoint, Tolerance, VoltageLevel, VoltageRules
from ccgd.signals import Signal

_SLACK = 1e-9
"""A value exactly on a limit must not fall either side of it by binary rounding."""


class Mode(IntEnum):
    OFF = 0
    U = 1
    Q = 2


_MODE_OF = {Signal.U_SETPOINT: Mode.U, Signal.Q_SETPOINT: Mode.Q}


class Case(StrEnum):
    """The rule that decides a sample."""

    ZERO = "zero_request"
    IDLE = "not_producing"
    SMALL = "small_request"
    GENERAL = "general"
    SATURATED = "saturated"
    IN_BAND = "voltage_in_band"
    LOW = "voltage_low"
    HIGH = "voltage_high"


class Judgement(NamedTuple):
    complies: bool
    case: Case
    low_mvar: float | None
    high_mvar: float | None
    """The range of Q that the case allows."""
    paid_mvar: float = 0
    penalised_mvar: float = 0
    additional_penalised_mvar: float = 0
    """The part of `penalised_mvar` that falls on additional capacity."""


def qmax_mvar(max_power_mw: float, rules: VoltageRules) -> float:
    return rules.qmax_share * max_power_mw


def modules_mw(plant: Plant) -> float:
    """What a hybrid's modules add up to, which may be more than it can deliver."""
    return sum(module.max_power_mw for module in plant.voltage.modules) or plant.max_power_mw


def installed_mw(plant: Plant) -> float:
    return plant.voltage.installed_mw or modules_mw(plant)


def most_additional_mvar(plant: Plant) -> float:
    """As much as any reactive setpoint may ask of it."""
    return max(map(abs, plant.voltage.q_range_mvar or (plant.max_power_mw,)))


def tolerance_mvar(qmax: float, tolerance: Tolerance) -> float:
    return min(max(tolerance.share * qmax, tolerance.min_mvar), tolerance.max_mvar)


@dataclass(frozen=True)
class Capacity:
    """The obligatory capacity of §6.1, which §6.2 takes over for real-time setpoints."""

    mvar: float
    curve: tuple[CapacityPoint, ...] = ()
    """By rising voltage."""
    minimum_mw: float = 0
    needs_running: bool = False
    """Annex 1: a §6.1.2 plant owes nothing while it is stopped."""
    only_generates: bool = True
    members: tuple[tuple["Capacity", float], ...] = ()
    """Of a PPS that is their sum: each plant's, with its nominal voltage over the PPS's."""
    needs_production: bool = False
    """§6.2: the operator has accepted that it cannot evacuate Q while it produces nothing."""

    @cached_property
    def needs_voltage(self) -> bool:
        return bool(self.curve) or any(member.needs_voltage for member, _ in self.members)

    def is_waived(self, p_mw: float) -> bool:
        """Under the technical minimum, or stopped. A generator's auxiliaries are no output."""
        if self.needs_production and p_mw <= 0:
            return True
        output_mw = max(p_mw, 0) if self.only_generates else abs(p_mw)
        return output_mw < self.minimum_mw or (self.needs_running and output_mw == 0)

    def at(self, p_mw: float, u_kv: float | None, generating: bool) -> float:
        """No plant of a PPS produces more than the whole, so each is given the PPS's power."""
        if self.is_waived(p_mw):
            return 0.0
        if self.curve and u_kv is not None:
            return _on_curve(self.curve, u_kv, generating)
        if self.members:
            return sum(m.at(p_mw, u_kv and u_kv * ratio, generating) for m, ratio in self.members)
        return self.mvar


def _on_curve(curve: tuple[CapacityPoint, ...], u_kv: float, generating: bool) -> float:
    """Straight between its corners, and level beyond its ends."""
    corners = [(c.u_kv, c.generation_mvar if generating else c.absorption_mvar) for c in curve]
    for (from_kv, from_mvar), (to_kv, to_mvar) in pairwise(corners):
        if from_kv <= u_kv < to_kv:
            return from_mvar + (to_mvar - from_mvar) * (u_kv - from_kv) / (to_kv - from_kv)
    return corners[0 if u_kv < corners[0][0] else -1][1]


@dataclass(frozen=True)
class Provider:
    """A plant at its busbars, or a group at its PPS."""

    nominal_kv: float | None
    qmax_mvar: float
    capacity: Capacity
    rd_413: bool
    rules: VoltageRules

    @property
    def obligatory_mvar(self) -> float:
        """While running, and leaving any curve aside."""
        return self.capacity.mvar

    @cached_property
    def wide_mvar(self) -> float:
        return tolerance_mvar(self.qmax_mvar, self.rules.wide)

    @cached_property
    def narrow_mvar(self) -> float:
        return tolerance_mvar(self.qmax_mvar, self.rules.narrow)


def plants_of(site: Site, entry: Plant | Pps) -> list[Plant]:
    if isinstance(entry, Plant):
        return [entry]
    return [site.plants_by_name[name] for name in entry.plants]


def provider_of(site: Site, entry: Plant | Pps, waived: Container[str] = ()) -> Provider:
    """`waived` names those that have the waiver of §6.2."""
    return provider_from(entry, plants_of(site, entry), site.rules.voltage, waived)


def provider_from(
    entry: Plant | Pps, plants: Sequence[Plant], rules: VoltageRules, waived: Container[str] = ()
) -> Provider:
    """Annex 2: Qmax comes from a hybrid's modules, and from a PPS's installations."""
    is_plant = isinstance(entry, Plant)
    qmax = qmax_mvar(sum(modules_mw(p) if is_plant else p.max_power_mw for p in plants), rules)
    rd_413 = is_rd_413(entry) and all(is_rd_413(p) and not p.consumes for p in plants)
    return Provider(
        entry.nominal_kv, qmax, _capacity_of(entry, plants, rules, waived), rd_413, rules
    )


def is_rd_413(entry: Plant | Pps) -> bool:
    """§6.1.3: a hybrid is a §6.1.1 plant only if all its modules are."""
    return entry.voltage.rd_413 and all(module.rd_413 for module in entry.voltage.modules)


def _capacity_of(
    entry: Plant | Pps, plants: Sequence[Plant], rules: VoltageRules, waived: Container[str]
) -> Capacity:
    """A PPS has the sum of its plants' capacities (§6.2.2). Demand has none obligatory (§6.2)."""
    settings = entry.voltage
    members: tuple[tuple[Capacity, float], ...] = ()
    if settings.obligatory_mvar is not None:
        mvar = settings.obligatory_mvar
    elif isinstance(entry, Pps):
        whole_kv = entry.nominal_kv
        members = tuple(
            (_capacity_of(p, [p], rules, waived), (p.nominal_kv or whole_kv) / whole_kv)
            for p in plants
        )
        mvar = sum(member.mvar for member, _ in members)
    else:
        mvar = 0 if entry.consumes else _obligatory_mvar(entry, rules)
    return Capacity(
        mvar,
        tuple(sorted(settings.capacity_curve, key=lambda point: point.u_kv)),
        settings.technical_minimum_mw,
        not is_rd_413(entry) or settings.provision == "basic_u",
        all(plant.only_generates for plant in plants),
        members,
        entry.name in waived,
    )


def _obligatory_mvar(plant: Plant, rules: VoltageRules) -> float:
    """§6.1.3: a hybrid's is the sum of its modules', up to that of one plant of its power."""
    whole_mvar = qmax_mvar(plant.max_power_mw, rules)
    own_mvar = [
        qmax_mvar(each.max_power_mw, rules)
        if each.obligatory_mvar is None
        else each.obligatory_mvar
        for each in plant.voltage.modules
    ]
    return min(whole_mvar, sum(own_mvar)) if own_mvar else whole_mvar


def mode_in_force(ordered: float | None, latest_setpoint: Signal | None) -> float:
    """Until a mode is ordered, a provider follows the kind of setpoint that came last."""
    if ordered is not None:
        return ordered
    return _MODE_OF[latest_setpoint] if latest_setpoint else Mode.OFF


def droop_mvar(provider: Provider, u_setpoint_kv: float, u_kv: float) -> float:
    """Annex 2, mode U. It is not limited to the provider's capacity."""
    if provider.nominal_kv is None:
        raise ValueError("mode U needs a nominal voltage")
    rules = provider.rules
    error_kv = u_setpoint_kv - u_kv
    beyond_kv = abs(error_kv) - rules.deadband_kv
    if beyond_kv < _SLACK:
        return 0.0
    return copysign(beyond_kv, error_kv) / provider.nominal_kv * rules.gain * provider.qmax_mvar


def required_mvar(
    provider: Provider,
    mode: float | None,
    u_setpoint_kv: float | None,
    q_setpoint_mvar: float | None,
    u_kv: float | None,
) -> float | None:
    """None where the mode is off, or a value that the mode needs is unknown."""
    if mode == Mode.Q:
        return q_setpoint_mvar
    if mode == Mode.U and u_setpoint_kv is not None and u_kv is not None:
        return droop_mvar(provider, u_setpoint_kv, u_kv)
    return None


def judge(
    provider: Provider,
    required: float,
    q_mvar: float,
    p_mw: float,
    additional_mvar: float = 0,
    u_kv: float | None = None,
) -> Judgement:
    """§10.3. `additional_mvar` is the capacity assigned in the direction of `required`.

    Where `provider.capacity.needs_voltage`, a sample without `u_kv` is invalid.
    """
    wide, narrow = provider.wide_mvar, provider.narrow_mvar
    if required == 0:
        complies = abs(q_mvar) < wide - _SLACK
        return Judgement(complies, Case.ZERO, -wide, wide, 0, 0 if complies else abs(q_mvar))

    # From here on, Q is measured along the direction required.
    sign = copysign(1, required)
    asked, given = abs(required), q_mvar * sign
    obligatory = provider.capacity.at(p_mw, u_kv, generating=required > 0)
    capacity = obligatory + additional_mvar
    if provider.rd_413 and p_mw <= 0:
        case, least, most = Case.IDLE, -narrow, asked + narrow
    elif asked <= provider.rules.small_request_share * provider.qmax_mvar + _SLACK:
        case, least, most = Case.SMALL, asked - wide, asked + wide
    else:
        case, least, most = Case.GENERAL, asked - narrow, asked + wide
    if asked >= capacity - _SLACK:
        # Saturation excuses falling short of the request, and never passing it.
        case = Case.SATURATED if given < least - _SLACK else case
        least = min(least, capacity - narrow)
    low, high = sorted((least * sign, most * sign))

    if _within(given, least, most):
        payable = asked - additional_mvar if asked > capacity + _SLACK else asked
        return Judgement(True, case, low, high, paid_mvar=max(0, min(given, payable)))
    owed = min(asked, capacity)
    penalised = given - asked if given > asked else owed - given
    additional = max(0, owed - max(given, obligatory))
    return Judgement(False, case, low, high, 0, penalised, additional)


def judge_basic_u(
    provider: Provider, level: VoltageLevel, u_kv: float, q_mvar: float, obligatory_mvar: float
) -> Judgement:
    """§10.2. `obligatory_mvar` is the capacity in the direction that corrects the voltage."""
    error_kv = level.setpoint_kv - u_kv
    if abs(error_kv) < level.tolerance_kv - _SLACK:
        return Judgement(True, Case.IN_BAND, None, None)
    least = obligatory_mvar - provider.narrow_mvar
    given = q_mvar if error_kv > 0 else -q_mvar
    complies = given >= least - _SLACK
    penalised = 0 if complies else obligatory_mvar - given
    if error_kv > 0:
        return Judgement(complies, Case.LOW, least, None, 0, penalised)
    return Judgement(complies, Case.HIGH, None, -least, 0, penalised)


def is_s1(complying: int, analysed: int, rules: VoltageRules) -> bool:
    return complying >= rules.s1_share * analysed - _SLACK


def _within(value: float, least: float, most: float) -> bool:
    return least - _SLACK <= value <= most + _SLACK
