"""The options that the checks share, and what is done with a finished report."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import orjson
import typer

from ccgd.errors import InputError
from ccgd.gateway.cli.arguments import Language
from ccgd.to_json import to_json

if TYPE_CHECKING:
    from ccgd.gateway.compliance.report import Report
    from ccgd.gateway.documents.model import Document
    from ccgd.gateway.site.model import Site


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"
    XLSX = "xlsx"
    HTML = "html"
    PDF = "pdf"


_DATA, _RESULTS = "Data", "Results"
Samples = Annotated[
    list[Path] | None,
    typer.Option(
        help="CSV, Excel or ZIP. Repeatable. Else the gateway's record.", rich_help_panel=_DATA
    ),
]
Start = Annotated[
    str | None, typer.Option("--from", help="Such as 2026-03-01.", rich_help_panel=_DATA)
]
End = Annotated[
    str | None, typer.Option("--to", help="Not included; else now.", rich_help_panel=_DATA)
]
Hold = Annotated[
    float | None,
    typer.Option(
        "--hold",
        min=0.001,
        max=10**6,
        metavar="MINUTES",
        help="The file records changes only, and a value holds for up to this long.",
        rich_help_panel=_DATA,
    ),
]
Commitments = Annotated[
    Path | None, typer.Option(help="Allocations, as `ccgd market` writes.", rich_help_panel=_DATA)
]
Schedule = Annotated[
    Path | None, typer.Option(help="Programmes in a file of their own.", rich_help_panel=_DATA)
]
Current = Annotated[
    bool,
    typer.Option(
        "--current-settings",
        help="Judge all of the gateway's record by today's ratings and terms.",
        rich_help_panel=_DATA,
    ),
]
Form = Annotated[
    Format | None,
    typer.Option("--format", help="Else by the name of --out, or table.", rich_help_panel=_RESULTS),
]
Out = Annotated[Path | None, typer.Option(help="Write to this file.", rich_help_panel=_RESULTS)]
Lang = Annotated[
    Language | None,
    typer.Option(help="Else es for xlsx, html and pdf, en for the rest.", rich_help_panel=_RESULTS),
]
Force = Annotated[
    bool, typer.Option("--force", help="Replace the --out file.", rich_help_panel=_RESULTS)
]

_SUFFIXES = {".txt": Format.TABLE} | {f".{each}": each for each in Format if each != Format.TABLE}


@dataclass(frozen=True)
class Output:
    form: Format
    out: Path | None
    language: Language

    @classmethod
    def of(
        cls, form: Format | None, out: Path | None, language: Language | None, force: bool
    ) -> "Output":
        """Refuses a bad choice before a long run, not after it."""
        form = form or (_SUFFIXES.get(out.suffix.lower()) if out else Format.TABLE)
        if form is None:
            raise InputError(f"{out}: name it {', '.join(_SUFFIXES)}, or give --format")
        if out is None and form in (Format.XLSX, Format.PDF):
            raise InputError(f"--format {form} needs --out FILE")
        if out and out.exists() and not force:
            raise InputError(f"{out}: already exists; add --force to replace it")
        if out and not out.absolute().parent.is_dir():
            raise InputError(f"{out}: there is no such folder")
        is_document = form in (Format.XLSX, Format.HTML, Format.PDF)
        return cls(form, out, language or (Language.ES if is_document else Language.EN))

    def finish(self, report: "Report", site: "Site") -> None:
        """Show the report, and exit with its status."""
        from ccgd.gateway.documents.check_json import READING_NOTES, as_json
        from ccgd.gateway.documents.checks import document_of_check
        from ccgd.gateway.documents.logo import read_logo
        from ccgd.gateway.documents.words import note_of
        from ccgd.tables.terminal import printable
        from ccgd.tables.writer import replacing

        logo = read_logo(site.logo) if self.form in (Format.HTML, Format.PDF) else None
        with progress("Writing"):
            if self.form is Format.JSON:
                shown: str | None = to_json(as_json(report), orjson.OPT_INDENT_2).decode()
            else:
                document = document_of_check(report, site.name, logo)
                if self.form is not Format.TABLE:
                    document = _for_its_owner(document, report.subject, site)
                shown = self._rendered(document)
        if self.out and shown:
            with replacing(self.out) as scratch:
                scratch.write_text(shown + "\n", "utf-8")
        for note in report.notes:
            if self.form is Format.JSON and note.code in READING_NOTES:
                print(printable(note_of(note).say(self.language.code)), file=sys.stderr)
        print(f"Wrote {self.out}. Verdict: {report.verdict.say('en')}" if self.out else shown)
        if not report.verdict.is_well:
            raise typer.Exit(1)

    def _rendered(self, document: "Document") -> str | None:
        """Its text; or None, having written its file. Each renderer is slow to load."""
        from ccgd.tables.writer import replacing

        language = self.language.code
        if self.form is Format.XLSX and self.out:
            from ccgd.gateway.documents.excel import write_excel

            write_excel(self.out, document, language)
        elif self.form is Format.PDF and self.out:
            from ccgd.gateway.documents.pdf import as_pdf

            with replacing(self.out) as scratch:
                scratch.write_bytes(as_pdf(document, language))
        elif self.form is Format.HTML:
            from ccgd.gateway.documents.html import as_html

            return as_html(document, language)
        else:
            from ccgd.gateway.documents.terminal import as_text

            return as_text(document, language)
        return None


def _for_its_owner(document: "Document", name: str, site: "Site") -> "Document":
    """A file on one plant, unit or PPS has its codes, and names no other plant."""
    from ccgd.gateway.documents.masking import masked
    from ccgd.gateway.journal.privacy import Privacy, known_sites
    from ccgd.gateway.qualification.evidence.codes import codes_of

    if (subject := next((each for each in site.owners if each.name == name), None)) is None:
        return document
    document = replace(document, fields=[*codes_of(site, subject), *document.fields])
    return masked(document, Privacy([name], known_sites(None, site)).hide)


@contextmanager
def progress(what: str) -> Iterator[Callable[[float], None]]:
    """A bar on a terminal, which pulses until it is told a share and then leaves no trace."""
    if not sys.stderr.isatty():
        yield lambda share: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(what, total=None)
        yield lambda share: bar.update(task, total=1, completed=share)
