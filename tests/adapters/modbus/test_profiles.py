"""The built-in profiles, against devices that hold what their makers' maps say."""

import pytest

from ccgd.adapters.modbus import link, sunspec
from ccgd.adapters.vocabulary import INVALID
from ccgd.gateway.site.model import Site
from ccgd.gateway.site.profiles import built_in, built_in_names, plant_signals
from tests.support.modbus import Device
from tests.support.modbus_links import gateway
from tests.support.sunspec import CONTROLS, METER, load_models
from tests.support.tools import until


def signals_of(profile):
    plant = {"name": "PV", "max_power_mw": 50, "nominal_kv": 220, "base_address": 1000}
    site = Site(
        name="Test",
        centres=[{"name": "C", "modbus": {}}],
        plants=[plant | {"modbus": {"host": "plant", "profile": profile}}],
    )
    return plant_signals(site, site.plants[0])


@pytest.mark.parametrize("base", [40000, 0, 50000])
async def test_points_are_found_and_scaled_as_the_device_says(base):
    async with Device() as device, gateway() as connect:
        at = load_models(device.unit, {1: {}, 704: CONTROLS, 701: METER}, base)
        plant = connect(device, signals_of("sunspec"))
        readings = [(await plant.fresh(name)).value for name in "pqu"]
        assert readings == pytest.approx([42.5, -3.25, 220.5])
        device.unit.holding[at["701.W_SF"]] = 3
        assert (await plant.fresh("p")).value == pytest.approx(4.25)
        device.unit.holding[at["701.W"]] = device.unit.holding[at["701.V_SF"]] = 0x8000
        assert [(await plant.fresh(name)).quality for name in "pqu"] == [INVALID, 0, INVALID]
        assert not device.unit.writes


async def test_model_704_gets_its_timer_value_mode_and_enable():
    async with Device() as device, gateway() as connect:
        at = load_models(device.unit, {701: METER, 123: {"WMaxLimPct_SF": 0}, 704: CONTROLS})
        plant = connect(device, signals_of("sunspec"), read_back_s=0.02)
        await plant.fresh("p")
        assert "does not fit" in str(plant.link.misfit("p_limit", 4000))
        assert await plant.write("p_limit", 12.34) is None
        assert await plant.write("q_setpoint", -2) is None
        assert [write[1:] for write in device.unit.writes] == [
            (at["704.WMaxLimPctRvrtTms"], (0, 0)),
            (at["704.WMaxLimPct"], (246,)),
            (at["704.WMaxLimPctEna"], (1,)),
            (at["704.VarSet"], (0xFFFF, 0x10000 - 2000)),
            (at["704.VarSetMod"], (4,)),
            (at["704.VarSetEna"], (1,)),
        ]
        device.unit.holding[at["704.WMaxLimPct_SF"]] = 0x10000 - 2
        assert (await plant.checked())["p_limit"] == pytest.approx(1.23)
        assert await plant.write("p_limit", 12.34) is None
        assert device.unit.holding[at["704.WMaxLimPct"]] == 2468


async def test_an_older_device_is_limited_through_model_123():
    async with Device() as device, gateway() as connect:
        at = load_models(device.unit, {103: {"W": 20, "W_SF": 6}, 123: {"WMaxLimPct_SF": -2}})
        plant = connect(device, signals_of("sunspec"))
        assert (await plant.fresh("p")).value == pytest.approx(20)
        assert await plant.write("p_limit", 45) is None
        assert [write[1:] for write in device.unit.writes] == [
            (at["123.WMaxLimPct"], (9000,)),
            (at["123.WMaxLim_Ena"], (1,)),
        ]
        assert (
            str(plant.link.misfit("q_setpoint", 1)) == "the device has no SunSpec point 704.VarSet"
        )


async def test_a_device_with_no_map_yet_is_up_is_not_written_and_is_searched_again(monkeypatch):
    monkeypatch.setattr(link, "_REDISCOVERY_S", 0.05)
    async with Device() as device, gateway() as connect:
        plant = connect(device, signals_of("sunspec"))
        assert (await plant.fresh("p")).quality == INVALID
        assert await plant.failure("p_limit", 1) == "the device has no SunSpec map"
        assert not device.unit.writes
        load_models(device.unit, {701: METER, 704: CONTROLS})
        await until(lambda: plant.readings["p"][-1].good)
        assert await plant.write("p_limit", 1) is None
        assert plant.changes == [True]


@pytest.mark.parametrize("point", ["701.ID", "704.WMaxLimPct_SF"])
async def test_a_passing_error_is_not_taken_for_a_missing_point(monkeypatch, point):
    monkeypatch.setattr(link, "_UNSURE_REDISCOVERY_S", 0.05)
    monkeypatch.setattr(sunspec, "_RETRY_DELAYS_S", (0,))
    async with Device() as device, gateway() as connect:
        at = load_models(device.unit, {701: METER, 704: CONTROLS, 123: {"WMaxLimPct_SF": 0}})
        device.unit.exceptions["holding", at[point]] = 4
        plant = connect(device, signals_of("sunspec"))
        await plant.becomes(True)
        assert plant.link.misfit("p_limit", 10) is None
        assert "cannot be read yet" in await plant.failure("p_limit", 10)
        device.unit.exceptions.clear()
        await until(lambda: plant.link.misfit("p_limit", 4000))
        assert await plant.write("p_limit", 10) is None
        assert device.unit.holding[at["704.WMaxLimPct"]] == 200


async def test_a_timer_that_is_refused_does_not_keep_the_limit_from_the_device():
    async with Device() as device, gateway() as connect:
        at = load_models(device.unit, {123: {"WMaxLimPct_SF": 0, "WMaxLimPct_WinTms": 300}})
        window = at["123.WMaxLimPct_WinTms"]
        plant = connect(device, signals_of("sunspec"))
        await plant.becomes(True)
        carry_out = device.unit.carry_out
        refused = bytes([6]) + window.to_bytes(2, "big")
        device.unit.carry_out = lambda r: b"\x86\x04" if r.startswith(refused) else carry_out(r)
        assert f"holding {window} cannot be set to 0 s" in await plant.failure("p_limit", 5)
        assert [write[2] for write in device.unit.writes] == [(10,), (1,)]


@pytest.mark.parametrize(
    ("profile", "reading", "write"),
    [
        ("huawei-smartlogger", ("holding", 40525, 0x0288, 0x7FA0), (40428, (400,))),
        ("sungrow-logger", ("input", 8069, 0, 0, 0x0288, 0x7FA0), (8002, (0x0D40, 3))),
        ("sma-data-manager", ("input", 30775, 0x0288, 0x7FA0), (40023, (4000,))),
    ],
)
async def test_vendor_maps(profile, reading, write):
    async with Device() as device, gateway() as connect:
        device.unit.set_words(*reading)
        plant = connect(device, signals_of(profile))
        assert (await plant.fresh("p")).value == pytest.approx(42.5)
        assert await plant.write("p_limit", 20) is None
        assert device.unit.writes == [("holding", *write)]


def test_makers_maps_are_labelled_unverified():
    unverified = {name for name in built_in_names() if not built_in(name).verified}
    assert unverified == {"huawei-smartlogger", "sungrow-logger", "sma-data-manager"}
