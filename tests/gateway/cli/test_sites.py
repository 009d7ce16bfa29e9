import csv
import json
import re
from pathlib import Path

import openpyxl
import pytest
import yaml
from typer.testing import CliRunner

from ccgd.errors import InputError
from ccgd.gateway.cli.main import build
from ccgd.gateway.site.example import example_text, starting_text
from ccgd.gateway.site.loading import load_site
from tests.support.sites import example_with, write_site
from tests.support.tools import ccgd


def run(*arguments):
    result = CliRunner().invoke(
        build(arguments[0]), list(map(str, arguments)), catch_exceptions=False
    )
    assert result.exit_code == 0, result.output
    return result.stdout


def test_init_writes_a_site_with_no_warning_and_never_overwrites(tmp_path):
    path = tmp_path / "new" / "site.yaml"
    assert f"ccgd run {path}" in run("init", path.parent)
    assert run("validate", path).startswith(f"{path} is valid")
    path.write_text("mine")
    with pytest.raises(InputError, match="already exists"):
        run("init", path.parent)
    assert path.read_text() == "mine"


def test_validate_exits_with_2_and_no_traceback(tmp_path):
    path = write_site(tmp_path, example_with(("poll_s", "pol_s"), ("port: 2405", "port: 2404")))
    result = ccgd("validate", path)
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr.splitlines()[2:] == [f"2 mistakes in {path}"]


def test_a_warning_has_its_line_and_does_not_fail(tmp_path):
    text = example_with(("poll_s: 0.5", "poll_s: 9"))
    line = text[: text.index("poll_s")].count("\n") + 1
    assert f"site.yaml:{line}: warning: " in run("validate", write_site(tmp_path, text))


def test_points_has_the_columns_of_the_protocols_in_use(tmp_path):
    path = write_site(tmp_path, example_text())
    points = {p["address"]: p for p in json.loads(run("points", path, "--format", "json"))}
    assert (points[9090]["owner"], points[9090]["signal"]) == ("UP-ACERO", "srad_echo")
    assert "C_SC_NA_1" in points[1011]["iec104_types"]
    assert "modbus_table" not in points[1011]
    write_site(tmp_path, example_with(("CECORE, iec104", "CECORE, modbus")))
    lines = run("points", path, "--format", "csv", "--lang", "en").splitlines()
    (limit,) = (row for row in csv.DictReader(lines, delimiter=";") if row["address"] == "1020")
    assert (limit["modbus_table"], limit["modbus_address"]) == ("holding", "2040")
    assert limit["description"] == "Power limit"


def test_the_table_shows_names_as_text(tmp_path):
    path = write_site(tmp_path, example_with(("PV-ALMANSA", "'[red]<b>=1+1/#'")))
    assert re.search(
        r"1000  \[red\]<b>=1\+1/# +p +medida +MW +Potencia activa", run("points", path)
    )


def test_out_replaces_a_file_only_when_forced(tmp_path):
    path, out = write_site(tmp_path, example_text()), tmp_path / "points.csv"
    out.write_text("mine")
    with pytest.raises(InputError, match="--force"):
        run("points", path, "--out", out)
    run("points", path, "--out", out, "--force")
    assert "role_claim" in out.read_text(encoding="utf-8-sig")
    with pytest.raises(InputError, match=r"name it \.txt, \.csv, \.json, \.xlsx"):
        run("points", path, "--out", path, "--force")


def test_a_list_goes_into_a_site_and_comes_back_from_its_workbook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plants.csv").write_text(
        "Planta;Potencia máxima (MW);IP;Perfil\nPV-YECLA;7,5;127.0.0.1:5031;sunspec\n", "utf-8"
    )
    run("init", ".")
    run("import", "plants.csv", "--into", "site.yaml", "--out", "next.yaml")
    assert Path("site.yaml").read_text() == example_text()
    run("import", "plants.csv", "--into", "site.yaml")
    run("points", "site.yaml", "--out", "points.xlsx")
    assert load_site(Path("site.yaml")) == load_site(Path("next.yaml"))
    assert "name: PV-YECLA" in run("import", "points.xlsx")


def test_the_template_filled_from_its_drop_down_lists_makes_a_site(tmp_path):
    run("init", tmp_path / "example")
    book = openpyxl.load_workbook(tmp_path / "example" / "plantas.xlsx")
    sheet = book["Plantas"]
    columns = {cell.value: cell.column_letter for cell in sheet[1]}
    rules = {str(rule.sqref)[0]: rule.formula1 for rule in sheet.data_validations.dataValidation}

    def choices(title):
        name, cells = rules[columns[title]].split("!")
        return [cell.value for (cell,) in book[name][cells.replace("$", "")]]

    assert "generic-modbus" in choices("Perfil")
    for n, services in enumerate(choices("Servicios"), 2):
        row = {"Planta": f"P{n}", "Potencia máxima (MW)": 5, "Tensión nominal (kV)": 220}
        row |= {"Servicios": services, "IP": f"127.0.0.{n}", "Perfil": "generic-modbus"}
        row |= {"Protocolo": choices("Protocolo")[0], "Clase": choices("Clase")[n % 3]}
        for title, value in row.items():
            sheet[f"{columns[title]}{n}"] = value
    book.save(tmp_path / "filled.xlsx")
    said = run("init", tmp_path / "mine", "--from", tmp_path / "filled.xlsx", "--name", "Sur: 1")
    site = load_site(tmp_path / "mine" / "site.yaml")
    assert "warning" not in said
    assert (site.name, len(site.plants), site.plants[-1].services) == ("Sur: 1", 8, ("srad",))


def test_a_list_with_a_mistake_writes_no_site(tmp_path):
    (tmp_path / "list.csv").write_text("Planta;Potencia\nA;5")
    with pytest.raises(InputError, match="nothing was written"):
        run("init", tmp_path / "mine", "--from", tmp_path / "list.csv")
    assert not (tmp_path / "mine").exists()


def test_a_new_site_is_commented_in_the_users_language(monkeypatch):
    english = starting_text(Path("site.yaml"), None, has_plants=False)
    monkeypatch.setenv("CCGD_LANG", "es")
    spanish = starting_text(Path("site.yaml"), None, has_plants=False)
    assert "# Who gives orders" in english and "# Quién da las órdenes" in spanish
    assert yaml.safe_load(spanish) == yaml.safe_load(english)
