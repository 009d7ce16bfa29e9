"""A change of the site rewrites no earlier verdict or amount."""

from dataclasses import replace

import pytest

from ccgd.gateway.compliance import recorded
from ccgd.gateway.compliance.srad import check_srad
from ccgd.gateway.compliance.voltage import check_voltage
from ccgd.gateway.qualification.audit.finding import Search, activations_of
from ccgd.gateway.site.model import Site
from tests.support.checks import picked, shown, site_values

PV, FURNACE, UNIT = "PV-ALMANSA", "FURNACE-1", "UP-ACERO"
NEXT = {"from": "2026-07-01", "to": "2026-12-31", "assigned_mw": 5, "price_eur_mw": 40}


def load(past, time, values):
    site = Site.model_validate(values)
    past.loaded(time, site=site.model_dump(mode="json", by_alias=True, exclude_defaults=True))
    return site


def voltage(recording, site):
    record = recorded.voltage_record(recording, site.plants[0])
    return shown(check_voltage(site, site.plants[0], record))


def srad(recording, site):
    (unit,) = site.programming_units
    return shown(check_srad(unit, site.rules.srad, recorded.srad_record(recording, site, unit)))


def test_each_hour_has_the_rating_of_its_time(past):
    """Asked for 8 Mvar, it gives 7. The tolerance is 0.75 at 50 MW, and 1.5 at 100 MW."""
    load(past, "08:00", site_values())
    past.read("08:00", PV, p=30, q=7, u=220)
    past.order("08:00", PV, "q_setpoint", 8)
    site = load(past, "10:00", site_values({"max_power_mw": 100}))
    recording = past.recording("09:00", "11:00", "12:00")
    result = voltage(recording, site)
    amounts = picked(result["hours"], "state", "income_eur", "penalty_eur")
    assert amounts == [("S2", 0, 2.4), ("S1", 14, 0)]
    assert "max_power_mw of PV-ALMANSA was 50" in result["notes"][-1]["text"]
    assert voltage(replace(recording, current_settings=True), site)["verdict"] == "pass"


def test_an_edit_that_the_gateway_has_not_loaded_is_a_correction(past):
    load(past, "08:00", site_values())
    past.read("08:00", PV, p=30, q=7, u=220)
    past.order("08:00", PV, "q_setpoint", 8)
    site = Site.model_validate(site_values({"max_power_mw": 100}))
    assert voltage(past.recording("09:00", "11:00", "12:00"), site)["verdict"] == "pass"


def test_each_hour_is_under_the_provision_of_its_time(past):
    """At 0.98, 10 MWh allow 2.031 Mvarh."""
    load(past, "08:00", site_values({"voltage": {"provision": "power_factor"}}))
    past.read("08:00", PV, p=10, q=8, u=220)
    site = load(past, "10:00", site_values())
    past.order("10:00", PV, "q_setpoint", 8)
    result = voltage(past.recording("09:00", "12:00", "13:00"), site)
    assert picked(result["hours"], "verdict") == ["breach", "pass", "pass"]
    assert picked([result["totals"]], "income_eur", "penalty_eur") == [(32, 5.97)]


@pytest.mark.parametrize("dates", [{}, {"from": None, "to": None}])
@pytest.mark.parametrize("entered", ["09:30", "13:00"])
def test_the_next_auctions_terms_leave_this_ones_breaches(past, dates, entered):
    """10 MW and 6.7 % are 1.33 short of 12, at 65 €. The consigna is ignored."""
    load(past, "08:00", site_values(srad=dates))
    past.read("08:00", FURNACE, p=-10)
    site = load(past, entered, site_values(srad=NEXT))
    past.order("12:10", UNIT, "srad", 1)
    past.order("12:50", UNIT, "srad", 0)
    recording = past.recording("09:00", "13:00", "14:00")
    result = srad(recording, site)
    assert picked(result["hours"], "income_eur", "penalty_eur")[0] == (780, 86.45)
    assert "earlier_auction" in picked(result["notes"], "code")
    listed = activations_of(site.model_copy(update={"data": past.data}), Search(), (), 2**61)
    assert [each.state for each in listed] == picked(result["activations"], "verdict")
    # With no dates, nothing says that the service went on after the next terms were entered.
    assert listed[0].state == ("nothing_due" if dates and entered == "09:30" else "breach")


def test_a_load_and_a_change_of_power_count_from_their_time(past):
    values = site_values()
    values["plants"].append(values["plants"][1] | {"name": "KILN", "base_address": 5000})
    load(past, "08:00", values)
    past.read("08:00", FURNACE, p=-10)
    past.read("08:00", "KILN", p=-10)
    values["programming_units"][0]["plants"] = [FURNACE, "KILN"]
    load(past, "10:00", values)
    values["programming_units"][0]["srad"] |= {"assigned_mw": 22, "price_eur_mw": 60}
    site = load(past, "11:00", values)
    hours = srad(past.recording("09:00", "12:00", "13:00"), site)["hours"]
    assert picked(hours, "shortfall_mw", "income_eur") == [(1.33, 720), (0, 720), (0.66, 1320)]


def test_a_day_with_two_provisions_is_paid_once(past):
    changes = [{"from": "2026-02-10 12:00", "provision": "fixed"}]
    site = load(past, "08:00", site_values({"voltage": {"changes": changes}}))
    past.read("08:00", PV, p=30, q=8, u=220)
    past.order("08:00", PV, "q_setpoint", 8)
    result = voltage(past.recording("10:00", "14:00", "15:00"), site)
    assert picked(result["months"], "days", "daily_payment_eur") == [(1, 2.7 * 50)]
