"""The language of this process."""

import os
import re
from typing import Literal

Language = Literal["en", "es"]
LANGUAGES: tuple[Language, ...] = ("en", "es")

_CHOSEN = "CCGD_LANG"
_VARIABLES = (_CHOSEN, "LC_ALL", "LC_MESSAGES", "LANG")


def language() -> Language:
    """As the first variable that is set names it. The locale need not be installed."""
    name = next(filter(None, map(os.environ.get, _VARIABLES)), "")
    return "es" if re.match(r"es(?![a-z])|spanish", name, re.IGNORECASE) else "en"


def set_language(chosen: Language) -> None:
    """For this process and, through the environment, for its children."""
    os.environ[_CHOSEN] = chosen
