"""The operator's part in P.O. 7.4 §8, on accelerated time."""

import asyncio

from ccgd.gateway import control
from ccgd.gateway.qualification.judging.grid import STEP_WITHIN_S
from ccgd.gateway.qualification.judging.steps import settled
from ccgd.gateway.qualification.judging.voltage import (
    FIXED_PHASES,
    MODE_NAMES,
    PHASES,
    capacity_mvar,
    entry_of,
)
from ccgd.gateway.qualification.plan import Plan, plants_of
from ccgd.gateway.qualification.readiness import possible_modes
from ccgd.gateway.qualification.rehearsal.people import People
from ccgd.gateway.services import voltage
from ccgd.gateway.services.reactive import provider_of
from ccgd.gateway.services.routes import Routes
from ccgd.gateway.site.model import Pps, Site
from ccgd.signals import Signal
from ccgd.simulators.plants.grid import RESTING_PU, SHORT_CIRCUIT_RATIO
from ccgd.simulators.plants.reactive import SATURATION
from ccgd.verdict import Verdict

RAMP_HASTE = 10
"""At Ru and Rq the test takes three hours. Sockets cannot follow a clock fast enough for that."""
_SPEED, _LOOP_SPEED = 100, 60
_ASKED_SHARES = {1: 0.9, 2: 1.4, 3: 0.0, 4: -0.9, 5: -1.4, 6: -0.2}
_FAULTS: dict[str, dict[str, float]] = {
    "slow-plant": {"slowness": 40},
    "overshoot": {"overshoot": 0.6},
}
_LONGEST_PHASE_S = 900
_DISTURBANCES_PU = {"grid_step": 0.02, "emergency": 0.095}
_RECOVERY_S = 100


def speed_for(site: Site, plan: Plan) -> float:
    """A control loop in the gateway sees each poll's delay magnified, and so gets less."""
    entry = entry_of(site, plan.subject)
    return _LOOP_SPEED if isinstance(entry, Pps) or entry.voltage.droop else _SPEED


async def play_voltage(people: People) -> None:
    plan, entry = people.plan, entry_of(people.site, people.plan.subject)
    is_fixed = plan.is_fixed(entry.voltage)
    modes = [
        mode
        for mode in possible_modes(people.site, entry)
        if f"mode-{MODE_NAMES[mode].lower()}" not in plan.skip
    ]
    if plan.fault == "wrong-role" and modes:
        signal = Signal(voltage.SETPOINTS[modes[0]])
        await people.order(signal, _setpoint(people, modes[0], 0), people.centres[-1])
    for mode in modes[: 1 if is_fixed else None]:
        for number in FIXED_PHASES if is_fixed else PHASES:
            key = f"{'' if is_fixed else MODE_NAMES[mode].lower()}_phase_{number}".lstrip("_")
            if (step := people.step(key)) and step.state is not Verdict.SKIPPED:
                await _phase(people, mode, number, key, is_first=(mode, number) == (modes[0], 1))
            if (mode, number) == (voltage.U_MODE, 3):
                await _disturb(people)
                # The phase is judged anew once Q is steady again.
                await people.decided(key, _LONGEST_PHASE_S / plan.speed)
    await people.until(lambda: settled(people.guide.steps[:-3]), timeout_s=1)
    if (step := people.step("emergency")) and step.due:
        await people.call("emergency")
    await people.until(lambda: settled(people.guide.steps[:-1]), timeout_s=1)
    if settled(people.guide.steps[:-1]):
        await people.call("call_end")


async def _phase(people: People, mode: float, number: int, key: str, is_first: bool) -> None:
    """A fault lasts for the first phase, which is enough to show it."""
    entry, fault = (
        entry_of(people.site, people.plan.subject),
        people.plan.fault if is_first else None,
    )
    lost = frozenset(voltage.SETPOINTS.values() if fault == "lost-signal" else ())
    for plant in plants_of(entry):
        healthy = {"slowness": 1, "overshoot": 0}
        people.fleet.set_faults(plant, **(healthy | _FAULTS.get(fault or "", {})), lost=lost)
    value = _setpoint(people, mode, _ASKED_SHARES[number])
    if people.plan.is_fixed(entry.voltage):
        await control.ask(
            people.site.data,
            "fixed_setpoint",
            plant=entry.name,
            by=people.plan.by,
            mode=int(mode),
            setpoint=value,
        )
        await asyncio.sleep(1.2 * people.site.rules.forwarding_s if lost else 0)
    else:
        await people.order(voltage.SETPOINTS[mode], value)
        if number == 1 and not Routes(people.site).obstacle(entry.name, Signal.VOLTAGE_MODE):
            await people.order(Signal.VOLTAGE_MODE, mode)
    if lost:
        for plant in plants_of(entry):
            people.fleet.set_faults(plant, lost=frozenset())
    await people.decided(key, _LONGEST_PHASE_S / people.plan.speed)


async def _disturb(people: People) -> None:
    """With Q near zero: a step of the grid's voltage, and then one that takes it beyond Ua."""
    plants = plants_of(entry_of(people.site, people.plan.subject))
    for key, grid_pu in _DISTURBANCES_PU.items():
        if (step := people.step(key)) and step.state is Verdict.WAITING:
            # What came before is judged only until shortly before a step.
            await asyncio.sleep(3 * STEP_WITHIN_S / people.plan.speed)
            for plant in plants:
                people.fleet.set_faults(plant, grid_pu=grid_pu)
            await people.decided(key, _LONGEST_PHASE_S / people.plan.speed)
    await asyncio.sleep(3 * STEP_WITHIN_S / people.plan.speed)
    for plant in plants:
        people.fleet.set_faults(plant, grid_pu=0)
    await asyncio.sleep(_RECOVERY_S / people.plan.speed)


def _setpoint(people: People, mode: float, share: float) -> float:
    """What asks for this share of the capacity, once the grid's voltage has answered."""
    entry = entry_of(people.site, people.plan.subject)
    provider = provider_of(people.site, entry)
    capacity = capacity_mvar(provider)
    power_mw = sum(people.site.plants_by_name[name].max_power_mw for name in plants_of(entry))
    value, bounds = share * capacity, entry.voltage.q_range_mvar or (-power_mw, power_mw)
    if mode == voltage.U_MODE and provider.nominal_kv:
        given_mvar = max(-SATURATION, min(SATURATION, share)) * capacity
        u_kv = (RESTING_PU + given_mvar / (SHORT_CIRCUIT_RATIO * power_mw)) * provider.nominal_kv
        value = voltage.neutral(provider, mode, u_kv, value) or u_kv
        bounds = voltage.u_range_kv(entry.voltage, provider.nominal_kv)
    return max(bounds[0], min(bounds[1], round(value, 3)))
