"""Puzzles made to order, their grades, hints and booklets."""

import random
import re
import shutil
import subprocess

import pytest
from PIL import Image

import satloom
import satloom.variants
from satloom import InputError, KenKen, Nonogram, Slitherlink, Sudoku, write_booklet

from support import refusal, results, solve

GENRES = "Akari Futoshiki Hashi Hitori Kakuro KenKen Masyu Nonogram Nurikabe Shikaku Skyscrapers Slitherlink StarBattle"
BLANK = Sudoku([[0] * 9] * 9)
IMAGES = {"rotational": lambda r, c, n: (n - r, n - c), "mirror": lambda r, c, n: (r, n - c)}
IMAGES["diagonal"] = lambda r, c, n: (c, r)


def blank(name):
    return getattr(satloom, name).blank(5 if name in "Futoshiki KenKen Skyscrapers Slitherlink" else 6)


@pytest.mark.parametrize("name", GENRES.split())
def test_each_genre_is_made_to_order_and_hinted(name):
    level = "medium"
    puzzles = blank(name).generate(number=2, difficulty=level, seed=3)
    assert [*map(str, puzzles)] == [*map(str, blank(name).generate(number=2, difficulty=level, seed=3))]
    assert len(set(map(str, puzzles))) == 2
    for puzzle in puzzles:
        again = type(puzzle).parse(str(puzzle))
        assert again.count(backend="minisat") == 1 and again.grade().difficulty == level
    hint = puzzle.hint()
    assert not hint.mistakes and puzzle.draw_step(hint.text).axes
    is_drawn = name in "Futoshiki Hashi Masyu Shikaku Slitherlink"
    for whole in puzzle.solve(), puzzle.show(puzzle.solve(), brief=not is_drawn):
        assert puzzle.hint(whole) == ("the puzzle is solved", [])


@pytest.mark.parametrize("symmetry", IMAGES)
@pytest.mark.parametrize("name", ["Sudoku", "Slitherlink", "Masyu", "Hashi", "Nurikabe", "Shikaku"])
def test_clues_are_placed_symmetrically(name, symmetry):
    puzzle = (BLANK if name == "Sudoku" else getattr(satloom, name).blank(7)).generate(clue_symmetry=symmetry, seed=2)
    last = len(puzzle.solve()) - 1
    places = {(r, c) for r in range(9) for c in range(9) if puzzle.rows[r][c]} if name == "Sudoku" else {*puzzle.clues}
    assert places == {IMAGES[symmetry](r, c, last) for r, c in places} and puzzle.count(backend="minisat") == 1


@pytest.mark.parametrize(
    ("name", "size", "level"),
    [
        ("Kakuro", 10, "easy"),
        ("Nurikabe", 8, "easy"),
        ("StarBattle", 8, "easy"),
        ("Shikaku", 8, "expert"),
        ("Nonogram", 10, "expert"),
        ("Hitori", 6, "expert"),
    ],
)
def test_difficulties_that_chance_seldom_gives_are_reached(name, size, level):
    puzzle = getattr(satloom, name).blank(size).generate(difficulty=level, seed=1)
    assert puzzle.grade().difficulty == level and puzzle.count(backend="minisat") == 1


def test_a_harder_nonogram_keeps_to_the_clues_that_it_starts_from():
    start = Nonogram([[3, 3], *[None] * 7], [None] * 8)
    assert start.verify(start.generate(difficulty="hard", seed=1).solve())


@pytest.mark.parametrize(("size", "symmetry"), [(7, "rotational"), (9, "rotational"), (8, "diagonal"), (9, "diagonal")])
def test_a_star_battle_has_symmetric_regions(size, symmetry):
    puzzle = satloom.StarBattle.blank(size).generate(clue_symmetry=symmetry, seed=1)
    shapes = {frozenset(cells) for cells in puzzle.regions.values()}
    assert shapes == {frozenset(IMAGES[symmetry](r, c, size - 1) for r, c in cells) for cells in shapes}
    assert puzzle.count(backend="minisat") == 1 and all(len(puzzle.grid.components(cells)) == 1 for cells in shapes)
    with pytest.raises(InputError, match="mirrored regions never"):
        puzzle.generate(clue_symmetry="mirror")


