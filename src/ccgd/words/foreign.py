"""Spanish for what exists only as English text: the system's, a library's, or an older journal's.

The text is matched against the English of every reason and of a few topics, and its values are
put into their Spanish.
"""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib import import_module
from string import Formatter
from typing import Any, NamedTuple

from ccgd.frozen import snake_case
from ccgd.words.languages import Language
from ccgd.words.phrase import shown
from ccgd.words.topics import CATALOGUE, entries

_TOPICS = ("foreign", "journal", "api")
_LONGEST = 2000
_NUMBER = r"[-+]?(?:\d[\d.,]*(?:e[-+]?\d+)?|inf|nan)"
_NAME = r"(?:(?!: ).)*?"


class Known(NamedTuple):
    english: str
    spanish: str
    literals: tuple[str, ...]
    """The English between its values."""
    nested: frozenset[str]
    """The values that are themselves words."""


def translated(text: str, language: Language) -> str:
    """What is not recognised is left as it is."""
    if language == "en" or not text:
        return text
    return "\n".join(_spanish(line) if len(line) <= _LONGEST else line for line in text.split("\n"))


def translated_frame(text: str, language: Language) -> str:
    """A decoded frame is no sentence and holds no user's text, so it goes term by term."""
    terms, pattern = _frame_terms()
    return pattern.sub(lambda term: terms[term[0]], text) if language == "es" else text


@cache
def _frame_terms() -> tuple[dict[str, str], re.Pattern[str]]:
    exceptions = (entry for name, entry in entries("foreign").items() if name.startswith("modbus."))
    terms = {entry[0]: entry[-1] for entry in (*exceptions, *entries("frame").values())}
    return terms, re.compile(rf"\b(?:{'|'.join(sorted(terms, key=len, reverse=True))})\b")


@cache
def known() -> list[Known]:
    """Those with the most words first, as they are the least likely to match by chance."""
    pairs: list[tuple[str, str, set[str]]] = [
        (entry[0], entry[-1], {"error", *re.findall(r"{(\w+):foreign", entry[-1])})
        for topic in _TOPICS
        for entry in entries(topic).values()
    ]
    for code, reason in reason_classes().items():
        if spanish := entries("reason").get(code):
            nested = {n for n, f in reason.__dataclass_fields__.items() if "Reason" in str(f.type)}
            nested |= set(re.findall(r"{(\w+):foreign", spanish[-1]))
            pairs.append((reason.english, spanish[-1], nested))
    found = [Known(en, es, literals_of(en), frozenset(nested)) for en, es, nested in pairs]
    worded = (each for each in found if re.search("[A-Za-z]", "".join(each.literals)))
    return sorted(worded, key=lambda each: -len("".join(each.literals)))


def literals_of(template: str) -> tuple[str, ...]:
    return tuple(literal for literal, *_ in Formatter().parse(template) if literal)


def reason_classes() -> dict[str, Any]:
    """By code, those of every module or package named `reasons`. A reader may have loaded none."""
    root = CATALOGUE.parents[1]
    paths = sorted([*root.glob("*/**/reasons.py"), *root.glob("*/**/reasons/[!_]*.py")])
    names = (".".join(path.relative_to(root.parent).with_suffix("").parts) for path in paths)
    return {
        snake_case(name): each
        for module in map(import_module, names)
        for name, each in vars(module).items()
        if isinstance(each, type) and hasattr(each, "english")
    }


@cache
def _whole() -> dict[str, str]:
    return {each.english.casefold(): each.spanish for each in known() if "{" not in each.english}


@lru_cache(8192)
def _spanish(text: str) -> str:
    if whole := _whole().get(text.casefold()):
        return whole
    for each in known():
        if all(literal in text for literal in each.literals) and (
            match := _pattern(each).fullmatch(text)
        ):
            return "".join(_filled(each, match.groupdict()))
    return _in_parts(text)


@cache
def _pattern(each: Known) -> re.Pattern[str]:
    parts, seen = [], set()
    for literal, name, spec, _ in Formatter().parse(each.english):
        parts.append(re.escape(literal))
        if name in seen:
            parts.append(f"(?P={name})")
        elif name is not None:
            seen.add(name)
            form = ".*?" if name in each.nested else r"[^ :]+" if name == "signal" else _NAME
            parts.append(f"(?P<{name}>{_NUMBER if _is_numeric(spec) else form})")
    return re.compile("".join(parts))


def _is_numeric(spec: str | None) -> bool:
    return bool(re.fullmatch(r"[-+,.\dz]*[dfg,]", spec or ""))


def _filled(each: Known, values: dict[str, str]) -> Iterator[str]:
    for literal, name, spec, _ in Formatter().parse(each.spanish):
        yield literal
        if name is None:
            continue
        if name in each.nested:
            yield _spanish(values[name])
        elif _is_numeric(spec):
            yield values[name].translate(str.maketrans(",.", ".,"))
        elif spec == "or":
            yield shown(tuple(values[name].split(" or ")), "es", spec)
        else:
            yield shown(values[name], "es", spec or "")


def _in_parts(text: str) -> str:
    """A place and its cause, or a list of causes."""
    for parting in ("; ", ": ", ". "):
        head, found, tail = text.partition(parting)
        if found:
            # Before a colon comes a file, a plant or an address, which stays as it is.
            said = (head if parting == ": " else _spanish(head)), _spanish(tail)
            if said != (head, tail):
                return parting.join(said)
    for match in re.finditer(" and ", text):
        head, tail = text[: match.start()], text[match.end() :]
        if _spanish(head) != head and _spanish(tail) != tail:
            return shown((_spanish(head), _spanish(tail)), "es", "and")
    return text
