"""Hard steps are told in small pieces, and each piece holds."""

import re
from itertools import islice, product

import pytest

from satloom import Futoshiki, Hashi, Model, Nurikabe, Skyscrapers, StarBattle, Sudoku, SudokuBatch, all_different

from support import shared

CELLS = [f"r{r}c{c}" for r, c in product(range(1, 10), repeat=2)]
HOUSES = {f"row {n}": [cell for cell in CELLS if cell[1] == str(n)] for n in range(1, 10)}
HOUSES |= {f"column {n}": [cell for cell in CELLS if cell[3] == str(n)] for n in range(1, 10)}
for at, cell in enumerate(CELLS):
    HOUSES.setdefault(f"box {at // 27 * 3 + at % 9 // 3 + 1}", []).append(cell)
INKALA = "8..........36......7..9.2...5...7.......457.....1...3...1....68..85...1..9....4.."


def claims(text):
    for part in text.split("; "):
        cells, sign, digits = re.fullmatch(r"(.*) (!?=) (.*)", part).groups()
        yield from product(cells.split(", "), [sign], digits.split(", "))


def enter(left, cell, sign, digit):
    if sign == "=":
        left -= {(other, digit) for cells in HOUSES.values() if cell in cells for other in cells if other != cell}
        left -= {(cell, other) for other in "123456789" if other != digit}
    else:
        left.discard((cell, digit))


def is_single(left, cell, digit):
    places = ([other for other in cells if (other, digit) in left] for cells in HOUSES.values())
    return [d for d in "123456789" if (cell, d) in left] == [digit] or [cell] in places


def replay(left, story):
    """With nothing but singles, as a reader would."""
    stack, refuted = [(left, None)], None
    for part in re.split(r";\s+", story):
        now = stack[-1][0]
        if match := re.fullmatch(r"(?:now )?suppose (.*)", part):
            stack.append((set(now), next(claims(match[1]))))
            enter(stack[-1][0], *stack[-1][1])
        elif part.startswith("then "):
            for cell, sign, digit in claims(part[5:].replace(", ", "; ")):
                assert sign == "=" and is_single(now, cell, digit), part
                enter(now, cell, sign, digit)
        elif part.startswith("so "):
            cell, sign, digit = next(claims(part[3:]))
            assert refuted == (cell, "=" if sign == "!=" else "!=", digit)
            enter(now, cell, sign, digit)
        else:
            cell, digit, house = re.fullmatch(
                r"but then there is no way to (?:fill (.{4})|place (.) in (.*))", part
            ).groups()
            assert now.isdisjoint(product([cell], "123456789") if cell else product(HOUSES[house], digit)), part
            refuted = stack.pop()[1]
    assert len(stack) == 1


def check(puzzle, givens):
    left, steps = set(product(CELLS, "123456789")), puzzle.steps()
    for cell, digit in zip(CELLS, givens, strict=True):
        if digit in "123456789":
            enter(left, cell, "=", digit)
    for step in steps:
        found, _, story = step.partition(": ")
        assert "or else" not in story and max(map(len, story.split("\n"))) < 260
        if story.startswith("suppose"):
            replay(left, story)
        for claim in claims(found):
            enter(left, *claim)
    assert len(left) == 81
    return steps


def test_every_piece_of_a_very_hard_sudoku_follows_by_singles():
    puzzle = Sudoku.parse(INKALA)
    nested = [step for step in check(puzzle, INKALA) if "now suppose" in step]
    assert nested and all(line.startswith("  ") for step in nested for line in step.split("\n")[1:])
    assert nested[0].split()[0] in puzzle.draw_step(nested[0]).axes[0].texts[-1].get_text()


def test_the_hardest_published_sudokus():
    for puzzle in islice(SudokuBatch.read(shared("sudoku/hardest.txt")), 40, 44):
        check(puzzle, "".join(str(digit) for row in puzzle.rows for digit in row))


def most_rules_at_once(steps):
    citations = (re.search(r"(?:\bby|breaks) (.*)", part) for step in steps for part in re.split(r";\s|, as ", step))
    return max(len(re.findall(r"(?:^|, | and )(?:the|no|row|column|region|r\d)", one[1])) for one in citations if one)


@pytest.mark.parametrize(("genre", "size"), [(Futoshiki, 6), (Skyscrapers, 5)])
def test_no_link_cites_many_rules(genre, size):
    steps = genre.blank(size).generate(seed=1, difficulty="expert").steps()
    assert any("suppose" in step for step in steps) and most_rules_at_once(steps) <= 3


@pytest.mark.parametrize(
    ("genre", "name"),
    [(StarBattle, "star-battle/218_14x14"), (Nurikabe, "nurikabe/434_12x12"), (Hashi, "hashi/454_13x13")],
)
def test_no_link_of_a_published_puzzle_cites_many_rules(genre, name):
    assert most_rules_at_once(genre.read(shared(f"puzzles/genres/{name}.txt")).steps()) <= 3


def test_each_count_of_stars_holds_in_every_solution():
    puzzle, model = StarBattle(["aabbbc", "aabbcc", "addbcc", "dddeec", "dffeee", "ffffee"], 1), Model()
    puzzle.encode(model)
    counts = [count for make in model.statement.derived for count in make()]
    assert len(counts) > 50 and model.count() > 1
    assert not [name for name, formula in counts if model.solve([~formula])]


def test_a_chain_says_each_value_that_it_uses_and_keeps_the_steps_that_it_rests_on():
    m = Model()
    ann, bob, cy, di = pets = [m.choice(name, ["dog", "cat", "fox", "owl"]) for name in ("Ann", "Bob", "Cy", "Di")]
    m.add(all_different(pets), name="one pet each")
    clues = ann.isin(["dog", "cat"]), bob.isin(["dog", "cat"]), (cy == "fox").implies(ann == "dog")
    for number, clue in enumerate([*clues, (di == "owl").implies(bob == "dog")], 1):
        m.add(clue, name=f"clue {number}")
    text = "\n".join(m.steps())
    assert "Cy = fox" in text[: text.index("by clue 3")]


def test_the_hardest_step_of_a_grade_is_one_line_of_short_links():
    step = Futoshiki.parse("https://puzz.link/p?minarism/6/6/jhhiggighngigjhqglhhvgghkgh").grade().step
    assert "suppose" in step and most_rules_at_once([step]) <= 3
    assert "\n" not in Sudoku.parse(INKALA).grade().step


def test_the_words_of_a_step_lie_within_its_picture():
    puzzle = Sudoku.parse(INKALA)
    figure = puzzle.draw_step(next(step for step in puzzle.steps() if "now suppose" in step))
    figure.draw_without_rendering()
    box = figure.axes[0].texts[-1].get_window_extent()
    assert 0 <= box.y0 < box.y1 <= figure.axes[0].get_window_extent().y0 and box.x1 <= figure.bbox.x1


def test_a_model_that_needs_cases_within_cases():
    """Five pigeons fit four holes only if the door is open, and no single guess shows it."""
    model = Model()
    door, has = model.bool("door"), model.bools("has", 5, 4)
    for pigeon, holes in enumerate(has):
        model.add(door | holes[0] | holes[1] | holes[2] | holes[3], name=f"pigeon {pigeon}")
    for hole in range(4):
        model.add([~has[a][hole] | ~has[b][hole] for a in range(5) for b in range(a)], name=f"hole {hole}")
    step = model.steps()[0]
    assert step.startswith("door is true: suppose door is false;") and "\n    now suppose" in step
