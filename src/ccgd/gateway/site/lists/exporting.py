"""A site as a workbook: its address list, and the sheets that import back."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from ccgd.gateway.site.listing import for_people, point_headers, point_records
from ccgd.gateway.site.lists.cells import to_cell
from ccgd.gateway.site.lists.columns import (
    LINK,
    POINTS_SHEET,
    SHEETS,
    Subject,
    heading,
    in_language,
    subject_keys,
)
from ccgd.gateway.site.model import Plant, Site
from ccgd.tables.writer import Sheet, write_workbook
from ccgd.words import Language

# These stand even where no row fills them, so that a new row can be typed in.
_ALWAYS = (
    *("max_power_mw", "nominal_kv", "cups", "services", "base_address", "protocol", "host", "port"),
    *("unit_id", "common_address", "profile", "table", "address", "type", "word_order", "scale"),
    *("unit", "echo", "srad.assigned_mw", "meter", "plants", "telephone", "owner", "zone"),
    "offset",
)
_SPELT_OUT = {"port", "unit_id", "common_address"}

Row = dict[str, Any]


def export_workbook(site: Site, path: Path, language: Language) -> None:
    titles = list(point_headers(site, language).values())
    points = (for_people(record, language) for record in point_records(site, language))
    rows: dict[Subject, list[Row]] = {
        "plant": [_plant(plant) for plant in site.plants],
        "signal": list(_signals(site)),
        "own_signal": [_row("own_signal", _dump(s) | {"name": n}) for n, s in site.signals.items()],
        "plant_group": [_row("plant_group", _dump(group)) for group in site.groups],
        "programming_unit": [_row("programming_unit", _dump(u)) for u in site.programming_units],
        "pps": [_row("pps", _dump(pps)) for pps in site.pps],
    }
    sheets = [_sheet(subject, rows[subject], language) for subject in SHEETS]
    write_workbook(path, [Sheet(in_language(POINTS_SHEET, language), titles, points), *sheets])


def _dump(model: BaseModel) -> dict[str, Any]:
    return model.model_dump(mode="json", by_alias=True, exclude_defaults=True)


def _plant(plant: Plant) -> Row:
    values = _dump(plant)
    link = values.pop(plant.protocol) | plant.link.model_dump(include=_SPELT_OUT)
    return _row("plant", values | {"protocol": plant.protocol, LINK: link})


def _signals(site: Site) -> Iterable[Row]:
    for profile, signals in site.profiles.items():
        if not signals:
            yield {"profile": profile}
        for name, signal in signals.items():
            yield {"profile": profile} | _row("signal", _dump(signal) | {"name": name})


def _row(subject: Subject, values: dict[str, Any]) -> Row:
    row: Row = {subject: values["name"]}
    for name, key in subject_keys(subject).items():
        holder = values.get(key.path[0], {}) if len(key.path) > 1 else values
        if key.path[-1] in holder:
            row[name] = holder[key.path[-1]]
    return row


def _sheet(subject: Subject, rows: list[Row], language: Language) -> Sheet:
    always = (*_ALWAYS, "kind", "description") if subject == "own_signal" else _ALWAYS
    used = {name for row in rows for name in row}
    names = [*(["profile"] if subject == "signal" else []), subject]
    names += [name for name in subject_keys(subject) if name in used or name in always]
    headers = [heading(name, language) for name in names]
    cells = ([to_cell(row.get(name)) for name in names] for row in rows)
    return Sheet(in_language(SHEETS[subject], language), headers, cells)
