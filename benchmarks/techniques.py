"""What each of the engine's techniques is worth: the time without it over the time with all, on shuffled formulas."""

import argparse
import statistics
import time
from collections import defaultdict
from multiprocessing import Pool

from satloom import CNF
from satloom.solver.cdcl.engine import Engine
from satloom.solver.cdcl.options import TECHNIQUES

import formulas
from harness import table

FLOOR = 0.1  # seconds


def measure(path, switches, limit):
    """In processor time, so that runs may go side by side. A time-out costs twice the limit."""
    cnf, engine = CNF.read(path), Engine(0, switches)
    engine.declare(cnf.variables)
    engine.add(cnf.flat)
    started = time.process_time()
    status = engine.search(time.monotonic() + limit)
    return 2 * limit if status is None else max(time.process_time() - started, FLOOR), status


def mean(ratios):
    return statistics.geometric_mean(ratios) if ratios else ""


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=[name for name in TECHNIQUES if name != "first_fail"])
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--limit", type=float, default=2.5)
    parser.add_argument("--formulas", nargs="+", help="take those whose names start so, however long they take")
    parser.add_argument("--parallel", type=int, default=1, help="runs at a time")
    options = parser.parse_args()
    kinds = defaultdict(list)
    for source in (formulas.public, formulas.generated, formulas.satisfiable, formulas.miters, formulas.circuits):
        for path in source([0, *options.seeds]):
            kinds[path.stem.rpartition("-")[0]].append(path)
    with Pool(options.parallel) as pool:
        if options.formulas:
            kept = [kind for kind in kinds if kind.startswith(tuple(options.formulas))]
        else:  # chosen on a copy that is not measured, or luck would favour the full engine
            trials = pool.starmap(measure, [(paths[0], {}, 0.7 * options.limit) for paths in kinds.values()], 1)
            kept = [kind for kind, (_, status) in zip(kinds, trials, strict=True) if status is not None]
        # All of one formula's runs come together, so that a slow spell of the machine falls on them alike.
        jobs = [(kind, path, name) for kind in kept for path in kinds[kind][1:] for name in (None, *options.names)]
        runs = pool.starmap(
            measure, [(path, {name: False} if name else {}, options.limit) for _, path, name in jobs], 1
        )
    seconds, statuses = {}, defaultdict(set)
    for (_, path, name), (spent, status) in zip(jobs, runs, strict=True):
        seconds[path, name] = spent
        statuses[path] |= {status} - {None}
    assert all(len(found) < 2 for found in statuses.values())
    telling = [(kind, path) for kind, path, name in jobs if not name and statuses[path]]
    telling = [(kind, path) for kind, path in telling if any(seconds[path, name] > FLOOR for name in options.names)]
    sides = [[(kind, path) for kind, path in telling if status in statuses[path]] for status in (False, True)]

    def row(name):
        ratios = [[(kind, seconds[path, name] / seconds[path, None]) for kind, path in side] for side in sides]
        by_kind = {kind: mean([ratio for one, ratio in ratios[0] if one == kind]) for kind, _ in ratios[0]}
        best = max(by_kind, key=by_kind.get)
        return name, *(mean([ratio for _, ratio in side]) for side in ratios), f"{by_kind[best]:.1f}, {best}"

    header = ("switched off", f"{len(sides[0])} unsatisfiable", f"{len(sides[1])} satisfiable", "most, of the first")
    table(header, map(row, options.names))


if __name__ == "__main__":
    main()
