"""Finds every mistake in a site's values, wherever they were read from."""

from collections.abc import Collection
from copy import deepcopy
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from ccgd.gateway.site.checks import check_site
from ccgd.gateway.site.extending import base_name, write_out
from ccgd.gateway.site.mistakes import Mistake, Place, explain, place_of
from ccgd.gateway.site.model import Site
from ccgd.gateway.site.profiles import built_in
from ccgd.gateway.site.shape import Shape

SITE_SHAPE = Shape(Site)
_LISTS = ("centres", "plants", "groups", "programming_units", "pps")
# These let the rest of a site, or of a plant, be checked while its own value is wrong.
BARE_SITE = {"name": "?", "centres": [{"name": "?", "iec104": {}}]}
_PLANT_STAND_INS = {"max_power_mw": 1.0}

Model = TypeVar("Model", bound=BaseModel)


def review(
    values: dict[str, Any], folder: Path, doubtful: Collection[Place] = ()
) -> tuple[Site, list[Mistake]]:
    """The site and its mistakes. If there are any, the site holds only what could be used.

    `doubtful` are places whose mistakes have already been reported.
    """
    _give_usual_unit_ids(values)
    values, mistakes = write_out(values)
    baseless = [mistake.place[:2] for mistake in mistakes if mistake.place[2:]]
    remains = _Remains(folder, [*doubtful, *baseless])
    try:
        site = Site.model_validate(values, context={"folder": folder})
    except ValidationError as failure:
        found = explain(failure, values, SITE_SHAPE)
        mistakes += [mistake for mistake in found if mistake.place not in doubtful]
        site = remains.of_site(deepcopy(values))
    return site, mistakes + remains.sound(list(check_site(site, remains.lost_names)))


def _give_usual_unit_ids(values: dict[str, Any]) -> None:
    """A built-in profile knows the unit identifier at which its device usually answers."""
    plants = values.get("plants")
    for plant in plants if isinstance(plants, list) else ():
        link = plant.get("modbus") if isinstance(plant, dict) else None
        if isinstance(link, dict) and isinstance(link.get("profile"), str):
            base = base_name(link["profile"], values.get("profiles"))
            if base and (unit_id := built_in(base).unit_id) is not None:
                link.setdefault("unit_id", unit_id)


class _Remains:
    """What is left of a site without its wrong values, so that one mistake hides no other."""

    def __init__(self, folder: Path, doubtful: Collection[Place]) -> None:
        self.lost_names: set[str] = set()
        self._context = {"folder": folder}
        self._doubtful = set(doubtful)
        self._positions: dict[str | int, list[int]] = {}

    def of_site(self, values: dict[str, Any]) -> Site:
        lists = {key: self._entries(key, values.pop(key, [])) for key in _LISTS}
        rest = self._usable(Site, {**values, **BARE_SITE}, (), {})
        return (rest or Site.model_validate(BARE_SITE)).model_copy(update=lists)

    def sound(self, mistakes: list[Mistake]) -> list[Mistake]:
        """The mistakes that do not follow from another, at their places in the whole document."""
        above = {place[:depth] for place in self._doubtful for depth in range(len(place))}

        def is_doubtful(place: Place) -> bool:
            return any(place[: depth + 1] in self._doubtful for depth in range(len(place)))

        kept = []
        for mistake in mistakes:
            place = self._original(mistake.place)
            given = [self._original(each) for each in mistake.given]
            if not is_doubtful(place) and not any(is_doubtful(g) or g in above for g in given):
                other = mistake.other and self._original(mistake.other)
                kept.append(mistake._replace(place=place, other=other))
        return kept

    def _original(self, place: Place) -> Place:
        if len(place) > 1 and place[0] in self._positions:
            return (place[0], self._positions[place[0]][int(place[1])], *place[2:])
        return place

    def _entries(self, key: str, entries: Any) -> tuple[BaseModel, ...]:
        model = SITE_SHAPE.keys[key].item.models[0]
        stand_ins = _PLANT_STAND_INS if key == "plants" else {}
        kept = {}
        for position, entry in enumerate(entries if isinstance(entries, list) else ()):
            if not isinstance(entry, dict):
                continue
            if usable := self._usable(model, entry, (key, position), stand_ins):
                kept[position] = usable
            else:
                self.lost_names.add(str(entry.get("name")))
        self._positions[key] = list(kept)
        return tuple(kept.values())

    def _usable(
        self, model: type[Model], values: dict[str, Any], at: Place, stand_ins: dict[str, Any]
    ) -> Model | None:
        """Drop wrong values until the rest is valid. None if the whole entry has to go."""
        while True:
            self._doubtful.update((*at, key) for key in stand_ins if key not in values)
            try:
                return model.model_validate({**stand_ins, **values}, context=self._context)
            except ValidationError as failure:
                places = {place_of(values, error) for error in failure.errors()}
            if () in places:
                return None
            above = {place[:depth] for place in places for depth in range(len(place))}
            # Last first, so that the positions of a list's other items still hold.
            for place in sorted(places - above, reverse=True):
                self._doubtful.add((*at, *place))
                holder: Any = values
                for step in place[:-1]:
                    holder = holder[step]
                del holder[place[-1]]
