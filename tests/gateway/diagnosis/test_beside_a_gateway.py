"""`ccgd doctor`, `ccgd trace` and the publisher, as a user meets them beside `ccgd run`."""

import asyncio
import json
import signal
import subprocess
from contextlib import asynccontextmanager
from types import SimpleNamespace

import pytest
import yaml

from ccgd.gateway import control
from ccgd.gateway.diagnosis import doctor
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.site.loading import load_site
from tests.support.chrony import chronyd
from tests.support.iec104 import Centre
from tests.support.modbus import Device
from tests.support.mosquitto import Mosquitto, retained, subscribed
from tests.support.tools import CCGD, HOST, ccgd, free_port, until
from tests.support.tshark import dissect

NAME = "[b]<b>=1+1/#"
LIMIT = 1020
PROFILE = {
    "p": {"table": "input", "address": 0, "type": "float32"},
    "p_limit": {"table": "holding", "address": 0, "type": "float32"},
}


@pytest.fixture
async def rig(tmp_path):
    async with Device() as device, Mosquitto(tmp_path) as broker, chronyd() as receiver:
        device.unit.set_float("input", 0, 42.5)
        path, port = tmp_path / "site.yaml", free_port()
        link = {"host": HOST, "port": device.port, "profile": "ppc", "poll_s": 0.1}
        plant = {"name": NAME, "max_power_mw": 50, "base_address": 1000, "services": ["limit"]}
        site = {
            "name": "Centro",
            "centres": [{"name": "CECOEL", "iec104": {"host": HOST, "port": port}}],
            "profiles": {"ppc": PROFILE},
            "plants": [plant | {"modbus": link}],
            "clock": {"chrony_port": receiver.port},
            "mqtt": {"host": HOST, "port": broker.port},
        }
        path.write_text(yaml.safe_dump(site))
        yield SimpleNamespace(
            path=path, data=tmp_path / "data", port=port, device=device, broker=broker
        )


@asynccontextmanager
async def running(rig):
    log = rig.path.with_suffix(".log")
    with log.open("w") as file, subprocess.Popen([*CCGD, "run", rig.path], stderr=file) as process:
        try:
            await until(lambda: "mqtt publishing" in log.read_text() or process.poll(), 60)
            assert process.poll() is None, log.read_text()
            yield process
        finally:
            process.kill()
    assert '"error"' not in log.read_text()


async def command(*arguments):
    return await asyncio.to_thread(ccgd, *arguments)


def verdicts(output):
    """By subject, without the disk's, which depend on this machine."""
    rows = [(line[9:].split("  ")[0], line[:8].strip()) for line in output.splitlines()[:-2]]
    return {subject: severity for subject, severity in rows if subject not in ("", "disk")}


async def test_doctor_takes_nothing_from_a_running_gateway(rig, monkeypatch):
    subjects = ["clock", "open files", "gateway", "centre CECOEL", "mqtt", f"plant {NAME}"]
    async with running(rig) as gateway:
        result = await command("doctor", rig.path)
        assert verdicts(result.stdout) == dict.fromkeys(subjects, "ok")
        assert result.returncode == ("WRONG" in result.stdout)
        gateway.send_signal(signal.SIGSTOP)
        monkeypatch.setattr(doctor, "GATEWAY_S", 0.1)
        assert "not checked" in (await doctor.examine(load_site(rig.path)))[-1].text
        assert rig.device.connections == 1
    rig.broker.kill()
    result = await command("doctor", rig.path)
    assert verdicts(result.stdout) == dict.fromkeys(subjects, "ok") | {"mqtt": "WRONG"}
    assert (result.returncode, rig.device.connections, rig.device.unit.writes) == (1, 2, [])
    assert "Fix: Check that the broker runs" in result.stdout


async def test_trace_shows_an_order_on_both_links_and_tshark_agrees(rig, tmp_path):
    async with running(rig):
        centre = await Centre.connect(rig.port)
        assert await centre.order(LIMIT, 12.5)
        for side, name, words, field, value in [
            ("--centre", "CECOEL", "12.5", "iec60870_asdu.float", "12.5"),
            ("--plant", NAME, "unit 1 read", "modbus.regval_uint16", "16938,0"),
        ]:
            pcap = tmp_path / f"{side}.pcap"
            result = await command("trace", rig.path, side, name, "--seconds", 0.3, "--pcap", pcap)
            assert result.returncode == 0 and words in result.stdout, result
            rows = await asyncio.to_thread(dissect, pcap, field)
            assert [value] in rows and len(rows) == len(result.stdout.splitlines())
        kept = pcap.read_bytes()
        refusals = await asyncio.gather(
            command("trace", rig.path, "--plant", NAME, "--pcap", pcap),
            command("trace", rig.path, "--plant", "CECOEL"),
        )
        assert [result.returncode for result in refusals] == [2, 2]
        assert pcap.read_bytes() == kept and "use --centre" in refusals[1].stderr
        centre.close()


async def test_the_broker_gets_every_event_across_a_kill_and_a_stop(rig):
    topic = "ccgd/Centro/plants/[b]<b>=1%2B1%2F%23"
    async with subscribed(rig.broker) as heard:
        async with running(rig):
            centre = await Centre.connect(rig.port)
            await until(lambda: any(m["p"] for m in heard.json(f"{topic}/telemetry")))
            assert heard.json(f"{topic}/telemetry")[-1]["p"]["value"] == 42.5
            assert await centre.order(LIMIT, 12.5)
        centre.close()
        await until(lambda: heard.presence() == b"offline")
        async with running(rig) as gateway:
            await until(lambda: heard.json("/gateway")[-1]["clock"]["source"] == "gps")
            alarms = (await control.ask(rig.data, "status"))["alarms"]
            assert not [alarm for alarm in alarms if "mqtt" in alarm["code"]]
            gateway.terminate()
            assert await asyncio.to_thread(gateway.wait) == 0
        events = [event.as_json() for event in read_events(rig.data)]
        await until(lambda: len(events) in heard.seqs())
    assert list({event["seq"]: event for event in heard.json("/events")}.values()) == events
    assert events[-1]["kind"] == "gateway_stopped"
    kept = await retained(rig.broker)
    assert kept["ccgd/Centro/status"] == b"offline"
    assert json.loads(kept[f"{topic}/state"])["orders"]["p_limit"]["value"] == 12.5
