import asyncio
import signal

import pytest

from ccgd.errors import InputError
from ccgd.gateway.cli.simulate import operator, plants
from ccgd.gateway.runtime.gateway import Gateway
from ccgd.gateway.sandbox.copying import private_copy
from ccgd.simulators.tasks import in_background
from tests.support.simulated import example_document, write_site
from tests.support.tools import CCGD, ccgd, free_port


async def test_plants_and_operator_run_alone_around_a_gateway(tmp_path):
    document = example_document()
    document["plants"][0]["name"] = "<b>=1+1/#[red]"
    site = private_copy(write_site(tmp_path, document), tmp_path / "copy")
    path, script = tmp_path / "copy" / "site.yaml", tmp_path / "script.csv"
    script.write_text("time,target,signal,value\n0,PV-HELLIN,srap_fast,1\n0,PV-HELLIN,p_limit,3\n")
    simulator = await asyncio.create_subprocess_exec(
        *CCGD, "simulate", "plants", path, stdout=asyncio.subprocess.PIPE
    )
    try:
        await simulator.stdout.readuntil(b"Simulating 5 plants")
        gateway = Gateway(site)
        async with in_background(gateway.run()):
            await gateway.ready.wait()
            routine = await asyncio.to_thread(ccgd, "simulate", "operator", path, "--speed", 50)
            scripted = await asyncio.to_thread(
                ccgd, "simulate", "operator", path, "--script", script
            )
    finally:
        simulator.send_signal(signal.SIGINT)
        told, _ = await simulator.communicate()

    assert routine.returncode == 0, routine.stdout + routine.stderr
    assert "CECORE -> UP-ACERO: srad = 1, delivered" in routine.stdout
    assert scripted.returncode == 1
    assert "srap_fast = 1, REFUSED" in scripted.stdout
    assert "2 orders: 1 refused, 1 delivered." in scripted.stdout
    assert simulator.returncode == 0
    assert b"<b>=1+1/#[red] receives srap_fast = 1" in told
    assert b"PV-HELLIN receives p_limit = 3 MW" in told


@pytest.mark.parametrize("command", [plants, operator])
@pytest.mark.parametrize(
    "link", [{"host": "plant.invalid"}, {"serial": {"device": "/nonexistent/tty"}}]
)
def test_a_site_with_a_real_plant_is_refused(tmp_path, command, link):
    document = example_document()
    document["plants"][2]["modbus"] = {**link, "profile": "logger"}
    write_site(tmp_path, document)
    with pytest.raises(InputError, match=r"site\.yaml: PV-HELLIN is reached at"):
        command(tmp_path / "site.yaml")


async def test_the_operator_gives_orders_only_to_the_gateway_of_its_own_site(tmp_path):
    site = private_copy(write_site(tmp_path), tmp_path / "copy", ["PV-HELLIN"])
    path = tmp_path / "copy" / "site.yaml"
    alone = await asyncio.to_thread(ccgd, "simulate", "operator", path)
    assert (alone.returncode, "no gateway is running" in alone.stderr) == (2, True)

    gateway = Gateway(site)
    async with in_background(gateway.run()):
        await gateway.ready.wait()
        path.write_text(path.read_text().replace(str(site.centres[0].link.port), str(free_port())))
        edited = await asyncio.to_thread(ccgd, "simulate", "operator", path)
    assert (edited.returncode, "not the running gateway's" in edited.stderr) == (2, True)


@pytest.mark.parametrize("command", [plants, operator])
@pytest.mark.parametrize("speed", [0, -1])
def test_a_senseless_speed_is_refused(tmp_path, command, speed):
    with pytest.raises(InputError, match="--speed"):
        command(tmp_path / "site.yaml", speed=speed)
