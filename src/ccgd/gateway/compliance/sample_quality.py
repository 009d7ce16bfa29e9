"""The marks by which a file says that a value is good or bad."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from ccgd.gateway.compliance.sample_columns import MEASURED
from ccgd.gateway.compliance.signals import Flags
from ccgd.tables import Column, Kind, Options
from ccgd.tables.arrays import Arrays
from ccgd.tables.columns import Cell, fold, texts_of
from ccgd.tables.header import Layout
from ccgd.tables.headings import Found
from ccgd.words import Phrase

_GOOD = re.compile(r"good.*|ok|valid[ao]?|buen[ao].*|correct[ao]|19[2-9]|2[01]\d|0x[cd][0-9a-f]")
"""With OPC's substatus after the word, or in its code."""
_BAD = (
    *("bad", "invalid", "uncertain", "questionable", "stale", "error", "iv", "nt", "ov", "bl"),
    *("mala", "malo", "invalida", "invalido", "novalida", "novalido", "dudosa", "dudoso"),
    *("nottopical", "overflow", "blocked", "comm", "notconnected", "iotimeout", "nodata"),
    *("fallo", "fail", "sincomunicacion", "sindato"),
)  # fmt: skip
_ONLY_OF_QUALITY = re.compile(r"good|bad|uncertain|(buen|mal|dudos)[ao]$|(in|no)?valid[ao]?$")
_ROWS_SEEN = 500


def is_bad_quality(word: str) -> bool:
    return word.startswith(_BAD)


def bad_qualities(cells: Collection[str]) -> set[str]:
    """Beside a good one, every other mark is bad, as is OPC's 0 beside its 192."""
    marks_good = any(_GOOD.fullmatch(fold(cell)) for cell in cells)
    words = {cell: fold(cell) for cell in cells if fold(cell)}
    return {
        c for c, w in words.items() if is_bad_quality(w) or (marks_good and not _GOOD.fullmatch(w))
    }


def with_other_qualities(layout: Layout, names: Collection[str]) -> Layout:
    """A column of `Good` and `Bad` is one of quality, whatever it is called."""
    header, found = texts_of(layout.header), dict(layout.found)
    twins = [index for index, text in enumerate(header) if fold(text) in ("quality", "calidad")]
    if len(twins) > 1:  # Each is that of the column on its left.
        found.pop("quality", None)
    taken = {index for each in found.values() for index in each.indexes}
    rows = layout.sheet.top()[layout.header_row + layout.rows_under :][:_ROWS_SEEN]
    marks = [
        index
        for index, text in enumerate(header)
        if index not in taken
        and (index in twins or _holds_quality(text, [r[index] for r in rows if index < len(r)]))
    ]
    values = {found[name].index: name for name in names if name in found}
    for index in marks:
        named = [
            i for i, text in enumerate(header) if i not in marks and _is_about(header[index], text)
        ]
        is_alone = len(marks) == 1 and not any(name.endswith("quality") for name in found)
        owner = (
            max(named, key=lambda i: len(header[i])) if named else None if is_alone else index - 1
        )
        if owner is None or owner in values:
            name = "quality" if owner is None else f"{values[owner]}_quality"
            found.setdefault(name, Found(Column(name, required=False), header[index], index))
    return replace(layout, found=found)


def _holds_quality(header: str, cells: Sequence[Cell]) -> bool:
    """A plant's own `Estado` may be OK or Error too, so only a quality's header allows those."""
    words = {fold(text) for text in texts_of(cells)} - {""}
    if re.search("quality|calidad", fold(header)):
        return any(_GOOD.fullmatch(word) or is_bad_quality(word) for word in words)
    return bool(words) and all(map(_ONLY_OF_QUALITY.match, words))


def _is_about(header: str, other: str) -> bool:
    name = re.sub(r" *[(\[].*", "", other)
    return bool(name and re.search(rf"(?i)(?<![^\W_]){re.escape(name)}(?![^\W_])", header))


def quality_columns(values: Sequence[Column], options: Options) -> list[Column]:
    """Three ways to mark quality, each for the whole row or for one measurement."""
    kinds = {
        "quality": (Kind.TEXT, ("calidad",)),
        "valid": (Kind.YES_NO, ("válido", "válida")),
        "invalid": (Kind.YES_NO, ("inválido", "inválida")),
    }
    columns = []
    for word, (kind, spanish) in kinds.items():
        columns.append(Column(word, kind, spanish, required=False, repeats=kind is Kind.TEXT))
        for value in (value for value in values if value.name in MEASURED):
            names = (
                value.name,
                *value.aliases[:3],
                dict(options.columns).get(value.name, value.name),
            )
            aliases = [
                both for w in (word, *spanish) for n in names for both in (f"{w} {n}", f"{n} {w}")
            ]
            columns.append(Column(f"{value.name}_{word}", kind, tuple(aliases), required=False))
    return columns


def marked_bad(arrays: Arrays, name: str, is_tag: bool) -> Flags:
    bad = np.zeros(len(arrays.row_numbers), bool)
    for prefix in ("", f"{name}_") if is_tag or name in MEASURED else (f"{name}_",):
        if f"{prefix}valid" in arrays.numbers:
            bad |= arrays.numbers[f"{prefix}valid"] != 1
        if f"{prefix}invalid" in arrays.numbers:
            bad |= arrays.numbers[f"{prefix}invalid"] > 0
        if f"{prefix}quality" in arrays.texts:
            bad |= _bad_words(arrays, f"{prefix}quality")
    return bad


def _bad_words(arrays: Arrays, column: str) -> Flags:
    """Bare numbers are read only as OPC codes: 0 is good in IEC 104, and bad in OPC."""
    cells = arrays.texts[column]
    words = {cell: fold(cell) for cell in dict.fromkeys(cells)}
    marks_good = any(map(_GOOD.fullmatch, words.values()))
    for cell, word in words.items():
        if word and not marks_good and not is_bad_quality(word):
            raise arrays.error(
                cells.index(cell), column, Phrase("checks.good_or_bad", cell=cell[:40])
            )
    # A column that never says "good" marks only what is bad.
    bad = {c: not _GOOD.fullmatch(word) and bool(word or marks_good) for c, word in words.items()}
    return np.fromiter(map(bad.__getitem__, cells), bool, len(cells))
