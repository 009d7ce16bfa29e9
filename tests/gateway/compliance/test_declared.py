"""The checks honour what was declared, as far as the procedures allow and no further."""

from dataclasses import replace
from itertools import count

import pytest

from ccgd.gateway.compliance import recorded
from ccgd.gateway.compliance.limits import check_limits
from ccgd.gateway.compliance.reserve import check_reserve
from ccgd.gateway.compliance.signals import Waveform
from ccgd.gateway.compliance.srad import check_srad
from ccgd.gateway.compliance.voltage import check_voltage
from ccgd.gateway.events import Kind
from ccgd.gateway.site.model import Site
from tests.support.checks import at, committed, picked, shown, site_values, site_with
from tests.support.past import Past

PV, FURNACE, UNIT = "PV-ALMANSA", "FURNACE-1", "UP-ACERO"


class Declaring(Past):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.numbers = count(1)

    def declare(self, name, what, start, end, **more):
        """Hours before any period that is checked."""
        span = {"start_us": at(start), "end_us": at(end)}
        entry = {"number": next(self.numbers), "by": "=Turno", "what": what, **span, **more}
        self.event("08:00", Kind.DECLARATION_ENTERED, name, **entry)

    def maps(self, *signals):
        self.loaded("08:00", site={"profiles": {"ppc": dict.fromkeys(signals)}})


@pytest.fixture
def past(tmp_path, monkeypatch):
    return Declaring(tmp_path, monkeypatch)


def voltage(past, end="12:00", site=None, given=()):
    site = site or site_with()
    record = recorded.voltage_record(past.recording("10:00", end, "15:00"), site.plants[0])
    return shown(check_voltage(site, site.plants[0], record, None, given), page=True)


def srad(past, end="12:00", **rules):
    site = site_with(rules={"srad": rules})
    (unit,) = site.programming_units
    record = recorded.srad_record(past.recording("10:00", end, "15:00"), site, unit)
    return shown(check_srad(unit, site.rules.srad, record))


def test_no_evacuation_takes_idle_samples_out_of_the_daily_payment_s_count(past):
    past.declare(PV, "no_evacuation", "10:00", "11:30", reference="REE 41")
    past.read("08:00", PV, p=0, q=0, u=220)
    past.order("08:00", PV, "q_setpoint", 8)
    result = voltage(past)
    assert picked(result["months"], "required_mvarh") == [4]
    listed = picked(result["declarations"], "number", "what", "declared_by", "document")
    assert listed == [(1, "no_evacuation", "=Turno", "REE 41")]


@pytest.mark.parametrize("what", ["no_evacuation", "unavailable", "under_assessment"])
def test_nothing_excuses_a_producing_plant_its_obligatory_capacity(past, what):
    past.declare(PV, what, "09:00", "13:00")
    past.read("08:00", PV, p=30, q=0, u=220)
    past.order("08:00", PV, "q_setpoint", 8)
    assert picked(voltage(past)["hours"], "state", "penalty_eur") == [("S2", 19.2)] * 2


def test_a_declaration_follows_a_rename_and_a_withdrawn_one_counts_for_nothing(past):
    past.declare("OLD", "no_evacuation", "10:00", "11:00")
    past.declare("OLD", "no_evacuation", "11:00", "12:00")
    past.declare(PV, "no_evacuation", "11:00", "12:00")
    past.loaded("08:30", renamed=[["OLD", PV], [PV, "OLD"]])
    past.read("09:00", PV, p=0, q=0, u=220)
    past.order("09:00", PV, "q_setpoint", 8)
    past.event("14:00", Kind.DECLARATION_WITHDRAWN, None, number=2, by="Turno")
    result = voltage(past)
    assert picked(result["months"], "required_mvarh") == [8]
    assert picked(result["declarations"], "number") == [1]


def test_an_assessment_lifts_the_penalty_and_not_the_verdict(past):
    past.declare(PV, "under_assessment", "09:00", "11:00")
    past.read("08:00", PV, p=30, q=0, u=235)
    site = site_with({"voltage": {"provision": "basic_u", "obligatory_mvar": 15}})
    hours = voltage(past, site=site)["hours"]
    assert picked(hours, "verdict", "penalty_eur") == [("breach", 0), ("breach", 15)]


