"""`ccgd market` as a user runs it."""

import json
import subprocess
import sys

import openpyxl
import pytest

from ccgd.errors import InputError
from tests.support.market import EXAMPLES, exact, example, market, market_json
from tests.support.tools import ccgd

BIDS = "unit,mw,price,divisible\nA,70,10.10,yes\nB,60,20.55,yes\nC,5,99,no\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bids.csv").write_text(BIDS)


def srad(*arguments):
    usual = () if "--requirement" in arguments else ("--requirement", 100)
    return market_json("srad", "--bids", "bids.csv", *usual, *arguments)


def test_bids_and_a_requirement_are_enough():
    run = ccgd("market", "srad", "--bids", "bids.csv", "--requirement", 100, "--format", "json")
    result = json.loads(run.stdout)
    assert (result["marginal_price"], result["assigned_mw"]) == (20.55, {"A": 70, "B": 30})
    assert "the budget cap needs --budget" in [each["rule"] for each in result["not_applied"]]


def test_help_loads_neither_the_solver_nor_a_procedure():
    code = "import sys, ccgd.gateway.cli.market; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "cli.market" in loaded
    assert "highspy" not in loaded
    assert ".procedure" not in loaded


def test_a_file_from_spanish_excel_reads_like_a_clean_one(tmp_path):
    clean = srad()
    text = "Unidad;Potencia (kW);Precio (€/MW);Divisible\r\n"
    text += "A;70.000;10,10;sí\r\nB;60.000;20,55;Sí\r\nC;5.000;99;NO\r\n"
    (tmp_path / "bids.csv").write_bytes(text.encode("cp1252"))
    assert srad() == clean


def test_a_name_is_the_same_however_its_accents_are_stored(tmp_path):
    (tmp_path / "bids.csv").write_text("unit,mw,price,divisible\nLeo\u0301n,200,1,yes\n")
    (tmp_path / "units.csv").write_text("unidad;consumo mínimo\nLeón;200\n")
    assert srad("--units", "units.csv")["assigned_mw"] == {"León": 100}


def test_with_no_winner_there_is_no_price():
    result = srad("--max-price", 1)
    assert (result["marginal_price"], result["assigned_mw"]) == (None, {})


def test_the_published_auction_of_2026(tmp_path):
    (tmp_path / "bids.csv").write_text("unit,mw,price,divisible\nALL,2100,65,yes\n")
    result = market_json("srad", "--bids", "bids.csv", "--requirement", 1725, "--hours", 2279)
    assert result["cost_eur"] == 255_532_875


def test_a_parameter_can_be_changed():
    assert srad("--set", "competition_pct=50")["requirement_mw"] == 90


@pytest.mark.parametrize(
    ("procedure", "cost_eur"),
    [("srad", 80 * 65 * 4343), ("reserve", 37_120), ("reactive", 6492.25), ("constraints", 20_677)],
)
def test_the_examples_run_and_agree_in_every_format(procedure, cost_eur):
    assert market_json(*example(procedure))["cost_eur"] == exact(cost_eur)
    text = market(*example(procedure, "--excel", "out.xlsx"))
    assert f"{cost_eur:.2f}" in text
    assert "ignored" not in text
    assert dict(openpyxl.load_workbook("out.xlsx")["summary"].values)["cost_eur"] == cost_eur


def test_the_examples_can_be_copied_but_replace_nothing(tmp_path):
    market("examples")
    assert len(list((tmp_path / "market").iterdir())) == len(list(EXAMPLES.glob("*.csv")))
    with pytest.raises(InputError, match="already exists"):
        market("examples")


def test_names_stay_text(tmp_path):
    name = "=1+1<b>[red]\x1b[2J"
    (tmp_path / "bids.csv").write_text(BIDS.replace("A,", f"{name},"))
    text = market("srad", "--bids", "bids.csv", "--requirement", 100, "--excel", "out.xlsx")
    assert "=1+1<b>[red] [2J" in text
    assert openpyxl.load_workbook("out.xlsx")["units"]["A2"].data_type == "s"
    assert name in srad()["assigned_mw"]


def test_the_last_sunday_of_october_has_25_periods(tmp_path):
    (tmp_path / "needs.csv").write_text("periodo;requerimiento\n3;70\n4;70\n25;70\n")
    arguments = "reserve", "--bids", "bids.csv", "--requirements", "needs.csv", "--day"
    periods = market_json(*arguments, "31/10/2027")["periods"]
    starts = [each["start"][11:] for each in periods]
    assert starts == ["02:00:00+02:00", "02:00:00+01:00", "23:00:00+01:00"]
    with pytest.raises(InputError, match=r"row 4.*from 1 to 24"):
        market(*arguments, "30/10/2027")


