"""A plant as the site describes it, with what the core works out from that."""

import math
from collections.abc import Mapping
from functools import cache

from ccgd.adapters.modbus.settings import Register
from ccgd.gateway.services import routes
from ccgd.gateway.site.model import Plant, Site
from ccgd.gateway.site.profiles import own_signals, plant_profile
from ccgd.gateway.site.units import SHARE_UNITS
from ccgd.signals import CAPACITIES, PLANT_COMMANDS, SRAP_ACTIVATIONS, Signal

_POWER_ROUNDING = 0.01
"""Of maximum power: a plant that rounds a limit or a reactive setpoint this far still holds it."""
_VOLTAGE_ROUNDING = 0.004
"""Of nominal voltage: half a kilovolt at 132 kV."""


@cache
def _carriers(mapped: frozenset[Signal]) -> Mapping[Signal, Signal | None]:
    return {signal: routes.carrier(signal, mapped) for signal in Signal}


class Setup:
    def __init__(self, site: Site, plant: Plant) -> None:
        profile = plant_profile(site, plant)
        commands = {signal: profile[signal] for signal in PLANT_COMMANDS if signal in profile}
        self.settings = plant
        self.own = own_signals(site, plant)
        meanings = [(signal.kind, signal.unit) for signal in self.own.values()]
        self.wiring = (plant.link, profile, plant.max_power_mw, plant.nominal_kv, meanings)
        """Everything that its link is built from."""
        self.mapped = frozenset(commands)
        self.carriers = _carriers(self.mapped)
        self.capacities = tuple(each for each in CAPACITIES if each in commands)
        self.through_limit = tuple(
            each for each in SRAP_ACTIVATIONS if routes.carrier(each, commands) is Signal.P_LIMIT
        )
        self.can_be_cut = bool(self.through_limit) and "srap" in plant.services
        self.readable = frozenset(
            signal
            for signal, place in commands.items()
            if (place.read_back if isinstance(place, Register) else place.echo is not None)
        )
        self.reverting = frozenset(
            signal
            for signal, place in commands.items()
            if isinstance(place, Register) and place.revert and place.revert.seconds
        )
        """The device drops these unless its link refreshes them, which begins with a write."""
        limit = commands.get(Signal.P_LIMIT)
        # Devices turn down more than 100 %, which would leave an earlier, lower limit in force.
        is_share = limit is not None and limit.unit in SHARE_UNITS
        self.highest_limit_mw = plant.max_power_mw if is_share else math.inf
        self.rounding_mw = _POWER_ROUNDING * plant.max_power_mw

    @property
    def withholds_in_test(self) -> bool:
        """Whether test mode keeps any of its activations at the gateway."""
        return Signal.TEST_MODE not in self.mapped or self.can_be_cut

    def agrees(self, signal: Signal, found: float, expected: float) -> bool:
        if signal is Signal.P_LIMIT:
            return not (self.is_above(found, expected) or self.is_above(expected, found))
        if signal in (Signal.Q_SETPOINT, Signal.P_MIN, *CAPACITIES):
            return abs(found - expected) <= self.rounding_mw
        if signal is Signal.U_SETPOINT:
            return abs(found - expected) <= _VOLTAGE_ROUNDING * (self.settings.nominal_kv or 0)
        return found == expected

    def is_above(self, limit_mw: float, other_mw: float) -> bool:
        """Whether one limit lets the plant do more than another, beyond rounding."""
        return min(limit_mw, self.settings.max_power_mw) > other_mw + self.rounding_mw

    def is_reduced(self, limit_mw: float) -> bool:
        """Whether an activation would explain this limit: its target, or a step on the way."""
        srap = self.settings.srap
        if not self.is_above(self.settings.max_power_mw, limit_mw):
            return False
        on_a_step = any(self.agrees(Signal.P_LIMIT, limit_mw, step.mw) for step in srap.steps)
        return on_a_step or not self.is_above(limit_mw, srap.final_mw)
