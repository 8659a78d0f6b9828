import os
import pty
import subprocess

import pytest

from support import BACKENDS, COMMAND, IMPOSSIBLE, PUZZLE, ROOT, SOLVED, refusal, results, shared, solve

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
        [*COMMAND, "sudoku", "-"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as process:
        for count in (2, 1):
            process.stdin.write(f"{PUZZLE}\n" * count)
            process.stdin.flush()
            assert [process.stdout.readline() for _ in range(count)] == [f"{SOLVED}\n"] * count


def test_options_for_one_puzzle_are_refused_on_a_batch(tmp_path):
    assert "takes one puzzle" in refusal("sudoku", "-", "--dimacs", tmp_path / "f", stdin=f"{PUZZLE}\n" * 2)


@pytest.mark.parametrize("no_color", ["", "1"])
def test_givens_are_set_off_on_a_terminal_only(no_color):
    reader, terminal = pty.openpty()
    subprocess.run(
        [*COMMAND, "sudoku", PUZZLE], stdout=terminal, env=os.environ | {"NO_COLOR": no_color, "TERM": "xterm"}
    )
    os.close(terminal)
    with open(reader, "rb", buffering=0) as screen:
        assert (b"\033[" in screen.read(4096)) == (not no_color)


@pytest.mark.parametrize("name", ["17-clue.txt", "top1465.txt", "hardest.txt"])
def test_every_public_puzzle_is_solved(name):
    houses = [range(r, r + 9) for r in range(0, 81, 9)] + [range(c, 81, 9) for c in range(9)]
    houses += [[r + c + i + j for i in (0, 9, 18) for j in (0, 1, 2)] for r in (0, 27, 54) for c in (0, 3, 6)]
    path = shared(f"sudoku/{name}")
    for puzzle, solution in zip(path.read_text().split(), solve("sudoku", path).stdout.split(), strict=True):
        assert all(given in ".0" or given == digit for given, digit in zip(puzzle, solution, strict=True))
        assert all({solution[cell] for cell in house} == set("123456789") for house in houses)


@pytest.mark.parametrize("way", ["native", "blocking"])
def test_every_public_count_is_right(way):
    path = shared("sudoku/counts.txt")
    assert solve("sudoku", path, "--count", "--enumerate", way).stdout.split() == [
        line.split(":")[1] for line in path.read_text().split()
    ]
