"""The engine beside MiniSat, CaDiCaL and Kissat, by PAR-2: a run past the limit costs twice the limit."""

import argparse
import re
import sys
from concurrent.futures import ThreadPoolExecutor

import formulas
from harness import SOLVE, installed, peak_megabytes, peer, run, stats, table

LIMIT = 20
TARGETS = {"minisat22": 1.5, "minisat": 1.5, "cadical195": 0.8, "cadical": 0.8, "kissat404": 1.1}


def measure(commands, verdicts, parallel):
    """Formula by formula, so that a drift in the machine's speed meets all solvers alike."""
    jobs = [(name, path) for path in verdicts for name in commands]
    with ThreadPoolExecutor(parallel) as pool:
        runs = list(pool.map(lambda job: run([*commands[job[0]], job[1]], LIMIT), jobs))
    results = {name: {} for name in commands}
    for (name, path), result in zip(jobs, runs, strict=True):
        results[name][path] = result
        if result.code is not None:
            verdicts[path] = verdicts[path] or result.code
            assert result.code == verdicts[path] and result.code in (10, 20), (name, path, result.err)
    return results


def cost(result):
    return 2.0 * LIMIT if result.code is None else result.seconds


def score(runs):
    return sum(result.code is not None for result in runs.values()), sum(map(cost, runs.values()))


def cactus(results, path):
    from matplotlib.figure import Figure

    from satloom.files.pictures import save_picture
    from satloom.puzzles.pictures.canvas import PALETTE

    axes = Figure(figsize=(6.5, 4)).add_subplot(xlabel="formulas solved", ylabel="seconds for each", yscale="log")
    for (name, runs), color, marker in zip(
        results.items(), PALETTE[-5:-4] + PALETTE[:3] + PALETTE[4:], "osD^vx+", strict=False
    ):
        times = sorted(result.seconds for result in runs.values() if result.code is not None)
        axes.plot(range(1, len(times) + 1), times, color=color, marker=marker, markersize=4, label=name)
    axes.legend()
    save_picture(axes.figure, path)


def propagations(results):
    both = [path for path in results["satloom"] if results["satloom"][path].code and results["minisat"][path].code]
    counts = {
        "satloom": sum(stats(results["satloom"][path]).get("cdcl propagations", 0) for path in both),
        "minisat": sum(int(re.search(r"propagations +: (\d+)", results["minisat"][path].out)[1]) for path in both),
    }
    return [(name, count / 1e6 / sum(results[name][path].seconds for path in both)) for name, count in counts.items()]


def memory(paths):
    interpreter = peak_megabytes([sys.executable, "-c", "pass"])
    for path in sorted(paths, key=lambda path: -path.stat().st_size)[:3]:
        ours, theirs = (
            peak_megabytes([*SOLVE, "cnf", path]) - interpreter,
            peak_megabytes(["minisat", "-cpu-lim=20", path]),
        )
        yield path.stem, ours, theirs, ours / theirs, "at most 1.5"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[0], help="0 is each file as it is; others shuffle it")
    parser.add_argument("--generated", action="store_true", help="use CNFgen's formulas and our puzzles")
    parser.add_argument("--peers", nargs="+", choices=TARGETS, help="by default, all")
    parser.add_argument("--parallel", type=int, default=1, help="runs at a time")
    parser.add_argument("--plot", help="save a cactus plot")
    options = parser.parse_args()
    verdicts = (formulas.generated if options.generated else formulas.public)(options.seeds)
    commands = {"satloom": [*SOLVE, "cnf", "--stats"]}
    commands |= {name: peer("pysat_cnf", name) for name in ("minisat22", "cadical195", "kissat404")}
    commands |= {name: [name] for name in ("minisat", "cadical") if installed(name)}
    commands = {name: one for name, one in commands.items() if name in ("satloom", *(options.peers or commands))}
    results = measure(commands, verdicts, options.parallel)
    table(("formula", *results), ((path.stem, *(cost(runs[path]) for runs in results.values())) for path in verdicts))
    ours = score(results["satloom"])[1]
    rows = ((name, *score(runs), score(runs)[1] / ours, TARGETS.get(name, "")) for name, runs in results.items())
    table(("solver", f"solved of {len(verdicts)}", "PAR-2, s", "its PAR-2 / ours", "target"), rows)
    by_verdict = [[path for path in verdicts if verdicts[path] == code] for code in (20, 10)]
    halves = (
        (name, *(sum((cost(runs[path]) for path in paths), 0.0) for paths in by_verdict))
        for name, runs in results.items()
    )
    table(("solver", "PAR-2 on the unsatisfiable", "on the satisfiable"), halves)
    if "minisat" in results:
        table(("solver", "million propagations a second"), propagations(results))
        table(("formula", "satloom beyond Python, MB", "minisat, MB", "ratio", "target"), memory(verdicts))
    if options.plot:
        cactus(results, options.plot)


if __name__ == "__main__":
    main()
