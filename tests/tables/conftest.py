import math

import pytest

from ccgd.tables import Kind, from_us, read_table
from tests.support.tables import read_arrays


def _by_rows(path, columns, **options):
    table = read_table(path, columns, **options)
    return {name: [row[name] for row in table.rows] for name in table.present}


def _by_arrays(path, columns, **options):
    arrays = read_arrays(path, columns, **options)
    values = {name: list(map(from_us, us.tolist())) for name, us in arrays.times_us.items()}
    for name, numbers in arrays.numbers.items():
        kind = bool if arrays.layout.found[name].column.kind is Kind.YES_NO else float
        values[name] = [None if math.isnan(each) else kind(each) for each in numbers]
    return values | {name: [t or None for t in texts] for name, texts in arrays.texts.items()}


@pytest.fixture(params=[_by_rows, _by_arrays], ids=["rows", "arrays"])
def read(request, tmp_path):
    """Both readers must give the same columns, and refuse the same files."""

    def read(content, columns, **options):
        path = content
        if isinstance(content, str | bytes):
            path = tmp_path / "table.csv"
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return request.param(path, columns, **options)

    return read
