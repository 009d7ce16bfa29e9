"""A profile that `extends` a built-in one is written out in full before the site is checked."""

from collections.abc import Collection
from typing import Any

from ccgd.gateway.site.mistakes import Mistake, unknown
from ccgd.gateway.site.model import Profile
from ccgd.gateway.site.profiles import built_in, built_in_names
from ccgd.signals import is_own
from ccgd.words import Phrase

EXTENDS = "extends"


def only_adds(name: str, signals: Collection[str]) -> bool:
    """Whether a profile with these signals can only be meant as more of its built-in namesake."""
    return (
        name in built_in_names()
        and any(map(is_own, signals))
        and built_in(name).signals.keys().isdisjoint(signals)
    )


def base_name(name: str, profiles: Any) -> str | None:
    """The built-in profile that a plant gets by this name, given the site's `profiles` as read."""
    base: Any = name
    if isinstance(profiles, dict) and name in profiles:
        base = profiles[name].get(EXTENDS) if isinstance(profiles[name], dict) else None
    return base if base in built_in_names() else None


def write_out(values: dict[str, Any]) -> tuple[dict[str, Any], list[Mistake]]:
    """The values with no `extends`. Those given are left as they are, since `import` saves them."""
    profiles = values.get("profiles")
    if not isinstance(profiles, dict):
        return values, []
    whole, mistakes = dict(profiles), []
    for name, given in profiles.items():
        if not isinstance(given, dict):
            continue
        rest = {signal: place for signal, place in given.items() if signal != EXTENDS}
        if base := base_name(name, profiles):
            whole[name] = _laid_over(built_in(base).signals, rest)
        elif EXTENDS in given:
            whole[name] = rest
            mistakes.append(Mistake(("profiles", name, EXTENDS), _no_base(given[EXTENDS])))
        elif only_adds(name, given):
            whole[name] = _laid_over(built_in(name).signals, rest)
            mistakes.append(Mistake(("profiles", name), Phrase("own.hides_built_in", name=name)))
    return {**values, "profiles": whole}, mistakes


def _no_base(given: Any) -> Phrase:
    word = given if isinstance(given, str) else ""
    return Phrase("own.extends_what", cause=unknown("profile", word, built_in_names()))


def _laid_over(base: Profile, given: dict[str, Any]) -> dict[str, Any]:
    """A signal with an address is mapped anew, and one without changes only the keys it gives."""
    whole: dict[str, Any] = {**base, **given}
    for name, place in given.items():
        if name in base and isinstance(place, dict) and "address" not in place:
            whole[name] = base[name].model_dump(mode="json", exclude_defaults=True) | place
    return whole
