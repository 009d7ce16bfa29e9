"""The layouts of SunSpec models, from pysunspec2's files, each read when first needed."""

import json
from functools import cache
from importlib import resources
from typing import Any, NamedTuple

from ccgd.words import Phrase

# The types that a signal can have, and what each holds where the device does not implement it.
NOT_IMPLEMENTED = {
    "int16": -0x8000,
    "uint16": 0xFFFF,
    "int32": -0x8000_0000,
    "uint32": 0xFFFF_FFFF,
    "int64": -0x8000_0000_0000_0000,
    "uint64": 0xFFFF_FFFF_FFFF_FFFF,
    "float32": None,
    "enum16": 0xFFFF,
    "enum32": 0xFFFF_FFFF,
    "bitfield16": 0xFFFF,
    "bitfield32": 0xFFFF_FFFF,
    "acc16": 0,
    "acc32": 0,
    "acc64": 0,
}


def register_type(point_type: str) -> str:
    """Enumerations, bit fields and accumulators are unsigned numbers."""
    return point_type if point_type.startswith(("int", "float")) else f"uint{point_type[-2:]}"


class Control(NamedTuple):
    enables: dict[str, str]
    """Points and the symbols that they must hold, in the order in which they are written."""
    revert: str
    delays: tuple[str, ...] = ()
    """The window within which the device may start, and the time that it takes to get there."""


CONTROLS = {
    "123.WMaxLimPct": Control(
        {"WMaxLim_Ena": "ENABLED"},
        "WMaxLimPct_RvrtTms",
        ("WMaxLimPct_WinTms", "WMaxLimPct_RmpTms"),
    ),
    "123.VArWMaxPct": Control(
        {"VArPct_Mod": "WMax", "VArPct_Ena": "ENABLED"},
        "VArPct_RvrtTms",
        ("VArPct_WinTms", "VArPct_RmpTms"),
    ),
    "704.WMaxLimPct": Control({"WMaxLimPctEna": "ENABLED"}, "WMaxLimPctRvrtTms"),
    "704.WSet": Control({"WSetMod": "WATTS", "WSetEna": "ENABLED"}, "WSetRvrtTms"),
    "704.VarSet": Control({"VarSetMod": "VARS", "VarSetEna": "ENABLED"}, "VarSetRvrtTms"),
}


@cache
def model_points(model: int) -> dict[str, dict[str, Any]]:
    """The points of a model's fixed part, each with its offset from the model's start."""
    file = resources.files("sunspec2") / "models" / "json" / f"model_{model}.json"
    if not file.is_file():
        return {}
    points, offset = {}, 0
    for point in json.loads(file.read_bytes())["group"].get("points", ()):
        points[point["name"]] = {**point, "offset": offset}
        offset += point["size"]
    return points


def known_model(model: int) -> int:
    """Raises ValueError unless SunSpec defines it."""
    if not model_points(model):
        raise ValueError(Phrase("site.sunspec_model", model=model))
    return model


def known_point(name: str) -> str:
    """Raises ValueError unless SunSpec defines this point, and as a number."""
    model, _, point = name.partition(".")
    points = model_points(int(model)) if model.isdecimal() else {}
    if points.get(point, {}).get("type") not in NOT_IMPLEMENTED:
        raise ValueError(Phrase("site.sunspec_point", name=name))
    return name
