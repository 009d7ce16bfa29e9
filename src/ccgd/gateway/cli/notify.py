"""`ccgd notify`."""

import asyncio
from typing import TYPE_CHECKING, Annotated

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli.arguments import SiteFile
from ccgd.gateway.cli.output import TableOrJson, print_json
from ccgd.tables.terminal import format_table
from ccgd.utc import now_us
from ccgd.words import Phrase, joined, say

if TYPE_CHECKING:
    from ccgd.gateway.site.notify import NotifyTarget

app = typer.Typer()


@app.command()
def notify(
    site: SiteFile,
    test: Annotated[bool, typer.Option("--test")] = False,
    target: Annotated[list[str] | None, typer.Option()] = None,
    form: TableOrJson = "table",
) -> None:
    from ccgd.gateway.site.loading import load_site

    loaded = load_site(site)
    targets = {each.label(position): each for position, each in enumerate(loaded.notify)}
    if not targets:
        raise InputError(Phrase("notify.none", site=site))
    for name in target or ():
        if name not in targets:
            raise InputError(Phrase("notify.no_target", name=name, names=tuple(targets)))
    chosen = {name: targets[name] for name in target or targets}
    problems = dict(zip(chosen, asyncio.run(_try(loaded.name, chosen, test)), strict=True))
    if form == "json":
        shown = [
            {"name": name, "sent": test and not problem, "problem": problem and str(problem)}
            for name, problem in problems.items()
        ]
        print_json({"targets": shown})
    else:
        fine = say("notify.sent" if test else "notify.usable")
        rows = (
            [name, say(_gets(chosen[name])), say("notify.problem", problem=it) if it else fine]
            for name, it in problems.items()
        )
        print(format_table([say(f"notify.column_{c}") for c in ("target", "gets", "result")], rows))
    if any(problems.values()):
        raise typer.Exit(1)


async def _try(
    site_name: str, targets: dict[str, "NotifyTarget"], test: bool
) -> list[Phrase | None]:
    from ccgd.gateway.notifier import messages, sending

    sending.silence_libraries()
    attempts = [
        sending.attempt(
            each, messages.plain("test", site_name, now_us(), each.language) if test else None
        )
        for each in targets.values()
    ]
    await asyncio.wait(attempts, timeout=sending.SLOW_S)
    return [each.result() if each.done() else Phrase("notify.timeout") for each in attempts]


def _gets(target: "NotifyTarget") -> Phrase:
    if target.heartbeat_s:
        return Phrase("notify.gets_heartbeat", s=target.heartbeat_s)
    parts = [Phrase(f"notify.gets_{target.priority}")]
    if target.activations and target.priority < 3:
        parts.append(Phrase("notify.gets_activations"))
    if names := (*target.plants, *target.owners):
        parts.append(Phrase("notify.gets_of", names=names))
    if target.escalate_after_s:
        parts.append(Phrase("notify.gets_after", s=target.escalate_after_s))
    return joined(parts, "semicolons")
