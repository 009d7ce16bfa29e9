import pytest

from ccgd.gateway.events import Kind
from ccgd.gateway.qualification.audit.judging import judge_activation
from ccgd.gateway.qualification.audit.listing import as_json
from ccgd.gateway.qualification.judging.facts import Clock
from tests.support.qualification import GPS, Script, at, example

JOINT = tuple(
    (f"base_address: {base}\n", f"base_address: {base}\n    srap: {{physical_unit: UF-1}}\n")
    for base in (1000, 1200)
)


def judged(script, is_test=False):
    facts = script.facts()
    return judge_activation(facts, facts.orders[0], is_test)


def srap(readings, stands_s=60, clock=GPS, site=None):
    """The order comes at 1 s. The plant is polled every 0.5 s, and reduced at 0.5 MW."""
    script = Script(clock=clock, site=site)
    script.order("srap_fast", 1)
    script.measure("p", [(0, 40), *readings])
    script.wait(stands_s)
    script.order("srap_fast", 0)
    return script


@pytest.mark.parametrize(
    ("readings", "state", "response_s", "rises"),
    [
        ([(4, 0.5)], "pass", 3, 0),
        ([(4, 0.51)], "breach", None, 0),
        ([(2, -40), (4, -0.2)], "pass", 3, 0),
        ([(8, 0)], "breach", 7, 0),
        ([(6.3, 0)], "not_shown", 5.3, 0),
        ([(2, 0), (3, 2), (4, 0)], "breach", 1, 1),
        ([(2, None), (4, 0)], "not_shown", 3, 0),
        ([(2, -1)], "pass", 1, 0),
        ([(2, -40)], "breach", None, 0),
        ([(2, 0), (30, 2), (31, 0)], "breach", 1, 1),
        ([(2, 0), (62.5, 40)], "pass", 1, 0),
        ([(2, 0), (30, None), (31, 0)], "not_shown", 1, 0),
        ([(2, None), (20, 0)], "not_shown", 19, 0),
        ([(2, None), (20, 30), (21, 0)], "breach", 20, 0),
        ([(0.5, None)], "not_shown", None, 0),
        ([(3, None)], "not_shown", None, 0),
    ],
)
def test_a_plant_must_be_seen_to_come_down_and_stay(readings, state, response_s, rises):
    found = judged(srap(readings))
    assert (found.state, len(found.reduction.rises)) == (state, rises)
    assert found.reduction.response_s == pytest.approx(response_s)


def test_a_release_before_the_deadline_is_no_breach():
    assert judged(srap([], stands_s=2)).state == "nothing_due"


def test_without_gps_a_reduction_cannot_pass_but_can_be_late():
    clock = Clock("none")
    assert judged(srap([(2, 0)], clock=clock)).state == "not_shown"
    assert judged(srap([(20, 0)], clock=clock)).state == "breach"


@pytest.mark.parametrize(("readings", "ground"), [([(9, 0)], "§6 b"), ([], "§6 a")])
def test_a_breach_disqualifies_the_whole_physical_unit(readings, ground):
    found = judged(srap(readings, site=example(*JOINT)))
    assert as_json(found)["disqualifies"] == ("PV-ALMANSA", "PV-HELLIN")
    assert ground in found.consequence.say("en")
    assert judged(srap(readings)).disqualifies == ("PV-ALMANSA",)


def test_a_test_has_no_verdict_and_no_consequence():
    shown = as_json(judged(srap([]), is_test=True))
    assert (shown["nature"], shown["verdict"], shown["disqualifies"]) == ("test", None, ())


@pytest.mark.parametrize(
    ("frozen_s", "tag", "state"),
    [
        (1, {}, "pass"),
        (20, {}, "not_shown"),
        (20, {"tag_s": 0.1}, "pass"),
        (20, {"tag_s": 19}, "breach"),
    ],
)
def test_an_order_may_have_waited_through_a_freeze(frozen_s, tag, state):
    script = Script()
    script.wait(30)
    script.event(Kind.GATEWAY_FROZEN, after_s=1, from_us=at(31 - frozen_s), duration_ms=0)
    script.order("srap_fast", 1, **tag)
    script.measure("p", [(0, 40), (33, 0)])
    script.wait(10)
    assert judged(script).state == state


@pytest.mark.parametrize(
    ("fields", "told"),
    [
        ({}, "does not say"),
        ({"tag_us": at(-99)}, "from its time tag"),
        ({"tag_invalid": True}, "invalid"),
    ],
)
def test_a_refused_order_is_never_said_to_have_had_no_time_tag(fields, told):
    script = Script()
    order = {"order": "o", "centre": "CECOEL", "signal": "srap_fast", "value": 1, "reason": "no"}
    script.event(Kind.ORDER_REFUSED, script.subject, **order, **fields)
    assert told in judged(script).order.origin.say("en")


def srad(second_load):
    """12 MW are assigned, and the consigna comes at 601 s."""
    script = Script("srad", "UP-ACERO")
    script.wait(600)
    script.order("srad", 1, plants=["FURNACE-1", "FURNACE-2"])
    script.measure("p", [(0, -9), (900, -1)], "FURNACE-1")
    script.measure("p", [(0, -7), *second_load], "FURNACE-2")
    script.wait(4000)
    script.order("srad", 0, plants=["FURNACE-1", "FURNACE-2"])
    script.wait(900)
    return judged(script)


@pytest.mark.parametrize(
    ("readings", "state"),
    [
        ([(1001, -1)], "pass"),
        ([(1500, -1)], "breach"),
        ([], "breach"),
        ([(1001, -1), (2000, -7), (3000, -1)], "breach"),
        ([(1001, None)], "not_shown"),
    ],
)
def test_a_unit_must_shed_its_assigned_power_and_a_lost_reading_is_no_reduction(readings, state):
    assert srad(readings).state == state


def test_a_units_response_and_rises_are_measured():
    reduction = srad([(1001, -1), (2000, -7), (3000, -1)]).reduction
    assert reduction.response_s == 400
    assert [rise[:2] for rise in reduction.rises] == [(at(2000), at(3000))]
