"""Reads a capture as Wireshark would, with no option that chooses a dissector."""

import subprocess

from tests.support.tools import need

_FLAWS = (
    "_ws.malformed",
    "tcp.analysis.flags",
    "ip.checksum_bad.expert",
    "tcp.checksum_bad.expert",
)
_CHECKSUMS = ("-o", "ip.check_checksum:TRUE", "-o", "tcp.check_checksum:TRUE")


def dissect(path, *fields):
    """The fields of each packet, none of which may be malformed."""
    wanted = [word for field in (*_FLAWS, *fields) for word in ("-e", field)]
    command = [need("tshark"), "-n", "-r", path, *_CHECKSUMS, "-T", "fields", *wanted]
    output = subprocess.run(command, capture_output=True, text=True, check=True, timeout=60).stdout
    rows = [line.split("\t") for line in output.splitlines()]
    assert not [row for row in rows if any(row[: len(_FLAWS)])]
    return [row[len(_FLAWS) :] for row in rows]
