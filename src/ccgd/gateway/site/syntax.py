"""From a site file's bytes to YAML nodes, which know their lines."""

import codecs
import json
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import yaml

from ccgd.errors import InputError
from ccgd.tables.encoding import LEGACY
from ccgd.words import Phrase, joined

MAX_SITE_BYTES = 10_000_000
"""A plant takes about 200 bytes."""
MAX_DEPTH = 32
"""Of lists and mappings inside one another. The deepest key of a site is at 7."""
_TOO_DEEP = Phrase("site.too_deep", most=MAX_DEPTH)

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]")
_JSON_SURROGATES = re.compile(r"(?<!\\)\\ud[89ab]\w\w\\ud[c-f]\w\w", re.IGNORECASE)
_ADVICE = {
    "nesting depth": "depth",
    "mapping values are not allowed": "indent_or_quote",
    "cannot start any token": "quote_sign",
    "expected ',' or '}'": "open_brace",
    "expected ',' or ']'": "open_bracket",
    "expected key": "indent",
    "expected '-'": "indent",
    "expected ':'": "colon",
    "end of stream": "open_quote",
    "escape": "windows_path",
    "hexdecimal": "windows_path",
    "undefined alias": "anchor",
    "another document": "one_document",
}
_LEFT_OPEN = ("open_brace", "open_bracket", "open_quote", "colon")


class Saved(NamedTuple):
    """A file's text with plain line ends, and how its editor saved it."""

    text: str
    encoding: str
    line_end: str


def read_saved(path: Path) -> Saved:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_SITE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(Phrase("site.no_such_file", path=path)) from None
    except IsADirectoryError:
        raise InputError(Phrase("site.is_folder", path=path)) from None
    except OSError as error:
        raise InputError(Phrase("common.cannot_read", path=path, cause=error.strerror)) from None
    if len(data) > MAX_SITE_BYTES:
        raise InputError(Phrase("site.too_big", path=path, mb=MAX_SITE_BYTES // 10**6))
    text, encoding = _decoded(data)
    line_end = "\r\n" if "\r\n" in text else "\n"
    return Saved(text.replace("\r\n", "\n").replace("\r", "\n"), encoding, line_end)


def _decoded(data: bytes) -> tuple[str, str]:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    # Byte by byte, since one edit in Notepad may leave a file with accents of both kinds.
    text = data.decode(encoding, errors=LEGACY[0])
    is_legacy = not data.isascii() and text == data.decode("cp1252", errors="replace")
    return text, "cp1252" if is_legacy else encoding


def compose(text: str, source: str) -> yaml.Node | None:
    """The text's tree, or None if it is empty. Errors never quote a line: it may hold a secret."""
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        code = f"U+{ord(control[0]):04X}"
        raise InputError(Phrase("site.control_character", source=source, line=line, code=code))
    if text.startswith("{"):
        text = _JSON_SURROGATES.sub(lambda pair: json.loads(f'"{pair[0]}"'), text)
    try:
        _refuse_deep(text, source)
        node: yaml.Node | None = yaml.compose(text, yaml.CBaseLoader)
    except yaml.MarkedYAMLError as error:
        causes = _odd_spaces(text) or _runaway_quote(text) or [_syntax(error)]
        lines = (Phrase("site.at_line", source=source, line=n, cause=why) for n, why in causes)
        raise InputError(joined(lines, "lines")) from None
    return node


def _refuse_deep(text: str, source: str) -> None:
    """The composer recurses in C, where too much nesting ends the process."""
    depth = 0
    for event in yaml.parse(text, yaml.CBaseLoader):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        if depth > MAX_DEPTH:
            line = event.start_mark.line + 1 if event.start_mark else 1
            raise InputError(Phrase("site.at_line", source=source, line=line, cause=_TOO_DEEP))


def _odd_spaces(text: str) -> list[tuple[int, Phrase]]:
    names = {"\t": Phrase("site.tab"), "\xa0": Phrase("site.no_break_space")}
    return [
        (number, Phrase("site.spaced_with", what=names[found[1] or found[2]]))
        for number, line in enumerate(text.split("\n"), 1)
        if (found := re.match(r" *([\t\xa0])\s*[^\s#]|[ \w-]+:(\xa0)", line))
    ]


def _runaway_quote(text: str) -> list[tuple[int, Phrase]]:
    """An unclosed quotation runs to the next mark, and the parser only stumbles after that."""
    with suppress(yaml.YAMLError):
        for token in yaml.scan(text, yaml.CBaseLoader):
            is_quoted = getattr(token, "style", None) in ("'", '"')
            if is_quoted and token.end_mark.line > token.start_mark.line:
                why = Phrase("site.invalid", problem=Phrase("site.advice.open_quote"), advice="")
                return [(token.start_mark.line + 1, why)]
    return []


def _syntax(error: yaml.MarkedYAMLError) -> tuple[int, Phrase]:
    problem = error.problem or "unreadable"
    noticed = error.problem_mark.line + 1 if error.problem_mark else 1
    begun = error.context_mark.line + 1 if error.context_mark else noticed
    name = next((name for sign, name in _ADVICE.items() if sign in problem), None)
    advice = joined(["; ", Phrase(f"site.advice.{name}", most=MAX_DEPTH)] if name else [], "run")
    # What is left open is only noticed further down, but is mended where it starts.
    if begun != noticed and name in _LEFT_OPEN:
        return begun, Phrase(
            "site.invalid_by_line", problem=problem, noticed=noticed, advice=advice
        )
    return noticed, Phrase("site.invalid", problem=problem, advice=advice)
