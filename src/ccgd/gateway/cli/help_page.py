"""A command's `--help`, from the catalogue's topic `help`."""

from collections.abc import Iterable, Mapping
from typing import Any

from rich.console import Console
from rich.padding import Padding
from rich.panel import Panel
from rich.table import Table
from rich.text import Text

from ccgd.gateway.cli.commands import HEADINGS
from ccgd.gateway.cli.parameters import Parameter
from ccgd.words import say
from ccgd.words.topics import entries

Path = tuple[str, ...]


def about_key(path: Path) -> str:
    return f"about.{' '.join(path) or 'ccgd'}"


def parameter_key(path: Path, parameter: Parameter) -> str:
    """The command's own words for it; else its group's; else those of every command."""
    scopes = [" ".join(path[:length]) for length in range(len(path), 0, -1)]
    follows_out = parameter.name == "--format" and parameter.default is None
    name = "--format of --out" if follows_out else parameter.name
    keys = [f"{scope}.{name}" for scope in (*scopes, "any")]
    return next((key for key in keys if key in entries("help")), keys[-1])


def print_help(ctx: Any, parameters: list[Parameter], commands: Mapping[str, object]) -> None:
    path = tuple(ctx.command_path.split()[1:])
    console = Console(highlight=False)
    usage = [say("help.usage", command=ctx.command_path), *map(_in_usage, parameters)]
    usage.append(say("help.a_command") if commands else say("help.some_options"))
    console.print(Padding(Text(" ".join(filter(None, usage)), "bold"), (1, 1, 0, 1)))
    console.print(Padding(Text(say(f"help.{about_key(path)}")), 1))
    headed = {"commands": list(commands)} if path else HEADINGS
    for heading, names in headed.items() if commands else ():
        abouts = {name: say(f"help.{about_key((*path, name))}") for name in names}
        rows = [(name, about.partition("\n")[0]) for name, about in abouts.items()]
        console.print(_panel(heading, rows, max(map(len, commands))))
    panels: dict[str, list[tuple[str, str]]] = {"arguments": [], "options": []}
    for each in parameters:
        heading = "arguments" if each.is_argument else each.declared.rich_help_panel or "options"
        panels.setdefault(heading, []).append((_spelt(each), _explained(path, each)))
    for heading, rows in panels.items():
        if rows:
            console.print(_panel(heading, rows))


def _in_usage(parameter: Parameter) -> str:
    if parameter.is_argument:
        text = parameter.placeholder + "..." * parameter.repeatable
        return text if parameter.required else f"[{text}]"
    return f"{parameter.name} {parameter.placeholder}" if parameter.required else ""


def _spelt(parameter: Parameter) -> str:
    if parameter.is_argument:
        return parameter.placeholder
    names = ", ".join(sorted(parameter.spellings, key=lambda name: name != parameter.name))
    if parameter.is_flag:
        return names
    is_long = len(parameter.placeholder) > 20
    return f"{names} {say('help.value.CHOICE') if is_long else parameter.placeholder}"


def _explained(path: Path, parameter: Parameter) -> str:
    parts = [say(f"help.{parameter_key(path, parameter)}")]
    if not parameter.is_argument and len(parameter.placeholder) > 20:
        parts.append(say("help.one_of", choices=parameter.choices))
    if parameter.repeatable and not parameter.is_argument:
        parts.append(say("help.repeatable"))
    if not parameter.is_flag and parameter.default not in (None, "", ()):
        parts.append(say("help.default", value=parameter.default))
    return " ".join(parts)


def _panel(heading: str, rows: Iterable[tuple[str, str]], width: int | None = None) -> Panel:
    table = Table.grid(padding=(0, 2))
    table.add_column(style="bold cyan", no_wrap=True, min_width=width)
    table.add_column()
    for name, text in rows:
        table.add_row(Text(name), Text(text))
    title = say(f"help.heading.{heading}")
    return Panel(table, title=title, title_align="left", border_style="dim")