@pytest.mark.parametrize("form", [[], ["--json"]])
@pytest.mark.parametrize("name", [*GENRES.lower().replace("starb", "star-b").split(), "sudoku"])
def test_several_new_puzzles_read_back(name, form, tmp_path):
    order = [name, *["5"] * (name != "sudoku"), "--generate", "--number", "3", "--seed", "1"]
    (tmp_path / "new.txt").write_text(solve(*order, *form).stdout)
    assert [one["count"] for one in results(name, tmp_path / "new.txt", "--count")] == [1, 1, 1]


def test_a_fault_among_several_puzzles_has_its_line_in_the_file(tmp_path):
    (tmp_path / "two.txt").write_text("# puzzle 1\n2 . 2 .\n\nPuzzle 2\n2 . 2 .\n2 . q .\n")
    assert "two.txt: line 6: 'q'" in refusal("shikaku", tmp_path / "two.txt")
    (tmp_path / "two.json").write_text('{"puzzle": "2 . 2 ."}\n{"puzzle": "2 . 2\n')
    assert "two.json: line 2: this should be one whole JSON object" in refusal("shikaku", tmp_path / "two.json")


def test_lines_are_hinted_from_their_picture():
    puzzle = satloom.Hashi([[3, None, 2], [None] * 3, [1, None, None]])
    whole = puzzle.show(puzzle.solve())
    assert puzzle.hint(whole).text == "the puzzle is solved"
    assert "r1c1-r3c1" in puzzle.hint("3=======2\n\n.   .   .\n\n1   .   .").text
    assert puzzle.hint('3   .   2\n"\n"   .   .\n"\n1   .   .').mistakes == [(0, 0), (1, 0), (2, 0)]


def test_a_rule_that_fails_its_own_check_is_named():
    class Odd(satloom.variants.Rule):
        def encode(self, digits):
            return digits[0] == 2

        def verify(self, digits):
            return digits[0] % 2 == 1

    with pytest.raises(satloom.CheckFailed, match=r"Odd\.verify, for the odd at r1c1"):
        Sudoku([[0] * 4] * 4, rules=[Odd("r1c1")]).solve()


def test_new_puzzles_look_like_published_ones():
    assert sum(len(cage[-1].split()) for cage in KenKen(5).generate(seed=1).cages) == 25
    puzzle = Nonogram.blank(8).generate(seed=1)
    assert None not in [*puzzle.rows, *puzzle.columns]


@pytest.mark.parametrize(("theirs", "ours"), [("t", "easy"), ("b", "easy"), ("i", "medium")])
def test_grades_agree_with_the_levels_of_solo(theirs, ours):
    if not (solo := shutil.which("sgt-solo") or shutil.which("sgt-solo", path="/usr/games")):
        pytest.skip("sgt-puzzles is not installed")
    ids = subprocess.run(
        [solo, "--generate", "3", f"3x3d{theirs}#1"], capture_output=True, encoding="utf-8"
    ).stdout.split()
    assert [Sudoku.parse(one).grade().difficulty for one in ids] == [ours] * 3


@pytest.mark.parametrize("form", ["3x3k", "6j", "3x3x", "2x3kx", "7jx"])
def test_the_forms_of_solo_have_one_solution(form):
    if not (solo := shutil.which("sgt-solo") or shutil.which("sgt-solo", path="/usr/games")):
        pytest.skip("sgt-puzzles is not installed")
    ids = subprocess.run([solo, "--generate", "2", f"{form}#1"], capture_output=True, encoding="utf-8").stdout.split()
    assert [Sudoku.parse(one).count(limit=2) for one in ids] == [1, 1]


