"""A gateway, its notifier, and the commands that talk to them."""

import asyncio
import json

from typer.testing import CliRunner

from ccgd.gateway.cli.main import build
from ccgd.gateway.journal.layout import NOTIFY_POSITION
from ccgd.gateway.notifier import sending
from ccgd.gateway.notifier.notifier import Notifier
from ccgd.gateway.runtime.sites import site_to_start
from ccgd.gateway.site.notify import NotifyTarget
from tests.support.notified import Mailbox, Webhook
from tests.support.rig import FAST, LIMIT, Rig
from tests.support.tools import until

PATIENCE_S = 40


async def command(name, *arguments):
    words = [name, *map(str, arguments)]
    done = await asyncio.to_thread(CliRunner().invoke, build(name), words, catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.output


async def test_a_night_with_a_breach_a_dead_target_and_a_restart(tmp_path, monkeypatch, capfd):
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
        rig.site["rules"] = {"srap": {"fast_s": 0.3}, "forwarding_s": 0.3}
        rig.site["notify"] = [
            {"url": failing.url("t0ken"), "name": "teams", "language": "en"},
            {"url": mailbox.url()},
            {"url": chief.url("t0ken"), "escalate_after_s": 1, "plants": [plant.name]},
            {"url": watchdog.url("t0ken"), "heartbeat_s": 1},
        ]
        await rig.start()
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
        shown = json.dumps([status, await rig.ask("site")])
        shelving = ("shelve", rig.path, "notify_target", "--by", "Ana", "--reason", "caído")
        assert "Shelved until" in await command(*shelving)
        listed = await command("alarms", rig.path, "--lang", "es")
        assert "normalizada, SIN RECONOCER" in listed and "caído" in listed
        await command("unshelve", rig.path, "notify_target", "--by", "Ana")
        await command("acknowledge", rig.path, "--all", "--by", "Ana")
        assert (await rig.ask("status"))["returned_alarms"] == []

        await command("notify", rig.path, "--test", "--target", "notify[3]")
        assert len(chief.about("Mensaje de prueba")) == 1

        # What is owed is on disk before any stop, as a crash needs.
        position = rig.data / NOTIFY_POSITION
        await until(lambda: '"is_over":true' in position.read_text(), PATIENCE_S)

        # An order that a stop leaves undelivered is the last thing that the gateway tells of.
        plant.freeze()
        await rig.main.accepts(plant.base + LIMIT, 20.0)
        mailed = len(mailbox.about("Orden sin confirmar"))
        await rig.stop()
        assert len(mailbox.about("Orden sin confirmar")) == mailed + 1

        # A start falls back on the last site, with the URLs of the faulty file.
        rig.site["mqtt"] = 7
        rig.write()
        site, fault = site_to_start(rig.path)
        assert fault and [each.revealed() for each in site.notify] == rig.site["notify"]

        # The next notifier runs here, as a process costs more than all the rest.
        del rig.site["mqtt"], rig.site["notify"]
        await rig.start(connect=False)
        failing.status, stopping = 200, asyncio.Event()
        mailed = len(mailbox.about("Incumplimiento del SRAP"))
        added = [NotifyTarget(url=hung.url())]
        added += [NotifyTarget(url=chief.url(), language=each) for each in ("es", "en")]
        monkeypatch.setattr("ccgd.gateway.notifier.notifier.DRAIN_S", 0.1)
        running = asyncio.create_task(Notifier(rig.data, [*added, *site.notify]).run(stopping))
        await until(lambda: failing.about("SRAP breach", "or been acknowledged"), PATIENCE_S)
        await until(lambda: chief.about("Order unconfirmed") and chief.about("] Orden"), PATIENCE_S)
        stopping.set()
        await running
        assert len(mailbox.about("Incumplimiento del SRAP")) == mailed

    stored = b"".join(path.read_bytes() for path in rig.data.rglob("*") if path.is_file())
    assert b"t0ken" not in stored and "t0ken" not in shown + "".join(capfd.readouterr())
    assert json.loads(position.read_text())["version"] == 1
