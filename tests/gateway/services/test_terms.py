import pytest
from pydantic import ValidationError

from ccgd.gateway.services import reactive
from ccgd.gateway.services.eligibility import service_warnings
from ccgd.gateway.services.participation import disqualified_until_us, joint_unit
from ccgd.gateway.site.model import Site
from tests.support.checks import at, site_values, site_with


@pytest.mark.parametrize(
    ("modules", "qmax", "obligatory", "rd_413"),
    [
        ([], 15, 15, True),
        ([{"max_power_mw": 50}, {"max_power_mw": 30}], 24, 15, True),
        ([{"max_power_mw": 40, "obligatory_mvar": 4}, {"max_power_mw": 20}], 18, 10, True),
        ([{"max_power_mw": 30, "rd_413": False}, {"max_power_mw": 30}], 18, 15, False),
    ],
)
def test_a_hybrid_of_50_mw(modules, qmax, obligatory, rd_413):
    site = site_with({"voltage": {"modules": modules}})
    found = reactive.provider_of(site, site.plants[0])
    assert (found.qmax_mvar, found.obligatory_mvar, found.rd_413) == (qmax, obligatory, rd_413)
    assert reactive.droop_mvar(found, 226, 224) == pytest.approx(2 / 220 * 30 * qmax)


@pytest.mark.parametrize(
    ("notified", "until"),
    [("2026-11-30 09:00", "2027-02-28 09:00"), ("2027-01-15 00:00", "2027-04-15 00:00")],
)
def test_three_months_are_the_calendar_s(notified, until):
    assert disqualified_until_us(at(notified)) == at(until)


def test_a_joint_unit_is_a_label_or_a_group_with_srap():
    values = site_values()
    plant = values["plants"][0] | {"services": ["srap", "limit"]}
    labels = {"A": "UF", "B": "UF", "C": None, "D": None}
    values["plants"] += [
        plant | {"name": n, "srap": {"physical_unit": u}} for n, u in labels.items()
    ]
    values["groups"] = [
        {"name": "G", "base_address": 1, "services": ["srap"], "plants": ["B", "C"]},
        {"name": "SUM", "base_address": 2, "plants": ["C", "D"]},
    ]
    site = Site.model_validate(values)
    assert joint_unit(site, "A") == joint_unit(site, "G") == ("G", "B", "C", "A")
    assert joint_unit(site, "D") == ("D",)


@pytest.mark.parametrize(
    ("change", "told"),
    [
        ({"from": "2026-06-01", "to": "2026-12-31"}, "to have ended"),
        ({"from": "2026-07-01"}, "falls in no service period"),
        ({"from": "2026-03-01", "price_eur_mw": 3}, "and nothing else"),
        ({"from": "2026-03-01 10:30"}, "on the hour"),
        ({"from": "2026-08-01", "to": "2026-07-01"}, "must not come before"),
    ],
)
def test_srad_changes_that_make_no_sense(change, told):
    with pytest.raises(ValidationError, match=told):
        site_with(srad={"changes": [change | {"assigned_mw": 5}]})


def test_the_provision_that_is_to_come_is_the_one_tested():
    changes = [{"from": "2026-03-01", "provision": "fixed"}]
    terms = site_with({"voltage": {"provision": "power_factor", "changes": changes}})
    terms, before = terms.plants[0].voltage, at("2026-02-28 23:59")
    assert (terms.at(before).provision, terms.to_test(before)) == ("power_factor", "fixed")
    assert terms.at(at("2026-03-01 00:00")).provision == "fixed"


def _changes(*days):
    names = ("fixed", "real_time")
    return [{"from": day, "provision": names[n % 2]} for n, day in enumerate(days)]


@pytest.mark.parametrize(
    ("plant", "voltage", "load", "keys"),
    [
        ({}, {}, {}, []),
        ({"max_power_mw": 4.9}, {}, {}, ["too_small.real_time"]),
        ({"max_power_mw": 4.9}, {"installed_mw": 5}, {}, []),
        ({"max_power_mw": 0.9}, {"provision": "fixed"}, {}, ["too_small.fixed"]),
        ({"kind": "consumer"}, {"provision": "power_factor"}, {}, ["demand_has_no_basic"]),
        ({}, {"connection_kv": 132}, {}, ["not_transmission"]),
        ({}, {"droop": False}, {}, ["one_mode"]),
        ({}, {"changes": _changes("2026-03-01", "2026-03-31")}, {}, ["short_stay"]),
        ({}, {"changes": _changes("2026-03-01", "2026-04-01")}, {}, []),
        ({}, {"modules": [{"max_power_mw": 20}]}, {}, ["modules_fall_short"]),
        ({"services": ["srap"]}, {}, {}, ["lacks_srap_signals"]),
        (
            {"services": ["srap"], "max_power_mw": 1},
            *({}, {}, ["small_and_alone", "lacks_srap_signals"]),
        ),
        (
            {"services": ["srap"], "srap": {"physical_unit": "UF"}},
            *({}, {}, ["too_large_to_join", "lacks_srap_signals"]),
        ),
        ({}, {}, {"kind": "generator"}, ["srad_is_for_demand"]),
        ({}, {}, {"services": ["srad", "limit"]}, ["srad_and_constraints"]),
        ({}, {}, {"max_power_mw": 0.05}, ["aggregate_too_small", "unit_too_small"]),
    ],
)
def test_what_validate_finds_against_a_service(plant, voltage, load, keys):
    values = site_values(plant | {"voltage": {"droop": True} | voltage})
    values["plants"][1] |= load
    causes = [each.cause for each in service_warnings(Site.model_validate(values))]
    assert [cause.key.removeprefix("terms.") for cause in causes] == keys
    assert all(cause.say("es") != cause.say("en") for cause in causes)
