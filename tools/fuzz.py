"""Fuzzes a reader with atheris: `python tools/fuzz.py TARGET -max_total_time=60`. Only an InputError may come out."""

import sys
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["satloom"]):
    from satloom import CNF, InputError, TimeLimit, limits, parse
    from satloom.files.reading import read_blocks, read_text
    from satloom.logic.smt.script import Script
    from satloom.puzzles.graphs.reading import read_graph
    from satloom.puzzles.sudoku.reading import read_grids
    from satloom.solver.proofs.checker import find_flaw
    from satloom.solver.proofs.reading import read_proof
    from satloom.solver.settings import Settings

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"


def dimacs(path):
    cnf = CNF.read(path)
    assert all(abs(lit) <= cnf.variables for clause in cnf for lit in clause)


def proof(path):
    satisfiable = CNF([[1, 2], [-1, 2], [1, -2, 3], [-1, -2], [-3, 4]])
    assert find_flaw(satisfiable, *read_proof(path)) is not None


def grids(path):
    for grid in read_grids(read_blocks(path), "input", None):
        assert len(grid.cells) == grid.size**2 and max(grid.cells) <= grid.size


def formula(path):
    str(parse(read_text(path)))


def smt(path):
    list(Script(Settings(timeout=1)).run(read_blocks(path)))


TARGETS = {
    "dimacs": (dimacs, [(EXAMPLES / "formula.cnf").read_text(), "c ind 1 0\np cnf 2 1\n1 2 0\n%\n0\n"]),
    "proof": (
        proof,
        ["2 0\nd 1 2 0\n5 -1 0\n0\n", "6 2 0 1 2 0\n6 d 1 0\n7 5 0 -4 3 0\n8 0 6 3 4 0\n", "a\x04\0d\x02\x04\0a\0"],
    ),
    "grids": (
        grids,
        [
            (EXAMPLES / "grid.txt").read_text(),
            "Title\n1,,,\n,,2,\n,,,\n,3,,\n",
            '{"grid": ["1...", "....", "..2.", "...."]}',
            '<a data="1..............."/>',
            "1.2." * 64,
        ],
    ),
    "graph": (
        read_graph,
        [
            *("p edge 2 1\ne 1 2\n", "source,target\na,b\n", ",a,b\na,0,1\nb,1,0\n", "a: b c\n", "Cx\n", ":Ccf\n"),
            *('graph g { a -- {b "c"} [x=<y>]; }', '{"nodes": [{"id": 1}], "links": [{"source": 1, "target": 2}]}'),
            *(
                "graph [ node [ id 1 ] ]",
                "%%MatrixMarket coordinate\n2 2 1\n1 2\n",
                '<graphml><graph><node id="a"/></graph></graphml>',
            ),
        ],
    ),
    "formula": (formula, ["~p & (q -> r) <-> true", "0 < x + 2y <= 1.5e3 / 2 | p # note"]),
    "smt": (
        smt,
        [
            (EXAMPLES / "schedule.smt2").read_text(),
            '(declare-fun p () Bool)(define-fun f ((x Real)) Real (ite p x (/ x 2)))(push 1)(echo "a")'
            "(assert (! (let ((y 1)) (distinct (f y) 1 2)) :named n))"
            "(check-sat-assuming (p))(get-unsat-core)(pop 1)(get-model)",
        ],
    ),
}


def main():
    if len(sys.argv) < 2 or sys.argv[1] not in TARGETS:
        sys.exit(f"name a target: {', '.join(TARGETS)}")
    read, seeds = TARGETS[sys.argv[1]]
    limits.VARIABLES = limits.NODES = 10_000  # or time goes on allocating
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        corpus, path = Path(folder, "corpus"), Path(folder, "input")
        corpus.mkdir()
        for number, seed in enumerate(seeds):
            (corpus / str(number)).write_text(seed)

        def attempt(data):
            path.write_bytes(data)
            with suppress(InputError, TimeLimit):
                read(path)

        atheris.Setup([sys.argv[0], str(corpus), "-timeout=10", *sys.argv[2:]], attempt)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
