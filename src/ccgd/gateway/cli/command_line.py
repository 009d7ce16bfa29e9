"""What holds for every command: `--lang`, `--month`, CCGD_SITE, decimal commas, and mistakes.

The line is read here before Typer sees it, so that a mistake is told in the user's language.
"""

import os
from collections.abc import Iterator
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from typer.core import TyperCommand, TyperGroup
from typer.main import get_command

from ccgd.errors import InputError, at
from ccgd.gateway.cli.numbers import parse_number
from ccgd.gateway.cli.parameters import Parameter, parameters_of
from ccgd.words import LANGUAGES, Phrase, set_language

SITE_VARIABLE = "CCGD_SITE"
_SITE_SUFFIXES = (".yaml", ".yml")

Given = list[tuple[Parameter, str, str | None]]
"""Each option with its spelling and its value."""


def apply_to(app: typer.Typer) -> None:
    """To every command and group under `app`."""
    app.info.cls = _Group
    for command in app.registered_commands:
        command.cls = _Command
    for group in app.registered_groups:
        if group.typer_instance:
            group.cls = _Group
            apply_to(group.typer_instance)


def _shared(
    lang: Annotated[Literal["es", "en"] | None, typer.Option(expose_value=False)] = None,
    month: Annotated[str | None, typer.Option(metavar="MONTH", expose_value=False)] = None,
) -> None: ...


_holder = typer.Typer(add_completion=False)
_holder.command()(_shared)
_LANG, _MONTH = get_command(_holder).params


