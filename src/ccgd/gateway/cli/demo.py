"""The command that shows the gateway at work."""

from typing import Annotated

import typer

app = typer.Typer()


@app.command()
def demo(
    once: Annotated[bool, typer.Option("--once")] = False,
    browser: Annotated[bool, typer.Option()] = True,
    iccp: Annotated[bool, typer.Option("--iccp")] = False,
) -> None:
    from ccgd.gateway.sandbox.demo import run_demo
    from ccgd.gateway.sandbox.stopping import run_until_stopped

    held = run_until_stopped(run_demo(once, browser, iccp))
    if held is False or (held is None and once):
        raise typer.Exit(1)
