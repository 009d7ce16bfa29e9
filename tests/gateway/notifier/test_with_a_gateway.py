"""A gateway and its notifier, each in a process of its own, and the commands that talk to them."""

import asyncio
import json
import signal

from typer.testing import CliRunner

from ccgd.gateway.cli.main import build
from ccgd.gateway.notifier import sending
from tests.support.notified import Mailbox, Webhook
from tests.support.rig import FAST, Rig
from tests.support.tools import until

PATIENCE_S = 40


async def command(name, *arguments):
    words = [name, *map(str, arguments)]
    done = await asyncio.to_thread(CliRunner().invoke, build(name), words, catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.output


async def test_a_night_with_a_breach_a_dead_target_and_a_crash(tmp_path, monkeypatch):
    monkeypatch.setattr(sending, "silence_libraries", lambda: None)  # pytest's own handlers
    async with (
        Rig(tmp_path) as rig,
        Mailbox() as mailbox,
        Webhook(500) as failing,
        Webhook(None) as hung,
        Webhook() as chief,
        Webhook() as watchdog,
    ):
        plant = await rig.plant(telephone="600 000 000")
        plant.units[1].set_float("input", 0, 40)
        rig.site["rules"] = {"srap": {"fast_s": 0.3}}
        rig.site["notify"] = [
            {"url": hung.url("t0ken") + "?rto=100"},
            {"url": failing.url("t0ken"), "name": "teams", "language": "en"},
            {"url": mailbox.url()},
            {"url": chief.url("t0ken"), "escalate_after_s": 1, "plants": [plant.name]},
            {"url": watchdog.url("t0ken"), "heartbeat_s": 1},
        ]
        await rig.spawn()
        await rig.activate(plant)
        await rig.alarm("srap_breach:PLANT-0")
        assert await rig.main.order(plant.base + FAST, False)
        await until(lambda: mailbox.about("Incumplimiento del SRAP", "600 000 000"), PATIENCE_S)
        await until(lambda: chief.about("Sin reconocer", "PLANT-0"), PATIENCE_S)
        assert (await rig.alarm("notify_target"))["message"] == (
            "teams: it answered with HTTP status 500"
        )
        assert watchdog.heard and watchdog.heard == watchdog.about("Señal de vida")

        status = await rig.ask("status")
        assert "activation:PLANT-0" in [each["alarm"] for each in status["returned_alarms"]]
        assert "activation" not in [each["code"] for each in status["alarms"]]
        shown = json.dumps([status, await rig.ask("site")]) + rig.log.read_text()
        shelving = ("shelve", rig.path, "notify_target", "--by", "Ana", "--reason", "caído")
        assert "Shelved until" in await command(*shelving)
        listed = await command("alarms", rig.path, "--lang", "es")
        assert "normalizada, SIN RECONOCER" in listed and "caído" in listed
        await command("unshelve", rig.path, "notify_target", "--by", "Ana")
        await command("acknowledge", rig.path, "--all", "--by", "Ana")
        assert (await rig.ask("status"))["returned_alarms"] == []

        # It starts again on the last site that ran, as its file now has a mistake.
        await rig.stop()
        failing.status, mailed = 200, len(mailbox.heard)
        rig.site["mqtt"] = 7
        hung.status = 200
        await rig.spawn()
        await until(lambda: failing.about("SRAP breach", "or been acknowledged"), PATIENCE_S)
        await until(lambda: hung.about("Incumplimiento del SRAP"), PATIENCE_S)
        assert len(mailbox.heard) == mailed

        del rig.site["mqtt"]
        rig.site["rules"] = {"forwarding_s": 0.3}
        rig.site["notify"] = [{"url": chief.url("t0ken"), "priority": 3}]
        await rig.reload()
        await until(lambda: chief.about("Parada no ordenada"), PATIENCE_S)
        await command("notify", rig.path, "--test")
        assert len(chief.about("Mensaje de prueba")) == 1

        # An order that a stop leaves undelivered is the last thing that the gateway tells of.
        plant.freeze()
        await rig.main.accepts(plant.base + FAST, True)
        rig.process.send_signal(signal.SIGTERM)
        await until(lambda: rig.process.poll() is not None, PATIENCE_S)
        assert chief.about("Orden sin confirmar")

    stored = b"".join(path.read_bytes() for path in rig.data.rglob("*") if path.is_file())
    assert b"t0ken" not in stored and "t0ken" not in shown + rig.log.read_text()
    assert json.loads((rig.data / "notify-position.json").read_text())["version"] == 1
