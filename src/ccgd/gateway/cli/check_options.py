"""The options that the checks share, and what is done with a finished report."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import orjson
import typer

from ccgd.gateway.cli.output import FORMAT, claim, format_of, language_of_files, remark, tell
from ccgd.to_json import to_json
from ccgd.words import language, say

if TYPE_CHECKING:
    from ccgd.gateway.compliance.report import Report
    from ccgd.gateway.documents.model import Document
    from ccgd.gateway.site.model import Site


Format = Literal["table", "json", "xlsx", "html", "pdf"]
Form = Annotated[Format | None, FORMAT]
Samples = Annotated[list[Path] | None, typer.Option(rich_help_panel="data")]
Prices = Annotated[list[Path] | None, typer.Option(rich_help_panel="data")]
Hold = Annotated[
    float | None,
    typer.Option("--hold", min=0.001, max=10**6, metavar="MINUTES", rich_help_panel="data"),
]
Commitments = Annotated[Path | None, typer.Option(rich_help_panel="data")]
Schedule = Annotated[Path | None, typer.Option(rich_help_panel="data")]
Current = Annotated[bool, typer.Option("--current-settings", rich_help_panel="data")]


@dataclass(frozen=True)
class Output:
    form: str
    out: Path | None

    @classmethod
    def of(cls, form: Format | None, out: Path | None, force: bool) -> "Output":
        chosen = format_of(form, out, Format)
        claim(out, force)
        return cls(chosen, out)

    def finish(self, report: "Report", site: "Site") -> None:
        """Show the report, and exit with its status."""
        from ccgd.gateway.documents.check_json import READING_NOTES, as_json
        from ccgd.gateway.documents.checks import document_of_check
        from ccgd.gateway.documents.logo import read_logo
        from ccgd.gateway.documents.words import note_of
        from ccgd.tables.writer import replacing

        logo = read_logo(site.logo) if self.form in ("html", "pdf") else None
        with progress("cli.writing"):
            if self.form == "json":
                shown: str | None = to_json(as_json(report), orjson.OPT_INDENT_2).decode()
            else:
                document = document_of_check(report, site.name, logo)
                if self.form != "table":
                    document = _for_its_owner(document, report.subject, site)
                shown = self._rendered(document)
        if self.out and shown:
            with replacing(self.out) as scratch:
                scratch.write_text(shown + "\n", "utf-8")
        for note in report.notes:
            if self.form == "json" and note.code in READING_NOTES:
                remark(note_of(note))
        if self.out:
            tell("cli.wrote_verdict", path=self.out, verdict=report.verdict)
        else:
            print(shown)
        if not report.verdict.is_well:
            raise typer.Exit(1)

    def _rendered(self, document: "Document") -> str | None:
        """Its text; or None, having written its file. Each renderer is slow to load."""
        from ccgd.tables.writer import replacing

        if self.form == "xlsx" and self.out:
            from ccgd.gateway.documents.excel import write_excel

            write_excel(self.out, document, language_of_files())
        elif self.form == "pdf" and self.out:
            from ccgd.gateway.documents.pdf import as_pdf

            with replacing(self.out) as scratch:
                scratch.write_bytes(as_pdf(document, language_of_files()))
        elif self.form == "html":
            from ccgd.gateway.documents.html import as_html

            return as_html(document, language_of_files())
        else:
            from ccgd.gateway.documents.terminal import as_text

            return as_text(document, language())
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
        task = bar.add_task(say(what), total=None)
        yield lambda share: bar.update(task, total=1, completed=share)