def test_hints_lead_to_the_solution_and_find_each_mistake():
    puzzle, rng = BLANK.generate(difficulty="hard", seed=1), random.Random(0)
    rows, solution = [row[:] for row in puzzle.rows], puzzle.solve()
    wrong = sorted(rng.sample([(r, c) for r in range(9) for c in range(9) if not rows[r][c]], 3))
    spoilt = [[solution[r][c] % 9 + 1 if (r, c) in wrong else rows[r][c] for c in range(9)] for r in range(9)]
    assert puzzle.hint(spoilt).mistakes == wrong
    while rows != solution:
        r, c, digit = map(int, re.match(r"r(\d)c(\d) = (\d)", puzzle.hint(rows).text.split("\n")[-1]).groups())
        assert not rows[r - 1][c - 1] and solution[r - 1][c - 1] == digit
        rows[r - 1][c - 1] = digit


def test_a_hard_step_is_a_chain_and_is_heard_as_it_is_found():
    heard = []
    steps = Slitherlink.blank(6).generate(difficulty="hard", seed=1).steps(on_step=heard.append)
    assert heard == steps and any(re.search(r": suppose .*; then .*; but that breaks ", step) for step in steps)


def test_a_slitherlink_is_hinted_from_its_drawn_sides():
    puzzle = Slitherlink([[3, 3], [None, None]])
    assert puzzle.hint("+ x +   +\n  3   3\n+   +   +\n\n+   +   +").mistakes == [(0, 0)]
    puzzle = Slitherlink.blank(4).generate(seed=1)
    whole = puzzle.show(puzzle.solve())
    assert puzzle.hint(whole) == ("the puzzle is solved", [])
    assert re.match(r"r\dc\d\.\w+.* drawn", puzzle.hint(whole.replace("|", " ")).text)
    assert len(puzzle.hint(whole.replace("---", " x ", 1)).mistakes) == 1
    assert puzzle.draw_step(puzzle.hint().text, whole).axes


def test_wrong_rectangles_are_found_by_their_walls_or_by_any_labels():
    puzzle = satloom.Shikaku([[2, None], [2, None]])
    assert puzzle.hint("+---+---+\n| 2 |   |\n+   +   +\n| 2 |   |\n+---+---+").mistakes == [(0, 0), (1, 0)]
    assert puzzle.hint("a .\na .").mistakes == [(0, 0), (1, 0)] and not puzzle.hint("z z\n. .").mistakes


@pytest.mark.parametrize("name", ["Sudoku", "Masyu", "Slitherlink", "Nurikabe", "Hitori"])
def test_the_steps_of_puzzles_with_no_clue_to_spare_pass_their_checks(name):
    for seed in range(4):
        steps = (BLANK if name == "Sudoku" else blank(name)).generate(seed=seed).steps()
        assert steps and "nothing more" not in steps[-1]


def test_a_booklet_has_its_solutions_on_later_pages(tmp_path):
    write_booklet(KenKen(4).generate(number=7, seed=1), tmp_path / "book.pdf")
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "book.pdf").read_bytes())) >= 3
    with pytest.raises(InputError, match="several solutions"):
        write_booklet([BLANK], tmp_path / "other.pdf")


def test_the_commands(tmp_path):
    made = results("sudoku", "--generate", "--number", "2", "--difficulty", "hard", "--draw", tmp_path / "b.pdf")
    assert [one["difficulty"] for one in made] == ["hard"] * 2 and (tmp_path / "b.pdf").read_bytes()[:4] == b"%PDF"
    assert solve("sudoku", made[0]["puzzle"], "--grade").stdout.startswith("hard\nthe hardest step: ")
    (tmp_path / "mine.txt").write_text("13.. .4.. 2... ..3.")
    done = solve("sudoku", "1....4..2.....3.", "--hint", tmp_path / "mine.txt", "--draw", tmp_path / "h.svg")
    assert (done.returncode, done.stdout) == (1, "r1c2 is wrong\n")
    assert "goes with --generate" in refusal("kakuro", "7", "--number", "2")
    assert ".pdf" in refusal("kakuro", "7", "--generate", "--number", "2", "--draw", tmp_path / "b.png")
    assert "easy, medium" in refusal("kakuro", "7", "--generate", "--difficulty", "brutal")


