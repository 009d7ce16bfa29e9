"""The error that users can mend."""

from ccgd.words import Language, Phrase, Wording


class InputError(Exception):
    """Input that cannot be used. Its phrase names the file, the place and the cause.

    The command line says it in its language and exits with status 2. `str` gives the English.
    """

    def __init__(self, what: Wording) -> None:
        super().__init__(what)
        self.what = what

    def say(self, language: Language) -> str:
        return self.what.say(language)


def at(place: object, cause: object) -> InputError:
    """The cause, after the file or the option that it is about."""
    return InputError(Phrase("common.at", place=place, cause=cause))


def failed(path: object, error: OSError) -> InputError:
    """The system's own words for why a file cannot be used."""
    return InputError(Phrase("common.failed", path=path, cause=error.strerror))
