"""A command's arguments and options, as their annotations declare them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum
from inspect import signature
from pathlib import Path
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from typer.models import ParameterInfo

from ccgd.words import Phrase, say

_PLACEHOLDERS: dict[object, str] = {Path: "FILE", int: "N", float: "N"}


@dataclass(frozen=True, eq=False)
class Parameter:
    name: str
    """An option's first spelling, or an argument's placeholder in English."""
    spellings: tuple[str, ...]
    negations: tuple[str, ...]
    is_argument: bool
    is_flag: bool
    required: bool
    repeatable: bool
    kind: object
    choices: tuple[str, ...]
    default: object
    declared: ParameterInfo

    @property
    def is_language(self) -> bool:
        return self.name == "--lang"

    @property
    def parser(self) -> Callable[[str], object] | None:
        return self.declared.parser

    @property
    def bounds(self) -> tuple[float | None, float | None]:
        return self.declared.min, self.declared.max

    @property
    def placeholder(self) -> str:
        """What stands for its value in the help."""
        if self.choices:
            return "|".join(self.choices)
        english = self.declared.metavar or _PLACEHOLDERS.get(self.kind, "NAME")
        return say(Phrase(f"help.value.{self.name if self.is_argument else english}"))


def parameters_of(built: Iterable[Any], *functions: Callable[..., Any] | None) -> list[Parameter]:
    """`built` are Typer's own, made from those functions."""
    annotations = {
        name: each.annotation
        for function in reversed(functions)
        if function
        for name, each in signature(function).parameters.items()
    }
    return [_parameter(each, annotations.get(each.name, bool)) for each in built]


def _parameter(built: Any, annotation: Any) -> Parameter:
    kind, *extras = get_args(annotation) if get_origin(annotation) is Annotated else (annotation,)
    while get_origin(kind) in (Union, UnionType, list):
        kind = get_args(kind)[0]
    choices = get_args(kind) if get_origin(kind) is Literal else ()
    if isinstance(kind, type) and issubclass(kind, Enum):
        choices = tuple(each.value for each in kind)
    declared = next((each for each in extras if isinstance(each, ParameterInfo)), ParameterInfo())
    is_argument = built.param_type_name == "argument"
    name = (declared.metavar or built.name.upper()).removesuffix("...")
    return Parameter(
        name if is_argument else next(each for each in built.opts if each.startswith("--")),
        (*built.opts, *built.secondary_opts),
        tuple(built.secondary_opts),
        is_argument,
        not is_argument and built.is_flag,
        built.required,
        built.multiple or built.nargs < 0,
        kind,
        choices,
        built.default,
        declared,
    )
