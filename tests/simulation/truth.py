"""What stands at each device, as an observer outside the gateway would work it out.

It goes by devices and never by names. It is a list of facts, each tied to the length that the
journal had, so that losing the journal's tail loses the same facts.
"""

from dataclasses import dataclass, replace

from ccgd.signals import ACTIVATIONS, VOLTAGE_ORDERS, Signal
from tests.simulation.devices import LIMIT, PREDISPOSITION, PROFILES, SRAD, TEST


@dataclass
class Given:
    id: str
    value: float
    confirmed: bool = False
    withheld: bool = False
    old: bool = False
    """Later orders may be missing. It is neither to be written nor to be counted on."""
    inherited: bool = False
    """It is a group's, and came with a change of the site, so it is no order to raise."""
    may_be_on: bool = False
    """This release replaced an old activation only if a person had dismissed that."""


def carrier(entry, signal):
    signals = PROFILES[entry.profile]
    if signal in signals:
        return signal
    return LIMIT if signal in ACTIVATIONS and signal is not SRAD and LIMIT in signals else None


def can_take(entry, signal, value):
    if signal is TEST or signal is SRAD:
        return True
    if signal in VOLTAGE_ORDERS:
        in_range = signal is not Signal.U_SETPOINT or abs(value / entry.nominal_kv - 1) <= 0.2
        return "voltage" in entry.services and in_range
    return ("limit" if signal in (LIMIT, Signal.P_MIN) else "srap") in entry.services


class Truth:
    def __init__(self):
        self._facts = []
        self._reset()

    def _reset(self):
        self.orders = {}
        """By device, then by signal."""
        self.shared = {}
        """The same, of what comes through the device's group."""
        self.of_group, self.aside_of_group = ({}, {}), ({}, {})
        self.aside = {}
        self.consignas = {}
        self.layout = None
        self.claims = {}
        self.holder = 0

    def add(self, length, fact, *values):
        self._facts.append((length, fact, values))
        return getattr(self, fact)(*values)

    def cut(self, length):
        """Returns the facts that are lost."""
        lost = [fact for fact in self._facts if fact[0] > length]
        if lost:
            self._facts = self._facts[: -len(lost)]
            self._reset()
            for _, fact, values in self._facts:
                getattr(self, fact)(*values)
        return lost

    def of(self, device):
        return self.orders.setdefault(device, {})

    def through_group(self, device):
        return self.shared.setdefault(device, {})

    def every(self, device):
        """Its own orders and its group's, each with its signal."""
        return [*self.of(device).items(), *self.through_group(device).items()]

    def both(self, device, signal):
        return [given for each, given in self.every(device) if each is signal]

    def is_on(self, device, signal):
        return any(given.value and not given.old for given in self.both(device, signal))

    def value(self, device, signal):
        """Of an order that can be counted on."""
        given = self.of(device).get(signal)
        return given.value if given and not given.old else None

    # Facts

    def ordered(self, devices, signal, value, name, unit):
        for device in devices:
            self.of(device)[signal] = Given(name, value)
            self.aside.get(device, {}).pop(signal, None)
        if unit is not None:
            self.consignas[unit] = (name, value)

    def ordered_group(self, group, signal, value, name):
        self.of_group[group][signal] = Given(name, value)
        self.aside_of_group[group].pop(signal, None)
        for entry in self.layout.grouped(group):
            due = self.layout.share(entry, value) if signal is LIMIT else value
            self.through_group(entry.device)[signal] = Given(name, due)

    def settled(self, device, signal, name, withheld):
        for given in self.both(device, signal):
            if given.id == name:
                given.confirmed, given.withheld = not withheld, withheld

    def role(self, holder):
        self.holder = holder

    def lost_track(self, keep_activations):
        tables = [*self.orders.values(), *self.shared.values()]
        every = (given for orders in tables for given in orders.values())
        undelivered = {given.id for given in every if not (given.confirmed or given.withheld)}
        for orders in (*tables, *self.of_group):
            for signal, given in orders.items():
                is_kept = keep_activations and signal in ACTIVATIONS and given.value
                is_kept = is_kept and given.id in undelivered
                given.old |= not is_kept and signal not in (PREDISPOSITION, TEST)

    def site(self, layout):
        """Returns whether an order that mattered was dropped."""
        before, self.layout = self.layout, layout
        has_dropped = bool(before) and self._regroup(before, layout)
        for device in {*self.orders, *layout.by_device}:
            entry, orders = layout.by_device.get(device), self.of(device)
            aside = self.aside.setdefault(device, {})
            for signal, given in list(aside.items()):
                if entry and can_take(entry, signal, given.value):
                    given.old = signal is not PREDISPOSITION
                    orders.setdefault(signal, aside.pop(signal))
            for signal, given in list(orders.items()):
                is_owed_release = signal in ACTIVATIONS and not (given.value or given.confirmed)
                if entry and (is_owed_release or can_take(entry, signal, given.value)):
                    continue
                del orders[signal]
                if signal is not TEST and (given.value or signal is LIMIT or is_owed_release):
                    aside[signal] = given
                    has_dropped |= not (given.old or given.withheld)
            former = before and before.by_device.get(device)
            has_joined = (
                entry and entry.unit is not None and (not former or former.unit != entry.unit)
            )
            if has_joined and self.consignas.get(entry.unit, ("", 0))[1]:
                peers = [self.of(e.device).get(SRAD) for e in before.members(entry.unit)]
                is_old = any(given and given.old for given in peers)
                orders[SRAD] = Given(self.consignas[entry.unit][0], 1.0, old=is_old)
        self.consignas = {u: each for u, each in self.consignas.items() if layout.members(u)}
        return has_dropped

    def _regroup(self, before, layout):
        def serves(group, signal):
            return ("limit" if signal is LIMIT else "srap") in layout.services_of(group)

        has_dropped = False
        for former in before.plants:
            entry, shared = layout.by_device.get(former.device), self.through_group(former.device)
            for signal, given in list(shared.items()):
                if entry and entry.group == former.group and serves(entry.group, signal):
                    continue
                del shared[signal]
                own = self.of(former.device).get(signal)
                if signal not in ACTIVATIONS:
                    has_dropped |= bool(given.value or signal is LIMIT) and not given.old
                elif not (given.value or given.confirmed or given.withheld):
                    if not (own and own.value):
                        self.of(former.device)[signal] = given
                    elif own.old:
                        own.value, own.id, own.may_be_on = 0.0, given.id, True
        for group, (orders, aside) in enumerate(
            zip(self.of_group, self.aside_of_group, strict=True)
        ):
            for signal in [s for s in aside if serves(group, s)]:
                orders[signal] = replace(aside.pop(signal), old=True)
            for signal in [s for s in orders if not serves(group, s)]:
                given = orders.pop(signal)
                aside |= {} if signal in ACTIVATIONS else {signal: given}
            for signal, given in orders.items():
                for entry in layout.grouped(group):
                    self._hand_down(entry, signal, given)
        return has_dropped

    def _hand_down(self, entry, signal, order):
        shared = self.through_group(entry.device)
        due = self.layout.share(entry, order.value) if signal is LIMIT else order.value
        if (given := shared.get(signal)) is None:
            if due or signal is LIMIT:
                shared[signal] = replace(order, value=due, inherited=True)
        elif due < given.value - 1e-6:
            given.inherited |= given.confirmed
            given.value, given.confirmed = due, False
