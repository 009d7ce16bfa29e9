"""The server and its devices, against hat-drivers."""

import time

import pytest
from hat.drivers import mms

from ccgd.adapters.iccp import transfers
from ccgd.adapters.iccp.table import Entry
from ccgd.adapters.vocabulary import INVALID, PointKind, Refusal
from tests.support.iccp import (
    CHANGE,
    INTEGRITY,
    INTERVAL,
    NOT_VALID,
    OFF,
    ON,
    Bits,
    Failure,
    name,
    plain,
)
from tests.support.tools import until

SPECIAL = ["Transfer_Set_Name", "DSConditions_Detected", "Transfer_Set_Time_Stamp"]
MANY = [Entry(n, f"PLANT_NUMBER_{n:04}", "RealQ", PointKind.MEASUREMENT) for n in range(1, 91)]


@pytest.fixture
async def centre(gateway):
    await gateway.start(orders="devices")
    return await gateway.centre()


async def test_standard_objects_names_and_types(gateway, centre):
    standard = ("Bilateral_Table_ID", "/TASE2_Version", "/Supported_Features")
    assert await centre.read(*standard) == ["BLT_1", [2000, 8], Bits(0xC8, 12)]
    assert await centre.read("P", "OTHER/P", "/P") == [
        [0.0, Bits(NOT_VALID)],
        *[Failure.OBJECT_NON_EXISTENT] * 2,
    ]

    async def listed(kind, scope):
        answer = await centre.ask(mms.GetNameListRequest(kind, scope, None))
        return getattr(answer, "identifiers", answer)

    variable, ours = mms.ObjectClass.NAMED_VARIABLE, mms.DomainSpecificObjectScope("CCGD")
    assert await listed(mms.ObjectClass.DOMAIN, mms.VmdSpecificObjectScope()) == ["CCGD"]
    assert {"P", "ECHO", "FAST", "FAST_SBO"} < set(await listed(variable, ours))
    stranger = mms.DomainSpecificObjectScope("OTHER")
    assert await listed(variable, stranger) is mms.AccessError.OBJECT_NON_EXISTENT
    assert gateway.strangers == ["it asked for the domain 'OTHER', not 'CCGD'"]
    described = await centre.ask(mms.GetVariableAccessAttributesRequest(name("P")))
    assert [kind for _, kind in described.type_description.components] == [
        mms.FloatingPointTypeDescription(32, 8),
        mms.BitStringTypeDescription(8),
    ]


async def test_points_have_the_layouts_of_the_standard(gateway):
    seconds, good = 1_780_000_000, Bits(0)
    expected = {
        "Real": 2.0,
        "RealQTimeTag": [2.0, seconds, good],
        "RealExtended": [2.0, seconds, good, 1],
        "DiscreteQ": [2, good],
        "DiscreteQTimeTagExtended": [2, [seconds, 250], good],
        "State": Bits(ON),
        "StateQTimeTag": [seconds, Bits(ON)],
        "StateExtended": [seconds, Bits(ON), 1],
        "StateQTimeTagExtended": [[seconds, 250], Bits(ON)],
    }
    table = [Entry(n, each, each, PointKind.VALUE) for n, each in enumerate(expected)]
    await gateway.start([*table, Entry(99, "BREAKER", "StateQ", PointKind.DOUBLE_STATE)])
    centre = await gateway.centre()
    for entry in table:
        gateway.publish(entry.address, 2.0)
    assert await centre.read(*expected) == list(expected.values())
    gateway.publish(0, 2.0, INVALID)
    gateway.publish(99, 1.0)
    assert await centre.read("Real", "BREAKER") == [Failure.TEMPORARILY_UNAVAILABLE, Bits(OFF)]


