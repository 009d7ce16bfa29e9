"""Reads a site file."""

from pathlib import Path

import yaml

from ccgd.gateway.site.model import Site


def load_site(path: Path) -> Site:
    """Read and check a site. Raises InputError with every mistake and its line."""
    document = yaml.load(path.read_bytes(), yaml.CSafeLoader)
    return Site.model_validate(document, context={"folder": path.absolute().parent})
