"""Spanish for English that is not ours: the system's, a library's, or an older journal's."""

from ccgd.words.languages import Language


def translated(text: str, language: Language) -> str:
    """What is not recognised is left as it is."""
    return text
