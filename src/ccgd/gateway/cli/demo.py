"""The command that shows the gateway at work."""

from typing import Annotated

import typer

from ccgd.errors import InputError
from ccgd.words import Phrase

app = typer.Typer()


@app.command()
def demo(
    once: Annotated[bool, typer.Option("--once")] = False,
    browser: Annotated[bool, typer.Option()] = True,
    iccp: Annotated[bool, typer.Option("--iccp")] = False,
    pair: Annotated[bool, typer.Option("--pair")] = False,
) -> None:
    from ccgd.gateway.sandbox.demo import run_demo
    from ccgd.gateway.sandbox.pair_demo import run_pair_demo
    from ccgd.gateway.sandbox.stopping import run_until_stopped

    if pair and iccp:
        raise InputError(Phrase("pair.demo.not_with_iccp"))
    held = run_until_stopped(run_pair_demo() if pair else run_demo(once, browser, iccp))
    if held is False or (held is None and (once or pair)):
        raise typer.Exit(1)
