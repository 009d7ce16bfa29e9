"""The language of this process."""

import os
import re
from typing import Literal

Language = Literal["en", "es"]
LANGUAGES: tuple[Language, ...] = ("en", "es")

_CHOSEN = "CCGD_LANG"
_VARIABLES = (_CHOSEN, "LC_ALL", "LC_MESSAGES", "LANG")


def language() -> Language:
    return named_language() or "en"


def named_language() -> Language | None:
    """As the first variable that is set names it. The locale need not be installed."""
    name = next(filter(None, map(os.environ.get, _VARIABLES)), "")
    if re.match(r"es(?![a-z])|spanish", name, re.IGNORECASE):
        return "es"
    return "en" if re.match(r"en(?![a-z])|english", name, re.IGNORECASE) else None


def chosen_language() -> Language | None:
    """By `--lang` or CCGD_LANG, and not by the locale."""
    return named_language() if os.environ.get(_CHOSEN) else None


def set_language(chosen: Language) -> None:
    """For this process and, through the environment, for its children."""
    os.environ[_CHOSEN] = chosen
