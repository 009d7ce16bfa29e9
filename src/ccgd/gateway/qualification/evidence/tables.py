"""Tables whose title is the phrase `table_NAME`, and each header the phrase `column_KEY`."""

from collections.abc import Collection, Iterable, Sequence

from ccgd.gateway.documents.model import Cell, Column, Table
from ccgd.words import Phrase


def table(
    name: str,
    keys: Iterable[str],
    rows: Sequence[Sequence[Cell]],
    note: Phrase | None = None,
    off_page: Collection[str] = (),
) -> Table:
    """Only Excel and CSV have the columns that are `off_page`."""
    columns = [Column(key, Phrase(f"column_{key}"), key not in off_page) for key in keys]
    return Table(name, Phrase(f"table_{name}"), columns, rows, note)
