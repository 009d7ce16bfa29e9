"""The manual's links, and every example of its guides, on a gateway among simulated plants."""

import re
import shlex
import subprocess
import time
from contextlib import ExitStack, contextmanager
from datetime import datetime
from pathlib import Path

import pytest
from typer.testing import CliRunner

from ccgd.gateway.cli.main import build
from ccgd.tables import MADRID
from tests.support.tools import CCGD, free_port

ROOT = Path(__file__).parents[1]
GUIDES = {
    "connect-a-fleet": "conectar-las-instalaciones",
    "test-day": "dia-de-pruebas",
    "night-shift": "turno-de-noche",
    "monthly-audit": "auditoria-del-mes",
}
ACTIVATION = """time,target,signal,value
0,PV-ALMANSA,srap_predisposition,1
0.1,PV-ALMANSA,srap_fast,1
0.5,PV-ALMANSA,srap_fast,0
0.6,PV-ALMANSA,srap_predisposition,0
"""


def blocks(page, kind):
    return re.findall(rf"(?s)```{kind}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"))


def lines(page):
    return "".join(blocks(page, "sh")).splitlines()


def test_every_link_of_the_manual_leads_somewhere():
    def anchors(page):
        titles = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}

    broken = []
    for page in (ROOT / "README.md", *(ROOT / "docs").rglob("*.md")):
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert not broken


@pytest.mark.parametrize(("english", "spanish"), GUIDES.items())
def test_a_guide_has_the_same_commands_in_both_languages(english, spanish):
    def commands(page):
        return [re.sub(r'"[^"]*"|--lang e[ns]', "", line) for line in lines(page)]

    assert commands(f"guides/{english}.md") == commands(f"guias/{spanish}.md") != []


def test_the_list_gives_the_same_plants_in_both_languages(tmp_path):
    found = set()
    for page in ("guides/connect-a-fleet.md", "guias/conectar-las-instalaciones.md"):
        (tmp_path / "plants.csv").write_text(blocks(page, "csv")[0], "utf-8")
        found.add(run(["import", str(tmp_path / "plants.csv")]).stdout)
    assert len(found) == 1 and "PV-YECLA" in found.pop()


def run(words):
    typed = "a long enough password\n"
    return CliRunner().invoke(build(words[0]), words, typed, catch_exceptions=False)


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


@contextmanager
def in_its_own_terminal(words, ready):
    log = Path(f"{words[0]}.log")
    with log.open("w") as output:
        streams = {"stdin": subprocess.PIPE, "stdout": output, "stderr": output}
        with subprocess.Popen([*CCGD, *words], text=True, **streams) as process:
            try:
                wait_for(lambda: ready in log.read_text() or process.poll() is not None)
                assert process.poll() is None, log.read_text()
                yield process
            finally:
                process.terminate()


@pytest.mark.timeout(300)
def test_the_guides_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ports = {port: str(free_port()) for port in ("5031", "5032", "2404", "2405", "8080")}

    def on_free_ports(text):
        return re.sub(rf"(?<=[ ;])({'|'.join(ports)})\b", lambda port: ports[port[0]], text)

    listed = blocks("guias/conectar-las-instalaciones.md", "csv")[0]
    Path("plants.csv").write_text(on_free_ports(listed), "utf-8")
    Path("orders.csv").write_text(ACTIVATION)
    now = datetime.now(MADRID)
    Path("bastidor.csv").write_text(f"time,signal,value\n{now.isoformat()},srap_fast,0\n")
    script = [line for guide in GUIDES.values() for line in lines(f"guias/{guide}.md")]
    with ExitStack() as terminals:
        for line in script:
            program, *words = shlex.split(line.replace("2026-12", f"{now:%Y-%m}"))
            if program == "export":
                monkeypatch.setenv(*words[0].split("="))
                site = Path("site/site.yaml")
                site.write_text(on_free_ports(site.read_text()))
                plants = in_its_own_terminal(["simulate", "plants"], "PV-YECLA")
                simulator = terminals.enter_context(plants)
            elif words == ["run"]:
                terminals.enter_context(in_its_own_terminal(words, "gateway ready"))
                wait_for(lambda: "DOWN" not in run(["status"]).stdout.partition("P (MW)")[2])
            elif words[:2] == ["qualify", "srap"] and "--by" in words:
                assert run(["simulate", "operator", "--script", "orders.csv"]).exit_code == 0
                with in_its_own_terminal(words, "->") as test:
                    run(["qualify", "finish", "--by", "Ana"])
                    test.wait(100)
            else:
                if words[0] == "shelve":
                    simulator.terminate()
                    wait_for(lambda: "plant_link:PV-YECLA" in run(["alarms"]).stdout)
                result = run(words)
                # No GPS here, and most of the month is not on record.
                may_not_pass = words[0] in ("doctor", "qualify", "report", "audit", "check")
                assert result.exit_code in (0, may_not_pass), (line, result.output)
    made = {path.suffix for folder in ("evidence", "audit") for path in Path(folder).iterdir()}
    assert {".pdf", ".xlsx", ".zip", ".jsonl"} <= made
    assert len(list(Path("evidence").glob("*.pdf"))) >= 4
    assert all(map(Path.exists, map(Path, ("points.csv", "activations.xlsx", "limits.pdf"))))
