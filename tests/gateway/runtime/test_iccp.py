"""A whole gateway on ICCP, with peers and a dissector that are not ours."""

import asyncio
import subprocess
import sys

from ccgd.adapters.frames import Frame
from ccgd.gateway.cli.status import describe
from ccgd.gateway.diagnosis.iccp import as_seen
from ccgd.gateway.diagnosis.pcap import Capture
from tests.support.iccp import CHANGE, LINK, OFF, ON, Bits, Centre, Failure
from tests.support.rig import Rig
from tests.support.tools import HOST, until
from tests.support.tshark import dissect


async def start(rig, **keys):
    link = {**LINK, "port": rig.ports[0], **keys}
    rig.site |= {"station": {}, "centres": [{"name": "CECOEL", "iccp": link}]}
    await rig.start(connect=False)
    return link


async def test_an_activation_by_points_is_released_across_a_restart_and_a_reload(tmp_path):
    async with Rig(tmp_path) as rig:
        plant = await rig.plant()
        link = await start(rig)
        centre = await Centre({"P1010": Bits(ON), "P1011": Bits(ON)}).connect(rig.ports[0])
        await centre.define("ECHOES", ["P1061"])
        await centre.start("ECHOES", CHANGE)
        await until(lambda: centre.points.get("P1061") == Bits(ON))
        assert await rig.story("srap_fast", 1) == ["received", "sent", "confirmed"]

        link["points"] = {"1020": "LIMIT"}
        centre.served["LIMIT"] = [12.5, Bits(0)]
        await rig.reload()
        await until(lambda: plant.unit.get_float(0) == 12.5)
        status = await rig.ask("status")
        assert centre.connection.is_open and f"associated with {HOST}:" in describe(status)
        assert next(as_seen(status["centres"][0])).severity == "ok"

        await rig.stop()
        centre.served["P1011"] = Bits(OFF)
        await rig.start(connect=False)
        await centre.connect(rig.ports[0])
        await until(lambda: plant.unit.coil[1] == 0)
        await centre.close()


async def test_libiec61850_operates_and_tshark_reads_a_link_and_a_trace_begun_late(tmp_path):
    async with Rig(tmp_path) as rig:
        plant = await rig.plant()
        plant.unit.set_float("input", 0, 42.5)
        await start(rig, orders="devices", require_select=True)
        # In a process of its own, since a mistake in using it ends the interpreter.
        command = [sys.executable, "-m", "tests.support.libiec61850", str(rig.ports[0])]
        result = await asyncio.to_thread(
            subprocess.run, command, capture_output=True, text=True, timeout=60
        )
        assert result.stdout.split() == ["BLT_1", "2000", "42.5", "12.5"], result.stderr
        assert plant.unit.get_float(0) == 12.5

        await rig.ask("frames", link="CECOEL", trace=True)
        centre = await Centre().connect(rig.ports[0], local_ae_qualifier=1)
        await centre.define("SET", ["Transfer_Set_Name", *["P1000", "P1003"] * 50])
        await centre.start("SET", CHANGE)
        assert await centre.read("P1011_SBO") == [2]
        assert await centre.write("P1011", 1) is Failure.OBJECT_ACCESS_DENIED
        await centre.define("WRONG", ["NOTHING"])
        await until(lambda: centre.reports)
        listed = (await rig.ask("frames", link="CECOEL"))["frames"]
        await centre.close()
    frames = [Frame(f["number"], f["time_us"], f["sent"], bytes.fromhex(f["hex"])) for f in listed]
    with (tmp_path / "link.pcap").open("wb") as file:
        capture = Capture(file, "iccp", we_serve=True)
        for frame in frames[4:] + frames:
            capture.add(frame)
    summaries = " ".join(row[0] for row in dissect(tmp_path / "link.pcap", "_ws.col.Info"))
    for kind in ("initiate-ResponsePDU", "confirmed-ErrorPDU", "unconfirmed-PDU"):
        assert summaries.count(kind) >= 2
