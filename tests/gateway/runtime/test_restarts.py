import asyncio
import json
import signal
import socket
import sqlite3
import subprocess

import pytest

from ccgd.adapters.clock import ClockState
from ccgd.adapters.vocabulary import INVALID, NOT_TOPICAL
from ccgd.errors import InputError
from tests.support.iec104 import ACT_TERM, command
from tests.support.rig import (
    CLAIM,
    ECHO,
    FAST,
    FOLLOWING,
    LIMIT,
    MEDIUM,
    PREDISPOSITION,
    Q_SETPOINT,
    SRAD,
    UNIT,
    Rig,
)
from tests.support.tools import CCGD, HOST, ccgd, until


async def test_after_kill_9_everything_stands_and_nothing_is_raised(rig):
    pv, logger = await rig.plant(), await rig.plant("logger")
    (load,) = await rig.unit(1)
    await rig.spawn()
    for plant in (pv, logger):
        await rig.main.order(plant.base + LIMIT, 40.0)
        await rig.main.order(plant.base + FAST, False)
        await rig.activate(plant, MEDIUM)
    await rig.main.order(UNIT + SRAD, 1.0)
    await rig.backup.order(CLAIM, True)
    assert await rig.backup.accepts(pv.base + Q_SETPOINT, 3.0)
    await rig.stop()
    for plant in (pv, logger, load):
        plant.unit.forget()
        plant.unit.asked.clear()

    await rig.spawn()
    await rig.main.sees(FOLLOWING, 2)
    await rig.main.sees(logger.base + LIMIT + ECHO, 40)
    await until(lambda: 2 in pv.unit.coil and pv.unit.get_float(6) and load.unit.coil.get(0) == 1)
    assert [w[1:] for w in pv.unit.writes if w[0] == "coil"] == [(0, (1,)), (2, (1,))]
    assert (pv.unit.get_float(0), pv.unit.get_float(6)) == (0, 3)
    await rig.alarm(f"plant_differs:{pv.name}")
    assert "unclean_stop" in await rig.alarms()
    assert {write[2] for write in logger.unit.writes} == {(0, 0)}
    assert (await rig.events("gateway_started"))[-1]["clean"] is False
    assert (await asyncio.to_thread(ccgd, "verify", rig.path)).returncode == 0


async def test_an_echo_is_not_topical_until_the_plant_confirms_again(rig):
    pv = await rig.plant()
    await rig.start()
    await rig.main.order(pv.base + LIMIT, 7.0)
    await rig.stop()
    await pv.stop()
    await rig.start()
    await rig.main.sees(pv.base + LIMIT + ECHO, 7, NOT_TOPICAL)
    await pv.start()
    await rig.main.sees(pv.base + LIMIT + ECHO, 7)
    assert await rig.story("p_limit", 7) == ["received", "sent", "confirmed"]


async def test_a_stop_in_a_burst_ends_every_order_that_it_accepted(rig):
    pv = await rig.plant()
    await rig.start()
    await rig.main.order(pv.base + LIMIT, 50.0)
    rig.main.items.clear()
    for number in range(200):
        rig.main.send(command(pv.base + LIMIT, number / 10))
    await until(lambda: any(item.address == pv.base + LIMIT for item in rig.main.items))
    await rig.stop()
    assert sum(item.cause == ACT_TERM for item in rig.main.items) == 200


async def test_an_undelivered_order_and_its_alarm_outlast_a_restart(rig):
    pv = await rig.plant()
    rig.site["rules"] = {"forwarding_s": 0.1}
    await pv.stop()
    await rig.start()
    assert not await rig.main.order(pv.base + LIMIT, 7.0)
    await rig.ask("acknowledge", by="Operador", alarms=[f"order_overdue:{pv.name}"])
    await rig.stop()
    await rig.start()
    assert (await rig.alarms())[f"order_overdue:{pv.name}"]["acknowledged_by"] == "Operador"
    await pv.start()
    await rig.alarm(f"order_overdue:{pv.name}", stands=False)
    assert await rig.story("p_limit", 7) == ["received", "overdue", "sent", "confirmed"]


async def test_a_damaged_journal_restores_nothing_and_costs_no_activation(rig):
    pv = await rig.plant()
    await rig.start()
    await rig.main.order(pv.base + FAST, False)
    await rig.stop()
    (rig.data / "journal.db").write_bytes(b"not a database" * 1000)
    pv.unit.asked.clear()
    await rig.start()
    assert "could not be restored" in (await rig.alarm("journal_damaged"))["message"]
    await until(lambda: len(pv.unit.asked) > 2)
    assert not pv.unit.writes
    assert rig.main.points[pv.base + PREDISPOSITION + ECHO].quality & INVALID
    assert await rig.main.order(pv.base + FAST, True)


