"""The formulas on which the engine is measured."""

import random
import sys

from satloom import CNF, Pigeonhole
from satloom.testing.generators import shuffled

from harness import SCRATCH, answers, run

CNFGEN = (
    "randkcnf 3 230 980",
    "randkcnf 3 330 1385",
    "randkcnf 5 75 1580",
    "op 45",
    "tseitin randomodd gnd 36 4",
    "kclique 8 gnp 90 .4",
    "kcolor 5 gnp 140 .11",
    "vdw 109 4 7",
    "parity 13",
    "domset 7 gnp 45 .12",
    "subsetcard 18",
    "peb pyramid 25 -T xor 2",
)


def _written(name, cnf, seed):
    path = SCRATCH / f"{name.split('.')[0]}-{seed}.cnf"
    (shuffled(cnf, random.Random(seed)) if seed else cnf).write(path)
    return path


def public(seeds=(0,)):
    """Unpacked, each with its verdict as an exit code. Seed 0 is the file as it is; others shuffle it."""
    return {
        _written(path.name, CNF.read(path), seed): {"sat": 10, "unsat": 20}[verdict]
        for path, verdict in answers("cnf/bench").items()
        for seed in seeds
    }


def generated(seeds=(0,)):
    """More of the same kinds, from CNFgen and our own puzzles. The solvers' verdicts are checked against each other."""
    paths = [
        _written("pigeons", Pigeonhole(11, symmetry=False, encoding="sequential").to_cnf(), seed) for seed in seeds
    ]
    for seed in seeds:
        for arguments in CNFGEN:
            result = run([sys.executable, "-m", "cnfgen.clitools.cnfgen", "-q", "--seed", seed + 1, *arguments.split()])
            assert result.code == 0, result.err
            paths.append(SCRATCH / f"{'-'.join(arguments.split()[:3])}-{seed}.cnf")
            paths[-1].write_text(result.out)
    return dict.fromkeys(paths)
