"""An empty list of plants and signals, with drop-down lists, to fill in and import."""

from itertools import combinations
from pathlib import Path
from typing import Any

from ccgd.adapters.vocabulary import PointKind
from ccgd.gateway.site.lists.columns import (
    CHOICES_SHEET,
    SHEETS,
    Subject,
    heading,
    in_language,
    subject_keys,
)
from ccgd.gateway.site.profiles import built_in_names
from ccgd.gateway.site.signals import PROFILE_SIGNALS
from ccgd.tables.writer import new_workbook
from ccgd.words import Language, Phrase

_ROWS = 1000
_NEEDED = ("plant", "max_power_mw", "host", "profile", "signal", "address", "type")
_NEEDED_OF_OWN = ("own_signal", "offset", "kind")
_TEXTS = ("plant", "cups", "host", "telephone", "profile")
"""Formatted as text, or Excel would make a number of an address and drop a name's zeros."""
_WIDE = (
    "plant",
    "cups",
    "services",
    "profile",
    "signal",
    "owner",
    "kind",
    "zone",
    "own_signal",
    "description",
)
_SERVICES = (("SRAP", "SRAP"), ("límite", "limit"), ("tensión", "voltage"), ("SRAD", "SRAD"))
_KINDS = (("generador", "generator"), ("consumidor", "consumer"), ("almacenamiento", "storage"))
_COLUMNS: dict[Subject, tuple[str, ...]] = {
    "plant": (
        *("plant", "max_power_mw", "nominal_kv", "services", "protocol", "host"),
        *("port", "unit_id", "common_address", "profile", "kind", "cups"),
        *("telephone", "owner", "zone", "plant_group", "programming_unit", "srad.assigned_mw"),
    ),
    "signal": (
        *("profile", "signal", "table", "address", "type", "word_order"),
        *("scale", "unit", "echo", "bit", "invert"),
    ),
    "plant_group": ("plant_group", "services"),
    "own_signal": (*("own_signal", "offset", "kind", "unit", "description", "alarm_when"),),
}


def write_template(path: Path, language: Language) -> None:
    with new_workbook(path) as book:
        tabs = {each: book.add_worksheet(in_language(SHEETS[each], language)) for each in _COLUMNS}
        lists = book.add_worksheet(in_language(CHOICES_SHEET, language))
        lists.hide()
        text, used = book.add_format({"num_format": "@"}), 0
        for subject, tab in tabs.items():
            for index, name in enumerate(_COLUMNS[subject]):
                title = heading(name, language)
                tab.write_string(0, index, title, _heading_format(book, subject, name))
                width = max(len(title) + 3, 26 if name in _WIDE else 16 * (name in _TEXTS), 12)
                tab.set_column(index, index, width, text if name in _TEXTS else None)
                rule: dict[str, object] = {
                    "validate": "any",
                    "input_message": Phrase(f"points.help.{subject}.{name}").say(language),
                }
                if choices := _choices(subject, name, language):
                    lists.write_column(0, used, choices)
                    letter, used = chr(ord("A") + used), used + 1
                    source = f"={lists.name}!${letter}$1:${letter}${len(choices)}"
                    # Other words are read too, and `ccgd import` names those that are not.
                    rule |= {"validate": "list", "source": source, "show_error": False}
                tab.data_validation(1, index, _ROWS, index, rule)
            tab.freeze_panes(1, 1)
            tab.set_landscape()
            tab.fit_to_pages(1, 0)


def _heading_format(book: Any, subject: Subject, name: str) -> Any:
    """The columns that must be filled are the dark ones."""
    needed = _NEEDED_OF_OWN if subject == "own_signal" else _NEEDED
    back, ink = ("#1F3A5F", "#FFFFFF") if name in needed else ("#E8EDF2", "#000000")
    return book.add_format({"bold": True, "bg_color": back, "font_color": ink, "bottom": 1})


def _choices(subject: Subject, name: str, language: Language) -> list[str]:
    if name == "services":
        *usual, srad = (in_language(words, language) for words in _SERVICES)
        if subject == "plant_group":
            return [*usual[:2], ", ".join(usual[:2])]
        return [*(", ".join(each) for n in (1, 2, 3) for each in combinations(usual, n)), srad]
    if (subject, name) == ("own_signal", "kind"):
        return [Phrase(f"own.kind.{kind.value}").say(language) for kind in PointKind]
    own: dict[str, list[str]] = {
        "signal": list(map(str, PROFILE_SIGNALS)),
        "protocol": ["Modbus", "IEC 104"],
        "kind": [in_language(words, language) for words in _KINDS],
        "profile": list(built_in_names()) if subject == "plant" else [],
    }
    key = subject_keys(subject).get(name)
    return own.get(name, list(dict.fromkeys(key.shape.choices)) if key else [])
