import json
import os
import re
import shutil
import subprocess
from dataclasses import make_dataclass

import pytest
from typer import Context
from typer.main import get_command
from typer.testing import CliRunner

from ccgd.errors import InputError
from ccgd.gateway.cli.help_page import about_key, parameter_key
from ccgd.gateway.cli.main import build
from ccgd.gateway.cli.market_options import overridden
from ccgd.gateway.cli.numbers import parse_number
from ccgd.words import say
from ccgd.words.topics import entries
from tests.support.checks import SAMPLES
from tests.support.tools import CCGD

LIMITS = "check limits site.yaml --plant PV-ALMANSA --samples limits.csv"


@pytest.fixture(scope="module")
def root():
    return get_command(build())


@pytest.fixture
def samples(tmp_path, monkeypatch):
    shutil.copytree(SAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def commands(command, path=()):
    context = Context(command, help_option_names=["--help", "-h"])
    yield path, command.parameters(context)
    for name, each in getattr(command, "commands", {}).items():
        yield from commands(each, (*path, name))


def run(line, **environment):
    words = line.split()
    return (
        CliRunner().invoke(build(words[0]), words, env=environment, catch_exceptions=False).stdout
    )


def test_no_option_of_any_command_drops_a_value(root):
    tried = 0
    for path, parameters in commands(root):
        for option in (each for each in parameters if not (each.is_argument or each.repeatable)):
            name = option.name
            line = [name, *option.negations] if option.is_flag else [name, "1", f"{name}=2"]
            if len(line) > 1:
                with pytest.raises(InputError, match=f"{name} (takes one value|or --no-)"):
                    root.main([*path, *line], "ccgd")
                tried += 1
    assert tried > 100


def test_the_same_value_twice_drops_nothing(samples):
    assert run(f"{LIMITS} --plant PV-ALMANSA").startswith("PV-ALMANSA")


def test_a_parameter_is_set_once():
    with pytest.raises(InputError, match="--set share takes one value"):
        overridden(make_dataclass("Parameters", ["share"])(0.5), ["share=1", "share=2"])


def test_the_catalogue_has_the_help_of_every_command_and_no_other(root):
    used = set()
    for path, parameters in commands(root):
        used |= {about_key(path), *(parameter_key(path, each) for each in parameters)}
        assert not [each.name for each in parameters if each.declared.help and path], path
    frame = ("heading", "value")
    assert used == {key for key in entries("help") if "." in key and not key.startswith(frame)}


@pytest.mark.parametrize(("language", "usage"), [("en", "Usage"), ("es", "Uso")])
def test_every_help_is_in_its_language_with_no_python_in_it(root, capsys, language, usage):
    for path, _ in commands(root):
        root.main([*path, "--lang", language, "-h"], "ccgd", standalone_mode=False)
        page = capsys.readouterr().out
        assert page.split()[0] == f"{usage}:"
        assert not re.search(r"<\w+>|list\[|\b(str|int|float|Decimal|None)\b", page), path


def test_where_a_unit_will_do_so_will_its_spelling(root):
    for path, parameters in commands(root):
        spellings = {name for each in parameters for name in each.spellings}
        for each in (each for each in parameters if each.name == "--plant"):
            if re.search(
                r"or (programming )?unit|unit or", say(f"help.{parameter_key(path, each)}")
            ):
                assert "--unit" in spellings, path


def test_an_option_that_writes_a_file_can_be_forced(root):
    for path, parameters in commands(root):
        by_name = {name: each for each in parameters for name in each.spellings}
        if "--out" in by_name and by_name["--out"].declared.metavar != "DIR":
            assert "--force" in by_name, path


@pytest.mark.parametrize(
    ("line", "english", "spanish"),
    [
        ("stats", "Did you mean status?", "¿Quería decir status?"),
        ("status", "set CCGD_SITE", "falta CONFIG"),
        ("status a b", "'b' is one argument too many", "sobra el argumento 'b'"),
        ("status a --fromat json", "Did you mean --format?", "no existe la opción"),
        ("status a --format", "needs a value: table|json", "necesita un valor"),
        ("status a --format xml", "is not one of table, json", "elija table o json"),
        ("test-mode a --plant P", "--by NAME is missing", "falta --by NOMBRE"),
        ("simulate plants a --speed nan", "--speed: 'nan' is not a number", "no es un número"),
        ("events a --last 1,5", "not a whole number", "no es un número entero"),
        ("events a --month 2026-12 --to 2027-01", "not both", "pero no ambas"),
        ("market srad --bids a --requirement 1.725", "write 1725 or 1.7250", "miles o decimales"),
    ],
)
def test_a_mistake_is_told_in_the_users_language(root, line, english, spanish):
    for language, told in (("en", english), ("es", spanish)):
        with pytest.raises(InputError) as raised:
            root.main(["--lang", language, *line.split()], "ccgd")
        assert told in raised.value.say(language)


@pytest.mark.parametrize(
    ("text", "value"), [("12,5", 12.5), ("-0,125", -0.125), ("1.500", 1.5), ("1.234,5", 1234.5)]
)
def test_numbers(text, value):
    assert parse_number(text, False, None, None) == value


def test_a_comma_that_may_mark_thousands_is_refused():
    with pytest.raises(InputError, match="write 1500 or 1,5000"):
        parse_number("1,500", False, None, None)


def test_a_month_is_a_period(samples):
    def period(options):
        found = json.loads(run(f"{LIMITS} --format json --hold 60,5 {options}"))
        return found["from"], found["to"]

    february = ("2026-02-01T00:00:00+01:00", "2026-03-01T00:00:00+01:00")
    assert period("--month 2026-02") == period("--from 2026-02 --to 03/2026") == february


def test_the_locale_changes_the_table_and_never_the_json(samples):
    spanish = {"LC_ALL": "es_ES.UTF-8"}
    assert "Resultado" in run(LIMITS, **spanish) and "Resultado" not in run(LIMITS)
    for line in (LIMITS, "points site.yaml", "inspect limits.csv"):
        found = {run(f"{line} --format json", LC_ALL=each) for each in ("C", "es_ES", "en_GB")}
        assert len(found | {run(f"{line} --format json --lang es")}) == 1
        os.environ.pop("CCGD_LANG")


def test_the_site_may_come_from_the_environment(samples):
    assert run(LIMITS.replace("site.yaml ", ""), CCGD_SITE="site.yaml") == run(LIMITS)
    assert "site.yaml is valid" in run("validate site.yaml", CCGD_SITE="other.yaml")
    with pytest.raises(InputError, match="DIR is missing"):
        run("backup site.yaml", CCGD_SITE="site.yaml")
    with pytest.raises(InputError, match="no gateway is running"):
        run("acknowledge plant_link:PV --by Ana", CCGD_SITE="site.yaml")


def test_a_shell_completes_options():
    asked = {"_CCGD_COMPLETE": "complete_bash", "COMP_WORDS": "ccgd check srad --mo"}
    environment = os.environ | asked | {"COMP_CWORD": "3"}
    assert subprocess.check_output(CCGD, env=environment, text=True).split() == ["--month"]