@pytest.mark.parametrize("source", ["journal", "file"])
def test_capacity_that_is_taken_back_is_neither_owed_nor_paid(past, source):
    """Asked for 30 Mvar it gives 19: its obligatory 15, and 4 of the 10 assigned at 5 €."""
    given = [committed("10:00", 2, 10, "generation", 5)] if source == "file" else []
    past.declare(PV, "assigned", "10:00", "12:00", quantity=3, direction="generation", price=5)
    if not given:
        past.declare(PV, "assigned", "10:00", "12:00", quantity=10, direction="generation", price=5)
    past.declare(PV, "deassigned", "11:00", "12:00", quantity=6, direction="generation")
    past.declare(PV, "deassigned", "10:00", "12:00", quantity=6, direction="absorption")
    past.read("08:00", PV, p=30, q=19, u=220)
    past.order("08:00", PV, "q_setpoint", 30)
    keys = "state", "additional_income_eur", "additional_penalty_eur"
    assert picked(voltage(past, given=given)["hours"], *keys) == [("S2", 50, 36), ("S1", 20, 0)]


def test_capacity_that_a_centre_ordered_is_owed_once_its_ramp_is_over(past):
    past.maps("q_additional_generation")
    past.read("08:00", PV, p=30, q=15, u=220)
    past.order("08:00", PV, "q_setpoint", 30)
    past.order("11:00", PV, "q_additional_generation", 10)
    assert picked(voltage(past)["hours"], "state", "complying") == [("S1", 12), ("S2", 1)]


def test_a_smaller_entry_does_not_excuse_what_a_centre_ordered(past):
    """Asked for 30 Mvar it gives 19: its obligatory 15 and the 4 entered, not the 10 ordered."""
    past.maps("q_additional_generation")
    past.declare(PV, "assigned", "09:00", "12:00", quantity=4, direction="generation", price=5)
    past.read("08:00", PV, p=30, q=19, u=220)
    past.order("08:00", PV, "q_setpoint", 30)
    past.order("10:59", PV, "q_additional_generation", 10)
    assert picked(voltage(past)["hours"], "state") == ["S1", "S2"]


def test_load_shedding_counts_as_met_only_while_it_lasts(past):
    past.declare(UNIT, "load_shedding", "10:00", "11:30")
    past.read("08:00", FURNACE, p=0)
    hours = picked(srad(past)["hours"], "state", "verdict", "shortfall_mw")
    assert hours == [("deemed_met", "pass", 0), ("short", "breach", 6)]


def test_load_shedding_meets_an_activation(past):
    past.declare(UNIT, "load_shedding", "10:00", "12:00")
    past.read("08:00", FURNACE, p=-15)
    past.order("10:00", UNIT, "srad", 1)
    past.order("12:00", UNIT, "srad", 0)
    found = picked(srad(past)["activations"], "verdict", "unmet_mwh", "flags")
    assert found == [("pass", 0, ["load_shedding"])]


def test_force_majeure_lifts_a_ground_and_no_penalty(past):
    past.declare(UNIT, "force_majeure", "10:00", "11:30")
    past.declare(FURNACE, "unavailable", "10:00", "12:00")
    past.read("08:00", FURNACE, p=0)
    result = srad(past)
    assert picked(result["hours"], "penalty_eur") == [780, 780]
    assert {row["ground"]: row["value"] for row in result["grounds"]}["unavailability"] == 1
    assert picked(result["declarations"], "name") == [UNIT, FURNACE]


