"""`ccgd archive`."""

import asyncio
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer

from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.cli.arguments import End, SiteFile
from ccgd.gateway.cli.output import TableOrJson, print_json, remark, tell
from ccgd.gateway.cli.times import month_as_period, parse_time
from ccgd.gateway.cli.verify import broken_is_status_1
from ccgd.gateway.journal import archives, archiving, database, trimming
from ccgd.gateway.journal.archiving import Cut
from ccgd.gateway.journal.layout import JOURNAL
from ccgd.gateway.journal.reader import last_seq, open_journal
from ccgd.gateway.site.loading import load_site
from ccgd.gateway.site.model import Site
from ccgd.tables.times import iso
from ccgd.utc import now_us
from ccgd.words import Phrase

app = typer.Typer()


@app.command()
def archive(
    site_file: SiteFile,
    end: End = None,
    month: Annotated[str | None, typer.Option(metavar="MONTH")] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", rich_help_panel="results")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run")] = False,
    form: TableOrJson = "table",
) -> None:
    end_us, site = _end_us(end, month), load_site(site_file)
    data, shown = site.data, dict[str, Any](dry_run=dry_run, file=None, bytes=None)
    with broken_is_status_1():
        last_seq(data)  # It says so if there is no journal.
        before = _journal_bytes(data)
        if dry_run:
            cut = _cut(site, end_us, dry_run)
        else:
            with archiving.alone(data):
                _free(data)  # What an earlier run left to do.
                cut = _cut(site, end_us, dry_run)
                if cut.last > cut.after.seq:
                    file = archiving.write_archive(data, cut, site.name, site.journal, out)
                    shown |= {"file": str(file.path), "bytes": file.path.stat().st_size}
                    if _free(data) < cut.last:
                        raise InputError(Phrase("archive.not_listed", path=file.path))
        after = _journal_bytes(data)
    count = cut.last - cut.after.seq
    first, last = (cut.after.seq + 1, cut.last) if count else (None, None)
    if form == "json":
        events = {"events": count, "first_seq": first, "last_seq": last, "waiting": cut.waiting}
        sizes = {"journal_bytes_before": before, "journal_bytes": after}
        print_json({"to": iso(end_us), **events, **shown, **sizes})
        return
    if not count:
        tell("archive.nothing", end_us=end_us)
    elif dry_run:
        tell("archive.would", first=first, last=last)
    else:
        mb = shown["bytes"] / 1e6
        tell("archive.written", path=file.path, contents=file.manifest.contents, mb=mb)
        tell("archive.freed", path=data / JOURNAL, before=before / 1e6, after=after / 1e6)
    if cut.waiting:
        tell("archive.waiting", count=cut.waiting)


def _end_us(end: str | None, month: str | None) -> int:
    if end is not None and month is not None:
        raise InputError(Phrase("cli.not_both", one="--to", other="--month"))
    if (text := end if month is None else month_as_period(month)[1]) is None:
        raise InputError(Phrase("archive.needs_end"))
    if (end_us := parse_time(text)) > now_us():
        raise InputError(Phrase("archive.not_over", end_us=end_us))
    return end_us


def _cut(site: Site, end_us: int, dry_run: bool) -> Cut:
    """A running gateway is asked for the snapshot from which it could start without them."""
    cut = archiving.find_cut(site.data, end_us)
    if cut.waiting:
        with suppress(control.NotRunning):
            asyncio.run(control.ask(site.data, "pair" if dry_run else "snapshot"))
            if dry_run:
                last = min(cut.last + cut.waiting, last_seq(site.data) - 1)
                return Cut(cut.after, last, cut.last + cut.waiting - last)
            return archiving.find_cut(site.data, end_us)
    return cut


def _free(data: Path) -> int:
    """Returns how far the journal is archived."""
    is_done = archiving.free_space(data)
    with open_journal(data) as db:
        if not is_done:
            raise InputError(Phrase("archive.gateway_busy", path=data / JOURNAL))
        if (closed_to := archives.archived_to(db)) and not trimming.can_shrink(db):
            remark("archive.same_size", path=data / JOURNAL)
        return closed_to


def _journal_bytes(data: Path) -> int:
    with open_journal(data) as db:
        return database.used_bytes(db)