async def test_the_life_of_a_data_set(gateway, centre):
    undefined, delete = mms.DefinitionError.OBJECT_UNDEFINED, mms.DeleteNamedVariableListRequest
    assert await centre.ask(delete([name("SET")])) is undefined
    assert await centre.define("SET", ["P", "UNKNOWN"]) is undefined
    assert await centre.define("SET", ["P", "FAST_SBO"]) is undefined
    assert await centre.define("SET", [*SPECIAL[:1], "P"]) == mms.DefineNamedVariableListResponse()
    assert await centre.define("SET", [*SPECIAL[:1], "P"]) is mms.DefinitionError.OBJECT_EXISTS
    await centre.close()
    again = await gateway.centre()
    members = await again.ask(mms.GetNamedVariableListAttributesRequest(name("SET")))
    assert [each.name.item_id for each in members.specification] == [*SPECIAL[:1], "P"]
    gateway.publish(1, 7.0)
    values = (await again.ask(mms.ReadRequest(name("SET")))).results
    assert list(map(plain, values)) == [Failure.OBJECT_ACCESS_DENIED, [7.0, Bits(0)]]
    assert await again.ask(delete([name("SET")])) == mms.DeleteNamedVariableListResponse(1, 1)


async def test_reports_by_interval_integrity_and_start_time(gateway, centre):
    for data_set in ("EVERY", "WHOLE", "LATER"):
        await centre.define(data_set, [*SPECIAL, "P"])
    every = await centre.start("EVERY", INTERVAL, interval=1, edition=1996)
    whole = await centre.start("WHOLE", CHANGE, integrity=1, start=946_684_800)
    await centre.start("LATER", INTERVAL, interval=1, start=int(time.time()) + 3600)

    def causes(item):
        ours = (r.values for r in centre.reports if r.values["Transfer_Set_Name"][2] == item)
        return [values["DSConditions_Detected"].octet for values in ours]

    await until(lambda: len(causes(every)) > 1 and len(causes(whole)) > 1)
    assert (causes(every)[:2], causes(whole)[:2]) == ([INTERVAL] * 2, [CHANGE, INTEGRITY])
    assert len(causes(every)) + len(causes(whole)) == len(centre.reports)
    assert all(report.by_data_set for report in centre.reports)


async def test_every_change_of_a_state_is_reported_until_the_set_is_stopped(gateway, centre):
    await centre.define("SET", ["P", "ECHO"])
    item = await centre.start("SET", CHANGE)
    await until(lambda: centre.reports)
    for value in (1.0, 0.0, 1.0):
        gateway.publish(2, value)
    await until(lambda: len(centre.reports) == 4)
    assert centre.reports[1:] == [(False, {"ECHO": Bits(state)}) for state in (ON, OFF, ON)]
    for value in (5.0, 6.0):
        gateway.publish(1, value)
    await until(lambda: len(centre.reports) == 5)
    assert centre.reports[4].values == {"P": [6.0, Bits(0)]}
    assert await centre.write(item, False) is None
    gateway.publish(2, 0.0)
    assert (await centre.read(item))[0][11] is False
    await centre.read("P")
    assert len(centre.reports) == 5


async def test_too_many_changes_give_way_to_a_full_report(gateway, centre):
    await centre.define("SET", ["ECHO"])
    await centre.start("SET", CHANGE)
    await until(lambda: centre.reports)
    for number in range(transfers.MAX_QUEUED_CHANGES + 1):
        gateway.publish(2, float(number % 2 == 0))
    await until(lambda: len(centre.reports) == 2)
    assert (centre.reports[1], gateway.overflows) == ((True, {"ECHO": Bits(ON)}), [True, False])


async def test_nothing_exceeds_the_agreed_size(gateway):
    await gateway.start(MANY)
    centre = await gateway.centre(options={"local_detail_calling": 1000})
    names = [entry.name for entry in MANY]
    await centre.define("SET", [*SPECIAL[:1], *names])
    await centre.start("SET", INTERVAL, interval=60)
    await until(lambda: set(names) < set(centre.points))
    assert all("Transfer_Set_Name" in report.values for report in centre.reports)
    assert await centre.ask(mms.ReadRequest(name("SET"))) is mms.ServiceError.PDU_SIZE
    listed, more, scope = [], True, mms.DomainSpecificObjectScope("CCGD")
    while more:
        after = listed[-1] if listed else None
        page, more = await centre.ask(
            mms.GetNameListRequest(mms.ObjectClass.NAMED_VARIABLE, scope, after)
        )
        listed += page
    assert [each for each in listed if each.startswith("PLANT")] == names
    assert max(len(frame.data) for frame in gateway.frames.after(0) if frame.sent) < 1040


