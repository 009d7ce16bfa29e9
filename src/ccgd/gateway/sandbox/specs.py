"""From a site to what the simulators are told."""

import math
from collections.abc import Callable

from ccgd.adapters.iccp.settings import IccpCentre
from ccgd.adapters.settings import is_loopback
from ccgd.adapters.vocabulary import PointKind, Position
from ccgd.errors import InputError
from ccgd.gateway.services.reactive import provider_of
from ccgd.gateway.site import units
from ccgd.gateway.site.iccp import bilateral_table
from ccgd.gateway.site.model import Plant, Site
from ccgd.gateway.site.own_signals import OwnSignal
from ccgd.gateway.site.points import site_points
from ccgd.gateway.site.profiles import own_signals, plant_signals
from ccgd.signals import SRAP_ACTIVATIONS, Signal
from ccgd.simulators.loopback import HOST
from ccgd.simulators.operator.specs import CentreSpec, IccpSpec, OperatorSpec, PointSpec
from ccgd.simulators.plants.fleet import Fleet
from ccgd.simulators.plants.specs import (
    Arrival,
    GroupSpec,
    OwnSpec,
    PlantSpec,
    PowerSpec,
    Step,
    VoltageSpec,
)
from ccgd.words import Phrase

_UNSTATED_KV = 20.0
"""For a plant that reports U and has no `nominal_kv`."""


def refuse_real_plants(site: Site, where: object) -> None:
    """Simulators work only with a site in which every plant is on this machine's loopback."""
    real = [plant for plant in site.plants if not all(map(is_loopback, _hosts(plant)))]
    if real:
        place = next(host for host in _hosts(real[0]) if not is_loopback(host)) or Phrase(
            "sandbox.serial_line"
        )
        others = Phrase("sandbox.more_real", count=len(real) - 1) if real[1:] else ""
        raise InputError(
            Phrase(
                "sandbox.real_plant",
                where=where,
                name=real[0].name,
                place=place,
                others=others,
                host=HOST,
            )
        )


def _hosts(plant: Plant) -> list[str]:
    return [path.host for path in plant.iec104.paths] if plant.iec104 else [plant.link.host or ""]


def simulated_fleet(
    site: Site, speed: float = 1, seed: int = 0, on_arrival: Callable[[Arrival], None] | None = None
) -> Fleet:
    members = {name for pps in site.pps for name in pps.plants}
    plants = [_plant(site, plant, plant.name in members) for plant in site.plants]
    groups = [GroupSpec(pps.meter, pps.plants, pps.nominal_kv) for pps in site.pps]
    return Fleet(plants, groups, speed=speed, seed=seed, on_arrival=on_arrival)


def operator_spec(site: Site) -> OperatorSpec:
    refuse_real_plants(site, site.name)
    centres, all_points = [], site_points(site)
    for centre in site.centres:
        link = centre.iec104 or centre.iccp
        if link is None or link.tls:
            raise InputError(Phrase("sandbox.operator_protocol", name=centre.name))
        host = HOST if link.host == "0.0.0.0" else link.host
        spec = CentreSpec(centre.name, host, link.port, needs_select=link.require_select)
        if isinstance(link, IccpCentre):
            centres.append(spec._replace(iccp=IccpSpec(link, bilateral_table(link, all_points))))
        else:
            centres.append(spec._replace(time_zone=link.time_zone))
    points = {(p.owner, p.signal): PointSpec(p.address, p.kind, p.form) for p in all_points}
    return OperatorSpec(
        tuple(centres), site.station.common_address, points, site.rules.forwarding_s
    )


def _plant(site: Site, plant: Plant, in_pps: bool) -> PlantSpec:
    signals = plant_signals(site, plant)
    response_s: dict[str, float] = {
        signal: site.rules.srap.response_s(signal) for signal in SRAP_ACTIVATIONS
    }
    steps = tuple(Step(step.after_s, step.mw) for step in plant.srap.steps)
    power = PowerSpec(
        plant.max_power_mw,
        plant.consumes,
        response_s | {Signal.SRAD: site.rules.srad.response_s},
        steps or (Step(0, plant.srap.target_mw),),
    )
    rules = site.rules.voltage
    nominal_kv = plant.nominal_kv or _UNSTATED_KV
    provider = provider_of(site, plant)
    qmax = provider.qmax_mvar
    # Ramps apply to the operator's setpoint alone (P.O. 7.4 §6.2), not to those made from it.
    ramps = not (plant.voltage.ramps or plant.voltage.droop or in_pps)
    voltage = VoltageSpec(
        nominal_kv,
        qmax,
        provider.obligatory_mvar or qmax,
        rules.gain,
        rules.deadband_kv,
        ramp_kv_s=rules.ru_percent_per_min / 100 * nominal_kv / 60 if ramps else math.inf,
        ramp_mvar_s=rules.rq_percent_per_min / 100 * qmax / 60 if ramps else math.inf,
        has_mode=Signal.VOLTAGE_MODE in signals,
    )
    own = {name: _own(signal) for name, signal in own_signals(site, plant).items()}
    return PlantSpec(plant.name, power, voltage, plant.link, signals, plant.simulated, own)


def _own(signal: OwnSignal) -> OwnSpec:
    """A power is what the plant could give, a counter its energy, and a state is in no alarm."""
    kind = signal.point_kind
    if kind is PointKind.COUNTER:
        return OwnSpec(kind, follows="energy", size=units.factor("MWh", signal.unit) or 1000)
    if size := units.factor("MW", signal.unit):
        return OwnSpec(kind, follows="available", size=size)
    if size := units.factor("Mvar", signal.unit):
        return OwnSpec(kind, follows="reactive_capacity", size=size)
    usual = (Position.CLOSED, Position.OPEN) if kind is PointKind.DOUBLE_STATE else (1, 0)
    resting = next((value for value in usual if value not in signal.alarm_when), usual[0])
    return OwnSpec(kind, sum(signal.range) / 2 if signal.range else resting)
