import os
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def _equal_priority(monkeypatch):
    """The console and its workers give way to everything, so a loaded machine would starve them."""
    folder = Path(__file__).parents[2] / "support" / "equal_priority"
    monkeypatch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
    monkeypatch.setattr(os, "setpriority", lambda *_: None)
