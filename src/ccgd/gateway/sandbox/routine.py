"""A believable minute of the operator's work, for any site. It withdraws all that it orders."""

from collections.abc import Iterator, Sequence

from ccgd.gateway.services.reactive import qmax_mvar
from ccgd.gateway.services.routes import Routes
from ccgd.gateway.services.voltage import OFF, Q_MODE, U_MODE
from ccgd.gateway.site.model import Plant, Pps, Site
from ccgd.signals import SRAP_ACTIVATIONS, Signal
from ccgd.simulators.operator.playing import Cue
from ccgd.simulators.plants.grid import RESTING_PU

_VOLTAGE_STEP_PU = 0.01
_LIMIT_SHARE = 0.5


def routine(site: Site, turn: int = 0) -> list[Cue]:
    """Each `turn` takes the next plant that has each service."""
    routes = Routes(site)

    def takers(signal: Signal) -> list[Plant | Pps]:
        """From this turn's on."""
        owners: Sequence[Plant | Pps] = (*site.pps, *site.plants)
        able = [owner for owner in owners if not routes.obstacle(owner.name, signal)]
        start = turn % len(able) if able else 0
        return able[start:] + able[:start]

    cues = list(_role(site))
    for signal in (Signal.U_SETPOINT, Signal.Q_SETPOINT):
        if owners := takers(signal):
            cues += _voltage(site, owners[0], signal, step=(-1) ** turn)
            break
    for signal in SRAP_ACTIVATIONS:
        if owners := takers(signal):
            cues += _srap(owners[0].name, signal)
            break
    for owner in takers(Signal.P_LIMIT)[-1:]:
        full_mw = site.plants_by_name[owner.name].max_power_mw
        cues.append(Cue(17, owner.name, Signal.P_LIMIT, _LIMIT_SHARE * full_mw))
        cues.append(Cue(36, owner.name, Signal.P_LIMIT, full_mw))
    for unit in site.programming_units[:1]:
        cues += [Cue(24, unit.name, Signal.SRAD, 1), Cue(38, unit.name, Signal.SRAD, 0)]
    possible = [c for c in cues if c.target is None or not routes.obstacle(c.target, c.signal)]
    return sorted(possible, key=lambda cue: cue.after_s)


def _role(site: Site) -> Iterator[Cue]:
    if len(site.centres) < 2:
        return
    main, backup = (centre.name for centre in site.centres[:2])
    for after_s, giver, taker in ((0, backup, main), (20, main, backup), (32, backup, main)):
        yield Cue(after_s, None, Signal.ROLE_CLAIM, 1, taker)
        yield Cue(after_s, None, Signal.ROLE_CLAIM, 0, giver)


def _srap(plant: str, activation: Signal) -> Iterator[Cue]:
    yield Cue(4, plant, Signal.SRAP_PREDISPOSITION, 1)
    yield Cue(6, plant, activation, 1)
    yield Cue(13, plant, activation, 0)
    yield Cue(14, plant, Signal.SRAP_PREDISPOSITION, 0)


def _voltage(site: Site, owner: Plant | Pps, signal: Signal, step: int) -> Iterator[Cue]:
    assert owner.nominal_kv
    if signal == Signal.U_SETPOINT:
        mode, bounds = U_MODE, owner.voltage.u_range_kv
        value = (RESTING_PU + step * _VOLTAGE_STEP_PU) * owner.nominal_kv
    else:
        mode, bounds = Q_MODE, owner.voltage.q_range_mvar
        value = (
            step * qmax_mvar(site.plants_by_name[owner.name].max_power_mw, site.rules.voltage) / 2
        )
    value = round(value, 1)
    if bounds:
        value = min(max(value, bounds[0]), bounds[1])
    yield Cue(2, owner.name, signal, value)
    yield Cue(2, owner.name, Signal.VOLTAGE_MODE, mode)
    yield Cue(40, owner.name, Signal.VOLTAGE_MODE, OFF)
