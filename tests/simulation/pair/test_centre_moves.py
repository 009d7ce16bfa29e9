"""An order waits for its plant at one node, while its centre gives a later one to the other."""

from itertools import count

import pytest

from tests.simulation.devices import FAST, LIMIT
from tests.simulation.pair.world import World, _begin


def split(profile):
    """A is cut off from etcd and has the centre, and B has taken over. The plant is the first."""
    worlds = (World(seed, 50) for seed in count())
    world = next(each for each in worlds if each.layout.plants[0].profile == profile)
    _begin(world)
    world.partition(world.nodes[0])
    world.run_for(3)
    assert all(node.term for node in world.nodes)
    return world, world.layout.plants[0]


def move(world):
    world.call()
    world.run_for(0.4)


@pytest.mark.parametrize("profile", ["ppc", "logger"])
@pytest.mark.parametrize("first", [0, 1], ids=["without the lease", "with it"])
def test_a_release_does_not_follow_a_later_activation_at_the_other_node(profile, first):
    world, entry = split(profile)
    if first:
        move(world)
    world.order(entry, FAST, 1.0)
    world.run_for(0.3)
    mend = world._reach(world.nodes[first].devices[:1])
    world.run_for(0.1)
    world.order(entry, FAST, 0.0)
    world.run_for(0.1)
    move(world)
    world.order(entry, FAST, 1.0)
    world.run_for(0.3)
    mend()
    for _ in range(100):
        world.run_for(0.02)
        assert world.devices[0].power_mw() == 0


def test_a_limit_waits_for_its_centre_to_return():
    """The other node may cut the plant between this one's reading and its write."""
    world, entry = split("logger")
    mend = world._reach(world.nodes[0].devices[:1])
    world.run_for(0.1)
    world.order(entry, LIMIT, 20.0)
    world.run_for(0.1)
    move(world)
    mend()
    world.run_for(1)
    assert world.devices[0].held[LIMIT] == 50
    move(world)
    assert world.devices[0].held[LIMIT] == 50
    world.run_for(2)
    assert world.devices[0].held[LIMIT] == 20


def test_a_release_that_waits_its_turn_in_a_link_is_withdrawn():
    world, entry = split("ppc")
    world.order(entry, FAST, 1.0)
    world.run_for(0.3)
    world.nodes[0].devices[0].latency_s = 4
    world.order(entry, FAST, 0.0)
    world.run_for(0.1)
    move(world)
    world.order(entry, FAST, 1.0)
    world.run_for(2)
    assert (FAST, 0.0) not in world.devices[0].writes
