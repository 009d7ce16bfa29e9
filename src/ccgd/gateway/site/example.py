"""The commented sites that `ccgd init` writes."""

from importlib.resources import files
from pathlib import Path
from string import Template

from ccgd.errors import InputError
from ccgd.gateway.site.editing import edited
from ccgd.gateway.site.loading import SiteText
from ccgd.words import Phrase, say


def example_text() -> str:
    return (files("ccgd.config") / "site.yaml").read_text(encoding="utf-8")


def _empty_text() -> str:
    """With its comments in the user's language."""
    empty = Template((files("ccgd.config") / "empty-site.yaml").read_text(encoding="utf-8"))
    comments = {name: say(f"site.comment.{name}") for name in empty.get_identifiers()}
    return empty.substitute({name: text.replace("\n", "\n# ") for name, text in comments.items()})


def starting_text(path: Path, name: str | None, has_plants: bool) -> str:
    text = example_text() if has_plants else _empty_text()
    if name is not None:
        text = edited(text, [("name",)], {"name": name})
        SiteText(path, text).site()
    return text


def write_example(folder: Path) -> Path:
    write_new(path := folder / "site.yaml", example_text())
    return path


def write_new(path: Path, text: str) -> None:
    """Never over a file that is there."""
    folder = path.parent
    if folder.exists() and not folder.is_dir():
        raise InputError(Phrase("site.folder_is_file", folder=folder))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise InputError(Phrase("site.exists", path=path)) from None
    except OSError as error:
        raise InputError(Phrase("common.cannot_write", path=path, cause=error.strerror)) from None
