"""A believable minute of the operator's work, for any site. It withdraws all that it orders."""

from collections.abc import Iterator, Sequence

from ccgd.gateway.services.reactive import qmax_mvar
from ccgd.gateway.services.routes import Routes
from ccgd.gateway.services.voltage import OFF, Q_MODE, U_MODE
from ccgd.gateway.site.model import Plant, Pps, Site
from ccgd.signals import SRAP_ACTIVATIONS, Signal
from ccgd.simulators.operator.playing import TimedOrder
from ccgd.simulators.plants.grid import RESTING_PU

_VOLTAGE_STEP_PU = 0.01
_LIMIT_SHARE = 0.5


def routine(site: Site, turn: int = 0) -> list[TimedOrder]:
    """Each `turn` takes the next plant that has each service."""
    routes = Routes(site)

    def takers(signal: Signal) -> list[Plant | Pps]:
        """From this turn's on."""
        owners: Sequence[Plant | Pps] = (*site.pps, *site.plants)
        able = [owner for owner in owners if not routes.obstacle(owner.name, signal)]
        start = turn % len(able) if able else 0
        return able[start:] + able[:start]

    script = list(_role(site))
    for signal in (Signal.U_SETPOINT, Signal.Q_SETPOINT):
        if owners := takers(signal):
            script += _voltage(site, owners[0], signal, step=(-1) ** turn)
            break
    for signal in SRAP_ACTIVATIONS:
        if owners := takers(signal):
            script += _srap(owners[0].name, signal)
            break
    for owner in takers(Signal.P_LIMIT)[-1:]:
        full_mw = site.plants_by_name[owner.name].max_power_mw
        script.append(TimedOrder(17, owner.name, Signal.P_LIMIT, _LIMIT_SHARE * full_mw))
        script.append(TimedOrder(36, owner.name, Signal.P_LIMIT, full_mw))
    for unit in site.programming_units[:1]:
        script += [
            TimedOrder(24, unit.name, Signal.SRAD, 1),
            TimedOrder(38, unit.name, Signal.SRAD, 0),
        ]
    possible = (
        each
        for each in script
        if each.target is None or not routes.obstacle(each.target, Signal(each.signal))
    )
    return sorted(possible, key=lambda timed: timed.after_s)


def _role(site: Site) -> Iterator[TimedOrder]:
    if len(site.centres) < 2:
        return
    main, backup = (centre.name for centre in site.centres[:2])
    for after_s, giver, taker in ((0, backup, main), (20, main, backup), (32, backup, main)):
        yield TimedOrder(after_s, None, Signal.ROLE_CLAIM, 1, taker)
        yield TimedOrder(after_s, None, Signal.ROLE_CLAIM, 0, giver)


def _srap(plant: str, activation: Signal) -> Iterator[TimedOrder]:
    yield TimedOrder(4, plant, Signal.SRAP_PREDISPOSITION, 1)
    yield TimedOrder(6, plant, activation, 1)
    yield TimedOrder(13, plant, activation, 0)
    yield TimedOrder(14, plant, Signal.SRAP_PREDISPOSITION, 0)


def _voltage(site: Site, owner: Plant | Pps, signal: Signal, step: int) -> Iterator[TimedOrder]:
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
    yield TimedOrder(2, owner.name, signal, value)
    yield TimedOrder(2, owner.name, Signal.VOLTAGE_MODE, mode)
    yield TimedOrder(40, owner.name, Signal.VOLTAGE_MODE, OFF)
