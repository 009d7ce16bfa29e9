from dataclasses import make_dataclass

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from ccgd.errors import InputError
from ccgd.gateway.cli.main import build
from ccgd.gateway.cli.market_options import overridden
from tests.support.checks import SAMPLES


def commands(command, path=()):
    yield path, command
    for name, each in getattr(command, "commands", {}).items():
        yield from commands(each, (*path, name))


def test_no_option_of_any_command_drops_a_value():
    root, tried = get_command(build()), 0
    for path, command in commands(root):
        for option in command.params:
            if option.param_type_name != "option" or option.multiple:
                continue
            name = option.opts[0]
            line = [name, *option.secondary_opts] if option.is_flag else [name, "1", f"{name}=2"]
            if len(line) > 1:
                with pytest.raises(InputError, match=name):
                    root.main([*path, *line], "ccgd")
                tried += 1
    assert tried > 100


def test_the_same_value_twice_drops_nothing():
    line = ["check", "limits", f"{SAMPLES}/site.yaml", "--samples", f"{SAMPLES}/limits.csv"]
    result = CliRunner().invoke(build("check"), [*line, *["--plant", "PV-ALMANSA"] * 2])
    assert result.stdout.startswith("PV-ALMANSA")


def test_a_parameter_is_set_once():
    with pytest.raises(InputError, match="--set share takes one value"):
        overridden(make_dataclass("Parameters", ["share"])(0.5), ["share=1", "share=2"])
