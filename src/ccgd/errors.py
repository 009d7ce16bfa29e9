"""The error that users can mend."""


class InputError(Exception):
    """Input that cannot be used. The message names the file, the place and the cause.

    The command line prints it as it is and exits with status 2.
    """
