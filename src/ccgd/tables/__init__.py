"""The one reader for every table that users bring: CSV, workbooks and archives, as they come.

    COLUMNS = [
        Column("plant", Kind.TEXT, ("planta", "instalación")),
        Column("start", Kind.TIME, ("inicio", "desde")),
        Column("power", Kind.DECIMAL, ("potencia",), unit="MW"),
        Column("firm", Kind.YES_NO, ("firme",), required=False),
    ]
    for row in read_table(path, COLUMNS).rows:
        if row["power"] <= 0:
            raise row.error("power", Phrase("market.not_positive"))

Whatever cannot be read for certain raises `InputError`, naming the file, the place and the cause.
For long files of samples see `ccgd.tables.arrays`; for output, `writer` and `terminal`.
"""

from ccgd.tables.columns import Column, Kind, Options
from ccgd.tables.reader import Row, Table, read_table
from ccgd.tables.times import MADRID, from_us, to_us

__all__ = ["MADRID", "Column", "Kind", "Options", "Row", "Table", "from_us", "read_table", "to_us"]
