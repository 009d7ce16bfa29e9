import pytest

from ccgd.gateway.core.identity import same_owners
from ccgd.gateway.site.checks.warnings import find_warnings
from ccgd.gateway.site.lists.exporting import export_workbook
from ccgd.gateway.site.points import site_points
from tests.gateway.site.lists.test_importing import imported, listed, merged
from tests.support.sites import example_with, load_text, mistakes_in

GROUP = """groups:
  - {name: UF, base_address: 8000, services: [srap, limit], plants: [PV-ALMANSA, PV-HELLIN]}
"""


def addresses(site, owner):
    return {point.signal: point.address for point in site_points(site) if point.owner == owner}


def test_a_group_is_rated_and_addressed_as_one_plant(tmp_path):
    target = ("max_power_mw: 12", "max_power_mw: 12\n    srap: {target_mw: 2}")
    site = load_text(tmp_path, example_with(target, more=GROUP))
    rated, found = site.installations["UF"], addresses(site, "UF")
    assert (rated.max_power_mw, rated.srap.final_mw, rated.only_generates) == (62, 2, True)
    assert [found[name] for name in ("p", "q", "srap_fast", "p_limit_echo")] == [
        8000,
        8001,
        8011,
        8070,
    ]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("PV-HELLIN]", "PV-HELIN]", "did you mean 'PV-HELLIN'?"),
        ("PV-HELLIN]", "PV-ALMANSA]", "is already in 'UF'"),
        (
            ", limit], plants: [PV-ALMANSA",
            "], plants: [FURNACE-1",
            "does not have the srap service",
        ),
        ("name: UF", "name: FURNACE-1", "duplicate name"),
        ("8000", "1200", "overlaps"),
        ("limit]", "voltage]", "voltage"),
        (
            "}\n",
            "}\n  - {name: B, base_address: 7000, services: [srap], plants: [PV-HELLIN]}\n",
            "in 'UF'",
        ),
    ],
)
def test_each_mistake_is_told_once(tmp_path, old, new, said):
    ((line, cause),) = mistakes_in(tmp_path, example_with(more=GROUP.replace(old, new)))
    assert "base_address" in line and said in cause


def test_a_member_that_spoils_the_sum_of_q_is_warned_of(tmp_path):
    found = find_warnings(load_text(tmp_path, example_with(more=GROUP)))
    assert [str(each.cause) for each in found if each.place[0] == "groups"] == [
        "PV-HELLIN does not measure Q, so that sum will always be bad"
    ]


def test_a_plant_may_count_in_other_sums(tmp_path):
    more = GROUP + "  - {name: ALL, base_address: 7000, plants: [PV-HELLIN, FURNACE-1]}\n"
    assert addresses(load_text(tmp_path, example_with(more=more)), "ALL") == {"p": 7000, "q": 7001}


@pytest.mark.parametrize(
    ("unit_keys", "plant_keys", "address"),
    [
        ("", "", 9000),
        ("", "addresses: {p: 9000}", None),
        ("addresses: {p: 77}", "addresses: {p: 9000}", 77),
    ],
)
def test_a_unit_shows_its_sum_unless_the_site_uses_that_address(
    tmp_path, unit_keys, plant_keys, address
):
    keys = {"base_address: 9000": unit_keys, "base_address: 1300": plant_keys}
    site = load_text(
        tmp_path, example_with(*((old, f"{old}\n    {new}") for old, new in keys.items()))
    )
    assert addresses(site, "UP-ACERO").get("p") == address
    assert any("unit's P" in str(each.cause) for each in find_warnings(site)) == (address is None)


def test_groups_come_back_from_a_workbook_and_grow_by_a_list(tmp_path):
    text = example_with(more=GROUP)
    site = load_text(tmp_path, text)
    export_workbook(site, tmp_path / "site.xlsx", "es")
    assert imported(tmp_path, tmp_path / "site.xlsx").groups == site.groups
    _, grown = merged(tmp_path, text, "Planta;Agrupación\nWIND-TARIFA;UF\n", update=True)
    assert grown.groups[0].plants == ("PV-ALMANSA", "PV-HELLIN", "WIND-TARIFA")


def test_a_column_headed_grupo_makes_no_group(tmp_path):
    path = listed(tmp_path, "Planta,Grupo,Potencia,IP,Perfil\nNEW,Acme,5,h,generic-modbus\n")
    assert imported(tmp_path, path).groups == ()


def test_a_group_that_grows_to_anothers_former_members_is_still_itself(tmp_path):
    before = (
        GROUP
        + "  - {name: ALL, base_address: 7000, plants: [PV-ALMANSA, PV-HELLIN, WIND-TARIFA]}\n"
    )
    after = before.replace("TARIFA]", "TARIFA, FURNACE-1]").replace(
        "HELLIN]", "HELLIN, WIND-TARIFA]"
    )
    same = same_owners(*(load_text(tmp_path, example_with(more=each)) for each in (before, after)))
    assert (same.get("UF"), same.get("ALL")) == ("UF", "ALL")
