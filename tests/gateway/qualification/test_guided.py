"""Real tests and reports, on a gateway between bare-socket centres and plants."""

import asyncio
import json
import os
import pty
import signal
import subprocess
from contextlib import contextmanager

import pytest

from ccgd.adapters.clock import ClockState
from ccgd.errors import InputError
from ccgd.gateway.qualification import beginning, guide, real
from ccgd.gateway.qualification.screen import Screen
from ccgd.gateway.site.loading import load_site
from tests.support.rig import FAST, MEDIUM, PREDISPOSITION, SLOW
from tests.support.tools import CCGD, ccgd, until

GPS = ClockState("gps", 0.5, True)
TEST_MODE_COIL = 4


@contextmanager
def guiding(rig, stdin=subprocess.DEVNULL):
    options = ["--by", "Ana", "--skip", "roles", "--skip", "backup", "--lang", "en"]
    with (rig.path.parent / "guide.log").open("ab") as log:
        process = subprocess.Popen(
            [*CCGD, "qualify", "srap", rig.path, *options],
            cwd=rig.path.parent,
            stdin=stdin,
            stdout=log,
            stderr=log,
        )
        try:
            yield process
        finally:
            process.kill()
            process.wait()


def progress(rig):
    paths = list(rig.data.glob("qualifications/*/progress.json"))
    return json.loads(paths[0].read_text()) if paths else {"steps": []}


async def until_step(rig, key, state="current"):
    wanted = {"key": key, "state": state}.items()
    await until(lambda: any(wanted <= step.items() for step in progress(rig)["steps"]), 40)


async def phone(rig, key):
    await until_step(rig, key)
    await real.confirm(load_site(rig.path), None, key, "Luis", None, False)


async def run(rig, command, *options):
    arguments = (*command.split(), rig.path, *options)
    return await asyncio.to_thread(ccgd, *arguments, cwd=rig.path.parent)


async def test_a_test_outlasts_ctrl_c_kill_and_a_restart_and_is_issued_again(rig, tmp_path):
    plant = await rig.plant("testable")
    coils = plant.units[1].coil
    await rig.start(clock=GPS)
    keyboard, terminal = pty.openpty()
    with guiding(rig, terminal) as command:
        await until_step(rig, "call_ready")
        assert coils[TEST_MODE_COIL]
        os.write(keyboard, b"ok with Marta\n")
        await until_step(rig, "call_ready", "pass")
        with pytest.raises(InputError, match="no call is due"):
            await real.confirm(load_site(rig.path), None, None, "Luis", None, False)
        command.send_signal(signal.SIGINT)
        await until(lambda: command.poll() is not None)
    os.close(keyboard)
    os.close(terminal)
    assert (command.returncode, progress(rig)["state"]) == (1, "interrupted")
    assert not coils[TEST_MODE_COIL]

    with guiding(rig):
        await until(lambda: coils[TEST_MODE_COIL], 40)
        for key, value in (
            ("predisposition", 1),
            ("normalisation", 0),
            ("predisposition_again", 1),
        ):
            assert await rig.main.order(plant.base + PREDISPOSITION, bool(value))
            await phone(rig, f"call_{key}")
    assert await rig.main.order(plant.base + FAST, True)

    with guiding(rig) as command:
        await phone(rig, "call_fast_main")
        await rig.stop()
        await until(lambda: "does not answer" in progress(rig)["prompt"]["en"])
        await rig.start(clock=GPS)
        assert await rig.main.order(plant.base + FAST, False)
        for offset, key in ((MEDIUM, "call_medium_main"), (SLOW, "call_slow_main")):
            assert await rig.main.order(plant.base + offset, True)
            await phone(rig, key)
            assert await rig.main.order(plant.base + offset, False)
        await phone(rig, "call_end")
        await until_step(rig, "left_free")
        assert await rig.main.order(plant.base + PREDISPOSITION, False)
        await until(lambda: command.poll() is not None, 60)
    assert command.returncode == 0, (tmp_path / "guide.log").read_text()
    assert not coils[TEST_MODE_COIL]
    events = await rig.events("order_received", "note")
    assert {e["signal"] for e in events if e.get("centre") == "local"} == {"test_mode"}
    calls = [(e["by"], e["remark"]) for e in events if e.get("topic") == "qualification_call"]
    assert calls == [("Ana", "with Marta"), *[("Luis", None)] * 7]

    first = {path: path.read_bytes() for path in (tmp_path / "evidence").iterdir()}
    fast = next(e for e in events if e.get("signal") == "srap_fast")
    (tmp_path / "rack.csv").write_text(f"time,signal,value\n{fast['time']},fast,1\n")
    await rig.stop()
    options = ("--bastidor", "rack.csv", "--bastidor-gps-ms", 1, "--by", "Ana", "--lang", "en")
    again = await run(rig, "qualify evidence", *options)
    states = {step["key"]: step["state"] for step in progress(rig)["steps"]}
    assert (again.returncode, states["fast_main"], states["slow_main"]) == (1, "pass", "not_shown")
    assert all(path.read_bytes() == content for path, content in first.items())
    assert len(list((tmp_path / "evidence").glob("*.pdf"))) == 2