async def test_a_large_report_is_encoded_over_several_turns_and_is_fresh(gateway, monkeypatch):
    monkeypatch.setattr(transfers, "_ENCODED_A_TURN", 30)
    await gateway.start(MANY)
    centre = await gateway.centre()
    await centre.define("SET", [entry.name for entry in MANY])
    await centre.start("SET", INTERVAL, interval=3600)
    await until(lambda: centre.reports)
    (running,) = gateway.end.links[0].server.transfers.running.values()
    running._call_for_all(INTERVAL)
    assert running.report() and running.report()
    gateway.publish(1, 7.0)
    assert not running.report()
    await until(lambda: len(centre.reports) == 2)
    assert centre.reports[1].by_data_set and centre.points[MANY[0].name] == [7.0, Bits(0)]


async def test_a_critical_report_is_repeated_until_acknowledged(gateway, centre):
    await centre.define("SET", ["ECHO"])
    item = await centre.start("SET", CHANGE, critical=True)
    await until(lambda: centre.reports)
    timers = gateway.end.links[0].server.transfers.running[item]._timers

    async def time_out():
        timer = await until(lambda: timers.get("acknowledgement"))
        timer._run()
        timer.cancel()

    await time_out()
    await until(lambda: len(centre.reports) == 2)
    await centre.tell([("Transfer_Report_ACK", [[1, "CCGD", item], 0])], "CCGD")
    await centre.read("P")
    assert not timers
    gateway.publish(2, 1.0)
    for _ in range(transfers.UNACKNOWLEDGED_REPORTS):
        await time_out()
    await until(lambda: "does not acknowledge" in gateway.links[-1][1])


async def test_a_name_that_leaves_the_table_stays_in_its_data_set_as_not_valid(gateway, centre):
    gateway.publish(1, 7.0)
    await centre.define("SET", ["P"])
    await centre.start("SET", CHANGE)
    await until(lambda: centre.reports)
    gateway.end.name_points([Entry(1, "NEW", "RealQ", PointKind.MEASUREMENT)])
    await until(lambda: centre.points["P"][1] == Bits(NOT_VALID))
    assert await centre.read("P", "NEW") == [Failure.OBJECT_NON_EXISTENT, [7.0, Bits(0)]]


async def test_devices_are_operated_directly_or_refused(gateway, centre):
    written = [("LIMIT", 12.5), ("FAST", 1), ("FAST", 2), ("FAST", 1.0), ("P", 1.0), ("X", 1)]
    assert [await centre.write(*each) for each in written] == [
        *(None, None, Failure.OBJECT_VALUE_INVALID, Failure.TYPE_INCONSISTENT),
        *(Failure.OBJECT_ACCESS_DENIED, Failure.OBJECT_NON_EXISTENT),
    ]
    assert (gateway.commands, len(gateway.refusals)) == ([(20, 12.5), (11, 1.0)], 4)
    gateway.refusal = Refusal.NOT_ALLOWED
    assert await centre.write("FAST", 0) is Failure.OBJECT_ACCESS_DENIED
    assert await centre.read("FAST_SBO") == [Failure.OBJECT_ACCESS_DENIED]


async def test_a_select_serves_one_operate_on_its_own_association(gateway):
    await gateway.start(orders="devices", require_select=True)
    first, second = await gateway.centre(), await gateway.centre()
    busy = Failure.TEMPORARILY_UNAVAILABLE
    assert await first.write("FAST", 1) is busy
    assert isinstance((await first.read("/FAST_SBO"))[0], int)
    assert (await second.read("FAST_SBO"), await second.write("FAST", 1)) == ([busy], busy)
    assert [await first.write("FAST", 1) for _ in range(2)] == [None, busy]
    await first.read("FAST_SBO")
    await first.close()
    await until(lambda: len(gateway.end.links) == 1)
    assert isinstance((await second.read("FAST_SBO"))[0], int)
    assert gateway.commands == [(11, 1.0)]


async def test_a_link_that_takes_points_has_no_devices(gateway):
    await gateway.start()
    centre = await gateway.centre()
    assert await centre.write("FAST", 1) is Failure.OBJECT_NON_EXISTENT
    assert (gateway.commands, gateway.refusals) == ([], [(11, "orders_are_points")])
