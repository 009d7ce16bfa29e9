"""The figures of docs/performance.md: `make bench`, or `make bench ARGS="relay soak"`."""

import argparse
import os
import platform
import sys
import tempfile
from functools import partial
from pathlib import Path

import uvloop

from benchmarks import relay, scenarios, takeover

USUAL = ["relay", "fleet", "scale"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", default=USUAL, help="relay, fleet, scale, overload, soak or takeover"
    )
    parser.add_argument("--plants", type=int, nargs="+", default=scenarios.SIZES, help="for scale")
    parser.add_argument("--beside", metavar="CCGD", help="for relay: another build's command")
    options = parser.parse_args()
    scale = partial(scenarios.scale, sizes=options.plants)
    parts = {
        "relay": partial(relay.run, beside=options.beside),
        "fleet": scenarios.full,
        "scale": scale,
        "soak": scenarios.soak,
    }
    parts |= {"overload": scenarios.overload, "takeover": takeover.run}
    if unknown := set(options.parts) - parts.keys():
        parser.error(f"there is no part {min(unknown)!r}")
    sys.stdout.reconfigure(line_buffering=True)
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    Path("build").mkdir(exist_ok=True)
    for name in options.parts:
        print(f"\n== {name}")
        # Not the system's temporary folder, which may be in memory, where a sync costs nothing.
        with tempfile.TemporaryDirectory(dir="build") as folder:
            uvloop.run(parts[name](Path(folder).absolute()))


main()
