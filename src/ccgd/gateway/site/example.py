"""The commented site that `ccgd init` writes."""

from importlib.resources import files
from pathlib import Path

from ccgd.errors import InputError


def example_text() -> str:
    return (files("ccgd.config") / "site.yaml").read_text(encoding="utf-8")


def write_example(folder: Path) -> Path:
    """Write FOLDER/site.yaml, and never over a file that is there."""
    path = folder / "site.yaml"
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file; give a folder to write site.yaml in")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            file.write(example_text())
    except FileExistsError:
        raise InputError(f"{path}: already exists, and was left as it is") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    return path
