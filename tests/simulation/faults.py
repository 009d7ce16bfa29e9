"""Everything that goes wrong. Each takes the world; its weight is how often it is drawn."""

from ccgd.gateway.core import messages as m
from ccgd.gateway.core.codes import Code
from ccgd.reason import Verbatim
from tests.simulation import sites
from tests.simulation.devices import FAST, FULL_MW, LIMIT, PREDISPOSITION, PROFILES, SRAD, TEST
from tests.simulation.own import TAP
from tests.simulation.watch import require
from tests.simulation.world import offered

FAULTS = {}


def fault(weight):
    def register(function):
        FAULTS[function] = weight
        return function

    return register


def _one(world):
    entry = world.random.choice(world.layout.plants)
    return entry, world.devices[entry.device]


def _for_a_while(world, undo):
    world.later(world.random.choice([0.05, 0.3, 1, 3, 7]), undo)


def _measure(world, device):
    if device.link:
        world.process.later(0.01, device.link.measure)


# Plants


@fault(10)
def outage(world):
    _, device = _one(world)
    world.reach(device, False)
    _for_a_while(world, lambda: world.reach(device, True))


@fault(0.1)
def flapping_link(world):
    _, device = _one(world)
    for turn in range(60):
        world.later(turn * 0.03, lambda up=turn % 2: world.reach(device, bool(up)))


@fault(6)
def own_commands(world):
    """They are no fault, but must meet every one, and the orders around them."""
    (entry, device), random = _one(world), world.random
    if random.random() < 0.3:
        device.habits[TAP] = random.choice(["reject", "silent"])
        _for_a_while(world, lambda: device.habits.pop(TAP, None))
    for _ in range(random.choice([1, 1, 3])):
        centre = random.randrange(2) if random.random() < 0.2 else world.oracle.truth.holder
        world.own.command(entry, centre)
    if random.random() < 0.5:
        world.order_something()


@fault(1)
def chattering_contact(world):
    _, device = _one(world)
    for turn in range(world.random.choice([1, 2, 2, 2, 45])):
        world.process.later(turn * 0.02, lambda on=turn % 2: world.own.contact(device, float(on)))


@fault(24)
def bad_habit(world):
    entry, device = _one(world)
    signal = world.random.choice(PROFILES[entry.profile])
    is_blind = entry.profile.startswith("blind")
    habits = ["reject", "silent", "mute"] + ([] if is_blind else ["deaf"])
    device.habits[signal] = world.random.choice(habits)
    _for_a_while(world, lambda: device.habits.pop(signal, None))


@fault(6)
def clamp(world):
    entry, device = _one(world)
    if not entry.profile.startswith("blind"):
        device.clamp_mw = 15.0
        _for_a_while(world, lambda: setattr(device, "clamp_mw", 0.0))


@fault(6)
def rounding(world):
    _, device = _one(world)
    device.rounds = not device.rounds


@fault(8)
def slow_answers(world):
    _, device = _one(world)
    device.latency_s = world.random.choice([0.005, 0.005, 0.1, 0.8])


@fault(4)
def reboot(world):
    """Some say so, some only drop their link, and some give no sign."""
    entry, device = _one(world)
    way = world.random.choice(["announced", "outage", "unseen"])
    if way == "unseen" and entry.profile.startswith("blind"):
        return
    device.held.clear()
    world.set_limit(device, world.random.choice([0.0, FULL_MW]))
    for key in [key for key in world.oracle.cut_by if key[0] == device.number]:
        del world.oracle.cut_by[key]
    world.oracle.views[device.number].rebooted |= way == "announced"
    if way == "announced" and device.link:
        device.link.announce_restart()
    elif way == "outage":
        world.reach(device, False)
        world.later(0.5, lambda: world.reach(device, True))
    _measure(world, device)


@fault(4)
def staff_set_the_limit(world):
    entry, device = _one(world)
    if not entry.profile.startswith("blind"):
        world.set_limit(device, world.random.choice([2.0, 17.0, 38.0, FULL_MW]))
        _measure(world, device)


@fault(1)
def staff_leave_test_mode_on(world):
    entry, device = _one(world)
    if entry.profile.startswith("testable"):
        device.held[TEST] = 1.0


