"""Tells how a text was encoded."""

import codecs
import re
from functools import partial

LEGACY = ("cp1252", "cp850", "mac_roman")
"""Excel's plain CSV on Windows, its CSV for MS-DOS, and its CSV for Macintosh."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What Spanish text has beyond ASCII, where it has it. MS-DOS's á is Windows's no-break space.
_LIKELY = re.compile(
    r"(?<=[MmRr])á[xp]|(?<=[A-Za-z])[áéíóúñüçàèòï]|[áéíóúñ](?=[a-z])"
    r"|(?<![a-z])[ÁÉÍÓÚÑÜÇ](?=[A-Za-z])|(?<=[A-Z])[ÁÉÍÓÚÑ](?![a-z])"
    r"|[€ºª°²\xa0]|(?<![a-z])[–—‘’“”]|[–—‘’“”](?![a-z])"
)


def _as_legacy(encoding: str, error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode(encoding, "replace"), error.end


# The first accent of such a file may come a million rows in, so UTF-8 gives way byte by byte.
for _name in LEGACY:
    codecs.register_error(_name, partial(_as_legacy, _name))


def encoding_of(head: bytes) -> tuple[str, str]:
    """The codec for a file that begins so, and the error handler to go with it."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding, "replace"
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return encoding, "replace"
    if not re.search("[\udc80-\udcff]", head.decode(errors="surrogateescape")[:-3]):
        return "utf-8-sig", LEGACY[0]
    best = max(LEGACY, key=lambda name: len("".join(_LIKELY.findall(head.decode(errors=name)))))
    return "utf-8-sig", best


def decoded(data: bytes) -> str:
    return data.decode(*encoding_of(data[: 1 << 20]))
