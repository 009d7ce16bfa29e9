"""Keeps the command line's text whole, whatever the locale."""

import codecs
import io
import json
import os
import sys


def _as_json_escapes(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return json.dumps(error.object[error.start : error.end])[1:-1], error.end


def prepare_streams() -> None:
    """A letter that the terminal lacks is escaped as JSON would, and JSON itself is UTF-8."""
    if sys.getfilesystemencoding() == "ascii" and not "".join(sys.argv[1:]).isascii():
        # Such an argument arrives as undecoded bytes, and would match no plant's name.
        os.execv(sys.executable, [sys.executable, "-X", "utf8", "-m", "ccgd", *sys.argv[1:]])
    codecs.register_error("json-escapes", _as_json_escapes)
    if isinstance(sys.stdout, io.TextIOWrapper):
        is_json = bool({"json", "--format=json"} & set(sys.argv))
        sys.stdout.reconfigure(encoding="utf-8" if is_json else None, errors="json-escapes")
