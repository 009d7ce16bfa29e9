"""Time zones as files and people state them."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import UTC, timedelta, timezone, tzinfo
from functools import cache, lru_cache
from zoneinfo import ZoneInfo, available_timezones

from ccgd.tables.times import MADRID
from ccgd.words import Phrase

_OFFSET = r"(?P<sign>[+-]) ?(?P<hours>[01]?\d)(?:[:.h]?(?P<minutes>[0-5]\d))?(?::00)?h?(?!\d)"
_UNIVERSAL = (
    r"(?<![a-z])(?:utc|gmt|zulu|(?:coordinated )?universal time|(?:tiempo|hora) universal"
    r"|greenwich(?: mean time)?)(?![a-z])"
)
_WITH_OFFSET = re.compile(rf"{_UNIVERSAL}(?: ?{_OFFSET})?")
_BARE_OFFSET = re.compile(rf"(?:^|(?<=[ (\[=:,;])){_OFFSET}")
_IANA = re.compile(r"(?:africa|america|asia|atlantic|australia|etc|europe|pacific|us)/[\w/+-]+")
# These name a zone wherever they stand.
_NAMES = {
    r"gmt standard time|western european|(?:hora|horario) (?:de )?canari[ao]s?": "Atlantic/Canary",
    r"(?<![a-z])(?:ces?t|mes?z)(?![a-z])|romance (?:standard|daylight|summer) time|w\. europe"
    r"|central europe|europa central|hora (?:estandar |de verano )?romance"
    r"|(?:hora|horario) (?:peninsular|oficial|espanola|de madrid|de espana)": "Europe/Madrid",
}
# These do so only where a zone is expected: in a title they may be where the plant is.
_PLACES = {
    r"madrid|paris|berlin|brussels|bruselas|amsterdam|spain|espana|peninsula\w*": "Europe/Madrid",
    r"canar\w+|lisbo[an]|london|londres|portugal|\b(?:wes?t|bst)\b": "Atlantic/Canary",
}
_WINTER = re.compile(
    r"(?:hora|horario) (?:de )?invierno|winter time|\(invierno\)"
    r"|sin (?:cambio (?:de )?hora\w*|horario de verano)|(?:no|without) (?:dst|daylight saving)"
)
_CHANGES_CLOCK = re.compile(
    r"(?:con|with|incl\w*\.?|\+) ?(?:dst|daylight saving|cambio (?:de )?hora|horario de verano)"
    r"|(?:dst|daylight saving\w*(?: time)?|horario de verano|cambio (?:de )?hora\w*)[ :=]+"
    r"(?:si|yes|true|on|enabled|activ\w+|auto\w*)\b|\+ ?0?1(?![\d.]).{0,32}\+ ?0?2(?![\d.])"
)
_SUMMER = re.compile(r"(?:hora|horario) de verano|summer time")
_LABEL = re.compile(r"time ?_?zone|zona horaria|\bhuso(?: horario)?|\btz\b|utc[ _]?offset")
_OFFSET_LABEL = re.compile(r"^\W*(?:offset|desfase)(?=[ :=]+[+-]\d\d?(:\d\d| ?h))|desfase horario")
_FOREIGN = re.compile(r"\b(?:[ecmp][sd]t|ees?t|ist|jst|msk|aest|brt|clt|solar)\b")
_STANDARD = re.compile(
    r"standard time|(?:hora|horario)(?: local)? estandar|\b(?:eastern|pacific|mountain)\b"
)
_TIMES_ARE = re.compile(
    r"\b(?:horas?|horario|fechas?|times?|timestamps?)(?: (?:are|is|en|in|shown|expresadas))*[ :=]+"
    r"(?:wes?t|bst|[ecmp][sd]t|ees?t|solar|(?:local )?estandar|eastern|pacific)\b"
    r"|local standard time"
)
_UNIVERSAL_STAMP = re.compile(r"\d:\d\d(?:\.\d+)?(?:z\b| ?\+00:?00)")
_OF_THE_EXPORT = re.compile(r"generat|generad|export|creat|cread|print|impres|emisi|emiti|descarg")
_LONGEST = 300
_CENTRAL = timezone(timedelta(hours=1))


class UnclearZone(ValueError):
    """The file speaks of a zone, and it is not certain which."""


def _plain(text: str) -> str:
    text = re.sub(r"(?<=[a-z])(?=UTC|Utc|GMT)|(?<=UTC)(?=[A-Z][a-z])", " ", text[:_LONGEST])
    text = re.sub(r"(?i)(?<![\w.])(?:u\.t\.c|g\.m\.t|t\.u(?:\.c)?)\b\.?", "UTC", text)
    text = unicodedata.normalize("NFKD", re.sub("[−–±]", lambda s: "-+"[s[0] == "±"], text))
    return " ".join(text.encode("ascii", "ignore").decode().lower().split())


@cache
def _iana_names() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}


def _fixed(match: re.Match[str]) -> tzinfo:
    if not match["sign"]:
        return UTC
    offset = timedelta(hours=int(match["hours"]), minutes=int(match["minutes"] or 0))
    return timezone(-offset if match["sign"] == "-" else offset)


def _stated(text: str, expected: bool) -> tzinfo | None:
    """`(UTC+01:00) Madrid` is how Windows names a zone that has summer time, so a place wins."""
    universal = _WITH_OFFSET.search(text)
    offset = universal or (_BARE_OFFSET.search(text) if expected else None)
    if offset and _fixed(offset) == _CENTRAL and _CHANGES_CLOCK.search(text):
        return MADRID
    if _WINTER.search(text):
        return _fixed(offset) if offset else _CENTRAL
    if (name := _IANA.search(text)) and name[0] in _iana_names():
        return ZoneInfo(_iana_names()[name[0]])
    is_windows = universal and universal["sign"] and text[: universal.start()].endswith("(")
    for pattern, key in (_NAMES | (_PLACES if expected or is_windows else {})).items():
        # `CET (UTC+1)` gives the offset that is meant, and `CET/CEST (UTC+1/+2)` does not.
        is_pinned = offset and re.findall(r"ces?t", text) in (["cet"], ["cest"])
        if re.search(pattern, text) and not is_pinned:
            return ZoneInfo(key)
    if offset:
        return _fixed(offset)
    if expected and _SUMMER.search(text):
        return timezone(timedelta(hours=2))
    return UTC if expected and text.strip(" ()[]") == "z" else None


@lru_cache(256)
def parse_zone(text: str) -> tzinfo:
    """A zone that stands alone: an option, or a cell. Raises ValueError."""
    plain = _plain(text)
    hours = {"cet": "+1", "cest": "+2", "wet": "+0", "west": "+1"}.get(plain, plain)
    if zone := _stated(re.sub(r"^(?=\d\d?(:\d\d)?$)", "+", hours), expected=True):
        return zone
    if plain in ("local", "hora local", "local time"):
        return MADRID
    raise ValueError(Phrase("tables.not_a_zone", text=text[:60]))


def is_zone(text: str) -> bool:
    """Whether a cell holds a zone and nothing else."""
    return bool(
        re.fullmatch(rf"(utc|gmt|ces?t|{_IANA.pattern})|(utc|gmt) ?{_OFFSET}", _plain(text))
    )


def zone_in_heading(text: str) -> tzinfo | None:
    """In the header of a column of times, or under it. Raises UnclearZone."""
    plain = _plain(text).replace("_", " ") if "/" not in text else _plain(text)
    if zone := _stated(re.sub(r"^.*(?:[ (\[])z[)\]]?$", "z", plain), expected=True):
        return zone
    if _FOREIGN.search(plain) or _STANDARD.search(plain) or _IANA.search(plain):
        raise UnclearZone(Phrase("tables.unclear_zone", text=text[:60]))
    return None


def has_label(line: str) -> bool:
    return bool(_LABEL.search(_plain(line)))


def zone_in_titles(lines: Iterable[str]) -> tzinfo | None:
    """In the rows above a header. Raises UnclearZone."""
    zones: dict[tzinfo, str] = {}
    hints, changes_clock = [], False
    for line in lines:
        plain = _plain(line)
        changes_clock |= bool(_CHANGES_CLOCK.search(plain))
        if label := _LABEL.search(plain) or _OFFSET_LABEL.search(plain):
            rest = plain[label.end() :].strip(" :=,;")
            rest = re.sub(r"^(?=\d\d?(:\d\d)?$)", "+", rest)
            zone = _stated(rest, expected=True) or (
                "offset" not in label[0] and _stated(plain, False)
            )
            if not zone and rest and "local" not in rest:
                raise UnclearZone(Phrase("tables.unclear_zone", text=line[:60]))
        elif _OF_THE_EXPORT.search(plain) and re.search(r"\d:\d\d(:\d\d)? ?[a-z(]", plain):
            # The zone straight after the moment of the export says nothing of the rows.
            zone = _stated(re.sub(rf"\d:\d\d(:\d\d)? ?\(?[a-z]+( ?{_OFFSET})?", "", plain), False)
        else:
            zone = _stated(plain, expected=False)
            if _TIMES_ARE.search(plain) or _UNIVERSAL_STAMP.search(plain):
                hints.append(line[:60])
        if zone:
            zones.setdefault(zone, line[:60])
    if changes_clock and _CENTRAL in zones:
        zones.setdefault(MADRID, zones.pop(_CENTRAL))
    if hints and not zones:
        raise UnclearZone(Phrase("tables.unclear_zone", text=hints[0]))
    if len(zones) > 1:
        one, other, *_ = zones.values()
        raise UnclearZone(Phrase("tables.two_zones", one=one, other=other))
    return next(iter(zones), None)


def without_zone(header: str) -> str:
    """`Fecha` for `Fecha UTC+1`, `Fecha (hora local)` or `FechaUTC`."""
    plain = re.sub(r"[(\[].*[)\]]", " ", _plain(header))
    plain = _WITH_OFFSET.sub(" ", _IANA.sub(" ", plain)).replace("_", " ")
    words = r"\b(?:ces?t|wes?t|z|local|peninsular|oficial|madrid|canari\w+|en|in)\b"
    return _BARE_OFFSET.sub(" ", re.sub(words, " ", plain))