@pytest.mark.parametrize("seen", [True, False], ids=["seen", "come_since_the_last_look"])
async def test_test_mode_is_kept_while_an_activation_stands(
    rig, tmp_path, capsys, monkeypatch, seen
):
    if not seen:
        monkeypatch.setattr(guide, "_is_activated", lambda plant: False)
    plant = await rig.plant("logger")
    await rig.start(clock=GPS)
    site, screen = load_site(rig.path), Screen("en")
    await beginning.begin(site, beginning.draft("srap", plant.name, "Ana"))
    await rig.ask("test_mode", plant=plant.name, by="Ana", minutes=5)
    await rig.activate(plant)
    assert await real.finish(site, None, "Ana", tmp_path / "out", screen) == "not_shown"
    told = "STAYS in test mode" if seen else "stays in test mode: srap_fast stands"
    assert told in capsys.readouterr().out
    assert plant.units[1].writes == []
    with pytest.raises(InputError, match="may be for real"):
        await beginning.begin(site, beginning.draft("srap", plant.name, "Ana"))


async def test_activations_are_listed_and_reported(rig, tmp_path):
    plant = await rig.plant("testable")
    plant.units[1].set_float("input", 0, 40)
    rig.site["rules"] = {"srap": {"medium_s": 0.2}}
    await rig.start(clock=GPS)
    await rig.main.sees(plant.base, 40)
    assert not await rig.main.accepts(plant.base + FAST, True)
    await rig.ask("test_mode", plant=plant.name, by="Ana", minutes=5)
    await rig.activate(plant, SLOW)
    assert await rig.main.order(plant.base + SLOW, False)
    await rig.ask("end_test_mode", plant=plant.name, by="Ana")
    await rig.activate(plant, MEDIUM)
    await asyncio.sleep(0.5)
    assert await rig.main.order(plant.base + MEDIUM, False)
    for _ in range(2):
        await rig.activate(plant, SLOW)
    plant.units[1].set_float("input", 0, 0)
    await rig.main.sees(plant.base, 0)
    # Each is judged by the rules of its own time.
    rig.site["rules"] = {}
    await rig.reload()

    listed, latest, period = await asyncio.gather(
        run(rig, "activations", "--format", "json"),
        run(rig, "report", "--out", "latest"),
        run(rig, "report", "--from", "2020-01-01", "--lang", "en"),
    )
    assert listed.stderr + latest.stderr + period.stderr == ""
    found = [(a["nature"], a["verdict"]) for a in json.loads(listed.stdout)["activations"]]
    assert found == [("refused", "not_shown"), ("test", None), ("real", "fail"), ("real", "pass")]
    assert (listed.returncode, latest.returncode, period.returncode) == (0, 0, 1)
    assert "Real activations: 2. In tests: 1. Refused: 1." in period.stdout
