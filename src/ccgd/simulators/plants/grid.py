"""Plants on a grid with impedance. Pure: time is passed in, and chance comes from a seed."""

import math
from collections.abc import Sequence
from random import Random

from ccgd.adapters.vocabulary import PointKind, Position
from ccgd.signals import Signal
from ccgd.simulators.plants.dynamics import Wander
from ccgd.simulators.plants.power import ActivePower
from ccgd.simulators.plants.reactive import ReactivePower
from ccgd.simulators.plants.specs import Faults, GroupSpec, PlantSpec

RESTING_PU = 1.005
"""The grid's voltage with no reactive power."""
SHORT_CIRCUIT_RATIO = 20.0
"""Short-circuit power over the maximum power connected: U rises by Q over that power."""
_COLLECTOR_PU = 0.04
"""Reactance from a member to its PPS, on the member's own maximum power."""
_LONGEST_STEP_S = 0.5
_NOISE = {Signal.P: 1e-3, Signal.Q: 1e-3, Signal.U: 2e-5}
"""Of each reading. Being relative, it leaves a zero at zero."""


class Plant:
    def __init__(self, spec: PlantSpec, seed: int) -> None:
        self.spec = spec
        self.faults = Faults()
        # Separate streams, so that neither other plants nor polling change a plant's weather.
        self._active = ActivePower(spec.power, self.faults, Random(f"{seed} p {spec.name}"))
        self._reactive = ReactivePower(spec.voltage, self.faults)
        self._noise = Random(f"{seed} noise {spec.name}")
        self.p_mw = self._active.p_mw
        self.q_mvar = self._energy_mwh = 0.0
        self.u_kv = RESTING_PU * spec.voltage.nominal_kv

    def command(self, signal: Signal, value: float) -> None:
        self._active.command(signal, value)
        self._reactive.command(signal, value)

    def advance(self, elapsed_s: float) -> None:
        self._active.advance(elapsed_s)
        self._reactive.advance(elapsed_s, self.u_kv)
        self.p_mw = self._active.p_mw
        self.q_mvar = self._reactive.q_mvar
        self._energy_mwh += abs(self.p_mw) * elapsed_s / 3600

    def measure(self, signal: Signal) -> float:
        """`p`, `q` or `u` as its transducer gives it."""
        exact = {Signal.P: self.p_mw, Signal.Q: self.q_mvar, Signal.U: self.u_kv}[signal]
        return exact * (1 + self._noise.gauss(0, _NOISE[signal]))

    def show(self, name: str) -> float:
        """One of the site's own signals, as the centres should come to see it."""
        kind, value, follows, size = self.spec.own[name]
        if (fixed := self.faults.own.get(name, self.spec.habits.signals.get(name))) is not None:
            return fixed
        if follows == "energy":
            return math.floor(size * self._energy_mwh)
        if follows == "available":
            return 0.0 if self.faults.tripped else size * self._active.available_mw()
        if follows == "reactive_capacity":
            return size * self.spec.voltage.capacity_mvar
        if self.faults.tripped and kind is PointKind.STATE:
            return 1 - value
        if self.faults.tripped and kind is PointKind.DOUBLE_STATE:
            return Position.OPEN + Position.CLOSED - value
        return value


class _Node:
    """A point of connection: one plant by itself, or a PPS with its members and its meter."""

    def __init__(self, members: list[Plant], meter: Plant | None, meter_kv: float, seed: int):
        self._members = members
        self._meter = meter
        self._meter_kv = meter_kv
        self._reactance_pu = _COLLECTOR_PU if meter else 0.0
        self._short_circuit_mva = SHORT_CIRCUIT_RATIO * sum(m.spec.power.max_mw for m in members)
        self._drift = Wander(Random(f"{seed} u {members[0].spec.name}"), 1e-4, memory_s=600)
        self._balance()

    def advance(self, elapsed_s: float) -> None:
        self._drift.advance(elapsed_s)
        for member in self._members:
            member.advance(elapsed_s)
        self._balance()

    def _balance(self) -> None:
        q_mvar = sum(
            m.q_mvar - self._reactance_pu * (m.p_mw**2 + m.q_mvar**2) / m.spec.power.max_mw
            for m in self._members
        )
        u_pu = RESTING_PU + self._drift.value + q_mvar / self._short_circuit_mva
        u_pu += self._members[0].faults.grid_pu
        for member in self._members:
            rise_pu = self._reactance_pu * member.q_mvar / member.spec.power.max_mw
            member.u_kv = (u_pu + rise_pu) * member.spec.voltage.nominal_kv
        if self._meter:
            self._meter.p_mw = sum(member.p_mw for member in self._members)
            self._meter.q_mvar = q_mvar
            self._meter.u_kv = u_pu * self._meter_kv


class Grid:
    def __init__(
        self, plants: Sequence[PlantSpec], groups: Sequence[GroupSpec] = (), seed: int = 0
    ) -> None:
        self.plants = {spec.name: Plant(spec, seed) for spec in plants}
        grouped = {name for group in groups for name in (group.meter, *group.members)}
        self._nodes = [
            _Node([plant], None, 0, seed)
            for name, plant in self.plants.items()
            if name not in grouped
        ]
        for meter, members, nominal_kv in groups:
            behind = [self.plants[name] for name in members]
            self._nodes.append(_Node(behind, self.plants[meter], nominal_kv, seed))

    def advance(self, elapsed_s: float) -> None:
        """Move on by any time, in steps short enough to keep the droop's loop stable."""
        steps = math.ceil(elapsed_s / _LONGEST_STEP_S)
        for _ in range(steps):
            for node in self._nodes:
                node.advance(elapsed_s / steps)
