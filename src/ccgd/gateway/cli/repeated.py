"""Refuses an option that takes one value and is given several. Typer would keep the last."""

from copy import copy
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup, TyperOption

from ccgd.errors import InputError


def refuse_repeats(app: typer.Typer) -> None:
    """Applies to every command and group under `app`."""
    app.info.cls = _Group
    for command in app.registered_commands:
        command.cls = _Command
    for group in app.registered_groups:
        if group.typer_instance:
            group.cls = _Group
            refuse_repeats(group.typer_instance)


class _Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _check(self, ctx, args)
        return super().parse_args(ctx, args)


class _Group(TyperGroup):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _check(self, ctx, args)
        return super().parse_args(ctx, args)


def _check(command: TyperCommand | TyperGroup, ctx: Any, args: list[str]) -> None:
    """Parses the line once more, with a copy of the command whose options keep every value."""
    keeping = copy(command)
    keeping.params = [copy(each) for each in command.params]
    options = (each for each in keeping.params if isinstance(each, TyperOption))
    singles = [option for option in options if not (option.multiple or option.count)]
    for option in singles:
        option.multiple = True
    given: Any = keeping.make_parser(ctx).parse_args(list(args))[0]
    for option in singles:
        values = given.get(option.name)
        if not isinstance(values, list) or len(set(values)) < 2:
            continue
        if option.is_flag:
            raise InputError(f"give {option.opts[0]} or {option.secondary_opts[0]}, not both")
        listed = ", ".join(map(repr, dict.fromkeys(values)))
        raise InputError(
            f"{ctx.command_path}: {option.opts[0]} takes one value, and was given {listed}"
        )
