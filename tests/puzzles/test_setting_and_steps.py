import itertools
import random
import re
from itertools import product

import networkx as nx
import pytest

from satloom import Coloring, InputError, KenKen, Model, Nonogram, Pigeonhole, Puzzle, Queens, Slitherlink, Sudoku
from satloom.errors import TimeLimit
from satloom.puzzles.sudoku.board import Board, SudokuStep
from satloom.variants import AntiKnight, Cage

from support import SOLVED, results, shared, solve

BLANKS = {
    "sudoku": (Sudoku([[0] * 6] * 6), lambda p: [(at, d) for at, d in enumerate(sum(p.rows, [])) if d]),
    "variant": (Sudoku([[0] * 6] * 6, rules=[AntiKnight()]), lambda p: [x for x in enumerate(sum(p.rows, [])) if x[1]]),
    "slitherlink": (Slitherlink([[None] * 5] * 4), lambda p: list(p.clues.items())),
    "nonogram": (
        Nonogram([None] * 12, [None] * 9),
        lambda p: [(at, clue) for at, clue in enumerate(p.rows + p.columns) if clue is not None],
    ),
    "kenken": (KenKen(4), lambda p: p.cages),
    "queens": (Queens(9), lambda p: list(p.fixed.items())),
    "coloring": (Coloring(nx.petersen_graph()), lambda p: list(p.fixed.items())),
}


@pytest.mark.parametrize("name", BLANKS)
def test_a_new_puzzle_has_one_solution_and_no_clue_to_spare(name):
    blank, clues_of = BLANKS[name]
    puzzle = blank.generate(seed=1)
    clues = clues_of(puzzle)
    assert puzzle.count(limit=2, backend="minisat") == 1
    if name not in ("nonogram", "kenken"):  # these keep every clue, as published ones do
        assert all(puzzle.with_clues(clues[:at] + clues[at + 1 :]).count(limit=2) == 2 for at in range(len(clues)))
    assert clues == clues_of(blank.generate(seed=1)) != clues_of(blank.generate(seed=2))


@pytest.mark.parametrize(
    ("command", "size"), [("sudoku", []), ("nonogram", ["8x6"]), ("slitherlink", ["4"]), ("kenken", [])]
)
def test_the_commands_read_what_they_generate(command, size):
    text = solve(command, *size, "--generate", "--seed", 3).stdout
    assert results(command, "-", "--count", stdin=text) == [{"status": "sat", "count": 1}]


def test_a_puzzle_of_ones_own_inherits_the_setting():
    class Rising(Puzzle):
        def __init__(self, clues=()):
            self.clues = dict(clues)

        def encode(self, model):
            xs = model.ints("x", 0, 5, 4)
            model.add([a < b for a, b in zip(xs, xs[1:], strict=False)], [xs[at] == n for at, n in self.clues.items()])
            return xs

        def decode(self, variables, solution):
            return solution[variables]

        def verify(self, solution):
            return sorted(set(solution)) == solution and self.clues.items() <= dict(enumerate(solution)).items()

        def all_clues(self, variables, solution):
            return {(at, n): variables[at] == n for at, n in enumerate(solution)}

        def with_clues(self, clues):
            return Rising(clues)

    assert Rising().generate(seed=0).count() == 1 and Rising({0: 5}).generate() is None
    with pytest.raises(InputError, match="no clues"):
        Pigeonhole(2, 2).generate()


def replayed(puzzle):
    """The steps' own conclusions, each against the solution; and the names of their techniques."""
    solution, placed, names = puzzle.solve(), [row[:] for row in puzzle.rows], set()
    for step in puzzle.steps():
        conclusion, _, why = step.partition(": ")
        names.add(why.partition(":")[0])
        for part in conclusion.split("; "):
            cells, sign, digits = re.fullmatch(r"(.*) (!?=) (.*)", part).groups()
            for r, c in re.findall(r"r(\d)c(\d)", cells):
                assert (str(solution[int(r) - 1][int(c) - 1]) in digits) == (sign == "=")
                placed[int(r) - 1][int(c) - 1] += int(digits) if sign == "=" else 0
    assert placed == solution
    return names


def test_steps_go_by_their_usual_names_and_never_guess():
    lines = shared("sudoku/top1465.txt").read_text("utf-8").split()[700::70]
    names = set().union(*(replayed(Sudoku.parse(line)) for line in lines))
    assert {"pointing", "claiming", "naked pair", "hidden pair", "chain"} <= names
    assert not any("guess" in name for name in names)
    assert all(name.startswith("the only") for name in replayed(Sudoku.parse("." * 12 + SOLVED[12:])))


def test_a_variants_steps_cite_its_rules():
    cages = [Cage("r1c1 r1c2", 3), Cage("r1c3 r2c3", 4), Cage("r3c1 r3c2", 5)]
    puzzle = Sudoku([[0] * 4] * 4, rules=cages).generate(seed=0)
    assert any("the cage of 3 at r1c1" in name for name in replayed(puzzle))


