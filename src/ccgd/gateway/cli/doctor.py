"""The command that checks a machine and its links."""

import asyncio

import typer

from ccgd.gateway.cli.arguments import SiteFile
from ccgd.gateway.site.loading import load_site

app = typer.Typer()


@app.command()
def doctor(path: SiteFile) -> None:
    """Check the clock, disk, limits, ports, certificates and plants, and say what to fix.

    It writes to no plant, and is safe beside a running gateway. Run it as the gateway's user.
    """
    from ccgd.gateway.diagnosis.doctor import describe, examine
    from ccgd.gateway.diagnosis.findings import Verdict

    findings = asyncio.run(examine(load_site(path)))
    print("\n".join(describe(findings)))
    if any(finding.verdict == Verdict.WRONG for finding in findings):
        raise typer.Exit(1)