class _Ours:
    params: list[Any]

    def __init__(self, *arguments: Any, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        names = {name for each in self.params for name in each.opts}
        self._month_is_ours = {"--from", "--to"} <= names and "--month" not in names
        self.params = [*self.params, *[_MONTH] * self._month_is_ours, _LANG]

    def parameters(self, ctx: Any) -> list[Parameter]:
        command: Any = self
        return parameters_of(command.get_params(ctx), command.callback, _shared)

    def format_help(self, ctx: Any, formatter: Any) -> None:
        from ccgd.gateway.cli.help_page import print_help

        print_help(ctx, self.parameters(ctx), getattr(self, "commands", {}))

    def get_short_help_str(self, limit: int = 0) -> str:
        """A shell's completion would show the docstring, which is in one language."""
        return ""


class _Group(_Ours, TyperGroup):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if not ctx.resilient_parsing:
            _take_language(args)
            given, rest = _split(ctx, self.parameters(ctx), args, until_a_word=True)
            _checked(ctx, given)
            if rest and rest[0] not in self.commands:
                unknown = Phrase("cli.no_command", name=rest[0])
                raise _mistake(ctx, unknown, _near(rest[0], self.commands))
            if not rest and all(each.is_language for each, _, _ in given):
                self.format_help(ctx, None)
                raise typer.Exit(2)
        return super().parse_args(ctx, args)


class _Command(_Ours, TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if ctx.resilient_parsing:
            return super().parse_args(ctx, args)
        parameters = self.parameters(ctx)
        given, words = _split(ctx, parameters, args)
        if any(each.name == "--help" for each, _, _ in given):
            return super().parse_args(ctx, ["--help"])
        options = _checked(ctx, given)
        if self._month_is_ours:
            options = _with_month_as_period(options)
        words = _arguments(ctx, [each for each in parameters if each.is_argument], words)
        for each in parameters:
            if (
                each.required
                and not each.is_argument
                and dict(options).keys().isdisjoint(each.spellings)
            ):
                raise _mistake(ctx, Phrase("cli.missing", name=f"{each.name} {each.placeholder}"))
        line = [name if value is None else f"{name}={value}" for name, value in options]
        return super().parse_args(ctx, [*line, "--", *words])


def _take_language(args: list[str]) -> None:
    """Wherever it is on the line, and first, so that even a mistake before it obeys it."""
    for word, following in zip(args, [*args[1:], ""], strict=False):
        for language in LANGUAGES:
            if word == f"--lang={language}" or (word, following) == ("--lang", language):
                set_language(language)


def _split(
    ctx: Any, parameters: list[Parameter], args: list[str], until_a_word: bool = False
) -> tuple[Given, list[str]]:
    options = {name: each for each in parameters if not each.is_argument for name in each.spellings}
    given: Given = []
    words: list[str] = []
    left: Iterator[str] = iter(args)
    for word in left:
        name, equals, attached = word.partition("=")
        if word == "--":
            words += left
        elif word == "-" or not word.startswith("-"):
            words += [word, *left] if until_a_word else [word]
        elif (option := options.get(name)) is None:
            raise _mistake(ctx, Phrase("cli.no_option", name=name), _near(name, options))
        elif option.is_flag:
            if equals:
                raise _mistake(ctx, Phrase("cli.takes_no_value", name=name))
            given.append((option, name, None))
        elif (value := attached if equals else next(left, None)) is None:
            raise _mistake(ctx, Phrase("cli.needs_value", name=name, value=option.placeholder))
        else:
            given.append((option, name, value))
    return given, words


def _checked(ctx: Any, given: Given) -> list[tuple[str, str | None]]:
    """Typer would keep the last of several values, and drop the others in silence."""
    for option, name, _ in given:
        same = [(spelling, value) for each, spelling, value in given if each is option]
        if option.is_flag and len({each in option.negations for each, _ in same}) > 1:
            raise InputError(Phrase("cli.not_both", one=option.name, other=option.negations[0]))
        values = tuple(dict.fromkeys(repr(value) for _, value in same))
        if len(values) > 1 and not option.repeatable:
            cause = Phrase("cli.takes_one", name=name, values=values)
            raise at(ctx.command_path, cause)
    return [
        (name, None if text is None else _value(each, name, text)) for each, name, text in given
    ]


def _value(parameter: Parameter, name: str, text: str) -> str:
    """As Typer takes it."""
    try:
        if parameter.choices and text not in parameter.choices:
            raise InputError(Phrase("cli.no_choice", text=text, choices=parameter.choices))
        if parameter.parser:
            parameter.parser(text)
        elif parameter.kind in (int, float):
            return str(parse_number(text, parameter.kind is int, *parameter.bounds))
    except InputError as error:
        raise at(name, error) from None
    return text


def _with_month_as_period(options: list[tuple[str, str | None]]) -> list[tuple[str, str | None]]:
    from ccgd.gateway.cli.times import month_as_period

    given = dict(options)
    if (month := given.get("--month")) is None:
        return options
    if both := next((name for name in ("--from", "--to") if name in given), None):
        raise InputError(Phrase("cli.not_both", one="--month", other=both))
    return [*options, *zip(("--from", "--to"), month_as_period(month), strict=True)]


def _arguments(ctx: Any, expected: list[Parameter], words: list[str]) -> list[str]:
    is_open = any(each.repeatable for each in expected)
    if expected and expected[0].name == "SITE" and (site := os.environ.get(SITE_VARIABLE)):
        first = Path(words[0] if words else "")
        names_one = first.suffix.lower() in _SITE_SUFFIXES or (is_open and os.path.isfile(first))
        if not names_one and (is_open or len(words) < len(expected)):
            words = [site, *words]
    for each in expected[len(words) :]:
        if each.required:
            key = "cli.missing_site" if each.name == "SITE" else "cli.missing"
            raise _mistake(ctx, Phrase(key, name=each.placeholder))
    if len(words) > len(expected) and not is_open:
        raise _mistake(ctx, Phrase("cli.extra", word=words[len(expected)]))
    for each, word in zip(expected, words, strict=False):
        _value(each, each.name, word)
    return words


def _near(name: str, known: Any) -> Phrase | None:
    close = get_close_matches(name, list(known), n=1)
    return Phrase("cli.did_you_mean", name=close[0]) if close else None


def _mistake(ctx: Any, cause: Phrase, hint: Phrase | None = None) -> InputError:
    hint = hint or Phrase("cli.see_help", command=ctx.command_path)
    return InputError(Phrase("cli.mistake", command=ctx.command_path, cause=cause, hint=hint))