def test_a_step_that_does_not_follow_is_caught():
    board = Board(Sudoku.parse("1...............").as_grid())
    assert not board.bears_out(SudokuStep("", [(-1, 1)], [(2, 2)]))


@pytest.mark.parametrize("seed", range(12))
def test_each_step_of_a_model_follows_from_what_it_cites(seed):
    rng, model, rules = random.Random(seed), Model(), {}
    names = dict(zip("abcd", (model.int(name, 0, 3) for name in "abcd"), strict=True))
    secret = {name: rng.randrange(4) for name in names}
    while len(rules) < 6:
        x, y, z = rng.sample("abcd", 3)
        text = rng.choice([f"{x} < {y}", f"{x} + {y} == {z} + {rng.randrange(4)}", f"{x} != {y}", f"{x} + {y} >= 4"])
        if eval(text, {}, secret):
            name = f"R{len(rules)}"
            rules[name] = text
            model.add(eval(text, {}, names), name=name)

    def holds(facts, values):
        parts = (re.fullmatch(r"(.*) (!?=) (.*)", part).groups() for part in filter(None, facts.split("; ")))
        return all((str(values[x]) in some) == (sign == "=") for xs, sign, some in parts for x in xs.split(", "))

    everything = [dict(zip("abcd", values, strict=True)) for values in product(range(4), repeat=4)]
    solutions = [one for one in everything if all(eval(text, {}, one) for text in rules.values())]
    steps = [step.partition(": ")[::2] for step in model.steps() if not step.startswith("nothing more")]
    for at, (conclusion, why) in enumerate(steps):
        earlier = "; ".join(found for found, _ in steps[:at])  # a chain does not repeat them
        cited, given = re.findall(r"R\d", why), earlier if why.startswith("suppose") else why.partition(", as ")[2]
        fitting = [one for one in everything if all(eval(rules[n], {}, one) for n in cited) and holds(given, one)]
        assert all(holds(conclusion, one) for one in (fitting if cited else solutions))
    said = [one for one in everything if all(holds(conclusion, one) for conclusion, _ in steps)]
    assert all({one[x] for one in said} == {one[x] for one in solutions} for x in names)


def test_every_puzzle_has_steps():
    assert Nonogram([[1], [2]], [[2], [1], []]).steps()[0] == "r1c1, r2c1 are filled: by column 1 (2)"
    assert "by the 4 at r1c1" in Slitherlink([[4, None]]).steps()[0]
    assert "node 2 = 2" in " ".join(Coloring(nx.complete_graph(3), 3, fixed={0: 0, 1: 1}).steps())
    assert "queen[3] = 2" in " ".join(results("queens", 4, "--fix", "0=1", "--explain")[0]["steps"])
    assert Queens(3).steps() is None


@pytest.mark.parametrize(
    ("graph", "k", "words"),
    [
        (nx.bull_graph(), 2, "a triangle: "),
        (nx.cycle_graph(7), 2, "an odd cycle of 7: "),
        (nx.lollipop_graph(5, 3), 4, "a clique of 5: "),
        (nx.wheel_graph(6), 3, "a wheel with the hub 0 and a rim of 5: "),
        (nx.mycielski_graph(4), 3, "these 11 nodes"),
    ],
)
def test_a_graphs_explanation_names_its_shape(graph, k, words):
    assert Coloring(graph, k).explain().text.startswith(words)


def test_a_time_limit_keeps_the_steps_so_far(monkeypatch):
    def give_up(self):
        raise TimeLimit

    monkeypatch.setattr("satloom.model.explain.reasons.Reasoner.by_core", give_up)
    with pytest.raises(TimeLimit) as caught:
        Slitherlink([[0, None, None]] + [[None] * 3] * 2).steps()
    assert "by the 0 at r1c1" in caught.value.best[0]


def test_the_time_limit_of_steps_covers_the_search_for_the_fewest_colours():
    with pytest.raises(TimeLimit):
        Coloring(nx.mycielski_graph(9)).steps(timeout=0.2)


@pytest.mark.parametrize("width", [1, 2, 3])
def test_a_narrow_slitherlink_reads_back_whatever_its_first_row(width):
    for height in range(1, 6):
        for first in itertools.product((None, 0, 1, 2, 3, 4), repeat=width):
            puzzle = Slitherlink([first, *[[2] * width] * (height - 1)])
            again = Slitherlink.parse(str(puzzle))
            assert (again.width, again.height, again.clues) == (width, height, puzzle.clues)


def test_a_size_may_stand_above_a_lattice():
    assert Slitherlink.parse("2 1\n+---+---+\n| 3 |   |\n+---+---+").clues == {(0, 0): 3}
    with pytest.raises(InputError, match="line 1"):
        Slitherlink.parse("231\n+---+\n| 3 |\n+---+")


def test_the_command_tells_a_row_and_a_size_from_a_file():
    assert results("slitherlink", "3 . . 3", "--count") == [{"status": "sat", "count": 1}]
    assert "add --generate" in solve("nonogram", "5x5").stderr
