"""Runs seeds until they have caused so many faults, or replays one, or breaks each invariant."""

import argparse
import gc
import json
import os
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from tests.simulation import running
from tests.simulation.breakages import BREAKAGES, NOTICED
from tests.simulation.pair import world as pair
from tests.simulation.running import Failed, seed_that_notices


def _attempt(run_seed, seed):
    try:
        return run_seed(seed)
    except Failed as failure:
        return str(failure)


def _many(simulation, run_seed, first, faults):
    began_s, counts, failed = time.monotonic(), Counter(), []
    first = simulation.FIRST_SEED if first is None else first
    seeds = range(first, first + -(-faults // simulation.faults_of(first)))
    attempt = partial(_attempt, run_seed)
    gc.freeze()
    gc.set_threshold(50_000)  # Python's own collections would take a good part of the time.
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        for seed, result in zip(seeds, pool.map(attempt, seeds, chunksize=5), strict=True):
            if isinstance(result, str):
                print(result, flush=True)
                failed.append(seed)
            else:
                counts += result
    print(", ".join(f"{name.replace('_', ' ')} {n:,}" for name, n in counts.most_common()))
    seconds = time.monotonic() - began_s
    print(f"{seconds:.0f} s, and {sum(os.times()[:4]):.0f} s of processor time")
    if failed:
        sys.exit(f"these seeds failed: {failed}")
    print(f"{counts.total():,} faults in {len(seeds):,} seeds: all held")


def _break_each():
    noticed = {}
    for invariant, (what, *_) in BREAKAGES.items():
        seed, cause = seed_that_notices(invariant, range(2000))
        print(f"{invariant}, {what}: noticed after {seed + 1} seeds ({cause})", flush=True)
        noticed[invariant] = seed
    NOTICED.write_text(json.dumps(noticed, indent=2) + "\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--faults", type=int, help="a million, or 10,000 for a pair")
    parser.add_argument("--pair", action="store_true", help="two nodes and a model of etcd")
    parser.add_argument("--bursts", action="store_true", help="put reviews off now and then")
    parser.add_argument("--first", type=int, help="the first seed")
    parser.add_argument("--seed", type=int, help="replay this seed alone")
    parser.add_argument("--trace", type=int, default=200, help="lines of its trace")
    parser.add_argument("--break-each", action="store_true", help="show that it can fail")
    options = parser.parse_args()
    simulation, faults = (pair, 10_000) if options.pair else (running, 1_000_000)
    run_seed = partial(running.run_seed, bursts=True) if options.bursts else simulation.run_seed
    if options.break_each:
        _break_each()
    elif options.seed is None:
        _many(simulation, run_seed, options.first, options.faults or faults)
    else:
        try:
            run_seed(options.seed, options.trace)
            print(f"seed {options.seed} holds")
        except Failed as failure:
            sys.exit(str(failure))
