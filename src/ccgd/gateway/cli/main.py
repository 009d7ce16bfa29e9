"""The entry point. It loads only the module of the command that was asked for."""

import os
import sys
from importlib import import_module, metadata
from typing import Annotated

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli import command_line
from ccgd.gateway.cli.commands import HEAVY, MODULE_OF
from ccgd.gateway.cli.text_streams import prepare_streams
from ccgd.words import LANGUAGES, say

_NICENESS = 10


def _show_version(asked: bool) -> None:
    if asked:
        print("ccgd-gateway", metadata.version("ccgd-gateway"))
        raise typer.Exit


def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version)] = False,
) -> None: ...


def build(command: str | None = None) -> typer.Typer:
    app = typer.Typer(
        name="ccgd",
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["--help", "-h"]},
    )
    app.callback()(_options)
    wanted = [MODULE_OF[command]] if command in MODULE_OF else dict.fromkeys(MODULE_OF.values())
    for module in wanted:
        app.add_typer(import_module(f"{__package__}.{module}").app)
    command_line.apply_to(app)
    return app


def main() -> None:
    prepare_streams()
    words = (word for word in sys.argv[1:] if word not in LANGUAGES)
    command = next((word for word in words if not word.startswith("--lang")), None)
    if command in HEAVY:
        os.nice(_NICENESS)
    try:
        build(command)(prog_name="ccgd")
    except InputError as error:
        print(say(error), file=sys.stderr)
        sys.exit(2)
    except BrokenPipeError:
        # The reader left, as `head` does. Python would report it again on flushing at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
