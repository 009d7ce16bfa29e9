"""Checks the nine invariants from outside: from what was ordered, written, shown and recorded.

It imports none of the core's rules. Each failure begins with its invariant's number.
"""

from collections import Counter, defaultdict

from ccgd.gateway import events as ev
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core import messages as m
from ccgd.signals import ACTIVATIONS, Signal
from tests.simulation.devices import LIMIT, Q_SETPOINT, SRAD, TEST
from tests.simulation.groups import (
    check_echo_is_earned,
    check_group_echoes,
    check_sums,
    note_reached,
)
from tests.simulation.minimum import check_minimum
from tests.simulation.shown import check_shown
from tests.simulation.site_changes import check_nothing_abandoned
from tests.simulation.sites import unit_base
from tests.simulation.truth import Truth, carrier
from tests.simulation.watch import (
    DEADLINE_S,
    ECHO,
    OFFSETS,
    RETRY_S,
    ROUNDING_MW,
    SLACK_S,
    Request,
    View,
    Violation,
    require,
)
from tests.simulation.writes import arriving, check_activation, check_droop, check_limit


class Oracle:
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

    # What the gateway is told

    def told(self, device, message, value):
        view, kind = self.views[device.number], type(message)
        self.touched.add(device.number)
        if kind is m.LinkChanged:
            view.had_outage |= view.up
            view.up, view.read, view.measured = message.up, {}, {}
            view.ended_s = dict.fromkeys(Signal, self.world.now.s)
        elif kind is m.Restarted:
            view.read, view.written, view.void = {}, {}, set(device.link.writes)
        elif kind is m.Measured:
            view.measured[message.signal] = message.reading.value
            view.measured_s = self.world.now.s
        elif kind is m.Written:
            view.ended_s[message.signal] = self.world.now.s + (0 if message.failure else 1)
            if message.failure is None:
                view.seen[message.signal] = value
                view.upheld &= message.signal is not LIMIT
                if view.written.get(message.signal) != value:
                    view.read.pop(message.signal, None)
                view.written[message.signal] = None if message.signal in view.void else value
            view.void.discard(message.signal)
        elif kind is m.Read:
            self._read(device, view, message)

    def _read(self, device, view, message):
        entry, number = self.entry(device), device.number
        view.had_outage |= message.survey and bool(view.written)
        view.seen |= message.values
        view.read |= message.values
        for signal, value in message.values.items():
            if signal in view.written and not self._may_belie(entry, signal, value):
                view.written[signal] = value  # Another value is then no repeat.
            is_low = value <= entry.top_mw + ROUNDING_MW if signal is LIMIT else value
            if is_low:
                self.suspect.add((number, signal))
            for given in self.truth.both(number, signal):
                if abs(given.value - value) <= 1 or (signal is LIMIT and value > 49):
                    self.verified.add((number, signal))
            is_first = message.survey and not view.surveyed
            if is_first and self._shows_lost_activation(entry, signal, value):
                self.presumed.add((number, signal))
        view.surveyed |= message.survey

    def _may_belie(self, entry, signal, value):
        """Whether the plant has confirmed an order that this reading could be against."""
        if signal is Signal.SRAP_PREDISPOSITION:
            return any(given.confirmed for given in self.truth.both(entry.device, signal))
        return signal is not LIMIT or any(
            given.confirmed and (given.value < value if each is LIMIT else given.value)
            for each, given in self.truth.every(entry.device)
            if carrier(entry, each) is LIMIT
        )

    def _shows_lost_activation(self, entry, signal, value):
        """It is down by an activation that the record lacks, and nothing else explains it."""
        name, written = self.cut_by.get((entry.device, signal), (None, None))
        if (
            name not in self.lost
            or value != written
            or ("srap" not in entry.services and signal is not SRAD)
        ):
            return False
        for each, given in self.truth.every(entry.device):
            if carrier(entry, each) is signal:
                if given.value <= value + ROUNDING_MW if each is LIMIT else given.value:
                    return False
                if each is not LIMIT and not given.confirmed:
                    return False
        return signal is not LIMIT or entry.device not in self.world.were_low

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

    # What it records

    def recorded(self, record, length):
        body, kind, truth = record.body, type(record.body), self.truth
        entry = truth.layout and truth.layout.by_name.get(record.plant)
        if kind is ev.OrderReceived:
            self._received(body, entry, length)
        elif kind is ev.TestModeEnded:
            self.test_ended_s = self.world.now.s
        elif kind in (ev.OrderConfirmed, ev.OrderWithheld):
            if kind is ev.OrderConfirmed and body.signal in ACTIVATIONS and body.value:
                self._check_delivered(entry, body)
            note_reached(self, entry, body)
            for request in self.open:
                if request.id == body.order:
                    request.settled.add(entry.device)
                    if kind is ev.OrderWithheld and body.value and request.group is not None:
                        require(request.is_test, 1, "a member's test hid its group's activation")
            truth.add(
                length, "settled", entry.device, body.signal, body.order, kind is ev.OrderWithheld
            )
        elif kind in (ev.OrderOverdue, ev.OrderReplaced):
            for request in self.open:
                if request.id == body.order:
                    request.failed.add(record.plant)
            if kind is ev.OrderOverdue:
                self.alarms_owed.append((1, "order_overdue", (entry.device, body)))
        elif kind is ev.OrderSent:
            is_now = self.views[entry.device].left_s == self.world.now.s
            require(
                is_now and record.time_us == self.world.now.us, 8, "order_sent is not when it left"
            )
        elif kind is ev.SiteLoaded:
            self._site_loaded(length)
        elif kind is ev.GatewayStarted and body.gap:
            if body.gap.value not in ("unclean_stop",):
                self.verified.clear()
                truth.add(length, "lost_track", body.gap.value == "unwritten")
        elif kind is ev.GatewayFrozen:
            self.freeze_owed_s = -1.0
        elif kind in (ev.RoleClaimed, ev.RoleChanged):
            truth.add(length, "role", (self.loading or truth.layout).centres.index(body.following))
        elif kind in (ev.PlantLink, ev.PlantRewritten, ev.AlarmRaised, ev.CentreLink):
            self._count(record, entry)

    def _received(self, body, entry, length):
        self.world.undurable.add(body.order)
        if body.signal in ACTIVATIONS and body.value:
            self.notices_allowed += 1
        request = self.asking if body.centre != ev.LOCAL else None
        devices = [each.device for each in request.entries] if request else [entry.device]
        unit = request and request.unit
        if request and request.group is not None:
            self.truth.add(
                length, "ordered_group", request.group, body.signal, body.value, body.order
            )
        else:
            self.truth.add(length, "ordered", devices, body.signal, body.value, body.order, unit)
        self.world.process.later(0.051, lambda: self.world.undurable.discard(body.order))
        if request:
            request.id, request.length = body.order, length
            self.open.append(request)
        for device in devices:
            self.touched.add(device)
            signal = carrier(self.truth.layout.by_device[device], body.signal)
            if body.signal in ACTIVATIONS:
                self.presumed.discard((device, signal))
                self.cut_by.pop((device, signal), None)

    def _site_loaded(self, length):
        after = self.loading
        check_nothing_abandoned(self.truth, after)
        if self.truth.add(length, "site", after):
            self.alarms_owed.append((5, "orders_dropped", None))
        self.touched.update(after.by_device)
        self.counts.clear()
        for request in self.open:
            request.resited = True
        self.presumed = {key for key in self.presumed if key[0] in after.by_device}

    def _count(self, record, entry):
        body = record.body
        if getattr(body, "code", None) == "activation" and self.notices_allowed:
            self.notices_allowed -= 1  # An order called for it.
            return
        what = getattr(body, "alarm", None) or getattr(body, "wrote", None)
        key = (body.kind, record.plant, what, getattr(body, "centre", None))
        self.counts[key] += 1
        allowed = 2 * (12 + (self.world.now.s - self.began_s) / 30)
        require(self.counts[key] <= allowed, 9, f"{self.counts[key]} events {key}")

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

    def _check_delivered(self, entry, body):
        signal = carrier(entry, body.signal)
        seen = self.views[entry.device].seen.get(signal)
        is_down = seen is not None and (
            seen <= entry.top_mw + ROUNDING_MW if signal is LIMIT else seen
        )
        require(is_down, 1, f"{body.signal} is confirmed, and the plant has {seen}")

    def step(self):
        """After each message, once all its effects are carried out."""
        now_s = self.world.now.s
        require(self.freeze_owed_s < 0, 8, "a freeze is not on record")
        for request in self.open:
            if request.accepted and now_s > self.excused_s + SLACK_S:
                self._check_progress(request, now_s)
        while self.alarms_owed:
            self._check_alarm(*self.alarms_owed.pop())
        while self.touched:
            if entry := self.truth.layout and self.truth.layout.by_device.get(self.touched.pop()):
                check_shown(self, entry)
                self.world.own.check_shown(entry)
                check_sums(self, entry)
                if entry.group is not None:
                    check_group_echoes(self, entry.group)

    def _check_alarm(self, invariant, code, about):
        layout = self.truth.layout
        if isinstance(about, Request):
            name = about.entries[0].name if about.unit is None else layout.units[about.unit]
            name = name if about.group is None else layout.groups[about.group]
        elif about is not None:
            device, overdue = about
            given = self._given(device, overdue.signal, overdue.order)
            if not given or given.confirmed or given.withheld:
                return
            name = layout.by_device[device].name
        require(self.stands(code, None if about is None else name), invariant, f"no alarm {code}")

    def _given(self, device, signal, name):
        return next((given for given in self.truth.both(device, signal) if given.id == name), None)

    def _check_progress(self, request, now_s):
        # A unit's load that leaves its test is owed the open order from then.
        is_alone = request.unit is None and request.group is None
        owed_s = request.at_s if is_alone else max(request.at_s, self.test_ended_s)
        is_put_off = self.world.process.in_burst and (request.settled or request.failed)
        is_in_time = now_s <= owed_s + DEADLINE_S + SLACK_S or is_put_off
        require(is_in_time, 1, f"{request.signal} was never answered")
        if not (request.signal in ACTIVATIONS and request.value):
            return
        for first in request.entries:
            number = first.device
            given, view = self._given(number, request.signal, request.id), self.views[number]
            link, entry = self.world.devices[number].link, self.truth.layout.by_device.get(number)
            if not (view.up and link and given) or given.confirmed or given.withheld:
                continue
            signal = carrier(entry, request.signal)
            since_s = max(request.at_s + 0.05, self.excused_s, view.ended_s.get(signal, 0))
            is_under_way = signal in link.writes or now_s <= since_s + RETRY_S
            is_tested = self.truth.value(number, TEST) or arriving(self, number, TEST)
            require(is_under_way or is_tested, 4, f"{request.signal} was not tried for 250 ms")

    def group_echo(self, group, signal):
        return self.points.get(self.truth.layout.group_bases[group] + OFFSETS[signal] + ECHO)

    def echo(self, entry, signal):
        base = unit_base(entry.unit) if signal is SRAD else entry.base
        return self.points.get(base + OFFSETS[signal] + ECHO)
