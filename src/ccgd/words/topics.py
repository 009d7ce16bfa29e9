"""Reads the catalogue. A topic is `catalogue/TOPIC.yaml`, or every file of `catalogue/TOPIC/`."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from ccgd.words.languages import Language

CATALOGUE = Path(__file__).with_name("catalogue")
DEFAULT_TOPIC = "reports"

Entry = list[str]
"""The English and the Spanish. A reason has only the Spanish: its class holds the English."""


def files_of(topic: str) -> list[Path]:
    single = CATALOGUE / f"{topic}.yaml"
    return [single] if single.is_file() else sorted((CATALOGUE / topic).glob("*.yaml"))


def entries_in(file: Path) -> Iterator[tuple[str, Entry]]:
    import yaml

    # The base loader reads every scalar as text, so that `no` and `off` are words.
    return _flat(yaml.load(file.read_bytes(), yaml.CBaseLoader) or {}, "")


@cache
def entries(topic: str) -> dict[str, Entry]:
    return {name: entry for file in files_of(topic) for name, entry in entries_in(file)}


def template(key: str, language: Language) -> str | None:
    topic, name = key.split(".", 1) if "." in key else (DEFAULT_TOPIC, key)
    try:
        entry = entries(topic).get(name)
    except OSError:  # as when descriptors run out, which must not cost the error being worded
        return None
    return None if entry is None else entry[-1 if language == "es" else 0]


def _flat(mapping: dict[str, Any], prefix: str) -> Iterator[tuple[str, Entry]]:
    for name, value in mapping.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{name}.")
        else:
            yield prefix + name, [value] if isinstance(value, str) else value
