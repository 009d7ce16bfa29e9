"""What an event says in each language, for those who read the journal."""

from collections.abc import Mapping
from typing import Any

from ccgd.gateway.events import read_body
from ccgd.reason import Reason
from ccgd.words import Language
from ccgd.words.stored import spanish_of


def worded(kind: str, fields: Mapping[str, Any], language: Language) -> dict[str, Any]:
    """Those of an event's stored fields that are the gateway's sentences. Users' text is not."""
    body = vars(read_body(kind, fields))
    found: dict[str, Any] = {n: v.say(language) for n, v in body.items() if isinstance(v, Reason)}
    if flags := fields.get("flags"):
        causes = fields.get("flag_causes") or [None] * len(flags)
        found["flags"] = list(map(spanish_of, causes, flags)) if language == "es" else flags
    return found
