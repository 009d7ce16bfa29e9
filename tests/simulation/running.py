"""One seed: orders and faults, then calm, in which every plant must reach its orders."""

import re

from ccgd.gateway.events import Resolution
from ccgd.signals import ACTIVATIONS, SRAP_ACTIVATIONS, Signal
from tests.simulation.breakages import broken
from tests.simulation.devices import LIMIT, PREDISPOSITION, PROFILES, SRAD, TEST
from tests.simulation.faults import FAULTS
from tests.simulation.minimum import check_minimum_at_rest
from tests.simulation.truth import carrier
from tests.simulation.watch import ROUNDING_MW, require
from tests.simulation.world import World, offered

FIRST_SEED = 10_000
"""Of `make simulation`. Those from here on are longer, so that more is left over between faults."""
_CALM_S = 32.0
_LAST_LIMIT_MW = 41.0
_FUNCTIONS, _WEIGHTS = list(FAULTS), list(FAULTS.values())


class Failed(AssertionError):
    """Says the seed, what broke, and what led to it."""

    def __init__(self, seed, error, log):
        lines = [f"{at_s:9.3f}  {_brief(what)}" for at_s, what in log]
        super().__init__("\n".join([*lines, f"seed {seed}: {error}"]))
        self.cause = str(error)


def _brief(what):
    text = re.sub(r"<\w+\.\w+: '(\w+)'>", r"\1", str(what))
    return re.sub(r", \w+=(None|False|\(\)|0(?!\.))|, time_us=\d+", "", text)[:200]


def faults_of(seed):
    return 100 if seed < FIRST_SEED else 400


def run_seed(seed, traced=60, bursts=False):
    """Returns how many of each fault it caused. Raises Failed."""
    world = World(seed, traced)
    try:
        world.start()
        _storm(world, faults_of(seed), bursts)
        _calm(world)
    except Exception as error:
        raise Failed(seed, error, world.log) from error
    return world.faults


def seed_that_notices(invariant, seeds):
    """The first that blames an invariant that has been broken, and what it says."""
    with broken(invariant):
        for seed in seeds:
            try:
                run_seed(seed)
            except Failed as failure:
                if failure.cause.startswith(f"invariant {str(invariant)[0]}:"):
                    return seed, failure.cause
    raise AssertionError(f"{len(seeds)} seeds did not notice that invariant {invariant} is broken")


def _storm(world, faults, bursts):
    random = world.random
    pace_s = random.choice([0.01, 0.05, 0.1, 0.3])
    # Each seed leaves some faults out, so that the others meet in ways that they seldom would.
    weights = [weight * random.choice([0.1, 1, 1, 3]) for weight in _WEIGHTS]
    for fault in random.choices(_FUNCTIONS, weights, k=faults):
        if bursts and random.random() < 0.2:
            _burst(world)
        while (draw := random.random()) < 0.4:
            act = world.order_something if draw > 0.04 else world.use_test_mode
            (act if draw > 0.01 else world.resolve)()
            world.run_for(random.expovariate(1 / pace_s))
        world.trace(f"fault: {fault.__name__}")
        world.faults[fault.__name__] += 1
        fault(world)
        world.run_for(random.expovariate(1 / pace_s) / 2)


def _burst(world):
    process = world.process
    if process.alive and not (process.frozen or process.in_burst):
        world.trace("a burst begins")
        process.burst(True)
        process.later(world.random.uniform(0.1, 3), lambda: process.burst(False))


def _calm(world):
    world.trace("the faults stop")
    for device in world.devices:
        device.latency_s = 0.005
    world.run_for(_CALM_S)
    world.own.check_calm()
    for entry in world.layout.plants:
        _check_reached(world, entry)
        check_minimum_at_rest(world, entry)
    world.trace("people settle what is in doubt, and the operator frees every plant")
    for entry in world.layout.plants:
        world.resolve(entry, Resolution.LEAVE)
    for entry in world.layout.plants:
        for signal in dict.fromkeys([*offered(entry), *_extra(entry)]):
            if signal in ACTIVATIONS or signal is LIMIT:
                world.order(entry, signal, _LAST_LIMIT_MW if signal is LIMIT else 0.0)
    _limit_groups(world, 1.0, release=True)
    for entry in world.layout.plants:
        _check_free(world, entry)
        check_minimum_at_rest(world, entry, is_free=True)
    _limit_groups(world, 0.5)
    for entry in world.layout.plants:
        _check_shared(world, entry)


