"""Exact counts beside Ganak, whole processes on one core: public files, and models, which Ganak gets as our CNF."""

import argparse
import random

from satloom import CNF

from harness import SCRATCH, SOLVE, data, peak_megabytes, peer, run, table

LIMIT = 20
TARGETS = ("grid_colourings 10", "dominoes 12")
OTHERS = ("independent_sets 14", "permutations 13", "knapsack 40", "rota 28", "random_clauses 60", "dice 20")


def compare(title, cases, target):
    scores = []

    def rows():
        for name, ours, path in cases:
            both = run(ours, LIMIT), run(peer("ganak", path), LIMIT)
            counts = {one.out.split()[-1] for one in both if one.code is not None}
            assert len(counts) <= 1, name
            scores.append([2.0 * LIMIT if one.code is None else one.seconds for one in both])
            yield name[:40], *scores[-1], scores[-1][1] / scores[-1][0]

    table((title, "satloom, s", "Ganak, s", "Ganak / satloom"), rows())
    sides = zip(("satloom", "Ganak"), zip(*scores, strict=True), (target, ""), strict=True)
    rows = [(name, sum(one < LIMIT for one in times), sum(times), goal) for name, times, goal in sides]
    table(("counter", f"finished of {len(scores)}", "PAR-2, s", "target"), rows)


def files():
    paths = sorted(path for path in data("counting").iterdir() if path.suffix in (".gz", ".dimacs", ".cnf"))
    compare("file", ((path.name, [*SOLVE, "cnf", path, "--count"], path) for path in paths), "no worse")


def as_models(names):
    for name in names:
        run(peer("one_count", *name.split(), SCRATCH / "model.cnf"))
        yield name, peer("one_count", *name.split()), SCRATCH / "model.cnf"


def models():
    compare("model", as_models(TARGETS), "no slower on each")


def others():
    compare("model", as_models(OTHERS), "")


def _projected(name, cnf, size, rng):
    cnf.projection = rng.sample(range(1, cnf.variables + 1), size)
    cnf.write(SCRATCH / "projected.cnf")
    return name, [*SOLVE, "cnf", SCRATCH / "projected.cnf", "--count"], SCRATCH / "projected.cnf"


def projected_cases(rng):
    for path in sorted(data("counting").glob("*.gz")):
        cnf = CNF.read(path)
        yield _projected(path.name, cnf, min(cnf.variables // 3, 80), rng)
    for variables, ratio, shown in (70, 2, 30), (90, 3, 32), (110, 3.2, 34), (150, 3.8, 40), (200, 2, 20), (250, 3, 20):
        clauses = [rng.sample(range(1, variables + 1), 3) for _ in range(int(variables * ratio))]
        cnf = CNF([[rng.choice((var, -var)) for var in clause] for clause in clauses], variables)
        yield _projected(f"{shown} of {variables} variables, ratio {ratio}", cnf, shown, rng)


def projections():
    """Public files and random clauses, each projected on variables that are chosen at random."""
    compare("projection", projected_cases(random.Random(7)), "no worse")


def memory():
    """On a count that does not end, long after the cache has filled."""
    run(peer("one_count", "independent_sets", 40, SCRATCH / "vast.cnf"))
    peak = peak_megabytes([*SOLVE, "cnf", SCRATCH / "vast.cnf", "--count", "--timeout", 150])
    table(("job", "peak MB", "target"), [("independent sets of a 40 by 40 grid, 150 s", peak, "under 2,000")])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["files", "models", "others", "projections", "memory"])
    for part in parser.parse_args().parts:
        globals()[part]()
