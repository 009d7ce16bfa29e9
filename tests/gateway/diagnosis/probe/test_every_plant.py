from ccgd.gateway.diagnosis.probe.every_plant import probe_all
from ccgd.gateway.site.model import Site
from tests.support.modbus import Device
from tests.support.tools import HOST, free_port


async def test_one_table_tells_the_sound_the_suspect_and_the_silent():
    def plant(name, port, profile):
        link = {"host": HOST, "port": port, "profile": profile}
        return {"name": name, "max_power_mw": 50, "base_address": 0, "modbus": link}

    p = {"table": "input", "address": 10, "type": "float32"}
    async with Device() as device:
        device.unit.set_float("input", 10, 42_500)
        plants = [("A", device.port, "kw"), ("B", device.port, "mw"), ("C", free_port(), "kw")]
        site = {
            "name": "Test",
            "centres": [{"name": "CECOEL", "iec104": {}}],
            "profiles": {"kw": {"p": p | {"unit": "kW"}}, "mw": {"p": p}},
            "plants": [plant(*each) for each in plants],
        }
        report, well = await probe_all(Site.model_validate(site))
    sound, suspect, silent = report.splitlines()[2:5]
    assert "42.5 MW" in sound and sound.endswith("ok")
    assert "SUSPECT" in suspect and "NO ANSWER" in silent
    assert not well and "2 of 3 need a look" in report
