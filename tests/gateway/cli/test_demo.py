import asyncio
import os
import re
import signal
from pathlib import Path

import pytest
import typer

from ccgd.gateway.cli.demo import demo
from ccgd.gateway.sandbox import running
from ccgd.gateway.site.loading import load_site
from tests.support.tools import CCGD, ccgd


def test_once_tells_the_story_from_any_folder_and_leaves_nothing(tmp_path):
    result = ccgd("demo", "--once", cwd=tmp_path, env={**os.environ, "TMPDIR": str(tmp_path)})
    assert result.returncode == 0, result.stdout + result.stderr
    for told in (
        r"the gateway follows CECORE",
        r"CECORE orders PV-ALMANSA: srap_fast = 1",
        r"to zero in \d\.\d\d s",
        r"FURNACE-2 confirms in",
        r"WIND-TARIFA: u_setpoint = 223.3 kV",
        r"Clock source: (?!simulated)",
    ):
        assert re.search(told, result.stdout), told
    assert not list(tmp_path.iterdir())


def test_once_fails_when_a_plant_is_too_slow(monkeypatch, capsys):
    healthy = running.simulated_fleet

    def with_a_slow_plant(*arguments):
        fleet = healthy(*arguments)
        fleet.set_faults("PV-ALMANSA", slowness=10)
        return fleet

    monkeypatch.setattr(running, "simulated_fleet", with_a_slow_plant)
    with pytest.raises(typer.Exit) as ended:
        demo(once=True)
    assert ended.value.exit_code == 1
    assert "NOT all of it held: Fast SRAP activation (P.O. 3.11).\n" in capsys.readouterr().out


async def test_sigterm_takes_everything_down(tmp_path):
    process = await asyncio.create_subprocess_exec(
        *CCGD,
        "demo",
        "--no-browser",
        stdout=asyncio.subprocess.PIPE,
        env={**os.environ, "TMPDIR": str(tmp_path)},
    )
    try:
        await process.stdout.readuntil(b"Console: http://127.0.0.1:")
        port = int((await process.stdout.readline()).rstrip(b"/\n"))
        (path,) = tmp_path.glob("*/site.yaml")
        assert load_site(path).console.port == port
        children = [
            pid
            for listing in Path(f"/proc/{process.pid}/task").glob("*/children")
            for pid in listing.read_text().split()
        ]
    finally:
        process.send_signal(signal.SIGTERM)
        await process.communicate()
    assert process.returncode == 0
    assert len(children) == 3
    assert not [pid for pid in children if Path(f"/proc/{pid}").exists()]
    assert not list(tmp_path.iterdir())
