import pytest

from ccgd.errors import InputError
from ccgd.gateway.sandbox.copying import private_copy
from ccgd.gateway.site.loading import load_site
from ccgd.gateway.site.model import Site
from ccgd.gateway.site.points import site_points
from ccgd.gateway.site.profiles import plant_profile
from tests.support.simulated import example_document, with_pps, write_site

TLS = {"certificate": "/real/us.pem", "key": "/real/us.key", "ca": "/real/ca.pem"}


def real_site():
    """Never run: only copied."""
    document = with_pps(example_document())
    document |= {
        "data": "/real/data",
        "mqtt": {"host": "broker.invalid"},
        "journal": {"key": "/real/signing.pem"},
        "clock": {"gpsd": {"host": "gps.invalid"}},
        "console": {
            "host": "console.invalid",
            "tls": {"certificate": "c", "key": "k"},
            "users": "u",
        },
    }
    document["centres"] = [
        {"name": "CECOEL", "iec104": {"host": "main.invalid", "tls": TLS}},
        {"name": "CECORE", "modbus": {"host": "backup.invalid", "allow": ["192.0.2.1"]}},
    ]
    for plant in document["plants"]:
        (plant.get("modbus") or plant["iec104"]).update(host="plant.invalid", tls=TLS)
    for unit_id, plant in enumerate(document["plants"][3:5], start=1):
        plant["modbus"] = {"serial": {"device": "/real/tty"}, "unit_id": unit_id, "profile": "load"}
    document["profiles"]["logger"] = {
        name: {"table": "holding", "address": 40000, "type": "int16", "sunspec": point}
        for name, point in (("p", "701.W"), ("p_limit", "704.WMaxLimPct"))
    }
    document["profiles"]["rtu"]["p_limit"]["echo"] = 120
    return Site.model_validate(document)


def test_nothing_in_the_copy_leads_outside(tmp_path):
    site = real_site()
    copy = private_copy(site, tmp_path, console=True)

    assert copy == load_site(tmp_path / "site.yaml")
    text = copy.model_dump_json(exclude_defaults=True)
    for trace in (".invalid", "/real/", "192.0.2", '"tls"'):
        assert trace in site.model_dump_json(exclude_defaults=True)
        assert trace not in text
    assert copy.data == tmp_path / "data"
    assert all(centre.iec104 for centre in copy.centres)
    assert site_points(copy) == site_points(site)
    for before, after in zip(site.plants, copy.plants, strict=True):
        assert plant_profile(copy, after).keys() == plant_profile(site, before).keys()
    limit = copy.profiles["rtu"]["p_limit"]
    assert limit.echo not in (None, limit.address)


def test_plants_on_one_line_share_a_port_and_keep_their_framing(tmp_path):
    plants = private_copy(real_site(), tmp_path, speed=10).plants_by_name
    first, second = plants["FURNACE-1"].modbus, plants["FURNACE-2"].modbus
    assert (first.port, first.framing, first.poll_s) == (second.port, "rtu", 0.1)
    assert (first.unit_id, second.unit_id) == (1, 2)
    assert plants["PV-HELLIN"].modbus.port != first.port


@pytest.mark.parametrize(
    ("chosen", "kept"),
    [
        ("PV-HELLIN", {"PV-HELLIN"}),
        ("FURNACE-2", {"FURNACE-1", "FURNACE-2", "UP-ACERO"}),
        ("PPS-1", {"PV-ALMANSA", "WIND-TARIFA", "METER", "PPS-1"}),
    ],
)
def test_a_chosen_plant_brings_what_it_belongs_to(tmp_path, chosen, kept):
    copy = private_copy(real_site(), tmp_path, [chosen])
    assert {each.name for each in (*copy.plants, *copy.programming_units, *copy.pps)} == kept
    assert copy.console is None


def test_an_unknown_plant_is_refused_with_a_suggestion(tmp_path):
    with pytest.raises(InputError, match=r"did you mean .PV-HELLIN"):
        private_copy(real_site(), tmp_path, ["PV-HELIN"])


def test_a_folder_with_a_site_or_its_data_is_left_alone(tmp_path):
    site = write_site(tmp_path / "one")
    (tmp_path / "other" / "data").mkdir(parents=True)
    for folder in ("one", "other"):
        with pytest.raises(InputError, match="already exists"):
            private_copy(site, tmp_path / folder)
    assert load_site(tmp_path / "one" / "site.yaml") == site
