"""Crafted formulas from CNFgen, shuffled, beside Kissat; and the time spent looking where there is nothing to find."""

import argparse

import formulas
from harness import SCRATCH, SOLVE, data, peer, run, stats, table

LIMIT = 10
OTHERS = (
    "bphp 33 32", "cliquecoloring 18 9 8", "ec gnd 101 10", "kclique 11 gnp 70 .6 --no-symmetry-breaking",
    "kcliquebin 9 gnp 64 .5", "kcolor 10 gnp 80 .5", "matching gnd 501 4", "op 50 --smart", "php 60 59 --onto",
    "php 12 11 -T xor 2", "ram 3 6 18", "randkxor 5 300 290", "rphp 20 30 19", "stone 8 pyramid 8", "subsetcard 40 6",
    "tseitin randomodd gnd 5000 4", "tseitin randomodd gnd 40 4 -T or 2",
)  # fmt: skip


def compare(title, cases, seed, target):
    solved = [0, 0]

    def rows():
        for arguments, answer in cases:
            path = SCRATCH / "crafted.cnf"
            path.write_text(formulas.cnfgen(f"{arguments} -T shuffle", seed))
            both = run([*SOLVE, "cnf", path, "--stats"], LIMIT), run(peer("pysat_cnf", "kissat404", path), LIMIT)
            is_listed = seed == 1 and "gnp" not in arguments  # the list's random graphs cannot be drawn again
            codes = {one.code for one in both} | {{"sat": 10, "unsat": 20}.get(answer) if is_listed else None}
            assert len(codes - {None}) <= 1, (arguments, answer, *(one.code for one in both))
            for side, one in enumerate(both):
                solved[side] += one.code is not None
            how = next((name.split()[-1] for name in stats(both[0]) if name.startswith("settled by")), "")
            yield arguments, *(one.seconds if one.code else "open" for one in both), how

    table((title, "satloom, s", "Kissat, s", "settled by"), rows())
    print(f"\nsolved {solved[0]} to {solved[1]} of {len(cases)}{target}")


def wasted():
    """Over the public formulas on which no structure was used."""
    runs = [stats(run([*SOLVE, "cnf", path, "--stats", "--timeout", LIMIT])) for path in formulas.public()]
    idle = [one for one in runs if not any(name.startswith("settled by") for name in one)]
    looking = [one.get("structure seconds", 0) for one in idle]
    shares = [100 * seconds / one["seconds"] for seconds, one in zip(looking, idle, strict=True)]
    yield len(idle), 100 * sum(looking) / sum(one["seconds"] for one in idle), max(shares), "under 5"


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--seed", type=int, default=1)
parser.add_argument("parts", nargs="*", default=["crafted", "others", "wasted"])
options = parser.parse_args()
if "crafted" in options.parts:
    lines = data("cnf/crafted.tsv").read_text().splitlines()[1:]
    compare("crafted", [line.split("\t") for line in lines], options.seed, "; the target is 22")
if "others" in options.parts:
    compare("other kinds and sizes", [(arguments, None) for arguments in OTHERS], options.seed + 1, "")
if "wasted" in options.parts:
    table(("formulas", "% of their time spent looking", "at most", "target"), wasted())
