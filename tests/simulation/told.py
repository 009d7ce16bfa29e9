"""What the gateway has been told of each plant, and so may be held to know."""

from ccgd.gateway.core import messages as m
from ccgd.signals import ACTIVATIONS, Signal
from tests.simulation.devices import LIMIT, SRAD
from tests.simulation.truth import carrier
from tests.simulation.watch import ROUNDING_MW


def note_told(oracle, device, message, value):
    view, kind = oracle.views[device.number], type(message)
    oracle.touched.add(device.number)
    if kind is m.LinkChanged:
        view.had_outage |= view.up
        view.up, view.read, view.measured = message.up, {}, {}
        view.ended_s = dict.fromkeys(Signal, oracle.world.now.s)
    elif kind is m.Restarted:
        view.read, view.written, view.void = {}, {}, set(device.link.writes)
    elif kind is m.Measured:
        view.measured[message.signal] = message.reading.value
        view.measured_s = oracle.world.now.s
    elif kind is m.Written:
        view.ended_s[message.signal] = oracle.world.now.s + (0 if message.failure else 1)
        if message.failure is None:
            view.seen[message.signal] = value
            view.upheld &= message.signal is not LIMIT
            if view.written.get(message.signal) != value:
                view.read.pop(message.signal, None)
            view.written[message.signal] = None if message.signal in view.void else value
        elif message.signal in view.read and view.written.get(message.signal) not in (None, value):
            # With another value tried in between, the former one is no longer a repeat.
            view.written[message.signal] = view.read[message.signal]
        view.void.discard(message.signal)
    elif kind is m.Read:
        _read(oracle, device, view, message)


def _read(oracle, device, view, message):
    entry, number = oracle.entry(device), device.number
    view.had_outage |= message.survey and bool(view.written)
    view.seen |= message.values
    view.read |= message.values
    view.read_mw = message.values.get(LIMIT, view.read_mw)
    for signal, value in message.values.items():
        is_first = message.survey and not view.surveyed
        # One that is found on at first counts as activated, so that its release is a change.
        is_found_on = is_first and signal in ACTIVATIONS and value
        if signal in view.written and (is_found_on or not _may_belie(oracle, entry, signal, value)):
            view.written[signal] = value  # Another value is then no repeat.
        is_low = value <= entry.top_mw + ROUNDING_MW if signal is LIMIT else value
        if is_low:
            oracle.suspect.add((number, signal))
        for given in oracle.truth.both(number, signal):
            if abs(given.value - value) <= 1 or (signal is LIMIT and value > 49):
                oracle.verified.add((number, signal))
        if is_first and _shows_lost_activation(oracle, entry, signal, value):
            oracle.presumed.add((number, signal))
    view.surveyed |= message.survey


def _may_belie(oracle, entry, signal, value):
    """Whether the plant has confirmed an order that this reading could be against."""
    if signal is Signal.SRAP_PREDISPOSITION:
        return any(given.confirmed for given in oracle.truth.both(entry.device, signal))
    if signal in ACTIVATIONS and not value:
        orders = oracle.truth.both(entry.device, signal)
        is_released = any(not (given.value or given.confirmed) for given in orders)
        return not is_released or any(given.value and given.confirmed for given in orders)
    return signal is not LIMIT or any(
        given.confirmed and (given.value < value if each is LIMIT else given.value)
        for each, given in oracle.truth.every(entry.device)
        if carrier(entry, each) is LIMIT and not given.old
    )


def _shows_lost_activation(oracle, entry, signal, value):
    """It is down by an activation that the record lacks, and nothing else explains it."""
    name, written = oracle.cut_by.get((entry.device, signal), (None, None))
    if (
        name not in oracle.lost
        or value != written
        or ("srap" not in entry.services and signal is not SRAD)
    ):
        return False
    for each, given in oracle.truth.every(entry.device):
        if carrier(entry, each) is signal:
            if given.value <= value + ROUNDING_MW if each is LIMIT else given.value:
                return False
            if each is not LIMIT and not given.confirmed:
                return False
    return signal is not LIMIT or entry.device not in oracle.world.were_low
