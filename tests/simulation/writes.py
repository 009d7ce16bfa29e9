"""The checks on each write to a plant."""

from ccgd.signals import ACTIVATIONS, Signal
from tests.simulation.devices import LIMIT, PROFILES, Q_SETPOINT, SRAD, TEST
from tests.simulation.shown import is_senseless
from tests.simulation.truth import carrier
from tests.simulation.watch import ROUNDING_MW, require


def check_activation(oracle, entry, signal, value):
    number = entry.device
    both = oracle.truth.both(number, signal)
    known = [given for given in both if not given.old or (number, signal) in oracle.verified]
    on_the_way = [given for given in both if given.id in oracle.world.undurable]
    if value:
        is_ordered = any(given.value or given.may_be_on for given in known) or on_the_way
        require(is_ordered or (number, signal) in oracle.suspect, 3, f"{signal} set with no order")
        is_tested = oracle.truth.value(number, TEST) and TEST not in PROFILES[entry.profile]
        is_real = (number, signal) in oracle.suspect or arriving(oracle, number, TEST)
        require(not is_tested or is_real, 3, "a test cut the plant")
        return
    require((number, signal) not in oracle.presumed, 3, f"a lost {signal} was released")
    is_owed = any(not (given.value or given.confirmed) for given in known)
    is_owed |= any(not given.value for given in on_the_way)
    require(is_owed, 2, f"{signal} ended with no order open")
    stands = any(given.value and not (given.old or given.withheld) for given in both)
    require(not stands, 2, f"{signal} ended while its own or its group's stands")
    check_nothing_waits(oracle, number, signal)


def check_limit(oracle, entry, view, value):
    number, orders = entry.device, oracle.truth.every(entry.device)
    carried = [(s, given) for s, given in orders if carrier(entry, s) is LIMIT]
    settled = [(s, given) for s, given in carried if given.id not in oracle.world.undurable]
    in_test = oracle.truth.value(number, TEST) or arriving(oracle, number, TEST)
    active = [g for s, g in settled if s is not LIMIT and g.value and not g.old]
    if active and not in_test:
        require(value <= entry.top_mw, 2, f"{value} MW was written under an activation")
    for signal, given in settled:
        if signal is LIMIT and not given.old:
            require(value <= given.value + 1e-6, 2, f"{value} MW is over the standing limit")
    require(value <= max(entry.rating_mw, 55), 2, f"{value} MW is over maximum power")
    seen = view.seen.get(LIMIT)
    is_owed = len(settled) < len(carried) or any(
        not (given.confirmed or given.inherited) and (s is LIMIT or not given.value)
        for s, given in carried
    )
    is_cutting = any(given.value for s, given in carried if s is not LIMIT)
    is_inherited = any(given.inherited and not given.confirmed for _, given in carried)
    is_known = any(not given.old for _, given in carried) or (
        carried and (number, LIMIT) in oracle.verified
    )
    require(is_known or (number, LIMIT) in oracle.suspect, 3, "a limit was written with no order")
    if seen is None:
        is_blind = entry.profile.startswith("blind")
        require(
            is_blind
            or is_owed
            or is_cutting
            or not value
            or view.rebooted
            or view.upheld
            or (number, LIMIT) in oracle.suspect,
            3,
            "written before it was read",
        )
    elif value > seen + ROUNDING_MW:
        is_held = value <= entry.final_mw or (number, LIMIT) not in oracle.presumed
        require(is_held, 3, "a lost activation was released")
        has_restarted = view.rebooted or (not seen and (view.had_outage or len(view.seen) > 1))
        was_unset = not seen and number in oracle.world.were_low and (is_cutting or is_inherited)
        is_blind = entry.profile.startswith("blind") and LIMIT in dict(carried)
        require(
            is_owed or has_restarted or view.upheld or was_unset or is_blind,
            2,
            f"raised from {seen} to {value} MW",
        )
        is_unread = is_blind or (view.rebooted and LIMIT not in view.read)
        is_unknown = is_unread and view.written.get(LIMIT) is None  # It has restarted.
        is_unknown |= is_cutting and value < view.read_mw  # It may be the reduction itself.
        if (seen or number not in oracle.world.were_low) and not is_unknown:
            check_nothing_waits(oracle, number, LIMIT)


def check_nothing_waits(oracle, number, raised):
    entry = oracle.truth.layout.by_device[number]
    for signal, given in oracle.truth.every(number):
        is_waiting = signal in ACTIVATIONS and given.value and not given.confirmed
        is_other = carrier(entry, signal) is not raised
        if is_waiting and is_other and not (given.old or given.withheld or signal is SRAD):
            is_tested = oracle.truth.value(number, TEST)
            require(is_tested, 4, f"{raised} was raised ahead of {signal}")


def check_droop(oracle, entry, view, value):
    u_kv, before = view.measured.get(Signal.U), view.written.get(Q_SETPOINT)
    mode = oracle.truth.of(entry.device).get(Signal.VOLTAGE_MODE)
    if mode and mode.value == 1 and mode.confirmed and u_kv is not None and before is not None:
        # Of the regulator's last step.
        is_retry = value == before or oracle.world.now.s <= view.measured_s + 1
        require(is_retry or not is_senseless(entry, Signal.U, u_kv), 7, f"Q was moved on {u_kv} kV")


def arriving(oracle, number, signal):
    """The latest order has not reached the plant's rules yet, so the one before still may."""
    given = oracle.truth.of(number).get(signal)
    return given is not None and given.id in oracle.world.undurable
