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
<<<<<<< HEAD
# Each sheet's columns, with the help that Excel shows on a cell, in Spanish and in English.
_COLUMNS: dict[Subject, dict[str, tuple[str, str]]] = {
    "plant": {
        "plant": ("Un nombre distinto para cada planta.", "A different name for each plant."),
        "max_power_mw": ("En MW: 49,9 y no 49900.", "In MW: 49.9 and not 49900."),
        "nominal_kv": ("Necesaria para el control de tensión.", "Needed for voltage control."),
        "services": ("Uno o varios, separados por comas.", "One or more, with commas between."),
        "protocol": ("Si se deja vacío, el del perfil.", "If empty, that of the profile."),
        "host": ("Dirección IP o nombre del equipo.", "The device's IP address or name."),
        "port": ("Vacío: 502 en Modbus, 2404 en IEC 104.", "If empty: 502, or 2404 for IEC 104."),
        "unit_id": ("Solo en Modbus.", "Modbus only."),
        "common_address": ("Solo en IEC 104.", "IEC 104 only."),
        "profile": ("Uno de la lista, o uno de la hoja Señales.", "One listed, or one in Signals."),
        "kind": ("Vacío: consumidor si da SRAD; si no, generador.", "If empty, by its services."),
        "cups": ("Para encontrar la curva de su contador.", "To find its meter's curve."),
        "telephone": ("A quién llamar en la planta.", "Whom to call at the plant."),
        "owner": ("La empresa propietaria.", "The company that owns it."),
        "zone": ("Su región o zona de red.", "Its region or part of the grid."),
        "plant_group": (
            "Si actúa junto con otras, como una sola.",
            "If it acts as one with others.",
        ),
        "programming_unit": ("Solo en SRAD.", "SRAD only."),
        "srad.assigned_mw": ("La de toda la unidad, en SRAD.", "That of the whole unit, in SRAD."),
    },
    "signal": {
        "profile": ("El nombre que se usa en la hoja Plantas.", "The name used in Plants."),
        "signal": ("Una fila por señal.", "A row for each signal."),
        "table": ("Solo en Modbus.", "Modbus only."),
        "address": ("En Modbus, desde 0. En IEC 104, la IOA.", "In Modbus, from 0. Or the IOA."),
        "type": ("Valen también U16, I32 o M_ME_NC_1.", "U16, I32 or M_ME_NC_1 will do too."),
        "word_order": ("big: primero la palabra alta.", "big: high word first."),
        "scale": ("Multiplica el valor bruto.", "Multiplies the raw value."),
        "unit": ("Si se deja vacío, MW, Mvar o kV.", "If empty, MW, Mvar or kV."),
        "echo": ("En IEC 104, la IOA que repite la orden.", "In IEC 104, the IOA that echoes it."),
        "bit": ("Si un estado es un bit del registro, desde 0.", "If a state is one bit, from 0."),
        "invert": ("Sí, si el estado o el mando va al revés.", "Yes, if a state is the reverse."),
    },
    "plant_group": {
        "plant_group": ("El nombre que se usa en la hoja Plantas.", "The name used in Plants."),
        "services": ("Los que se le ordenan en conjunto.", "Those that it is ordered as a whole."),
    },
    "own_signal": {
        "own_signal": ("El nombre que se usa en la hoja Señales.", "The name used in Signals."),
        "offset": ("Se suma a la dirección base: 4 a 9, 41 a 49.", "From the base: 4-9, 41-49."),
        "kind": ("Mandos y consignas van hacia la planta.", "Switches and setpoints go down."),
        "unit": ("La que ve el centro de control.", "As the control centre sees it."),
        "description": ("Para la lista de puntos y la consola.", "For the points and the console."),
        "alarm_when": ("Valores de un estado que son alarma.", "A state's values that are alarms."),
    },
=======
_COLUMNS: dict[Subject, tuple[str, ...]] = {
    "plant": (
        *("plant", "max_power_mw", "nominal_kv", "services", "protocol", "host"),
        *("port", "unit_id", "common_address", "profile", "kind", "cups"),
        *("telephone", "owner", "zone", "programming_unit", "srad.assigned_mw"),
    ),
    "signal": (
        *("profile", "signal", "table", "address", "type", "word_order"),
        *("scale", "unit", "echo", "bit", "invert"),
    ),
    "own_signal": (*("own_signal", "offset", "kind", "unit", "description", "alarm_when"),),
>>>>>>> main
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
