"""The formulas on which the engine is measured."""

import random
import sys

from satloom import CNF, Circuit, Pigeonhole
from satloom.testing.generators import shuffled

from harness import SCRATCH, answers, data, run

CNFGEN = (
    "randkcnf 3 230 980",
    "randkcnf 3 330 1385",
    "randkcnf 3 2000 7800",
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
SATISFIABLE = (
    "randkcnf 3 400 1660",
    "randkcnf 3 800 3240",
    "randkcnf 3 1500 5950",
    "randkcnf 4 150 1400",
    "randkcnf 5 120 2280",
    "kcolor 3 gnm 800 1800",
    "kcolor 4 gnm 300 1230",
    "kcolor 5 gnm 200 1220",
    "ptn 5600",
    "vdw 176 5 5",
    "vdw 62 3 3 3 3",
    "ram 4 4 17",
)
QUICK = (
    "randkcnf 3 280 1160",
    "randkcnf 4 120 1120",
    "kcolor 3 gnm 500 1120",
    "kcolor 4 gnm 220 890",
    "kcolor 5 gnm 150 905",
    "ptn 5000",
    "vdw 172 5 5",
    "vdw 58 3 3 3 3",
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


def cnfgen(arguments, seed):
    """CNFgen draws its graphs before it reads `--seed`, so the generator is seeded first."""
    script = f"import random; from cnfgen.clitools.cnfgen import main; random.seed({seed}); main()"
    result = run([sys.executable, "-c", script, "-q", "--seed", seed, *arguments.split()])
    assert result.code == 0, result.err
    return result.out


def _from_cnfgen(recipes, seeds):
    for seed in seeds:
        for arguments in recipes:
            path = SCRATCH / f"{'-'.join(arguments.split()[:3])}-{seed}.cnf"
            path.write_text(cnfgen(arguments, seed + 1))
            yield _written(path.stem.rpartition("-")[0], CNF.read(path), seed)


def generated(seeds=(0,)):
    """More of the same kinds, from CNFgen and our own puzzles. The solvers' verdicts are checked against each other."""
    pigeons = Pigeonhole(11, symmetry=False, encoding="sequential").to_cnf()
    return dict.fromkeys([*(_written("pigeons", pigeons, seed) for seed in seeds), *_from_cnfgen(CNFGEN, seeds)])


def satisfiable(seeds=(0,)):
    """Formulas that nearly always have a model, but hide it well. The public set has few such."""
    return dict.fromkeys(_from_cnfgen(SATISFIABLE, seeds))


def quick(seeds=(0,)):
    """Smaller ones of those kinds. A small effect shows only in many runs."""
    return dict.fromkeys(_from_cnfgen(QUICK, seeds))


def _multiplier(cnf, left, right):
    """The bits of a product, by shifting and adding, in gates of two inputs."""

    def gate(a, b, table):
        (out,) = cnf.fresh()
        for row, (x, y) in enumerate(((a, b), (a, -b), (-a, b), (-a, -b))):
            cnf.add([x, y, out if table >> row & 1 else -out])
        return out

    total = [gate(a, right[0], 0b1000) for a in left]
    for shift, b in enumerate(right[1:], 1):
        carry = gate(b, b, 0)
        for at, a in enumerate(left[: len(left) - shift], shift):
            term = gate(a, b, 0b1000)
            half, both = gate(total[at], term, 0b0110), gate(total[at], term, 0b1000)
            total[at], carry = gate(half, carry, 0b0110), gate(both, gate(half, carry, 0b1000), 0b1110)
    return total


def _miter(cnf, left, right):
    differences = cnf.fresh(len(left))
    for a, b, d in zip(left, right, differences, strict=True):
        for clause in ([-d, a, b], [-d, -a, -b], [d, -a, b], [d, a, -b]):
            cnf.add(clause)
    cnf.add(differences)


def miters(seeds=(0,)):
    """A multiplier against a copy of itself, and smaller ones against themselves with their inputs swapped."""
    paths = []
    for bits, step in ((24, 1), (8, -1), (9, -1), (10, -1)):
        cnf = CNF()
        inputs = cnf.fresh(bits), cnf.fresh(bits)
        _miter(cnf, _multiplier(cnf, *inputs), _multiplier(cnf, *inputs[::step]))
        paths += (_written(f"miter-{bits}", cnf, seed) for seed in seeds)
    return dict.fromkeys(paths, 20)


def _outputs(cnf, built, inputs, true, rng=None):
    """Its gates as ands. With `rng`, about half of those that can be are regrouped: (a & b) & c as a & (b & c)."""
    literals = {0: -true, **{signal >> 1: lit for signal, lit in zip(built.signals, inputs, strict=True)}}

    def literal(signal):
        return -literals[signal >> 1] if signal & 1 else literals[signal >> 1]

    def both(a, b):
        (out,) = cnf.fresh()
        for clause in ([-out, a], [-out, b], [out, -a, -b]):
            cnf.add(clause)
        return out

    gates = {signal: built.graph.arguments(signal) for signal in sorted(built.graph.cone(built.roots)[1])}
    for signal, pair in gates.items():
        first, second = sorted(pair, key=gates.__contains__)
        if rng and second in gates and rng.random() < 0.5:
            a, b = map(literal, gates[second])
            literals[signal >> 1] = both(a, both(b, literal(first)))
        else:
            literals[signal >> 1] = both(literal(first), literal(second))
    return list(map(literal, built.roots))


def circuits(seeds=(0,)):
    """EPFL circuits against their best known re-implementations, and against regrouped copies of themselves."""
    paths = []
    for line in data("circuits/answers.tsv").read_text().splitlines()[1:]:
        *names, answer = line.split("\t")
        if answer != "equivalent":
            continue
        first, second = (Circuit.read(data("circuits") / name)._built for name in names)
        for kind, other, rng in [("best", second, None), ("regrouped", first, random.Random(0))]:
            cnf = CNF([[1]])
            inputs = cnf.fresh(len(first.inputs))
            _miter(cnf, _outputs(cnf, first, inputs, 1), _outputs(cnf, other, inputs, 1, rng))
            paths += (_written(f"{kind}-{names[0]}", cnf, seed) for seed in seeds)
    return dict.fromkeys(paths, 20)
