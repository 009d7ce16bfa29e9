"""What a reload changes, as plain data for whoever asked."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import BaseModel

from ccgd.gateway.core.gate import Change
from ccgd.gateway.services.routes import Routes
from ccgd.gateway.site.model import Site
from ccgd.words import in_both

_LISTS = ("centres", "plants", "groups", "programming_units", "pps")


def describe(old: Site, change: Change) -> dict[str, Any]:
    new, before = change.routes.site, Routes(old).owners
    centres = [{centre.name: centre for centre in site.centres} for site in (old, new)]
    shown: dict[str, list[Any]] = {"added": [], "removed": [], "renamed": [], "changed": []}
    _compare(shown, centres[0], centres[1], change.centres)
    _compare(shown, before, change.routes.owners, change.owners)
    keys = [key for key in _differences(old, new) if key.partition(".")[0] not in _LISTS]
    staying = [change.centres[name] for name in centres[0] if name in change.centres]
    if staying != [name for name in centres[1] if name in staying]:
        keys.append("the order of the centres, and so their numbers in role_following")
    if keys:
        shown["changed"].append([None, keys])
    return shown | {
        "moved": change.moved,
        "dropped": list(map(in_both, change.losses)),
        "returned": change.returned,
        "inherited": change.inherited,
        "refusals": list(map(in_both, change.refusals)),
    }


def _compare(
    shown: dict[str, list[Any]],
    old: Mapping[str, BaseModel],
    new: Mapping[str, BaseModel],
    names: Mapping[str, str],
) -> None:
    staying = {names[name] for name in old if name in names}
    shown["added"] += [name for name in new if name not in staying]
    for name, entry in old.items():
        if name not in names:
            shown["removed"].append(name)
            continue
        if names[name] != name:
            shown["renamed"].append([name, names[name]])
        if keys := list(_differences(_renamed(entry, names), new[names[name]])):
            shown["changed"].append([names[name], keys])


def _renamed(entry: BaseModel, names: Mapping[str, str]) -> BaseModel:
    """A group whose plants are only called otherwise has not changed."""
    keys = dict(entry)
    update = {key: names.get(keys[key]) for key in ("name", "meter") if key in keys}
    plants = {"plants": tuple(map(names.get, keys["plants"]))} if "plants" in keys else {}
    return entry.model_copy(update=update | plants)


def _differences(old: object, new: object, place: str = "") -> Iterator[str]:
    """The keys whose values differ, such as `modbus.port`."""
    if old == new:
        return
    if isinstance(old, BaseModel) and type(old) is type(new):
        keys = type(old).model_fields
        old, new = ({key: getattr(each, key) for key in keys} for each in (old, new))
    if not (isinstance(old, dict) and isinstance(new, dict)):
        yield place
        return
    for key in dict.fromkeys([*old, *new]):
        inner = f"{place}.{str(key).rstrip('_')}".removeprefix(".")
        yield from _differences(old.get(key), new.get(key), inner)
