"""Site files for the tests of loading and importing."""

import pytest

from ccgd.errors import InputError
from ccgd.gateway.site.example import example_text
from ccgd.gateway.site.loading import load_site


def example_with(*replacements, more=""):
    """The site of `ccgd init`, with the first of each old text replaced by the new."""
    text = example_text()
    for old, new in replacements:
        assert old in text, old
        text = text.replace(old, new, 1)
    return text + more


def write_site(folder, text):
    path = folder / "site.yaml"
    path.write_text(text, encoding="utf-8")
    return path


def load_text(folder, text):
    return load_site(write_site(folder, text))


def mistakes_in(folder, text):
    """Each mistake as the text of its line, and what is said of it."""
    with pytest.raises(InputError) as caught:
        load_text(folder, text)
    prefix = f"{folder / 'site.yaml'}:"
    told = [line for line in str(caught.value).splitlines() if line.startswith(prefix)]
    parts = [line.removeprefix(prefix).split(": ", 1) for line in told]
    return [(text.split("\n")[int(number) - 1], cause) for number, cause in parts]
