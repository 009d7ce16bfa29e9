"""Checks each event that the gateway records, and takes from it what stands."""

from ccgd.gateway import events as ev
from ccgd.signals import ACTIVATIONS
from tests.simulation.devices import LIMIT
from tests.simulation.groups import note_reached
from tests.simulation.site_changes import check_nothing_abandoned
from tests.simulation.truth import carrier
from tests.simulation.watch import ROUNDING_MW, require


def check_record(oracle, record, length):
    body, kind, truth = record.body, type(record.body), oracle.truth
    entry = truth.layout and truth.layout.by_name.get(record.plant)
    if kind is ev.OrderReceived:
        _received(oracle, body, entry, length)
    elif kind is ev.TestModeEnded:
        oracle.test_ended_s = oracle.world.now.s
    elif kind in (ev.OrderConfirmed, ev.OrderWithheld):
        if kind is ev.OrderConfirmed and body.signal in ACTIVATIONS and body.value:
            _check_delivered(oracle, entry, body)
        note_reached(oracle, entry, body)
        for request in oracle.open:
            if request.id == body.order:
                request.settled.add(entry.device)
                if kind is ev.OrderWithheld and body.value and request.group is not None:
                    require(request.is_test, 1, "a member's test hid its group's activation")
        truth.add(
            length, "settled", entry.device, body.signal, body.order, kind is ev.OrderWithheld
        )
    elif kind in (ev.OrderOverdue, ev.OrderReplaced):
        for request in oracle.open:
            if request.id == body.order:
                request.failed.add(record.plant)
        if kind is ev.OrderOverdue:
            oracle.alarms_owed.append((1, "order_overdue", (entry.device, body)))
    elif kind is ev.OrderSent:
        is_now = oracle.views[entry.device].left_s == oracle.world.now.s
        require(
            is_now and record.time_us == oracle.world.now.us, 8, "order_sent is not when it left"
        )
    elif kind is ev.SiteLoaded:
        _note_strangers(oracle, body.added)
        _site_loaded(oracle, length)
    elif kind is ev.GatewayStarted and body.gap:
        if body.gap.value not in ("unclean_stop",):
            oracle.verified.clear()
            truth.add(length, "lost_track", body.gap.value == "unwritten")
    elif kind is ev.GatewayFrozen:
        oracle.freeze_owed_s = -1.0
    elif kind in (ev.RoleClaimed, ev.RoleChanged):
        truth.add(length, "role", (oracle.loading or truth.layout).centres.index(body.following))
    elif kind in (ev.PlantLink, ev.PlantRewritten, ev.AlarmRaised, ev.CentreLink):
        _count(oracle, record, entry)


def _received(oracle, body, entry, length):
    oracle.world.undurable.add(body.order)
    if body.signal in ACTIVATIONS and body.value:
        oracle.notices_allowed += 1
    request = oracle.asking if body.centre != ev.LOCAL else None
    devices = [each.device for each in request.entries] if request else [entry.device]
    unit = request and request.unit
    if request and request.group is not None:
        oracle.truth.add(
            length, "ordered_group", request.group, body.signal, body.value, body.order
        )
    else:
        oracle.truth.add(length, "ordered", devices, body.signal, body.value, body.order, unit)
    oracle.world.process.later(0.051, lambda: oracle.world.undurable.discard(body.order))
    if request:
        request.id, request.length = body.order, length
        oracle.open.append(request)
    for device in devices:
        oracle.touched.add(device)
        signal = carrier(oracle.truth.layout.by_device[device], body.signal)
        if body.signal in ACTIVATIONS:
            oracle.presumed.discard((device, signal))
            oracle.cut_by.pop((device, signal), None)


def _note_strangers(oracle, added):
    """A plant that was left out when its record was lost comes back as new, so its 0 is unset."""
    for number in (oracle.loading.by_name[name].device for name in added):
        if number in oracle.left_out and not oracle.world.devices[number].held.get(LIMIT):
            oracle.world.were_low.add(number)
    oracle.left_out = oracle.views.keys() - oracle.loading.by_device.keys()


def _site_loaded(oracle, length):
    after = oracle.loading
    check_nothing_abandoned(oracle.truth, after)
    if oracle.truth.add(length, "site", after):
        oracle.alarms_owed.append((5, "orders_dropped", None))
    oracle.touched.update(after.by_device)
    oracle.counts.clear()
    for request in oracle.open:
        request.resited = True
    oracle.presumed = {key for key in oracle.presumed if key[0] in after.by_device}


def _count(oracle, record, entry):
    body = record.body
    if getattr(body, "code", None) == "activation" and oracle.notices_allowed:
        oracle.notices_allowed -= 1  # An order called for it.
        return
    what = getattr(body, "alarm", None) or getattr(body, "wrote", None)
    key = (body.kind, record.plant, what, getattr(body, "centre", None))
    oracle.counts[key] += 1
    allowed = 2 * (12 + (oracle.world.now.s - oracle.began_s) / 30)
    require(oracle.counts[key] <= allowed, 9, f"{oracle.counts[key]} events {key}")


def _check_delivered(oracle, entry, body):
    signal = carrier(entry, body.signal)
    seen = oracle.views[entry.device].seen.get(signal)
    is_down = seen is not None and (seen <= entry.top_mw + ROUNDING_MW if signal is LIMIT else seen)
    require(is_down, 1, f"{body.signal} is confirmed, and the plant has {seen}")
