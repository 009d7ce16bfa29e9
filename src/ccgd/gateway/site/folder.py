"""Finds a site's data folder, even while the rest of its file is being edited."""

import re
from pathlib import Path

from ccgd.errors import InputError
from ccgd.gateway.site.loading import load_site
from ccgd.gateway.site.model import Site
from ccgd.gateway.site.syntax import read_saved

_DATA_LINE = re.compile(r"""^(?:data|[ {]*"data") *: *["']?([^"'#,\n]*[^"'#,\s])""", re.MULTILINE)


def data_folder(path: Path) -> Path:
    """A mistake elsewhere in the file must not cut anyone off from the gateway that runs."""
    try:
        return load_site(path).data
    except InputError:
        line = _DATA_LINE.search(read_saved(path).text)
        folder: Path = path.absolute().parent / (
            line[1] if line else Site.model_fields["data"].default
        )
        if folder.is_dir():
            return folder
        raise