@fault(12)
def senseless_measurement(world):
    entry, device = _one(world)

    def show(u_kv, p_mw):
        device.u_kv, device.p_error_mw = u_kv, p_mw
        _measure(world, device)

    wrong = world.random.choice([(0.0, None), (2200.0, None), (entry.nominal_kv, 45_000.0)])
    show(*wrong)
    _for_a_while(world, lambda: show(entry.nominal_kv, None))


# Centres and clocks


@fault(8)
def centre_link(world):
    centre = world.random.randrange(2)
    world.connect(centre, not world.connected[centre])


@fault(4)
def role_claim(world):
    world.claim(world.random.randrange(2), float(world.random.random() < 0.6))


@fault(4)
def clock_step(world):
    world.step_clock(world.random.choice([-120, -2, 2, 120]))


@fault(4)
def clock_source(world):
    is_locked = world.random.random() < 0.5
    world.process.send(m.ClockRead("gps" if is_locked else "none", None, is_locked, Verbatim("-")))


# The machine


@fault(4)
def disk_trouble(world):
    disk = world.disk
    disk.state = world.random.choice(["stalled", "full"])
    world.process.send(m.Condition(Code.JOURNAL_DISK, None, Verbatim(disk.state)))

    def mend():
        disk.state = "sound"
        if world.process.alive:
            disk.commit()

    _for_a_while(world, mend)


@fault(0.5)
def freeze(world):
    process = world.process
    process.frozen = (world.now, [])
    world.run_for(world.random.choice([0.5, 2, 6]))
    process.thaw()


def _down(world):
    """While the gateway is away, the file may be edited and a backup made."""
    if world.random.random() < 0.4:
        _edit(world)
    world.backups.append(world.disk.durable)
    world.run_for(world.random.choice([0.1, 1, 10]))


@fault(0.8)
def kill(world):
    world.process.end()
    _down(world)
    world.start(fails=world.random.random() < 0.1)


@fault(0.3)
def power_cut(world):
    """The disk had said that its last writes were safe."""
    disk = world.disk
    world.process.end()
    disk.durable = max(max(disk.snapshots), disk.durable - world.random.randrange(12))
    _down(world)
    world.start()


@fault(0.4)
def restart(world):
    world.stop()
    disk = world.disk
    if disk.durable == len(disk.events):
        assert disk.standing() == world.process.core.standing, "the record does not replay"
    _down(world)
    world.start(fails=world.random.random() < 0.1)


@fault(0.4)
def lose_the_record(world):
    world.process.end()
    _down(world)
    world.lose_record(world.random.choice(["restore", "restore", "damage", "empty"]))


@fault(0.4)
def lose_a_fresh_activation(world):
    """The worst moment, which chance alone seldom finds."""
    entry, _ = _one(world)
    world.backups.append(world.disk.durable)
    world.disk.state = world.random.choice(["sound", "stalled", "full"])
    as_group = world.takes_as_group(entry, FAST) and world.random.random() < 0.5
    for signal in [s for s in (PREDISPOSITION, FAST, SRAD) if s in offered(entry)]:
        world.order_group(entry.group, signal, 1.0) if as_group else world.order(entry, signal, 1.0)
    world.run_for(0.3)
    world.process.end()
    if world.disk.state == "sound":
        world.lose_record(world.random.choice(["restore", "damage", "empty"]))
    else:
        world.disk.state = "sound"
        world.start()
    entry = world.layout.by_device.get(entry.device)
    if entry and LIMIT in offered(entry):
        world.order(entry, LIMIT, 45.0)


def _edit(world):
    what, world.file = sites.edit(world.random, world.layout, world.everyone)
    world.trace(f"edit: {what}")
    return what


@fault(2.5)
def reload(world):
    what = _edit(world)
    if not world.process.load(world.file):
        require(not what.startswith(("rename", "swap names")), 5, f"{what} was refused")
        world.process.refuse_site()
        world.file = world.layout
    entry, _ = _one(world)
    if FAST in offered(entry) and world.random.random() < 0.5:
        world.order(entry, FAST, 1.0)
