"""The command that checks a machine and its links."""

import asyncio

import typer

from ccgd.gateway.cli.arguments import SiteFile
from ccgd.gateway.site.loading import load_site

app = typer.Typer()


@app.command()
def doctor(path: SiteFile) -> None:
    from ccgd.gateway.diagnosis.doctor import describe, examine
    from ccgd.gateway.diagnosis.findings import Severity

    findings = asyncio.run(examine(load_site(path)))
    print("\n".join(describe(findings)))
    if any(finding.severity == Severity.WRONG for finding in findings):
        raise typer.Exit(1)
