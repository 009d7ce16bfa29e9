"""What the model expects at each place in a site file."""

from functools import cache, cached_property
from pathlib import PurePath
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo


def alternatives(annotation: Any) -> list[Any]:
    """The types that an annotation admits, with unions opened and constraints dropped."""
    origin = get_origin(annotation)
    if origin is Annotated:
        return alternatives(get_args(annotation)[0])
    if origin in (Union, UnionType):
        return [option for part in get_args(annotation) for option in alternatives(part)]
    return [annotation]


@cache
def keys_of(model: type[BaseModel]) -> dict[str, FieldInfo]:
    """A model's fields, by the key that the file uses."""
    return {field.alias or name: field for name, field in model.model_fields.items()}


class Shape:
    """One place in the file, and the way to those under it."""

    def __init__(self, *annotations: Any) -> None:
        self.options = [option for each in annotations for option in alternatives(each)]
        self._kinds: list[type] = []
        for option in self.options:
            if get_origin(option) is Literal:
                self._kinds += map(type, get_args(option))
            elif isinstance(kind := get_origin(option) or option, type):
                self._kinds.append(kind)
        self.models = [kind for kind in self._kinds if issubclass(kind, BaseModel)]
        self.takes_text = self.takes(str, PurePath)
        self.takes_none = type(None) in self._kinds
        self.takes_bool = bool in self._kinds
        self.takes_float = float in self._kinds
        self.takes_number = self.takes_float or int in self._kinds
        self.takes_list = self.takes(tuple, list, set, frozenset)
        self.takes_any_key = self.takes(dict)

    def takes(self, *kinds: type) -> bool:
        return any(issubclass(kind, kinds) for kind in self._kinds)

    @cached_property
    def choices(self) -> list[str]:
        """The words allowed here, where there is a fixed set of them."""
        literals = (option for option in self.options if get_origin(option) is Literal)
        return [str(choice) for literal in literals for choice in get_args(literal)]

    @cached_property
    def keys(self) -> dict[str, "Shape"]:
        found: dict[str, list[Any]] = {}
        for model in self.models:
            for key, field in keys_of(model).items():
                found.setdefault(key, []).append(field.annotation)
        return {key: Shape(*annotations) for key, annotations in found.items()}

    @cached_property
    def item(self) -> "Shape":
        """Of a list's items, or of the values under keys that the user chooses."""
        found: list[Any] = []
        for option in self.options:
            if get_origin(option) is dict:
                found += get_args(option)[1:]
            elif get_origin(option) is not Literal:
                found += [part for part in get_args(option) if part is not Ellipsis]
        return Shape(*found)

    def at(self, place: tuple[str | int, ...]) -> "Shape":
        shape = self
        for step in place:
            if shape.takes_list and not shape.models and isinstance(step, str):
                shape = shape.item  # Some lists may be given as their only item.
            shape = shape.keys.get(str(step), shape.item)
        return shape
