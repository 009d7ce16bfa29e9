"""Prints pip constraints that hold each dependency in pyproject.toml at its lower bound.

Every other package stays at its version in constraints.txt.
"""

import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parent.parent
FOLLOWERS = {"pydantic-core"}
"""Their version is dictated by a dependency's."""


def name_of(requirement: str) -> str:
    return re.sub(r"[-_.]+", "-", re.split(r"[\[<>=~!;\s]", requirement)[0]).lower()


def floor_of(requirement: str) -> str:
    bound = re.search(r"[>~=]=\s*([\w.]+)", requirement)
    if bound is None:
        raise SystemExit(f"pyproject.toml: {requirement} has no lower bound")
    return bound[1]


def constraints() -> list[str]:
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    floors = {name_of(each): floor_of(each) for each in declared if name_of(each) not in FOLLOWERS}
    pins = [line for line in (ROOT / "constraints.txt").read_text().splitlines() if line[:1] != "#"]
    others = [pin for pin in pins if name_of(pin) not in floors.keys() | FOLLOWERS]
    return [f"{name}=={floor}" for name, floor in floors.items()] + others


if __name__ == "__main__":
    print("\n".join(constraints()))
