"""The scheduler, and what centres, people and faults do to a gateway in one seed."""

import heapq
import math
from collections import Counter, deque
from contextlib import suppress
from itertools import count
from random import Random

from ccgd.errors import InputError
from ccgd.gateway.core import messages as m
from ccgd.gateway.events import Gap, JournalDamaged, Resolution
from ccgd.reason import Verbatim
from ccgd.signals import ACTIVATIONS, SRAP_ACTIVATIONS, Signal
from tests.simulation import minimum, sites
from tests.simulation.devices import FULL_MW, LIMIT, PREDISPOSITION, PROFILES, SRAD, TEST, Device
from tests.simulation.oracle import Oracle
from tests.simulation.own import Own
from tests.simulation.process import Disk, Process
from tests.simulation.watch import OFFSETS, Request, require

EPOCH_US = 1_780_000_000 * 10**6
_MOST_STEPS = 100_000
_TICKS = m.Tick(), m.Tick(orders_only=True)


class World:
    def __init__(self, seed, traced=60, layout=None):
        self.random = random = Random(seed)
        self.now, self.offset_us = m.Now(0.0, EPOCH_US), EPOCH_US
        self.log = deque(maxlen=traced)
        self.faults = Counter()
        self.file = layout or minimum.mapped(seed, sites.first_layout(random))
        """The site as its file has it, which may not be the one that runs."""
        self.everyone = list(self.file.plants)
        self.devices = [Device(entry.device) for entry in self.everyone]
        self.were_low = set()
        """Devices whose limit has been as low as an activation's with no order."""
        self.disk, self.layouts, self.backups = Disk(), {}, []
        self.runs, self.process = 0, None
        self.connected = [True, True]
        self.undurable = set()
        self.role_moved_s = -1.0
        self.reviewed_s = math.inf
        """Since when reviews have been put off, if they are."""
        self.halting = self.upheld = False
        self.oracle, self.own = Oracle(self), Own(self)
        self._queue, self._numbers = [], count()
        for device in self.devices:
            self.set_limit(device, 0.0 if random.random() < 0.15 and not layout else FULL_MW)

    # Time

    def trace(self, what):
        self.log.append((self.now.s, what))

    def later(self, delay_s, action):
        heapq.heappush(self._queue, (self.now.s + delay_s, next(self._numbers), action))

    def run_for(self, seconds):
        end_s, queue = self.now.s + seconds, self._queue
        for _ in range(_MOST_STEPS):
            process = self.process
            due_s = end_s + 1
            if process.alive and not process.frozen:
                due_s = (
                    process.core.context.timers.due_s if process.in_burst else process.core.due_s
                )
            next_s = min(due_s, queue[0][0] if queue else end_s + 1)
            self._set_time(max(self.now.s, min(next_s, end_s)))
            if next_s > end_s:
                return
            if due_s <= self.now.s:
                process.send(_TICKS[process.in_burst])
            else:
                heapq.heappop(queue)[2]()
        require(False, 9, "time has stopped advancing")

    def _set_time(self, now_s):
        self.now = m.Now(now_s, self.offset_us + int(now_s * 1e6))

    def step_clock(self, seconds):
        self.offset_us += int(seconds * 1e6)
        self._set_time(self.now.s)
        self.process.send(m.ClockStep(seconds * 1000))

    # The gateway's life

    def start(self, gap=None, damage=None, fails=False):
        disk = self.disk
        disk.cut(disk.durable)
        self.oracle.lose_tail(disk.durable)
        self.oracle.begin_run()
        self.own.begin_run()
        if (recorded := self.oracle.truth.layout) and _is_unrecognisable(recorded, self.file):
            self.file = recorded
        self.undurable.clear()
        self.runs += 1
        gap = gap or (Gap.UNWRITTEN if disk.marked else None)
        process = self.process = Process(self)
        process.send(m.Start(f"run{self.runs}", "0", "folder", gap, damage))
        if fails:
            self.stop(0) if self.random.random() < 0.5 else process.end()
            disk.commit()
            self.start(
                None if disk.durable == len(disk.events) else gap, None if disk.durable else damage
            )
            return
        if not process.load(self.file):
            require(process.layout is not None, 9, "there is no site to fall back on")
            require(process.load(process.layout), 9, "the last site that ran was refused")
            process.refuse_site()
        if disk.state == "sound":
            disk.commit()
            disk.snapshots[disk.durable] = process.core.standing.dump()
        for number, is_up in enumerate(self.connected):
            self.connect(number, is_up)

    def stop(self, longest_s=6.0):
        process, limit_s = self.process, self.now.s + longest_s
        process.send(m.Stop())
        while not process.core.owes_nothing and self.now.s < limit_s:
            self.run_for(0.25)
        self.halting = True
        process.send(m.Halt())
        self.halting = False
        require(not self.oracle.open, 1, "a stop left an order unanswered")
        process.end()
        self.disk.commit()

    def lose_record(self, how):
        disk = self.disk
        disk.state, disk.marked = "sound", False
        backups = [length for length in self.backups if length <= disk.durable]
        length = self.random.choice(backups) if how == "restore" and backups else 0
        disk.cut(length)
        self.backups = [each for each in backups if each <= length]
        if length:
            self.start(Gap.RESTORED)
        elif how == "damage":
            self.start(damage=JournalDamaged("kept.db", Verbatim("simulated")))
        else:
            self.start(Gap.EMPTY)

    # Centres and people

    @property
    def layout(self):
        return self.process.layout

    def connect(self, centre, is_up):
        self.connected[centre] = is_up
        self.role_moved_s = self.now.s
        self.process.send(m.CentreLinkChanged(self.layout.centres[centre], is_up, Verbatim("-")))

    def claim(self, centre, value):
        self.role_moved_s = self.now.s
        request = Request(centre, [], Signal.ROLE_CLAIM, value, self.now.s)
        self._command(request, sites.CLAIM)

    def order(self, entry, signal, value, centre=None, stale=False):
        truth, unit = self.oracle.truth, entry.unit if signal is SRAD else None
        centre = truth.holder if centre is None else centre
        entries = [entry] if unit is None else self.layout.members(unit)
        request = Request(centre, entries, signal, value, self.now.s, unit, stale)
        is_predisposed = signal not in SRAP_ACTIVATIONS or truth.is_on(entry.device, PREDISPOSITION)
        reduces = value and signal in (PREDISPOSITION, *ACTIVATIONS)
        request.must_pass = bool(reduces and is_predisposed and centre == truth.holder)
        base = entry.base if unit is None else sites.unit_base(unit)
        self._command(request, base + OFFSETS[signal])

    def order_group(self, group, signal, value, centre=None, stale=False):
        truth, entries = self.oracle.truth, self.layout.grouped(group)
        centre = truth.holder if centre is None else centre
        request = Request(centre, entries, signal, value, self.now.s, None, stale, group)
        request.is_test = all(truth.value(entry.device, TEST) for entry in entries)
        is_predisposed = all(truth.is_on(entry.device, PREDISPOSITION) for entry in entries)
        reduces = value and (signal is PREDISPOSITION or (signal in ACTIVATIONS and is_predisposed))
        request.must_pass = bool(reduces and centre == truth.holder)
        self._command(request, self.layout.group_bases[group] + OFFSETS[signal])

    def _command(self, request, address):
        if not self.connected[request.centre]:
            self.connect(request.centre, True)
            request.must_pass &= request.centre == self.oracle.truth.holder
        tag_us = self.now.us - 3600 * 10**6 if request.stale else None
        name, self.oracle.asking = self.layout.centres[request.centre], request
        self.process.send(
            m.Command(name, request, address, request.value, self.now, "peer", tag_us)
        )

    def order_something(self):
        random = self.random
        entry = random.choice(self.layout.plants)
        signal = random.choice(offered(entry) or [None])
        if signal is None:
            return
        if signal is Signal.P_MIN:
            value = random.choice([0.0, 8.0, 25.0, 40.0])
        elif signal is LIMIT:
            value = random.choice([0.0, 3.0, 12.3, 20.0, 35.0, 45.0, 55.0])
        elif signal is Signal.U_SETPOINT:
            value = entry.nominal_kv + random.choice([0, 4])
        elif signal is Signal.Q_SETPOINT:
            value = random.choice([-5.0, 5.0])
        else:
            value = float(random.random() < (0.45 if signal in ACTIVATIONS else 0.85))
        centre = random.randrange(2) if random.random() < 0.05 else None
        stale = random.random() < 0.05
        if self.takes_as_group(entry, signal) and random.random() < 0.6:
            value *= len(self.layout.grouped(entry.group)) if signal is LIMIT else 1
            self.order_group(entry.group, signal, value, centre, stale)
        else:
            self.order(entry, signal, value, centre, stale)

    def takes_as_group(self, entry, signal):
        services = () if entry.group is None else self.layout.services_of(entry.group)
        is_srap = signal in (PREDISPOSITION, *SRAP_ACTIVATIONS)
        return "srap" in services if is_srap else signal is LIMIT and "limit" in services

    def ask(self, message):
        with suppress(InputError):
            self.process.send(message)
            return True

    def use_test_mode(self):
        entry = self.random.choice(self.layout.plants)
        is_whole = entry.group is not None and self.random.random() < 0.6
        name = self.layout.groups[entry.group] if is_whole else entry.name
        if self.oracle.truth.value(entry.device, TEST) and self.random.random() < 0.7:
            self.ask(m.EndTest(name, "Shift", False, "person"))
        else:
            self.ask(m.BeginTest(name, "Shift", self.random.choice([0.1, 0.3]), "person"))

    def resolve(self, entry=None, resolution=None):
        entry = entry or self.random.choice(self.layout.plants)
        resolution = resolution or self.random.choice(list(Resolution))
        self.upheld |= resolution is Resolution.STANDS
        self.oracle.resolved(entry.device, resolution is Resolution.STANDS)
        self.ask(m.Resolve(entry.name, "Shift", resolution))

    # Devices

    def set_limit(self, device, limit_mw):
        device.held[LIMIT] = limit_mw
        self.oracle.cut_by.pop((device.number, LIMIT), None)
        if limit_mw <= 31:
            self.were_low.add(device.number)

    def reach(self, device, reachable):
        device.reachable = reachable
        if device.link:
            device.link.follow()


def offered(entry):
    """The orders that the site takes for it, the likelier ones repeated."""
    signals = [SRAD] if entry.unit is not None else []
    if "srap" in entry.services:
        signals += [PREDISPOSITION, PREDISPOSITION, *SRAP_ACTIVATIONS[::2], Signal.SRAP_FAST]
    if "limit" in entry.services:
        signals += [LIMIT, LIMIT] + 3 * [s for s in PROFILES[entry.profile] if s is Signal.P_MIN]
    if "voltage" in entry.services and Signal.Q_SETPOINT in PROFILES[entry.profile]:
        signals += [Signal.VOLTAGE_MODE, Signal.U_SETPOINT, Signal.Q_SETPOINT]
    return signals


def _is_unrecognisable(before, after):
    """A new name at a new host is another plant. Two edits do that if the first is not recorded."""
    pairs = ((entry, after.by_device.get(entry.device)) for entry in before.plants)
    return sites.confuses_groups(before, after) or any(
        new and old.name != new.name and old.host != new.host for old, new in pairs
    )
