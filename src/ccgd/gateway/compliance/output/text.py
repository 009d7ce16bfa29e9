"""A report for the terminal. The verdict comes last, where the eye is when it has scrolled by."""

from collections.abc import Sequence
from textwrap import fill

from ccgd.gateway.compliance.output.columns import explained, is_numeric, main_keys
from ccgd.gateway.compliance.output.words import Words
from ccgd.gateway.compliance.report import Report, Row
from ccgd.tables.terminal import format_table, printable

_WIDTH = 100


def as_text(report: Report, words: Words) -> str:
    title = f"{printable(report.subject)}: {words.text('check', report.check)}"
    period = f"{words.time(report.start_us)} – {words.time(report.end_us)}"
    blocks = [f"{title}\n{period}. {words.label('madrid')}"]
    for name, rows in report.tables.items():
        if rows:
            blocks.append(f"{words.label(name)}\n{_table(rows, words)}")
    for name, rows in report.tables.items():
        if failed := explained(rows):
            blocks.append(words.label(f"{name}_details"))
            rules = dict.fromkeys(words.text("rule", row["rule"]) for row in failed)
            blocks += [fill(rule, _WIDTH) for rule in rules]
            blocks += [_table(row["samples"], words) for row in failed if row["samples"]]
    notes = (printable(words.note(note)) for note in report.notes)
    blocks.append("\n".join(fill(f"* {note}", _WIDTH, subsequent_indent="  ") for note in notes))
    totals = [[words.label(key), words.text(key, value)] for key, value in report.totals.items()]
    blocks.append(format_table([words.label("summary"), ""], totals, right=[False, True]))
    blocks.append(f"{words.label('verdict')}: {words.text('verdict', report.verdict)}")
    return "\n\n".join(filter(None, blocks))


def _table(rows: Sequence[Row], words: Words) -> str:
    """Units go on a line of their own, which keeps the columns narrow."""
    keys = main_keys(rows)
    return format_table(
        [words.label(key).replace(" (", "\n(") for key in keys],
        ([words.text(key, row.get(key)) for key in keys] for row in rows),
        right=[is_numeric(rows, key) for key in keys],
    )
