"""Rehearsals mostly wait, so they run side by side, and beside this folder's other tests."""

import fcntl
import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.simulated import example_document, write_site
from tests.support.tools import ccgd

HOSTILE = "<b>=1+1/# " + "Ñ" * 80
REHEARSALS = {
    "voltage": ["voltage"],
    "voltage-slow": ["voltage", "--fault", "slow-plant"],
    "voltage-overshoot": ["voltage", "--fault", "overshoot"],
    "srap": ["srap"],
    "slow-plant": ["srap", "--plant", "UF", "--fault", "slow-plant", "--skip", "backup"],
    "lost-signal": ["srap", "--fault", "lost-signal", "--skip", "backup"],
    "wrong-role": ["srap", "--fault", "wrong-role", "--skip", "backup"],
    "no-gps": ["srap", "--fault", "no-gps", "--skip", "backup"],
    "withheld": ["srap", "--plant", "PV-HELLIN", "--skip", "backup", "--lang", "en"],
    "srad": ["srad"],
    "iccp": ["srap"],
}
OVER_ICCP = {"iccp": "points", "no-gps": "devices"}


def rehearse(root, name):
    document, folder = example_document(), root / name
    document["plants"][0] |= {"name": HOSTILE}
    if name.startswith("voltage-"):
        document["plants"][0] |= {"voltage": {"provision": "fixed"}}
    if "UF" in REHEARSALS[name]:
        members = ["PV-HELLIN", HOSTILE]
        document["groups"] = [
            {"name": "UF", "base_address": 8000, "services": ["srap"], "plants": members}
        ]
    if name in OVER_ICCP:
        link = {"table": "BLT", "domain": "CCGD", "remote_domain": "TSO", "orders": OVER_ICCP[name]}
        for centre in document["centres"]:
            centre["iccp"] = centre.pop("iec104") | link | {"require_select": True}
    write_site(folder, document)
    (folder / "data").mkdir()
    service, *options = REHEARSALS[name]
    run = ccgd("qualify", service, "site.yaml", "--rehearse", *options, cwd=folder)
    assert run.stderr == ""
    (progress,) = folder.glob("data/qualifications/*/progress.json")
    return run, json.loads(progress.read_text()), folder


def once(root, name):
    """Under pytest-xdist, the first worker to get here rehearses for all of them."""
    with (root / f"{name}.result").open("a+b") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        if not file.seek(0, 2):
            pickle.dump(rehearse(root, name), file)
        file.seek(0)
        return pickle.load(file)


@pytest.fixture(scope="session", autouse=True)
def rehearsing(request, tmp_path_factory):
    wanted = any("rehearsed" in item.fixturenames for item in request.session.items)
    base, pool = tmp_path_factory.getbasetemp(), ThreadPoolExecutor(4)
    root = (base.parent if hasattr(request.config, "workerinput") else base) / "rehearsals"
    root.mkdir(exist_ok=True)
    yield {name: pool.submit(once, root, name) for name in REHEARSALS if wanted}
    pool.shutdown(cancel_futures=True)


@pytest.fixture
def rehearsed(rehearsing):
    return {name: future.result() for name, future in rehearsing.items()}
