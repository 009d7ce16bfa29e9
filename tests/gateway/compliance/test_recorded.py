"""The checks on a data folder written by the gateway's own journal and history."""

from dataclasses import replace

import pytest

from ccgd.adapters.vocabulary import INVALID
from ccgd.gateway.compliance import recorded
from ccgd.gateway.compliance.connection import check_connection
from ccgd.gateway.compliance.forwarding import check_recorded_forwarding
from ccgd.gateway.compliance.limits import check_limits
from ccgd.gateway.compliance.srad import check_srad
from ccgd.gateway.compliance.voltage import check_voltage
from ccgd.gateway.events import Kind
from ccgd.gateway.site.limits import LimitRules
from tests.support.checks import picked, shown, site_with

SITE = site_with()
PV, FURNACE, UNIT = "PV-ALMANSA", "FURNACE-1", "UP-ACERO"


def voltage(recording):
    record = recorded.voltage_record(recording, SITE.plants[0])
    return shown(check_voltage(SITE, SITE.plants[0], record))


def test_voltage_follows_the_orders_that_stood_before_the_period(past):
    past.order("08:01", PV, "q_setpoint", 3)
    past.order("08:02", PV, "q_setpoint", 8)
    past.order("08:02", PV, "voltage_mode", 2)
    past.order("11:40", PV, "q_setpoint", 10)
    past.read("08:00", PV, p=30, q=8, u=224)
    past.read("12:00", PV, INVALID, p=0, q=0, u=0)
    result = voltage(past.recording("10:00", "15:00", until="13:20"))
    assert picked(result["hours"], "state", "verdict", "income_eur", "penalty_eur") == [
        ("S1", "pass", 16, 0),
        ("S2", "breach", 0, 1.6),
        ("S2", "not_shown", 0, 0),
        ("open", None, None, None),
    ]


def test_hours_in_which_the_gateway_did_not_run_are_gaps(past):
    past.read("08:00", PV, p=30, q=8, u=224)
    past.event("09:00", Kind.GATEWAY_STOPPED)
    result = voltage(past.recording("06:00", "12:00", until="08:59:59", running=False))
    assert (picked(result["hours"], "state"), picked(result["gaps"], "hours")) == (["off"], [2, 3])


def test_a_pps_is_measured_at_its_meter_and_ordered_by_its_own_name(past):
    pps = {"name": "PPS", "base_address": 1, "nominal_kv": 220, "meter": FURNACE, "plants": [PV]}
    site = site_with(pps=[pps])
    past.order("08:00", "PPS", "voltage_mode", 2)
    past.order("08:00", "PPS", "q_setpoint", 8)
    past.read("08:00", FURNACE, p=30, q=8, u=230)
    past.read("08:00", PV, p=31, q=5, u=231)
    recording = past.recording("22:00", "23:00", until="23:30")
    group = check_voltage(site, site.pps[0], recorded.voltage_record(recording, site.pps[0]))
    record = recorded.connection_record(recording, site.pps[0])
    assets = check_connection(site.pps[0], record, site.rules.voltage)
    assert (group.totals["paid_mvarh"], assets.totals["against_mvarh"]) == (8, 3)


def test_srad_is_weighted_by_time_and_remembers_an_earlier_activation(past):
    past.order("08:20", UNIT, "srad", 1)
    past.order("10:00", UNIT, "srad", 0)
    past.read("08:00", FURNACE, p=0)
    past.read("12:15", FURNACE, p=-15)
    past.read("13:30", FURNACE, INVALID, p=-15)
    unit = SITE.programming_units[0]
    record = recorded.srad_record(past.recording("11:00", "14:00", until="15:00"), SITE, unit)
    result = shown(check_srad(unit, SITE.rules.srad, record))
    assert picked(result["hours"], "shortfall_mw") == [0, 3, 6]
    assert result["grounds"][0]["value"] == pytest.approx(0.5 / 24, abs=1e-6)


