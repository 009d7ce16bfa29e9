"""`--out`, `--force` and `--format`, and the language of what is written."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Annotated, Any, Literal, get_args

import orjson
import typer

from ccgd.errors import InputError
from ccgd.to_json import to_json
from ccgd.words import Language, Phrase, Wording, say
from ccgd.words.languages import chosen_language, named_language

Out = Annotated[Path | None, typer.Option("--out", rich_help_panel="results")]
OutFolder = Annotated[Path, typer.Option("--out", metavar="DIR", rich_help_panel="results")]
Force = Annotated[bool, typer.Option("--force", rich_help_panel="results")]
FORMAT = typer.Option("--format", rich_help_panel="results")
TableOrJson = Annotated[Literal["table", "json"], FORMAT]

_BINARY = ("xlsx", "pdf")


def format_of(form: str | None, out: Path | None, forms: Any, otherwise: str | None = None) -> str:
    """`--format`; else what the name of `--out` says. `forms` is the command's `Literal`."""
    by_suffix = {".txt" if each == "table" else f".{each}": each for each in get_args(forms)}
    form = form or (by_suffix.get(out.suffix.lower(), otherwise) if out else "table")
    if form is None:
        raise InputError(Phrase("cli.name_or_format", path=out, suffixes=tuple(by_suffix)))
    if out is None and form in _BINARY:
        raise InputError(Phrase("cli.needs", option=f"--format {form}", other="--out"))
    return form


def claim(out: Path | None, force: bool) -> None:
    """Refuses a bad `--out` before a long run, not after it."""
    if out is None:
        return
    if (out.exists() or out.is_symlink()) and not force:
        raise InputError(Phrase("cli.exists", path=out))
    if not out.absolute().parent.is_dir():
        raise InputError(Phrase("cli.no_folder", path=out, folder=out.parent))


@contextmanager
def printing_to(out: Path | None) -> Iterator[None]:
    """What the block prints goes to that file, if there is one: all of it or nothing."""
    if out is None:
        yield
        return
    from ccgd.tables.writer import replacing

    with (
        replacing(out) as scratch,
        scratch.open("w", encoding="utf-8", newline="") as file,
        redirect_stdout(file),
    ):
        yield


def print_json(document: object, **settings: Any) -> None:
    print(to_json(document, orjson.OPT_INDENT_2, **settings).decode())


def tell(what: Wording | str, /, **values: Any) -> None:
    """A line for a person. Users' text in it cannot drive the terminal."""
    print(_line(what, values))


def remark(what: Wording | str, /, **values: Any) -> None:
    """The same on standard error, where it cannot spoil a result."""
    print(_line(what, values), file=sys.stderr, flush=True)


def _line(what: Wording | str, values: dict[str, Any]) -> str:
    return "".join(sign if sign.isprintable() else " " for sign in say(what, **values))


def language_of_files() -> Language:
    """They are for the operator and the plants' owners, so only `--lang` makes them English."""
    return chosen_language() or "es"


def language_of_summary() -> Language:
    """Of what is printed about such files: Spanish too, where the locale names no language."""
    return named_language() or "es"
