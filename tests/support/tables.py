from ccgd.tables import Options
from ccgd.tables.arrays import arrays_of
from ccgd.tables.header import find_layout


def read_arrays(file, columns, *, sheet=None, options=None, progress=None):
    """Like `read_table`, through the reader of long files."""
    return arrays_of(find_layout(file, columns, sheet, options), options or Options(), progress)
