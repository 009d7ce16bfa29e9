"""The real order core under a seeded scheduler that owns the time, the links and the disk.

`python -m tests.simulation --help` runs it; docs/architecture.md describes it.
"""