def test_a_real_time_session_pays_for_what_is_left_of_its_first_period():
    result = market_json(*example("reactive", "--called", "2027-01-14 12:18"))
    assert result["periods"][0]["start"] == "2027-01-14T12:30:00+01:00"
    assert result["units"][0]["capacity_eur"] == 20
    with pytest.raises(InputError, match="period 13 is over"):
        market(*example("reactive", "--called", "2027-01-14 12:48"))


def test_a_real_time_session_starts_on_a_whole_minute():
    result = market_json(*example("reactive", "--called", "2027-01-14 12:17:20"))
    assert result["periods"][0]["start"] == "2027-01-14T12:30:00+01:00"


@pytest.mark.parametrize("programme", ["40", "-40"])
def test_a_pump_has_the_factor_of_its_node_and_either_sign(tmp_path, programme):
    units = f"unidad;programa;factor;tecnología\nB;{programme};-0,5;Bombeo\nG;0;-1;\n"
    (tmp_path / "units.csv").write_text(units)
    (tmp_path / "study.csv").write_text("period,excess_mw,market_price\n9,10,50\n")
    result = market_json("constraints", "--study", "study.csv", "--units", "units.csv")
    assert result["redispatches"] == [
        {"period": 9, "unit": "B", "code": "UPOPVPB", "mwh": 20, "price": 50, "eur": 1000}
    ]


def test_a_misspelt_column_is_pointed_out(tmp_path):
    (tmp_path / "bids.csv").write_text("unit,mw,price,divisible,recieved\nA,200,1,yes,\n")
    assert "'recieved'" in srad()["warnings"][0]["rule"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--commitments", "out.csv"], "needs the delivery period"),
        (["--script", "out.csv"], "needs --activations"),
        (["--requirement", 0], "more than zero"),
        (["--budget", 9], "needs the hours"),
        (["--first-day", "2027-02-01", "--last-day", "2027-01-31"], "is before"),
        (["--first-day", "2027-01-01", "--last-day", "2027-01-01", "--hours", 25], "only 24"),
        (["--excel", "out.csv"], r"must end in \.xlsx"),
        (["--excel", "none/out.xlsx"], "no folder"),
        (["--set", "margin=5"], "margin_pct=5"),
        (["--set", "step_mw=0"], "more than zero"),
        (["--set", "max_blocks=1.5"], "whole number"),
        (["--set", "margin_pct=1.250"], "thousands or decimals"),
    ],
)
def test_flags_that_cannot_be_used(arguments, message):
    with pytest.raises(InputError, match=message):
        srad(*arguments)


def test_no_file_is_replaced_unasked_and_no_input_ever(tmp_path):
    period = "--first-day", "2027-01-01", "--last-day", "2027-06-30"
    (tmp_path / "old.csv").write_text("mine")
    with pytest.raises(InputError, match="--force"):
        srad(*period, "--excel", "new.xlsx", "--commitments", "old.csv")
    assert not (tmp_path / "new.xlsx").exists()
    with pytest.raises(InputError, match="already uses"):
        srad(*period, "--commitments", "bids.csv", "--force")
    srad(*period, "--commitments", "old.csv", "--force")
    assert "srad;A;2027-01-01 00:00:00+01:00;2027-07-01" in (tmp_path / "old.csv").read_text()


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("srad-bids", ",8,", ",-8,", "row 2, column 'mw': cannot be negative"),
        ("srad-bids", "UP-ALUMINIO", "Total", "row 9.*a row of totals"),
        ("srad-units", "FURNACE-2", "FURNACE-1", "row 3.*repeats row 2"),
        ("srad-units", "10,7", "6,7", "is more than contracted_mw"),
        ("reserve-programme", "CCGT-SUR", "CCGT-SIR", "not among the units"),
        ("reserve-requirements", "21,", "20,", "repeats row 2"),
        ("reactive-bids", ",B,", ",C,", "'C' is not one of A"),
        ("reactive-requirements", "30,10", "30.25,10", "steps of 0.1 Mvar"),
        ("constraints-units", "45,1,", "45,85,", "from -1 to 1"),
        ("constraints-units", "45,1,", "-45,1,", "unless the technology is pumping"),
        ("constraints-units", "100,0,", "100,,", "0 for a unit outside the zone"),
        ("constraints-study", "13,30,", "13,,", "needs excess_mw"),
    ],
)
def test_a_bad_cell_is_named(tmp_path, name, old, new, message):
    (tmp_path / "bad.csv").write_text((EXAMPLES / f"{name}.csv").read_text().replace(old, new, 1))
    procedure, _, flag = name.partition("-")
    arguments = list(example(procedure))
    arguments[arguments.index(f"--{flag}") + 1] = "bad.csv"
    with pytest.raises(InputError, match=rf"bad\.csv.*{message}"):
        market(*arguments)
