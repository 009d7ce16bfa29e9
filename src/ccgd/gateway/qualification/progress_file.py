"""Where a test's progress is kept, and reading it. Light enough for the console to import."""

from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import orjson

FOLDER = "qualifications"
FILE = "progress.json"
VERSION = 1

_SILENT_AFTER_S = 30
_TYPES = {"service": str, "subject": str, "state": str, "steps": list, "files": list}


def progress_files(data: Path) -> list[Path]:
    return list((data / FOLDER).glob(f"*/{FILE}"))


def read_progress(path: Path) -> dict[str, Any]:
    """A test that cannot be read is listed all the same, with its `problem`."""
    name = path.parent.name
    try:
        test = orjson.loads(path.read_bytes())
        if test["version"] > VERSION:
            return {"id": name, "problem": "newer"}
        if not all(isinstance(test[key], kind) for key, kind in _TYPES.items()):
            raise ValueError
        started = datetime.fromisoformat(test["started"]).astimezone(UTC)
        silence = datetime.now(UTC) - datetime.fromisoformat(test["updated"])
    except (OSError, ValueError, KeyError, TypeError):
        return {"id": name, "problem": "unreadable"}
    # A command that was killed could not say so itself.
    if test["state"] == "running" and silence.total_seconds() > _SILENT_AFTER_S:
        test["state"] = "interrupted"
    return {**test, "id": name, "started": started.isoformat(timespec="microseconds")}
