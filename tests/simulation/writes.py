"""The checks on each write to a plant."""

from ccgd.signals import ACTIVATIONS, Signal
from tests.simulation.devices import LIMIT, PROFILES, Q_SETPOINT, SRAD, TEST
from tests.simulation.shown import is_senseless
from tests.simulation.truth import carrier
from tests.simulation.watch import ROUNDING_MW, require


def check_activation(oracle, entry, signal, value):
    number = entry.device
    given = oracle.truth.of(number).get(signal)
    is_known = given and (not given.old or (number, signal) in oracle.verified)
    is_arriving = arriving(oracle, number, signal)
    if value:
        is_ordered = (is_known and given.value) or is_arriving
        require(is_ordered or (number, signal) in oracle.suspect, 3, f"{signal} set with no order")
        is_tested = oracle.truth.value(number, TEST) and TEST not in PROFILES[entry.profile]
        is_real = (number, signal) in oracle.suspect or arriving(oracle, number, TEST)
        require(not is_tested or is_real, 3, "a test cut the plant")
        return
    require((number, signal) not in oracle.presumed, 3, f"a lost {signal} was released")
    is_owed = is_known and not (given.value or given.confirmed)
    require(is_owed or (is_arriving and not given.value), 2, f"{signal} ended with no order open")
    check_nothing_waits(oracle, number, signal)


def check_limit(oracle, entry, view, value):
    number, orders = entry.device, oracle.truth.of(entry.device)
    carried = {s: given for s, given in orders.items() if carrier(entry, s) is LIMIT}
    settled = {s: given for s, given in carried.items() if not arriving(oracle, number, s)}
    in_test = oracle.truth.value(number, TEST) or arriving(oracle, number, TEST)
    active = [g for s, g in settled.items() if s is not LIMIT and g.value and not g.old]
    if active and not in_test:
        require(value <= entry.top_mw, 2, f"{value} MW was written under an activation")
    if LIMIT in settled and not settled[LIMIT].old:
        require(value <= settled[LIMIT].value, 2, f"{value} MW is over the standing limit")
    require(value <= max(entry.rating_mw, 55), 2, f"{value} MW is over maximum power")
    seen = view.seen.get(LIMIT)
    is_owed = len(settled) < len(carried) or any(
        not given.confirmed and (s is LIMIT or not given.value) for s, given in carried.items()
    )
    is_cutting = any(given.value for s, given in carried.items() if s is not LIMIT)
    is_known = any(not given.old for given in carried.values()) or (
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
            or (number, LIMIT) in oracle.suspect,
            3,
            "written before it was read",
        )
    elif value > seen + ROUNDING_MW:
        is_held = value <= entry.final_mw or (number, LIMIT) not in oracle.presumed
        require(is_held, 3, "a lost activation was released")
        has_restarted = view.rebooted or (not seen and (view.had_outage or len(view.seen) > 1))
        was_unset = not seen and number in oracle.world.were_low and is_cutting
        is_blind = entry.profile.startswith("blind") and LIMIT in carried
        require(
            is_owed or has_restarted or view.upheld or was_unset or is_blind,
            2,
            f"raised from {seen} to {value} MW",
        )
        is_unknown = is_blind and view.written.get(LIMIT) is None  # It has restarted.
        if (seen or number not in oracle.world.were_low) and not is_unknown:
            check_nothing_waits(oracle, number, LIMIT)


def check_nothing_waits(oracle, number, raised):
    entry = oracle.truth.layout.by_device[number]
    for signal, given in oracle.truth.of(number).items():
        is_waiting = signal in ACTIVATIONS and given.value and not given.confirmed
        is_other = carrier(entry, signal) is not raised
        if is_waiting and is_other and not (given.old or given.withheld or signal is SRAD):
            is_tested = oracle.truth.value(number, TEST)
            require(is_tested, 4, f"{raised} was raised ahead of {signal}")


def check_droop(oracle, entry, view, value):
    u_kv, before = view.measured.get(Signal.U), view.written.get(Q_SETPOINT)
    mode = oracle.truth.of(entry.device).get(Signal.VOLTAGE_MODE)
    if mode and mode.value == 1 and mode.confirmed and u_kv is not None and before is not None:
        is_retry = oracle.world.now.s <= view.measured_s + 1  # Of the regulator's last step.
        require(is_retry or not is_senseless(entry, Signal.U, u_kv), 7, f"Q was moved on {u_kv} kV")


def arriving(oracle, number, signal):
    """The latest order has not reached the plant's rules yet, so the one before still may."""
    given = oracle.truth.of(number).get(signal)
    return given is not None and given.id in oracle.world.undurable
