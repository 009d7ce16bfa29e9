"""The operator's part in P.O. 3.11 annex I, and the faults that can be rehearsed."""

import asyncio

from ccgd.gateway.qualification.judging.role import has_backup
from ccgd.gateway.qualification.rehearsal.people import SIGNAL_S, People
from ccgd.gateway.services import role, routes
from ccgd.gateway.site.model import Plant
from ccgd.gateway.site.profiles import plant_profile
from ccgd.signals import SRAP_ACTIVATIONS, Signal
from ccgd.utc import now_us

_LATENESS = 1.2
_SLOWNESS = 6
_WRONG_CLOCK_S = 3600
_STANDS_S = 0.3


async def play_srap(people: People) -> None:
    skip, backed = people.plan.skip, has_backup(people.site)
    if backed and "roles" not in skip:
        await _roles(people)
    for key, value in (("predisposition", 1), ("normalisation", 0), ("predisposition_again", 1)):
        await people.order(Signal.SRAP_PREDISPOSITION, value)
        await people.call(f"call_{key}")
    await _activations(people, "main", people.centres[0])
    if backed and "backup" not in skip:
        await _claim(people, 0, False)
        await _claim(people, 1, True)
        await _activations(people, "backup", people.centres[1])
    await people.order(Signal.SRAP_PREDISPOSITION, 0)
    await people.call("call_end")
    if people.plan.real_reduction:
        await _real_reduction(people)


async def _claim(people: People, position: int, claimed: bool) -> None:
    """With `wrong-role` the backup's claims are an hour old, so the role never moves."""
    age_s = _WRONG_CLOCK_S if people.plan.fault == "wrong-role" and position else 0
    centre, operator = people.centres[position], people.operator
    await operator.finish(
        await operator.begin(None, Signal.ROLE_CLAIM, claimed, centre, tag_age_s=age_s)
    )


async def _roles(people: People) -> None:
    claims: dict[str, bool] = {}
    following, all_right = people.centres[0], True
    for position, claimed in ((0, True), (1, True), (0, False), (1, False), (0, True)):
        await _claim(people, position, claimed)
        claims[people.centres[position]] = claimed
        following = role.following(people.centres, claims, following)
        wanted = people.centres.index(following) + 1
        for centre in people.centres:
            all_right = all_right and bool(
                await people.operator.wait_for(
                    None, Signal.ROLE_FOLLOWING, wanted, centre, SIGNAL_S
                )
            )
    await people.call("call_roles", problem=not all_right)


def _faulty(people: People) -> Plant:
    """The plant that a rehearsed fault befalls. Of a group, its largest member."""
    members = (
        people.site.plants_by_name[name] for name in people.site.members(people.plan.subject)
    )
    return max(members, key=lambda plant: plant.max_power_mw)


async def _activations(people: People, place: str, centre: str) -> None:
    plant, rules = _faulty(people), people.site.rules.srap
    for signal in SRAP_ACTIVATIONS:
        key = f"{signal.removeprefix('srap_')}_{place}"
        carrier = routes.carrier(signal, plant_profile(people.site, plant)) or signal
        fault = people.plan.fault if key == "fast_main" else None
        delay_s = _LATENESS * rules.fast_s if fault == "slow-plant" else 0
        lost = frozenset([carrier] if fault == "lost-signal" else [])
        people.fleet.set_faults(plant.name, delay_s=delay_s, lost=lost)
        sent_us = now_us()
        await people.order(signal, 1, centre)
        await people.fleet.arrival(plant.name, carrier, sent_us, delay_s + _STANDS_S)
        await people.call(f"call_{key}")
        await asyncio.sleep(_STANDS_S)
        people.fleet.set_faults(plant.name, delay_s=0)
        release = await people.operator.begin(people.plan.subject, signal, 0, centre)
        people.fleet.set_faults(plant.name, lost=frozenset())
        await people.operator.finish(release)


async def _real_reduction(people: People) -> None:
    await people.decided("test_mode_end")
    if people.plan.fault == "slow-plant":
        people.fleet.set_faults(_faulty(people).name, slowness=_SLOWNESS)
    await people.order(Signal.SRAP_PREDISPOSITION, 1)
    await asyncio.sleep(1)
    await people.order(Signal.SRAP_FAST, 1)
    await asyncio.sleep(1.5 * people.site.rules.srap.fast_s)
    await people.order(Signal.SRAP_FAST, 0)
    await people.decided("real_reduction")
    await people.order(Signal.SRAP_PREDISPOSITION, 0)
