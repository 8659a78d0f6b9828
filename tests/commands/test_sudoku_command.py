import itertools
import os
import random
import subprocess
from itertools import islice, permutations

import pytest

from satloom import Sudoku
from satloom.puzzles.sudoku.workers import QUICK_PUZZLES

from processes import terminal
from support import BACKENDS, COMMAND, IMPOSSIBLE, PUZZLE, ROOT, SOLVED, answers, refusal, results, shared, solve

CLASH = "." * 18 + "5.....5.." + "." * 54
EMPTY = "." * 16


@pytest.mark.parametrize("backend", BACKENDS)
def test_one_puzzle_prints_a_grid_that_reads_back(backend):
    result = solve("sudoku", ROOT / "examples" / "grid.txt", "--backend", backend)
    assert (result.returncode, result.stderr) == (0, "") and result.stdout.startswith(
        "+-------+-------+-------+\n| 7 6 5 |"
    )
    assert solve("sudoku", "-", "--format", "line", stdin=result.stdout).stdout == SOLVED + "\n"


def test_several_solutions_get_a_note():
    assert "more than one solution" in solve("sudoku", EMPTY).stderr
    assert len(set(solve("sudoku", EMPTY, "--all").stdout.split())) == 288
    assert len(results("sudoku", EMPTY, "--limit", 5)) == 5


def test_givens_that_clash_are_named():
    result = solve("sudoku", CLASH)
    assert (result.returncode, result.stdout, result.stderr) == (1, "no solution\n", "two 5s in row 3: r3c1, r3c7\n")
    assert results("sudoku", CLASH, "--explain") == [{"status": "unsat", "core": [[3, 1, 5], [3, 7, 5]]}]


@pytest.mark.parametrize(
    "flags", ["", "--backend minisat", "--cross-check", "--enumerate blocking", "--jobs 2", "--certify"]
)
def test_a_batch_keeps_its_order_and_its_puzzles_apart(flags):
    batch = f"{PUZZLE}\n{IMPOSSIBLE}\n{PUZZLE}\n{CLASH}\n" * 6
    result = solve("sudoku", "-", *flags.split(), stdin=batch)
    assert (result.returncode, result.stdout) == (1, f"{SOLVED}\nno solution\n" * 12)
    assert "stdin: line 4: two 5s in row 3" in result.stderr
    assert (
        solve("sudoku", "-", "--count", *flags.split(), stdin=f"{EMPTY}\n{EMPTY}\n{batch}").stdout.split()
        == ["288"] * 2 + ["1", "0"] * 12
    )


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_malformed_puzzle_ends_a_batch_after_those_before_it(jobs):
    result = solve("sudoku", "-", "--jobs", jobs, stdin=f"{PUZZLE}\n" * 50 + f"{PUZZLE[1:]}\n{PUZZLE}\n")
    assert (result.returncode, result.stdout) == (2, f"{SOLVED}\n" * 50) and "stdin: line 51: 80 cells" in result.stderr


