"""The example site, among simulators, in a temporary folder."""

import asyncio
import os
import sys
import tempfile
import threading
import time
import webbrowser
from itertools import count
from pathlib import Path

from ccgd.adapters.iccp.settings import IccpCentre
from ccgd.gateway.sandbox.copying import private_copy
from ccgd.gateway.sandbox.demo_steps import Steps
from ccgd.gateway.sandbox.printing import print_line, print_timed
from ccgd.gateway.sandbox.routine import routine
from ccgd.gateway.sandbox.running import Sandbox, sandbox
from ccgd.gateway.sandbox.standalone import print_order
from ccgd.gateway.site.example import write_example
from ccgd.gateway.site.loading import load_site
from ccgd.gateway.site.model import Centre
from ccgd.signals import Signal
from ccgd.simulators.operator.playing import play
from ccgd.utc import now_us
from ccgd.words import Phrase, joined

_ICCP = IccpCentre(table="BLT_DEMO", domain="CCGD", remote_domain="REE")
_READING_PAUSE_S = 1.5
_ROUTINE_SPEED = 0.5
_SRAD_RELEASE_TURN = 10
_SILENCE_S = 20


async def run_demo(once: bool, browser: bool, iccp: bool = False) -> bool:
    """Whether everything held. Unless `once`, it then goes on until cancelled."""
    started_s = time.monotonic()
    with tempfile.TemporaryDirectory(prefix="ccgd-demo-") as name:
        folder = Path(name)
        example = load_site(write_example(folder / "example"))
        if iccp:
            over_iccp = (Centre(name=centre.name, iccp=_ICCP) for centre in example.centres)
            example = example.model_copy(update={"centres": tuple(over_iccp)})
        site = private_copy(example, folder, console=not once)
        centres = joined((centre.name for centre in site.centres), "and")
        print_line(Phrase("sandbox.starting", centres=centres))
        print_line(Phrase("sandbox.starting_plants", count=len(site.plants)))
        if iccp:
            print_line(Phrase("iccp.demo"))
        print_line(Phrase("sandbox.times_from_journal"))
        async with sandbox(site, run_from=folder / "site.yaml") as running:
            address = site.console and f"http://{site.console.host}:{site.console.port}/"
            if address:
                print_line(Phrase("sandbox.console", address=address))
                if browser and _has_display():
                    # With some browsers this does not return until they are closed.
                    threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
            broken = await Steps(running, 0 if once else _READING_PAUSE_S).play()
            print_line()
            if broken:
                print_line(Phrase("sandbox.not_all_held", broken=tuple(broken)))
                return False
            print_line(Phrase("sandbox.all_held", seconds=time.monotonic() - started_s))
            if not once:
                print_line(Phrase("sandbox.goes_on", address=address))
                print_line(Phrase("sandbox.or_try", site=folder / "site.yaml"))
                print_line(Phrase("sandbox.ctrl_c"))
                await _go_on(running)
    return True


def _has_display() -> bool:
    """Without one, `webbrowser` would take over the terminal with a text browser."""
    return sys.platform == "darwin" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))


async def _go_on(running: Sandbox) -> None:
    site, fleet, operator = running
    for turn in count(1):
        print_line()
        # There is one consigna a day, and the demo's takes minutes to be carried out.
        script = [timed for timed in routine(site, turn) if timed.signal != Signal.SRAD]
        await play(operator, script, print_order, _ROUTINE_SPEED)
        if turn == _SRAD_RELEASE_TURN:
            print_order(await operator.send(site.programming_units[0].name, Signal.SRAD, 0))
        if turn % 2:
            plant = site.plants[turn // 2 % len(site.plants)].name
            print_timed(
                now_us(), Phrase("sandbox.stops_answering", plant=plant, seconds=_SILENCE_S)
            )
            fleet.set_faults(plant, silent=True)
            await asyncio.sleep(_SILENCE_S)
            fleet.set_faults(plant, silent=False)
            if await operator.wait_for(plant, Signal.LINK, 1, timeout_s=60):
                print_timed(now_us(), Phrase("sandbox.answers_again", plant=plant))
