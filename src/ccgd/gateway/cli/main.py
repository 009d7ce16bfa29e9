"""The entry point. It loads only the module of the command that was asked for."""

import os
import sys
from importlib import import_module, metadata
from typing import Annotated

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli.repeated import refuse_repeats
from ccgd.gateway.cli.text_streams import prepare_streams
from ccgd.words import say

# Each module has a Typer `app` with these commands, or groups of commands. Help keeps this order.
_MODULES = {
    "demo": ("demo",),
    "sites": ("init", "validate", "points", "import"),
    "inspect": ("inspect",),
    "running": ("run", "status", "test-mode"),
    "alarms": ("alarms", "acknowledge", "shelve", "unshelve"),
    "notify": ("notify",),
    "reloading": ("reload",),
    "resolving": ("resolve",),
    "fixed": ("fixed-setpoint",),
    "doctor": ("doctor",),
    "probe": ("probe",),
    "trace": ("trace",),
    "journal": ("events", "verify", "export", "checkpoint", "backup", "restore"),
    "qualify": ("qualify",),
    "reports": ("activations", "report"),
    "check": ("check",),
    "audit": ("audit",),
    "users": ("user",),
    "simulate": ("simulate",),
    "market": ("market",),
}
_HEAVY = ("check", "audit", "inspect", "report", "market", "backup", "export")
"""These give way to a gateway on the same machine."""
_NICENESS = 10


def _show_version(asked: bool) -> None:
    if asked:
        print("ccgd-gateway", metadata.version("ccgd-gateway"))
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    """A telecontrol gateway for Spain's generation and demand control centres.

    Exit status: 0 all well, 1 a breach or a broken chain, 2 input that cannot be used.
    """


def build(command: str | None = None) -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_options)
    wanted = [module for module, commands in _MODULES.items() if command in commands]
    for module in wanted or _MODULES:
        app.add_typer(import_module(f"{__package__}.{module}").app)
    refuse_repeats(app)
    return app


def main() -> None:
    prepare_streams()
    command = next(iter(sys.argv[1:]), None)
    if command in _HEAVY:
        os.nice(_NICENESS)
    try:
        build(command)(prog_name="ccgd")
    except InputError as error:
        print(say(error), file=sys.stderr)
        sys.exit(2)
    except BrokenPipeError:
        # The reader left, as `head` does. Python would report it again on flushing at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