def test_a_batch_is_answered_as_it_arrives():
    with subprocess.Popen(
        [*COMMAND, "sudoku", "-"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8"
    ) as process:
        for count in (2, 1):
            process.stdin.write(f"{PUZZLE}\n" * count)
            process.stdin.flush()
            assert [process.stdout.readline() for _ in range(count)] == [f"{SOLVED}\n"] * count


def test_options_for_one_puzzle_are_refused_on_a_batch(tmp_path):
    assert "takes one puzzle" in refusal("sudoku", "-", "--dimacs", tmp_path / "f", stdin=f"{PUZZLE}\n" * 2)


@pytest.mark.parametrize("no_color", ["", "1"])
def test_givens_are_set_off_on_a_terminal_only(no_color):
    reader, screen = terminal()
    subprocess.run(
        [*COMMAND, "sudoku", PUZZLE], stdout=screen, env=os.environ | {"NO_COLOR": no_color, "TERM": "xterm"}
    )
    os.close(screen)
    with open(reader, "rb", buffering=0) as shown:
        assert (b"\033[" in shown.read(4096)) == (not no_color)


@pytest.mark.parametrize("name", ["17-clue.txt", "top1465.txt", "hardest.txt"])
def test_every_public_puzzle_is_solved(name):
    houses = [range(r, r + 9) for r in range(0, 81, 9)] + [range(c, 81, 9) for c in range(9)]
    houses += [[r + c + i + j for i in (0, 9, 18) for j in (0, 1, 2)] for r in (0, 27, 54) for c in (0, 3, 6)]
    path = shared(f"sudoku/{name}")
    for puzzle, solution in zip(path.read_text("utf-8").split(), solve("sudoku", path).stdout.split(), strict=True):
        assert all(given in ".0" or given == digit for given, digit in zip(puzzle, solution, strict=True))
        assert all({solution[cell] for cell in house} == set("123456789") for house in houses)


@pytest.mark.parametrize("way", ["native", "blocking"])
def test_every_public_count_is_right(way):
    path = shared("sudoku/counts.txt")
    assert solve("sudoku", path, "--count", "--enumerate", way).stdout.split() == [
        line.split(":")[1] for line in path.read_text("utf-8").split()
    ]


def all_4x4():
    """By brute force."""
    for rows in itertools.product(*[list(itertools.permutations("1234"))] * 2):
        if len({*rows[0][:2], *rows[1][:2]}) == 4:
            rest = [sorted(set("1234") - set(column)) for column in zip(*rows, strict=True)]
            for flips in itertools.product((0, 1), repeat=4):
                third, fourth = ([pair[flip ^ side] for pair, flip in zip(rest, flips, strict=True)] for side in (0, 1))
                if len(set(third)) == len(set(fourth)) == len({*third[:2], *fourth[:2]}) == 4:
                    yield "".join([*rows[0], *rows[1], *third, *fourth])


GRIDS = list(all_4x4())


def marked(seed):
    """Pencil marks of a 4x4 puzzle, and its solutions."""
    rng = random.Random(seed)
    cells = [rng.sample("1234", rng.choice([2, 3, 3, 4])) for _ in range(16)]
    text = "".join(digit if digit in cell else "." for cell in cells for digit in "1234")
    return text, [grid for grid in GRIDS if all(digit in cell for digit, cell in zip(grid, cells, strict=True))]


MARKED = [marked(seed) for seed in range(40)]


@pytest.mark.parametrize("flags", ["", "--backend minisat", "--jobs 2", "--certify"])
def test_pencil_marks_restrict_a_batch(flags):
    def run(*more):
        return solve("sudoku", "-", *flags.split(), *more, stdin="".join(f"{text}\n" for text, _ in MARKED)).stdout

    assert len(GRIDS) == 288 and run("--count").split() == [str(len(grids)) for _, grids in MARKED]
    assert all(line in (grids or ["no solution"]) for line, (_, grids) in zip(run().splitlines(), MARKED, strict=True))
    assert sorted(run("--all").splitlines()) == sorted(line for _, grids in MARKED for line in grids or ["no solution"])


def test_pencil_marks_restrict_one_puzzle(tmp_path):
    text, grids = next(entry for entry in MARKED if len(entry[1]) > 2)
    assert sorted(solve("sudoku", text, "--all").stdout.split()) == sorted(grids)
    solve("sudoku", text, "--dimacs", tmp_path / "f.cnf")
    assert solve("cnf", tmp_path / "f.cnf", "--count").stdout.split()[-1] == str(len(grids))
    assert solve("sudoku", text, "--draw", tmp_path / "f.svg").returncode == 0 and (tmp_path / "f.svg").exists()
    puzzle = Sudoku.parse(text)
    assert [g for g in GRIDS if puzzle.verify([list(map(int, g[at : at + 4])) for at in (0, 4, 8, 12)])] == grids


def test_a_core_of_pencil_marks_is_true_and_minimal():
    def is_solvable(facts):
        return any(all((grid[4 * r + c - 5] == str(abs(d))) == (d > 0) for r, c, d in facts) for grid in GRIDS)

    text = next(text for text, grids in MARKED if not grids)
    core = results("sudoku", text, "--explain", "--certify")[0]["core"]
    assert all(text[16 * r + 4 * c - d - 21] == "." for r, c, d in core) and not is_solvable(core)
    assert all(is_solvable(core[:i] + core[i + 1 :]) for i in range(len(core)))


def test_steps_start_from_the_pencil_marks():
    text = "12.." + "1234" * 4 + ".2.." + "1234" * 10
    assert results("sudoku", text, "--explain")[0]["steps"][0] == "r1c1 = 1: the only digit left for r1c1"


def test_a_cell_without_a_candidate_is_named():
    result = solve("sudoku", "123456789" * 10 + "." * 9 + "123456789" * 70)
    assert (result.returncode, result.stdout, result.stderr) == (1, "no solution\n", "r2c2 has no candidate\n")


@pytest.mark.parametrize("row", answers("sudoku/saved"))
def test_every_saved_sample_has_its_answer(row):
    result = solve("sudoku", row["path"], "--format", "line")
    assert (result.stdout, result.stderr) == (row["solution"] + "\n", "")


def test_the_input_format_is_obeyed():
    assert solve("sudoku", "-", "--input-format", "line", "--count", stdin=f"{EMPTY}\n" * 16).stdout == "288\n" * 16
    assert "not valid JSON" in refusal("sudoku", PUZZLE, "--input-format", "json")


@pytest.mark.parametrize("source", [PUZZLE, ROOT / "examples" / "grid.txt"])
def test_the_commonest_forms_load_no_other_reader(source):
    loaded = solve("sudoku", source, env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert "reading.stream" in loaded and "reading.text" not in loaded


def test_a_batch_that_is_long_enough_for_workers_keeps_its_order_up_to_a_malformed_puzzle():
    swaps = [
        str.maketrans("123456789", "".join(order)) for order in islice(permutations("123456789"), QUICK_PUZZLES + 500)
    ]
    text = "".join(f"{PUZZLE.translate(swap)}\n" for swap in swaps) + f"{PUZZLE[1:]}\n{PUZZLE}\n"
    alone, shared = (solve("sudoku", "-", "--jobs", jobs, stdin=text) for jobs in (1, 2))
    assert (shared.returncode, shared.stdout) == (2, alone.stdout) and len({*shared.stdout.split()}) == len(swaps)
