"""Real journals with known content, and ways to harm them."""

import sqlite3
import subprocess
import sys
import textwrap
from contextlib import closing

from ccgd.adapters.clock import ClockState
from ccgd.gateway.events import Kind
from ccgd.gateway.journal.chain import COLUMNS, ORIGIN, link
from ccgd.gateway.journal.writer import Journal
from ccgd.gateway.site.storage import JournalSettings

NOON_US = 1_774_951_200_000_000
"""2026-03-31 12:00 in Madrid."""
PLANTS = ("PV-ALMANSA", "<b>=1+1/#", "EÓLICA-ÑORA")


def open_journal(data, **settings):
    return Journal(data, JournalSettings(**settings))


def append_orders(journal, count, first=1):
    """Order n is for plant n % 3, n seconds after noon."""
    journal.clock = ClockState("ntp", 1.5, True)
    for n in range(first, first + count):
        fields = {"order": f"o{n}", "centre": "CECOEL", "signal": "p_limit", "value": n + 0.5}
        journal.append(Kind.ORDER_RECEIVED, PLANTS[n % 3], fields, NOON_US + n * 1_000_000)


def write_orders(data, count, snapshot=None, **settings):
    """One run of a gateway, which ends in order."""
    with closing(open_journal(data, **settings)) as journal:
        append_orders(journal, count, journal.seq + 1)
        if snapshot:
            journal.snapshot(snapshot)


def sql(data, script):
    with closing(sqlite3.connect(data / "journal.db")) as db:
        db.executescript(script)


def query(data, statement):
    with closing(sqlite3.connect(data / "journal.db")) as db:
        return db.execute(statement).fetchall()


def rehash(data):
    """What a forger who knows the recipe would do after an edit."""
    with closing(sqlite3.connect(data / "journal.db")) as db, db:
        digest = ORIGIN.hash
        for row in db.execute(f"SELECT {COLUMNS} FROM events").fetchall():
            digest = link(digest, *row[:7])
            db.execute("UPDATE events SET hash = ? WHERE seq = ?", (digest, row[0]))


_CHILD = """
import asyncio, os, resource, sys
from pathlib import Path
from ccgd.gateway.events import Kind
from tests.support.journals import append_orders, open_journal
data = Path(sys.argv[1])
def limit_files(size):
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))
async def until(condition):
    while not condition():
        await asyncio.sleep(0.005)
async def main():
{body}
asyncio.run(main())
"""


def child(data, body):
    """Start a process that runs `body` in a coroutine, for faults that take a whole process."""
    script = _CHILD.format(body=textwrap.indent(textwrap.dedent(body), "    "))
    root = __file__.rsplit("/", 3)[0]
    command = [sys.executable, "-u", "-c", script, str(data)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=root)


def run_child(data, body):
    """The child's own assertions count."""
    with child(data, body) as process:
        try:
            process.communicate(timeout=60)
        finally:
            process.kill()
    assert process.returncode == 0