def test_a_limit_stands_from_its_order_until_the_site_drops_it(past):
    past.order("10:30", PV, "p_limit", 30)
    past.event("11:00", Kind.SITE_LOADED, sha256="", dropped=[[PV, "p_limit"]])
    past.read("08:00", PV, p=42)
    record = recorded.power_record(past.recording("10:00", "12:00", until="13:00"), PV)
    result = shown(check_limits(SITE.plants[0], LimitRules(), record))
    assert [(e["start"][11:16], e["end"][11:16]) for e in result["episodes"]] == [
        ("10:35", "11:00")
    ]
    assert result["totals"]["above_mwh"] == 6


def test_a_member_is_checked_against_the_lower_of_its_limit_and_its_share(past):
    past.loaded("08:00", site={"groups": [{"name": "UF", "plants": [PV, FURNACE]}]})
    past.order("09:00", PV, "p_limit", 45)
    past.order("10:30", "UF", "p_limit", 36, plants=[PV, FURNACE], shares=[30, 6])
    past.loaded("11:00", left_group=[["UF", "p_limit", PV]])
    past.read("08:00", PV, p=42)
    recording = replace(past.recording("10:00", "12:00", until="13:00"), current_settings=True)
    result = shown(check_limits(SITE.plants[0], LimitRules(), recorded.power_record(recording, PV)))
    assert picked(result["hours"], "verdict", "max_mw") == [("breach", 37.5), ("pass", 45)]
    assert result["totals"]["above_mwh"] == 6


def test_forwarding_names_every_order_that_was_late_or_lost(past):
    sent, overdue = (Kind.ORDER_SENT, {"elapsed_ms": 1}), (Kind.ORDER_OVERDUE, {"reason": "down"})
    past.order("09:00", PV, "p_limit", 1, sent, overdue)
    for elapsed_ms in (2, 4, 5000):
        past.order(
            "10:00", PV, "p_limit", 1, sent, (Kind.ORDER_CONFIRMED, {"elapsed_ms": elapsed_ms})
        )
    past.order(
        "10:01", PV, "p_limit", 1, overdue, sent, (Kind.ORDER_CONFIRMED, {"elapsed_ms": 9000})
    )
    past.order("10:02", PV, "p_limit", 1, overdue, (Kind.ORDER_REPLACED, {}))
    past.order("10:03", PV, "p_limit", 1, sent, (Kind.ORDER_REPLACED, {}))
    past.order("10:04", PV, "p_limit", 1, (Kind.ORDER_CONFIRMED, {"elapsed_ms": 0, "held": True}))
    past.order("10:05", PV, "p_limit", 1)
    past.order("10:59:58", PV, "p_limit", 1, sent)
    result = shown(check_recorded_forwarding(SITE, past.recording("10:00", "11:00", "11:00")), True)
    assert picked(result["breaches"], "verdict", "outcome", "reason") == [
        ("breach", "confirmed", "down"),
        ("breach", "replaced", "down"),
        ("not_shown", "unconfirmed", None),
    ]
    assert picked(result["plants"], "confirmed", "median_ms", "max_ms") == [(4, 4, 9000)]


def forwarding(recording, plant=None):
    return shown(check_recorded_forwarding(SITE, recording, plant), True)


def order_fields(signal, **more):
    return {"order": "o1", "centre": "CECOEL", "signal": signal, "value": 1, **more}


@pytest.mark.parametrize(
    ("start", "end", "counts"),
    [("09:00", "10:00", (1, 0)), ("09:00", "12:00", (0, 1)), ("11:00", "12:00", (0, 1))],
)
def test_a_withheld_order_counts_once_from_the_end_of_test_mode(past, start, end, counts):
    past.order("09:30", PV, "srap_fast", 1, (Kind.ORDER_WITHHELD, {}))
    for kind in (Kind.ORDER_SENT, Kind.ORDER_CONFIRMED):
        past.event("11:30", kind, PV, **order_fields("srap_fast", elapsed_ms=7))
    totals = forwarding(past.recording(start, end, "13:00"))["totals"]
    assert (totals["withheld"], totals["confirmed"], totals["breaches"]) == (*counts, 0)


