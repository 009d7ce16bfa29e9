"""The operator's part in P.O. 3.11 annex I, and the faults that can be rehearsed."""

import asyncio

from ccgd.gateway.qualification.judging.role import has_backup
from ccgd.gateway.qualification.rehearsal.cast import SIGNAL_S, Cast
from ccgd.gateway.services import role, routes
from ccgd.gateway.site.model import Plant
from ccgd.gateway.site.profiles import plant_profile
from ccgd.signals import SRAP_ACTIVATIONS, Signal
from ccgd.utc import now_us

_LATENESS = 1.2
_SLOWNESS = 6
_WRONG_CLOCK_S = 3600
_STANDS_S = 0.3


async def play_srap(cast: Cast) -> None:
    skip, backed = cast.plan.skip, has_backup(cast.site)
    if backed and "roles" not in skip:
        await _roles(cast)
    for key, value in (("predisposition", 1), ("normalisation", 0), ("predisposition_again", 1)):
        await cast.order(Signal.SRAP_PREDISPOSITION, value)
        await cast.call(f"call_{key}")
    await _activations(cast, "main", cast.centres[0])
    if backed and "backup" not in skip:
        await _claim(cast, 0, False)
        await _claim(cast, 1, True)
        await _activations(cast, "backup", cast.centres[1])
    await cast.order(Signal.SRAP_PREDISPOSITION, 0)
    await cast.call("call_end")
    if cast.plan.real_reduction:
        await _real_reduction(cast)


async def _claim(cast: Cast, position: int, claimed: bool) -> None:
    """With `wrong-role` the backup's claims are an hour old, so the role never moves."""
    age_s = _WRONG_CLOCK_S if cast.plan.fault == "wrong-role" and position else 0
    centre, operator = cast.centres[position], cast.operator
    await operator.finish(
        await operator.begin(None, Signal.ROLE_CLAIM, claimed, centre, tag_age_s=age_s)
    )


async def _roles(cast: Cast) -> None:
    claims: dict[str, bool] = {}
    following, all_right = cast.centres[0], True
    for position, claimed in ((0, True), (1, True), (0, False), (1, False), (0, True)):
        await _claim(cast, position, claimed)
        claims[cast.centres[position]] = claimed
        following = role.following(cast.centres, claims, following)
        wanted = cast.centres.index(following) + 1
        for centre in cast.centres:
            all_right = all_right and bool(
                await cast.operator.wait_for(None, Signal.ROLE_FOLLOWING, wanted, centre, SIGNAL_S)
            )
    await cast.call("call_roles", problem=not all_right)


def _faulty(cast: Cast) -> Plant:
    """The plant that a rehearsed fault befalls. Of a group, its largest member."""
    members = (cast.site.plants_by_name[name] for name in cast.site.members(cast.plan.subject))
    return max(members, key=lambda plant: plant.max_power_mw)


async def _activations(cast: Cast, place: str, centre: str) -> None:
    plant, rules = _faulty(cast), cast.site.rules.srap
    for signal in SRAP_ACTIVATIONS:
        key = f"{signal.removeprefix('srap_')}_{place}"
        carrier = routes.carrier(signal, plant_profile(cast.site, plant)) or signal
        fault = cast.plan.fault if key == "fast_main" else None
        delay_s = _LATENESS * rules.fast_s if fault == "slow-plant" else 0
        lost = frozenset([carrier] if fault == "lost-signal" else [])
        cast.fleet.set_faults(plant.name, delay_s=delay_s, lost=lost)
        sent_us = now_us()
        await cast.order(signal, 1, centre)
        await cast.fleet.arrival(plant.name, carrier, sent_us, delay_s + _STANDS_S)
        await cast.call(f"call_{key}")
        await asyncio.sleep(_STANDS_S)
        cast.fleet.set_faults(plant.name, delay_s=0)
        release = await cast.operator.begin(cast.plan.subject, signal, 0, centre)
        cast.fleet.set_faults(plant.name, lost=frozenset())
        await cast.operator.finish(release)


async def _real_reduction(cast: Cast) -> None:
    await cast.decided("test_mode_end")
    if cast.plan.fault == "slow-plant":
        cast.fleet.set_faults(_faulty(cast).name, slowness=_SLOWNESS)
    await cast.order(Signal.SRAP_PREDISPOSITION, 1)
    await asyncio.sleep(1)
    await cast.order(Signal.SRAP_FAST, 1)
    await asyncio.sleep(1.5 * cast.site.rules.srap.fast_s)
    await cast.order(Signal.SRAP_FAST, 0)
    await cast.decided("real_reduction")
    await cast.order(Signal.SRAP_PREDISPOSITION, 0)