async def test_an_activation_of_a_plant_missing_at_the_start_is_kept(rig):
    pv = await rig.plant()
    await rig.start()
    await rig.activate(pv)
    await rig.stop()
    pv.unit.forget()
    rig.site["plants"].clear()
    await rig.start()
    await rig.alarm("site_refused")
    await until(lambda: pv.unit.coil.get(1) == 1)


async def test_orders_flow_while_the_journal_cannot_be_written(rig):
    pv = await rig.plant()
    await rig.start()
    holder = sqlite3.connect(rig.data / "journal.db", isolation_level=None, timeout=10)
    holder.execute("BEGIN IMMEDIATE")
    await rig.activate(pv)
    await rig.alarm("journal_disk")
    holder.close()
    await rig.alarm("journal_disk", stands=False)
    assert await rig.story("srap_fast", 1) == ["received", "sent", "confirmed"]


async def test_a_start_needs_one_port_and_keeps_trying_the_other(rig):
    with socket.create_server((HOST, rig.ports[1])):
        with socket.create_server((HOST, rig.ports[0])), pytest.raises(InputError) as raised:
            await rig.start()
        assert f"CECORE: cannot listen on {HOST}:{rig.ports[1]}" in str(raised.value)
        await rig.start(connect=False)
        await rig.alarm("centre_port:CECORE")
    await rig.alarm("centre_port:CECORE", stands=False)
    await rig.connect()
    assert await rig.backup.order(CLAIM, True)


async def test_the_process_tells_systemd_logs_json_and_ends_on_sigterm(rig, tmp_path, monkeypatch):
    pv = await rig.plant()
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(f"\0ccgd-test-{rig.ports[0]}")
        systemd.settimeout(10)
        monkeypatch.setenv("NOTIFY_SOCKET", f"@ccgd-test-{rig.ports[0]}")
        await rig.spawn()
        assert [await asyncio.to_thread(systemd.recv, 99) for _ in "12"] == [
            b"READY=1",
            b"WATCHDOG=1",
        ]
    second = await asyncio.to_thread(ccgd, "run", rig.path)
    assert second.returncode == 2 and str(rig.process.pid) in second.stderr
    await rig.main.order(pv.base + LIMIT, 7.0)
    shown = await asyncio.to_thread(ccgd, "status", rig.path)
    assert "p_limit=7" in shown.stdout and "followed" in shown.stdout

    pv.entry["services"] = ["srap"]
    rig.write()
    rig.process.send_signal(signal.SIGHUP)
    async with asyncio.timeout(20):
        while len(await rig.events("site_loaded")) < 2:
            await asyncio.sleep(0.05)
    rig.process.terminate()
    assert await asyncio.to_thread(rig.process.wait, 20) == 0
    assert (await rig.events())[-1]["kind"] == "gateway_stopped"
    assert all("event" in json.loads(line) for line in rig.log.read_text().splitlines())
    assert (await asyncio.to_thread(ccgd, "status", rig.path)).returncode == 2


async def test_a_log_that_nobody_reads_holds_up_no_order(rig):
    pv = await rig.plant()
    rig.write()
    command = ["sh", "-c", 'head -c 65536 /dev/zero >&2; exec "$@"', "-", *CCGD, "run", rig.path]
    rig.process = subprocess.Popen(command, stderr=subprocess.PIPE)
    await until(lambda: (rig.data / "control.sock").exists(), 60)
    await rig.connect()
    await rig.activate(pv)
    rig.process.terminate()
    assert await asyncio.to_thread(rig.process.wait, 20) == 0
    rig.process.stderr.close()


async def test_two_gateways_chain_and_pass_test_mode_on(rig, tmp_path):
    (tmp_path / "plant").mkdir()
    async with Rig(tmp_path / "plant") as bastidor:
        pv = await bastidor.plant("logger")
        pv.unit.set_float("input", 0, 41.5)
        bastidor.site["station"]["bastidor"] = True
        await bastidor.start(clock=ClockState("gps", 0.1, True))
        bastidor.main.close()
        offsets = {"srap_predisposition": 10, "srap_fast": 11, "test_mode": 19}
        rig.site["profiles"]["chain"] = {
            "p": {"address": 1000, "type": "float"},
            **{
                name: {"address": 1000 + offset, "type": "single", "echo": 1050 + offset}
                for name, offset in offsets.items()
            },
        }
        link = {"port": bastidor.ports[0], "profile": "chain", "confirmation": "act_term"}
        remote = await rig.plant("rtu", link=link, services=["srap"])
        await rig.start()
        await rig.main.sees(remote.base, 41.5)

        await rig.ask("test_mode", plant=remote.name, by="Operador", minutes=5)
        await rig.activate(remote)
        assert not pv.unit.writes
        await rig.ask("end_test_mode", plant=remote.name, by="Operador")
        await until(lambda: pv.unit.writes)
        assert pv.unit.get_float(0) == 0
        assert await rig.main.order(remote.base + FAST, False)
        assert pv.unit.get_float(0) == 50
        assert any("tag" in event for event in await rig.events("plant_echo"))
