"""Specs of simulated plants, and sites for the sandbox."""

import math
from contextlib import asynccontextmanager

import yaml

from ccgd.adapters.modbus.settings import ModbusPlant
from ccgd.gateway.sandbox.specs import simulated_fleet
from ccgd.gateway.site.example import example_text
from ccgd.gateway.site.loading import load_site
from ccgd.gateway.site.model import Site
from ccgd.simulators.plants.specs import PlantSpec, PowerSpec, Step, VoltageSpec
from tests.support.tools import HOST, free_port

RESPONSE_S = {"srap_fast": 5, "srap_medium": 40, "srap_slow": 900, "srad": 750}
NOWHERE = ModbusPlant(host=HOST, profile="none")


def plant_spec(
    name="PV", link=NOWHERE, signals=None, consumes=False, steps=((0, 0),), ramps=True, **voltage
):
    """50 MW at 220 kV, with annex 2's parameters."""
    rates = (0.0033 * 220 / 60, 0.1 * 15 / 60) if ramps else (math.inf, math.inf)
    return PlantSpec(
        name,
        PowerSpec(50, consumes, RESPONSE_S, tuple(Step(*step) for step in steps)),
        VoltageSpec(220, 15, 15, 30, voltage.pop("deadband_kv", 0), *rates, **voltage),
        link,
        signals or {},
    )


def example_document():
    return yaml.safe_load(example_text())


def write_site(folder, document=None):
    """The example site, or this one, written in the folder and loaded."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "site.yaml"
    path.write_text(yaml.safe_dump(document or example_document()))
    return load_site(path)


def with_pps(document):
    """Puts the example's two voltage plants behind a PPS with a meter."""
    document["profiles"]["meter"] = {name: document["profiles"]["ppc"][name] for name in "pqu"}
    link = {"host": HOST, "port": 5020, "unit_id": 2, "profile": "meter"}
    meter = {"name": "METER", "max_power_mw": 80, "nominal_kv": 220, "base_address": 1500}
    document["plants"].append({**meter, "modbus": link})
    pps = {"name": "PPS-1", "base_address": 8000, "nominal_kv": 220, "meter": "METER"}
    document["pps"] = [{**pps, "plants": ["PV-ALMANSA", "WIND-TARIFA"]}]
    return document


@asynccontextmanager
async def awkward_plant(profile, link, habits):
    """A site with one Modbus plant of 50 MW at 220 kV, and the simulator that serves it."""
    plant = {"name": "PV", "max_power_mw": 50, "nominal_kv": 220, "base_address": 1000}
    plant["modbus"] = {"host": HOST, "port": free_port(), "profile": profile, **link}
    site = Site(
        name="Test", centres=[{"name": "C", "iec104": {}}], plants=[plant | {"simulated": habits}]
    )
    async with simulated_fleet(site).serving() as fleet:
        yield site, fleet