def _limit_groups(world, share, release=False):
    for group in (0, 1):
        services = world.layout.services_of(group)
        for signal in SRAP_ACTIVATIONS if release and "srap" in services else ():
            world.order_group(group, signal, 0.0)
        if "limit" in services:
            total_mw = sum(entry.rating_mw for entry in world.layout.grouped(group))
            world.order_group(group, LIMIT, share * total_mw)
    world.run_for(1.5)


def _check_shared(world, entry):
    for signal in SRAP_ACTIVATIONS if world.takes_as_group(entry, PREDISPOSITION) else ():
        echo = world.oracle.group_echo(entry.group, signal)
        require(echo.good and not echo.value, 1, f"{entry.name}'s group is not free of {signal}")
    if world.takes_as_group(entry, LIMIT):
        has, echo = (
            world.devices[entry.device].held[LIMIT],
            world.oracle.group_echo(entry.group, LIMIT),
        )
        require(has == entry.rating_mw / 2 and echo.good, 1, f"{entry.name} has {has} MW as half")


def _extra(entry):
    return [Signal.SRAP_MEDIUM] if "srap" in entry.services else []


def _check_reached(world, entry):
    """Each plant holds its orders; or it is lower or in doubt, and an alarm says so."""
    oracle, number, signals = world.oracle, entry.device, PROFILES[entry.profile]
    held, orders = world.devices[number].held, oracle.truth.every(number)
    is_alarmed = oracle.stands("plant_differs", entry.name) or oracle.stands(
        "plant_in_doubt", entry.name
    )
    is_presumed = any(key[0] == number for key in oracle.suspect) and world.upheld
    require(TEST not in signals or not held.get(TEST), 3, f"{entry.name} is left in test mode")
    for signal, given in orders:
        used, value = carrier(entry, signal), given.value
        has = held.get(used, 0.0)
        what = f"{entry.name} has {used} = {has} with {signal} = {value} standing"
        if (
            given.old
            or used is None
            or signal in (TEST, Signal.P_MIN)
            or (entry.profile == "droop" and used is not LIMIT)
        ):
            continue
        is_release = signal in ACTIVATIONS and not value
        require(not is_release or given.confirmed or given.withheld, 1, f"{what}, undelivered")
        if used is LIMIT and signal is not LIMIT:
            require(not value or has <= entry.final_mw + ROUNDING_MW, 1, what)
        elif signal is LIMIT:
            is_unreadable_doubt = entry.profile.startswith("blind") and (is_alarmed or world.upheld)
            require(
                min(has, entry.rating_mw) <= value + ROUNDING_MW or is_unreadable_doubt, 1, what
            )
            is_cut = any(
                carrier(entry, s) is LIMIT and g.value for s, g in orders if s is not LIMIT
            )
            lowest = min(each.value for each in oracle.truth.both(number, LIMIT))
            is_lower = has < min(lowest, entry.rating_mw) - ROUNDING_MW
            is_unseen = entry.profile.startswith("blind")
            require(
                not is_lower or is_cut or is_alarmed or is_presumed or is_unseen,
                2,
                f"{what}, unalarmed",
            )
        elif value or signal not in (*ACTIVATIONS, PREDISPOSITION):
            require(abs(has - value) < 1, 1, what)
        elif signal is not PREDISPOSITION and not entry.profile.startswith("blind"):
            is_held = any(each.value for each in oracle.truth.both(number, signal))
            require(not has or is_held or is_alarmed or is_presumed, 1, what)


def _check_free(world, entry):
    oracle, held = world.oracle, world.devices[entry.device].held
    signals = [SRAD] if entry.unit is not None else []
    signals += SRAP_ACTIVATIONS if "srap" in entry.services else ()
    for signal in signals:
        echo = oracle.echo(entry, signal)
        is_off = carrier(entry, signal) is LIMIT or not held.get(signal)
        require(is_off and echo.good and not echo.value, 1, f"{entry.name} is not free of {signal}")
    if "limit" in entry.services:
        is_there = held[LIMIT] == _LAST_LIMIT_MW and oracle.echo(entry, LIMIT).good
        require(is_there, 1, f"{entry.name} has {held[LIMIT]} MW after its last limit")
