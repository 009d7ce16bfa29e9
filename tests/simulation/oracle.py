"""Checks the nine invariants from outside: from what was ordered, written, shown and recorded.

It imports none of the core's rules. Each failure begins with its invariant's number.
"""

from collections import Counter, defaultdict

from ccgd.gateway.core import effects as fx
from ccgd.signals import ACTIVATIONS, Signal
from tests.simulation.devices import LIMIT, Q_SETPOINT, SRAD, TEST
from tests.simulation.groups import check_echo_is_earned, check_group_echoes, check_sums
from tests.simulation.minimum import check_minimum
from tests.simulation.progress import check_alarm, check_progress
from tests.simulation.records import check_record
from tests.simulation.shown import check_shown
from tests.simulation.sites import unit_base
from tests.simulation.told import note_told
from tests.simulation.truth import Truth, carrier
from tests.simulation.watch import ECHO, OFFSETS, SLACK_S, Request, View, Violation, require
from tests.simulation.writes import check_activation, check_droop, check_limit


class Oracle:
    told, recorded = note_told, check_record

    def __init__(self, world):
        self.world, self.truth = world, Truth()
        self.loading = self.asking = None
        self.cut_by = {}
        """By device and signal, the activation whose write is what holds it down."""
        self.presumed = set()
        self.lost = set()
        self.suspect = set()
        """Devices that a gateway has found reduced. It may keep them so."""
        self.verified = set()
        self.left_out = set()
        """The devices that were not in the last site that ran."""
        self.reached = defaultdict(set)
        """By a group's order, the devices that have had it."""
        self.completed = {}
        """By signal and value, when a group's order last reached its last member."""
        self.begin_run()

    def begin_run(self):
        self.views = {device.number: View() for device in self.world.devices}
        self.points, self.open, self.touched = {}, [], set()
        self.counts, self.began_s = Counter(), self.world.now.s
        self.excused_s = self.freeze_owed_s = self.test_ended_s = -1.0
        self.alarms_owed = []
        self.notices_allowed = 0

    def lose_tail(self, length):
        for _, fact, values in self.truth.cut(length):
            if fact in ("ordered", "ordered_group") and values[1] in ACTIVATIONS and values[2]:
                self.lost.add(values[3])
        self.presumed.clear()

    def stands(self, code, subject=None):
        """By the journal's own word."""
        return (code if subject is None else f"{code}:{subject}") in self.alarms

    @property
    def alarms(self):
        return self.world.process.core.standing.alarms

    def entry(self, device):
        return self.truth.layout.by_device[device.number]

    # What happens to it

    def disconnected(self, device):
        view = self.views[device.number]
        view.had_outage |= view.up
        view.up = False

    def thawing(self, since_s):
        self.excused_s = self.world.now.s
        if self.world.now.s - since_s > 1:
            self.freeze_owed_s = since_s

    def resolved(self, device, stands):
        self.views[device].upheld |= stands and any(g.old for g in self.truth.both(device, LIMIT))
        self.presumed = {key for key in self.presumed if key[0] != device}
        self.cut_by = {key: cause for key, cause in self.cut_by.items() if key[0] != device}
        self.verified.update((device, signal) for signal in Signal)

    # What it writes

    def writing(self, device, signal, value):
        entry, view = self.entry(device), self.views[device.number]
        if signal is LIMIT:
            check_limit(self, entry, view, value)
        elif signal in ACTIVATIONS:
            check_activation(self, entry, signal, value)
        elif signal is Signal.P_MIN:
            check_minimum(self, entry, view, value)
        elif signal is TEST:
            require(
                not value or self.truth.value(entry.device, TEST), 3, "put in test mode unasked"
            )
        elif signal is Q_SETPOINT and entry.profile == "droop":
            check_droop(self, entry, view, value)
        elif signal is Signal.U_SETPOINT:
            require(
                abs(value / entry.nominal_kv - 1) <= 0.2, 5, f"{value} kV at {entry.nominal_kv}"
            )
        view.written.setdefault(signal, None)

    def left(self, device, signal, value, taken):
        entry = self.entry(device)
        self.views[device.number].left_s = self.world.now.s
        if taken:
            orders = self.truth.every(device.number)
            active = [
                g.id
                for s, g in orders
                if s is not LIMIT and g.value and carrier(entry, s) is signal
            ]
            is_cut = active and (
                value <= entry.top_mw if signal is LIMIT else signal in ACTIVATIONS and value
            )
            is_at_step = signal is not LIMIT or value in dict(entry.target).values()
            self.cut_by[device.number, signal] = (
                (active[0], value) if is_cut and is_at_step else (None, None)
            )

    # What it answers and shows

    def effect(self, effect):
        kind, request = type(effect), getattr(effect, "reply", None)
        if kind is fx.Publish:
            check_echo_is_earned(self, effect.address, effect.reading)
            self.points[effect.address] = effect.reading
        elif kind is fx.LogFault:
            raise Violation(f"invariant 9: {effect.job} failed") from effect.error
        elif not isinstance(request, Request):
            return
        elif kind is fx.Refuse:
            require(
                not request.must_pass, 7 if request.stale else 5, f"{request.signal} was refused"
            )
            if (
                request.stale
                and request.signal in ACTIVATIONS
                and not request.value
                and request.centre == self.truth.holder
            ):
                self.alarms_owed.append((7, "time_tag_refused", request))
        elif kind is fx.Confirm and request.signal is not Signal.ROLE_CLAIM:
            disk = self.world.disk
            request.accepted = True
            is_safe = disk.durable >= request.length or disk.state != "sound" or self.loading
            require(is_safe or self.world.halting, 1, "ACT_CON came before the record")
            require(
                request.centre == self.truth.holder
                or request.value
                or self.world.role_moved_s >= request.at_s,
                2,
                "obeyed without the role",
            )
        elif kind is fx.Terminate and request in self.open:
            self.open.remove(request)
            require(request.accepted, 1, "ACT_TERM came before ACT_CON")
            if effect.delivered:
                is_whole = len(request.settled) == len(request.entries) or self.loading
                require(
                    is_whole or request.resited, 1, "it ended positively before its plants had it"
                )
            else:
                require(
                    request.failed or self.loading, 1, "it ended negatively with nothing on record"
                )

    def step(self):
        """After each message, once all its effects are carried out."""
        now_s = self.world.now.s
        require(self.freeze_owed_s < 0, 8, "a freeze is not on record")
        for request in self.open:
            if request.accepted and now_s > self.excused_s + SLACK_S:
                check_progress(self, request, now_s)
        while self.alarms_owed:
            check_alarm(self, *self.alarms_owed.pop())
        while self.touched:
            if entry := self.truth.layout and self.truth.layout.by_device.get(self.touched.pop()):
                check_shown(self, entry)
                self.world.own.check_shown(entry)
                check_sums(self, entry)
                if entry.group is not None:
                    check_group_echoes(self, entry.group)

    def group_echo(self, group, signal):
        return self.points.get(self.truth.layout.group_bases[group] + OFFSETS[signal] + ECHO)

    def echo(self, entry, signal):
        base = unit_base(entry.unit) if signal is SRAD else entry.base
        return self.points.get(base + OFFSETS[signal] + ECHO)
