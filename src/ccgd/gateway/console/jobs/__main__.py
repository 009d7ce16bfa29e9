"""A worker. Each line `["module.function", arguments]` gets `done JSON` or `refused JSON`."""

import os
import resource
import sys
from contextlib import redirect_stdout
from importlib import import_module
from pathlib import Path

import orjson

from ccgd.errors import InputError
from ccgd.to_json import to_json
from ccgd.words import in_both

_MOST_MEMORY = 1536 * 2**20
_NICENESS = 5


def _limit_ourselves() -> None:
    os.nice(_NICENESS)
    _, hard = resource.getrlimit(resource.RLIMIT_DATA)
    if hard == resource.RLIM_INFINITY or hard > _MOST_MEMORY:
        resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, hard))


def _outcome(data: Path, line: bytes) -> bytes:
    job, arguments = orjson.loads(line)
    module, _, function = job.partition(".")
    try:
        # Imported late: a search of the journal has no use for numpy.
        result = getattr(import_module(f"{__package__}.{module}"), function)(data, **arguments)
    except InputError as error:
        return b"refused " + to_json(in_both(error))
    return b"done " + to_json(result)


if __name__ == "__main__":
    _limit_ourselves()
    answers = sys.stdout.buffer
    # A job that is also a command prints its progress, which is no answer.
    with open(os.devnull, "w", encoding="utf-8") as nowhere, redirect_stdout(nowhere):
        for request in sys.stdin.buffer:
            answers.write(_outcome(Path(sys.argv[1]), request) + b"\n")
            answers.flush()
