"""Rewrites the key reference at the end of docs/site.md from the site's model."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from ccgd.gateway.site.editing import one_line
from ccgd.gateway.site.model import Site
from ccgd.gateway.site.shape import Shape, keys_of

PAGE = Path(__file__).parents[1] / "docs" / "site.md"
MARK = "<!-- From here on, written by scripts/site_reference.py -->"
_PROTOCOLS = {"Register": " (Modbus)", "Iec104Signal": " (IEC 104)"}


def models(shape: Shape, path: str = "") -> Iterator[tuple[type[BaseModel], str]]:
    """Each model with the path of keys that leads to it, parents first."""
    if shape.takes_list or shape.takes_any_key:
        yield from models(shape.item, path + ("[]" if shape.takes_list else ".NAME"))
    for model in shape.models:
        yield model, path
        for key, field in keys_of(model).items():
            yield from models(Shape(field.annotation), f"{path}.{key}".lstrip("."))


def _kind(shape: Shape) -> str:
    if shape.choices:
        return ", ".join(f"`{choice}`" for choice in shape.choices)
    if shape.takes_list:
        return f"list of {_kind(shape.item)}"
    if shape.takes_any_key:
        return "mapping"
    kinds = {
        "keys": bool(shape.models),
        "true or false": shape.takes_bool,
        "number": shape.takes_float,
        "integer": shape.takes_number,
        "path": shape.takes(Path),
        "date": shape.takes(date),
    }
    return next((kind for kind, fits in kinds.items() if fits), "text")


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    value: Any = field.get_default(call_default_factory=True)
    if isinstance(value, BaseModel):
        value = value.model_dump(mode="json", by_alias=True, exclude_defaults=True)
    value = to_jsonable_python(value, by_alias=True) if not isinstance(value, int) else value
    return "" if value in (None, [], {}) else f"`{one_line(value)}`"


def reference() -> str:
    paths: dict[type[BaseModel], list[str]] = {}
    for model, path in models(Shape(Site)):
        paths.setdefault(model, []).append(path)
    lines = []
    for model, (first, *others) in paths.items():
        title = f"`{first}`{_PROTOCOLS.get(model.__name__, '')}" if first else "Top level"
        lines += ["", f"### {title}", ""]
        if others:
            lines += ["Also " + ", ".join(f"`{path}`" for path in others) + ".", ""]
        lines += ["| Key | Value | Default | Meaning |", "|---|---|---|---|"]
        for key, field in keys_of(model).items():
            meaning = (field.description or "").replace("|", "\\|")
            kind = _kind(Shape(field.annotation))
            lines.append(f"| `{key}` | {kind} | {_default(field)} | {meaning} |")
    return "\n".join(lines) + "\n"


def fresh_page() -> str:
    introduction = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
    return f"{introduction}{MARK}\n{reference()}"


if __name__ == "__main__":
    PAGE.write_text(fresh_page(), encoding="utf-8")
