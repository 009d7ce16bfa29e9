from ccgd.gateway.journal.privacy import Privacy, known_sites
from ccgd.gateway.site.model import Site


def test_both_paths_to_another_plant_are_hidden():
    def plant(name, number):
        link = {"host": f"10.0.0.{number}", "second_host": f"10.0.1.{number}", "second_port": 2405}
        return {
            "name": name,
            "base_address": 100 * number,
            "max_power_mw": 5,
            "iec104": {"profile": "any", **link},
        }

    centres = [{"name": "CECOEL", "iec104": {}}]
    group = {"name": "G", "base_address": 900, "plants": ["B"], "owner": "Eólica Sur"}
    site = Site(name="Ñora", centres=centres, plants=[plant("A", 1), plant("B", 2)], groups=[group])
    privacy = Privacy(["A"], known_sites(None, site))
    said = "by 10.0.1.1:2405, 10.0.1.2:2405, 10.0.1.2 or 10.0.0.2:2404"
    assert privacy.hide(said) == "by 10.0.1.1:2405, […], […] or […]"
    assert privacy.hide("A, not G of Eólica Sur") == "A, not […] of […]"
