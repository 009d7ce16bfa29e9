"""Reports on a time in which the gateway, or who owned what, was not as it is now."""

import json

import pytest

from ccgd.gateway.audit.subjects import subjects_of
from ccgd.gateway.audit.writing import owners_of
from ccgd.gateway.compliance.recording import Recording
from ccgd.gateway.events import Kind
from ccgd.gateway.qualification.audit.finding import Search, activations_of
from ccgd.gateway.qualification.audit.reporting import privacy_of
from ccgd.gateway.site.loading import load_site
from tests.support.month import Month, plant


def changed(month, time, **keys):
    later = month.values | keys
    month.event(Kind.SITE_LOADED, None, time, sha256="1", dropped=[], site=later)
    month.write().path.write_text(json.dumps(later))
    return load_site(month.path)


@pytest.mark.parametrize(("sold", "owner"), [(None, "Seller"), ("15 00:00", "Seller / Buyer")])
def test_a_buyer_gets_nothing_of_the_time_before_the_sale(tmp_path, sold, owner):
    plants = [plant(1, None, [], owner="Seller"), plant(2, None, [], owner="Buyer")]
    month = Month(tmp_path, "2026-02", plants, 86400)
    site = changed(month, sold or month.end_us, plants=[p | {"owner": "Buyer"} for p in plants])
    recording = Recording(site.data, month.start_us, month.end_us, month.end_us + 1, False)
    found = owners_of(subjects_of(site, recording))
    assert {each.name: [s.name for s in each.subjects] for each in found} == {
        owner: ["PV-1"],
        "Buyer": ["PV-2"],
    }


def test_a_load_answers_for_its_unit_and_shows_in_its_report_only_while_it_belongs(tmp_path):
    loads = [plant(n, name, ["srad"]) for n, name in enumerate(["KILN", "OLD", "NEW"], 1)]
    unit = {"name": "UP", "base_address": 9000, "srad": {"assigned_mw": 5}}
    plants, units = [*loads[:2], loads[2] | {"services": []}], [unit | {"plants": ["KILN", "OLD"]}]
    month = Month(tmp_path, "2026-02", plants, 86400, programming_units=units)
    for day, other in (("10", "OLD"), ("20", "NEW")):
        month.order("UP", "srad", 1, f"{day} 10:00", plants=["KILN", other])
        month.order("UP", "srad", 0, f"{day} 11:00", plants=["KILN", other])
    plants, units = [loads[0], loads[2]], [unit | {"plants": ["KILN", "NEW"]}]
    site = changed(month, "15 00:00", plants=plants, programming_units=units)

    def of(name):
        return activations_of(site, Search(month.start_us, month.end_us), [name], month.end_us)

    first, second = (each.order.arrived_us for each in of("KILN"))
    assert [[each.order.arrived_us for each in of(n)] for n in ("OLD", "NEW")] == [
        [first],
        [second],
    ]
    hidden = [privacy_of(site, ["UP"], [each]).hide("KILN OLD NEW") for each in of("UP")]
    assert hidden == ["KILN OLD […]", "KILN […] NEW"]


@pytest.mark.parametrize(
    ("trouble", "response_s", "verdict"),
    [(None, 2, "pass"), ("restart", 2, "not_shown"), (None, 7, "breach"), ("lag", 7, "not_shown")],
)
def test_a_report_doubts_what_the_alarm_doubted(tmp_path, trouble, response_s, verdict):
    month = Month(tmp_path, "2026-02", [plant(1, None, ["srap"])], 86400)
    month.force("PV-1", "p", "10 11:00", f"10 12:00:0{response_s}", 40)
    month.activation("PV-1", "10 12:00", response_s)
    if trouble == "restart":
        month.stop("10 12:03", "10 12:03:02")
    if trouble == "lag":
        told = {"message": "late", "cause": {"code": "telemetry_late", "late_s": 3.0}}
        month.event(Kind.ALARM_RAISED, None, "10 11:59", alarm="overload", code="overload", **told)
    (found,) = activations_of(month.write().site, Search(), (), month.end_us)
    assert found.state == verdict
