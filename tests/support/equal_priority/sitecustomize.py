"""With this folder in PYTHONPATH, no Python process lowers a priority."""

import os

os.nice = os.setpriority = lambda *_: 0