def test_a_withheld_order_that_has_just_left_is_not_late(past):
    past.order("09:30", PV, "srap_fast", 1, (Kind.ORDER_WITHHELD, {}))
    past.event("10:59:59", Kind.ORDER_SENT, PV, **order_fields("srap_fast", elapsed_ms=1))
    assert forwarding(past.recording("09:00", "11:00", "11:00"))["breaches"] == []


@pytest.mark.parametrize("start", ["09:00", "11:00"])
def test_a_load_is_owed_a_consigna_from_when_it_joins_its_unit(past, start):
    past.event("09:30", Kind.ORDER_RECEIVED, UNIT, **order_fields("srad", plants=[FURNACE]))
    past.loaded("11:30", site={"programming_units": [{"name": UNIT, "plants": ["NEW"]}]})
    through_unit = order_fields("srad", via=UNIT)
    past.event("09:30", Kind.ORDER_CONFIRMED, FURNACE, **through_unit, elapsed_ms=3)
    past.event("11:30:05", Kind.ORDER_OVERDUE, "NEW", **through_unit, reason="down")
    (breach,) = forwarding(past.recording(start, "12:00", "13:00"), UNIT)["breaches"]
    assert (breach["plant"], breach["received"][11:19]) == ("NEW", "11:30:00")


def test_a_load_that_a_consigna_left_no_trace_of_is_named(past):
    past.event("09:30", Kind.ORDER_RECEIVED, UNIT, **order_fields("srad", plants=[FURNACE, "B"]))
    past.event("09:30", Kind.ORDER_CONFIRMED, "B", **order_fields("srad", via=UNIT, elapsed_ms=3))
    breaches = forwarding(past.recording("09:00", "12:00", "13:00"))["breaches"]
    assert picked(breaches, "plant", "verdict") == [(FURNACE, "not_shown")]


def test_an_order_to_a_pps_counts_for_each_plant_that_it_had_to_reach(past):
    past.loaded("09:00", site={"pps": [{"name": "PPS", "plants": [PV, "B"]}]})
    past.order("09:30", "PPS", "q_setpoint", 1)
    fields = order_fields("q_setpoint", via="PPS", elapsed_ms=3)
    past.event("09:30", Kind.ORDER_CONFIRMED, PV, **fields)
    past.event("09:30", Kind.ORDER_CONFIRMED, "B", **fields, held=True)
    result = forwarding(past.recording("09:00", "12:00", "13:00"), "PPS")
    assert picked([result["totals"]], "confirmed", "held", "unconfirmed") == [(1, 1, 0)]
    assert result["verdict"] == "pass"


def test_events_that_the_gateway_could_not_write_are_not_passed_over(past):
    past.order("09:30", PV, "p_limit", 1, (Kind.ORDER_CONFIRMED, {"elapsed_ms": 2}))
    result = forwarding(replace(past.recording("09:00", "10:00", "10:00"), flushed=False))
    assert (result["verdict"], result["notes"][0]["code"]) == ("not_shown", "unflushed")


def test_a_link_is_not_counted_as_up_across_a_crash(past):
    past.event("08:00:01", Kind.PLANT_LINK, PV, up=True)
    past.event("10:00", Kind.CENTRE_LINK, centre="CECOEL", up=True)
    past.event("10:15", Kind.NOTE)
    past.event("10:30", Kind.GATEWAY_STARTED)
    past.event("10:45", Kind.PLANT_LINK, PV, up=True)
    result = shown(check_recorded_forwarding(SITE, past.recording("10:00", "11:00", "12:00")))
    assert picked(result["links"], "name", "available_percent", "longest_s") == [
        ("Example CCGD", 75, 900),
        ("CECOEL", 25, 2700),
        (PV, 50, 1800),
        (FURNACE, 0, 3600),
    ]
    assert result["verdict"] == "not_shown"
