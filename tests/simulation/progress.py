"""Checks that open orders move on in time, and that the alarms which are owed stand."""

from ccgd.signals import ACTIVATIONS
from tests.simulation.devices import TEST
from tests.simulation.truth import carrier
from tests.simulation.watch import DEADLINE_S, RETRY_S, SLACK_S, Request, require
from tests.simulation.writes import arriving


def check_alarm(oracle, invariant, code, about):
    layout = oracle.truth.layout
    if isinstance(about, Request):
        name = about.entries[0].name if about.unit is None else layout.units[about.unit]
        name = name if about.group is None else layout.groups[about.group]
    elif about is not None:
        device, overdue = about
        given = _given(oracle, device, overdue.signal, overdue.order)
        if not given or given.confirmed or given.withheld:
            return
        name = layout.by_device[device].name
    require(oracle.stands(code, None if about is None else name), invariant, "no alarm {}", code)


def check_progress(oracle, request, now_s):
    # A unit's load that leaves its test is owed the open order from then.
    is_alone = request.unit is None and request.group is None
    owed_s = request.at_s if is_alone else max(request.at_s, oracle.test_ended_s)
    is_put_off = oracle.world.process.in_burst and (request.settled or request.failed)
    is_in_time = now_s <= owed_s + DEADLINE_S + SLACK_S or is_put_off
    require(is_in_time, 1, "{} was never answered", request.signal)
    if not (request.signal in ACTIVATIONS and request.value):
        return
    for first in request.entries:
        number = first.device
        given, view = _given(oracle, number, request.signal, request.id), oracle.views[number]
        link, entry = oracle.world.devices[number].link, oracle.truth.layout.by_device.get(number)
        if not (view.up and link and given) or given.confirmed or given.withheld:
            continue
        signal = carrier(entry, request.signal)
        since_s = max(request.at_s + 0.05, oracle.excused_s, view.ended_s.get(signal, 0))
        is_under_way = signal in link.writes or now_s <= since_s + RETRY_S
        is_tested = oracle.truth.value(number, TEST) or arriving(oracle, number, TEST)
        require(is_under_way or is_tested, 4, "{} was not tried for 250 ms", request.signal)


def _given(oracle, device, signal, name):
    return next((given for given in oracle.truth.both(device, signal) if given.id == name), None)
