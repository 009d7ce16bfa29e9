"""Everything that a person reads, in English and Spanish. docs/architecture.md has the rules.

Making a phrase reads nothing. A topic of the catalogue is loaded when it is first worded.
"""

from ccgd.words.languages import LANGUAGES, Language, language, set_language
from ccgd.words.phrase import Phrase, Worded, Wording, in_both, joined, phrase_of, say, sentences

__all__ = [
    "LANGUAGES",
    "Language",
    "Phrase",
    "Worded",
    "Wording",
    "in_both",
    "joined",
    "language",
    "phrase_of",
    "say",
    "sentences",
    "set_language",
]