def test_an_ordered_minimum_is_checked_except_under_a_reduction_or_a_lower_limit(past):
    past.maps("p_min")
    past.declare(PV, "unavailable", "13:00", "14:00")
    past.read("08:00", PV, p=20)
    past.order("09:00", PV, "p_min", 20)
    past.order("10:10", PV, "srap_fast", 1)
    past.read("10:10", PV, p=0)
    past.order("10:40", PV, "srap_fast", 0)
    past.read("10:43", PV, p=20)
    past.order("11:00", PV, "p_limit", 10)
    past.read("11:00", PV, p=10)
    past.read("13:00", PV, p=0)
    past.order("14:00", PV, "p_min", 0)
    site, recording = site_with(), past.recording("10:00", "15:00", "16:00")
    result = shown(
        check_limits(site.plants[0], site.rules.limits, recorded.power_record(recording, PV))
    )
    assert picked(result["episodes"], "direction", "outside_mwh") == [("min", 10)]


def test_a_minimum_gives_way_to_the_share_of_a_group_s_limit(past):
    past.maps("p_min")
    group = {"name": "UF", "plants": [PV]}
    past.loaded("08:00", site={"plants": site_values()["plants"], "groups": [group]})
    past.read("08:00", PV, p=8)
    past.order("09:00", PV, "p_min", 20)
    past.order("09:00", "UF", "p_limit", 16, plants=[PV, "OTHER"], shares=[8, 8])
    site, recording = site_with(), past.recording("10:00", "11:00", "12:00")
    record = recorded.power_record(recording, PV)
    result = shown(check_limits(site.plants[0], site.rules.limits, record))
    assert picked(result["hours"], "verdict", "min_mw") == [("pass", 8)]


def test_an_outage_counts_against_the_reserve(past):
    past.declare(PV, "unavailable", "11:00", "12:00", quantity=36)
    past.read("08:00", PV, p=30)
    record = recorded.power_record(past.recording("10:00", "12:00", "13:00"), PV)
    values = {"pdvp": 30, "programme": 30, "available": float("nan"), "offer": float("nan")}
    schedule = {name: Waveform.of_changes([(0, value)]) for name, value in values.items()}
    record = replace(record, signals={**record.signals, **schedule})
    reserve = [committed("10:00", 2, 10, price=5)]
    result = shown(check_reserve(PV, 10, site_with().rules.reserve, record, reserve))
    assert picked(result["hours"], "shortfall_mw") == [0, 4]


# Terms that change at a date


def load(past, time, values):
    site = Site.model_validate(values)
    past.loaded(time, site=site.model_dump(mode="json", by_alias=True, exclude_defaults=True))
    return site


@pytest.mark.parametrize("history", ["given in time", "given late", "tidied away"])
def test_a_provision_changes_at_its_date(past, history):
    changes = [{"from": "10/02/2026 11:00", "provision": "real_time"}]
    dated = site_values({"voltage": {"provision": "fixed", "changes": changes}})
    first = site_values({"voltage": {"provision": "fixed"}}) if history == "given late" else dated
    load(past, "08:00", first)
    past.read("08:00", PV, p=30, q=8, u=220)
    past.order("08:00", PV, "q_setpoint", 8)
    site = load(past, "14:00", site_values() if history == "tidied away" else dated)
    assert picked(voltage(past, site=site)["hours"], "income_eur") == [0, 16]


@pytest.mark.parametrize("history", ["never run", "given in time", "given late"])
def test_an_srad_unit_has_each_period_s_power_and_price(past, history):
    changes = [
        {"from": "2026-02-10 11:00", "assigned_mw": 10},
        {"from": "2026-02-10 13:00", "to": "2026-12-31", "assigned_mw": 5, "price_eur_mw": 40},
    ]
    first = {"to": "2026-02-10 12:00"}
    values = site_values(srad=first | {"changes": changes})
    if history != "never run":
        load(past, "08:00", site_values(srad=first) if history == "given late" else values)
        load(past, "14:30", values)
    past.read("08:00", FURNACE, p=-15)
    site = Site.model_validate(values)
    (unit,) = site.programming_units
    record = recorded.srad_record(past.recording("10:00", "14:00", "15:00"), site, unit)
    result = shown(check_srad(unit, site.rules.srad, record))
    hours = picked(result["hours"], "assigned_mw", "income_eur")
    assert hours == [(12, 780), (10, 650), (0, 0), (5, 200)]
    late = ["backdated"] * 2 * (history == "given late")
    assert picked(result["notes"], "code") == ["k_from_here", *late]