def test_a_nonogram_from_an_image_says_where_it_is_ambiguous(tmp_path):
    Image.frombytes("L", (3, 2), bytes([0, 255, 255, 255, 0, 255])).resize((30, 20), 0).save(tmp_path / "dots.png")
    (made,) = results("nonogram", "3x2", "--image", tmp_path / "dots.png")
    assert made["ambiguous"] == [[0, 0], [0, 1], [1, 0], [1, 1]]
    assert Nonogram.parse(made["puzzle"]).columns == [(1,), (1,), ()]


@pytest.mark.parametrize("form", [[], ["--json"], ["--link"]])
def test_a_saved_set_may_have_a_title_and_links_to_two_sites(form, tmp_path):
    made = solve("futoshiki", "5", "--generate", "--number", "3", "--seed", "4", *form).stdout
    (tmp_path / "set.txt").write_text(f"Class 5B worksheet\n{made}")
    assert solve("futoshiki", tmp_path / "set.txt", "--count").stdout == "1\n1\n1\n"
    assert len(solve("futoshiki", tmp_path / "set.txt", "--grade").stdout.splitlines()) == 3


@pytest.mark.parametrize("order", [("akari", "5"), ("sudoku", "4")])
def test_a_saved_set_prints_as_a_booklet(order, tmp_path):
    (tmp_path / "set.txt").write_text(solve(*order, "--generate", "--number", "2").stdout)
    assert solve(order[0], tmp_path / "set.txt", "--draw", tmp_path / "set.pdf").returncode == 0
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "set.pdf").read_bytes())) == 2


def test_no_new_puzzle_is_empty():
    assert all(satloom.Hashi.blank(3).generate(seed=seed).clues for seed in range(20))
    assert all(any(Nonogram.blank(1, 2).generate(seed=seed).rows) for seed in range(20))
    with pytest.raises(InputError, match="no room"):
        satloom.Hashi.blank(2).generate()


@pytest.mark.parametrize("name", ["Hitori", "Nurikabe"])
def test_one_who_only_shades_is_told_what_to_shade(name):
    puzzle = blank(name).generate(seed=3)
    rows = [line.split() for line in puzzle.show(puzzle.solve()).split("\n")]
    r, c = next((r, c) for r, c in puzzle.grid.cells if rows[r][c] == "#")
    rows[r][c] = str(puzzle.clues.get((r, c), "."))
    last = puzzle.hint("\n".join(map(" ".join, rows))).text.split("\n")[-1]
    assert f"r{r + 1}c{c + 1}" in last.partition(":")[0]
    assert puzzle.hint(str(puzzle)) == puzzle.hint()


@pytest.mark.parametrize("start", ["", "puzz.link/p?"])
def test_a_link_with_no_scheme_is_not_taken_for_a_title(start, tmp_path):
    (tmp_path / "set.txt").write_text(f"{start}shikaku/3/2/2j4\n" + "https://puzz.link/p?shikaku/3/2/2j4\n" * 2)
    assert [*satloom.Shikaku.read_all(tmp_path / "set.txt")] == [1, 2, 3]


def test_generated_puzzles_gathered_in_a_json_array(tmp_path):
    (tmp_path / "both.json").write_text('[\n  {"puzzle": "2 . 2 ."},\n  {"puzzle": "3 . ."}\n]')
    assert len(results("shikaku", tmp_path / "both.json")) == 2


def test_a_tiny_puzzle_above_the_first_heading_is_no_title(tmp_path):
    (tmp_path / "three.txt").write_text("2 .\n# puzzle 1\n3 . .\n# puzzle 2\n. 2\n")
    assert len(results("shikaku", tmp_path / "three.txt")) == 3
