"""The course that every puzzle's command takes: write the CNF, prove, count, list, or solve."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import reduce
from importlib import import_module
from time import monotonic
from typing import Any, Generic, TypeVar, cast

from satloom import Explanation, Puzzle
from satloom.commands.shared.context import Context
from satloom.commands.shared.reports import (
    NOTHING_TO_EXPLAIN,
    place_lines,
    report_count,
    report_each,
    report_proof,
    write_cnf,
)
from satloom.commands.table import NEGATED, NO_SOLUTION, OWN, SOLVED, TIME_LIMIT
from satloom.errors import CheckFailed, InputError, TimeLimit, plain, quote

S = TypeVar("S")
Rows = list[list[int]]
UNIQUENESS_SECONDS = 2.0  # or three times as long as the solution took
SHOWN_DIFFERENCES = 12


def pairs(texts: list[str] | None, usage: str) -> dict[str, int]:
    """From options such as `--fix a=1`."""
    found: dict[str, int] = {}
    for text in texts or ():
        key, sign, value = (part.strip() for part in text.rpartition("="))
        if not sign or not value.isdecimal():
            raise InputError(f"--fix takes {usage}, counting from 0, not {quote(text)}")
        if found.setdefault(key, int(value)) != int(value):
            raise InputError(f"--fix gives {quote(key)} two values")
    return found


def core_fields(explanation: Explanation) -> dict[str, Any]:
    fixed = {"fixed": {str(key): value for key, value in explanation.fixed.items()}} if explanation.fixed else {}
    return {"core": explanation.core, **fixed}


def _draws_pdf(context: Context) -> bool:
    return context.given("draw") and context.options.draw.lower().endswith(".pdf")


def prints_booklet(context: Context, puzzles: Iterable[Puzzle[Any, Any]]) -> bool:
    """Of the puzzles in a file, if --draw names a PDF."""
    if not _draws_pdf(context):
        return False
    from satloom import write_booklet

    others = "dimacs proof explain checkpoint generate hint grade link count all possible sample".split()
    context.refuse(others, "does not go with a booklet of a file's puzzles")
    write_booklet(puzzles, context.options.draw)
    return True


class PuzzleCommand(Generic[S]):
    explains_solutions = False  # in a way of its own
    has_steps = True
    is_cut_short = False

    def __init__(self, context: Context, puzzle: Puzzle[Any, S]) -> None:
        self.context, self.puzzle, self.options = context, puzzle, context.options

    def text(self, solution: S) -> str:
        return "\n".join(map(plain, self.puzzle.show(solution, brief=self.context.lists).split("\n")))

    def fields(self, solution: S) -> dict[str, Any]:
        return {"solution": solution}

    def possible_text(self, places: Any) -> str:
        return "\n".join(place_lines(places))

    def puzzle_text(self, puzzle: Any) -> str:
        return str(puzzle)

    def heading(self, at: int) -> str:
        """Above one of several new puzzles."""
        return "\n" * (at > 0)

    def run(self) -> int:
        if self.context.given("draw"):
            from satloom.files.pictures import picture_format

            picture_format(self.options.draw)
        return NO_SOLUTION if not self.answer() else TIME_LIMIT if self.is_cut_short else SOLVED

    def answer(self) -> bool:
        context, puzzle = self.context, self.puzzle
        if context.given("generate"):
            return self.generate()
        if context.given("grade"):
            difficulty, step = puzzle.grade(**context.solving())
            text = difficulty + (": " if "line" in context.labels else "\nthe hardest step: ") + plain(step)
            context.result(text, "sat", difficulty=difficulty, step=step)
            return True
        if context.given("hint"):
            return self.hint(self.options.hint)
        if context.given("link"):
            context.result(link := cast(Any, puzzle).link(), "unknown", link=link)
            return True
        many: dict[str, Any] = {"up_to_symmetry": context.given("up_to_symmetry")}
        if context.given("dimacs"):
            goal: Any = "classes" if many["up_to_symmetry"] else "all" if context.is_for_all else "one"
            if write_cnf(context, puzzle.to_cnf(goal)):
                return True
        if context.counts:
            count = puzzle.count(limit=context.limit, **many, **context.proving())
            report_proof(context, count > 0)
            return report_count(context, count)
        if context.lists:
            found = report_each(context, context.solutions(puzzle, **many, **context.proving()), self.report)
            report_proof(context, found)
            return found or self.report_none()
        if context.surveys:
            places = puzzle.possible(**context.solving())
            if places is not None:
                context.result(self.possible_text(places), "sat", possible=places)
            return places is not None or self.report_none()
        solution = puzzle.solve(**context.proving())
        report_proof(context, solution is not None)
        return self.report_none() if solution is None else self.report_one(solution)

    def steps(self, solution: S, **keywords: Any) -> list[str] | None:
        return Puzzle.steps(self.puzzle, **keywords)

    def report(self, solution: S) -> None:
        context, printed = self.context, list[str]()

        def show(line: str) -> None:
            printed.append(line)
            context.console.print(line)

        try:
            steps = None
            if self.has_steps and context.given("explain"):
                keywords = context.solving(jobs=1, executor=None, checkpoint=None)
                steps = self.steps(solution, on_step=None if context.is_json else show, **keywords) or []
        except TimeLimit as error:
            steps, self.is_cut_short = error.best or [], True
            self.context.console.note("time limit reached: the steps stop short of the solution")
        if self.context.is_json:
            self.context.result("", "sat", **self.fields(solution), **({} if steps is None else {"steps": steps}))
        else:
            self.context.console.print("\n".join([*(steps or [])[len(printed) :], self.text(solution)]))

    def report_one(self, solution: S) -> bool:
        self.report(solution)
        if not (self.explains_solutions or self.has_steps):
            self.context.idle(["explain"], NOTHING_TO_EXPLAIN)
        if self.context.given("draw"):
            self._save(self.puzzle.draw(solution))
        return True

    def _save(self, figure: Any) -> None:
        from satloom.files.pictures import save_picture

        save_picture(figure, self.options.draw)

    def hint(self, path: str) -> bool:
        from satloom.files.reading import name_of, read_text

        context, partial = self.context, read_text(path)
        try:
            text, mistakes = self.puzzle.hint(partial, **context.solving())
        except InputError as error:
            raise InputError(f"{name_of(path)}: {str(error).removeprefix('the text: ')}") from None
        context.result(text, "unsat" if mistakes else "sat", hint=text, mistakes=mistakes)
        if context.given("draw"):
            self._save(self.puzzle.draw_step(text, partial))
        return not mistakes

    def generate(self) -> bool:
        context, options = self.context, self.options
        number = 1 if options.number is None else options.number
        is_booklet = context.given("number") and _draws_pdf(context)
        if number > 1 and not is_booklet:
            context.refuse(["draw"], "makes a booklet of several puzzles, so its file must end in .pdf")
        order = {"difficulty": options.difficulty, "clue_symmetry": vars(options).get("clue_symmetry")}
        puzzles = Puzzle.generate(self.puzzle, number=number, **order, **context.solving())
        for at, puzzle in enumerate(puzzles):
            graded = {}
            if context.is_json:
                graded["difficulty"] = options.difficulty or puzzle.grade(**context.solving()).difficulty
            self.report_new(puzzle, self.heading(at) * (number > 1), **graded)
        if puzzles and is_booklet:
            from satloom import write_booklet

            write_booklet(puzzles, options.draw)
        elif puzzles and context.given("draw"):
            self._save(puzzles[0].draw_clues())
        return bool(puzzles) or self.report_none()

    def report_new(self, puzzle: Puzzle[Any, S], heading: str = "", **fields: Any) -> None:
        text = "\n".join(map(plain, self.puzzle_text(puzzle).split("\n")))
        link = {"link": cast(Any, puzzle).link()} if self.context.given("link") else {}
        shown = link.get("link", text)
        self.context.result(heading * ("\n" in shown) + shown, "sat", puzzle=text, **fields, **link)

    def report_none(self) -> bool:
        context = self.context
        if context.given("explain") and (why := self.puzzle.explain(**context.solving())):
            context.result(f"no solution\n{plain(why.text)}", "unsat", **core_fields(why))
        else:
            context.result("no solution", "unsat")
        if context.given("draw"):
            context.note("there is nothing to draw")
        return False


class GridCommand(PuzzleCommand[Rows]):
    """For a puzzle that is meant to have one solution."""

    def answer(self) -> bool:
        context, self._started = self.context, monotonic()
        if not (context.given("link") or context.given("hint")) and (clash := self.puzzle.obstacle()):
            context.console.note(clash)
            if not (context.given("dimacs") or context.proves or context.given("cross_check")):
                return report_count(context, 0) if context.counts else self.report_none()
        return super().answer()

    def report_one(self, solution: Rows) -> bool:
        seconds = max(UNIQUENESS_SECONDS, 3 * (monotonic() - self._started))
        super().report_one(solution)
        self.check_uniqueness(solution, seconds)
        return True

    def check_uniqueness(self, solution: Rows, seconds: float) -> None:
        context, left = self.context, self.context.seconds_left
        timeout = seconds if left is None else min(left, seconds)
        keywords = context.solving(timeout=timeout, jobs=1, executor=None, checkpoint=None, stats=None)
        try:
            other = self.puzzle.other_solution(solution, **keywords)
        except TimeLimit:
            return context.note("whether this is the only solution is not known; --count --limit 2 finds out")
        if other is not None:
            cells = [
                f"r{r + 1}c{c + 1} = {str(x) or 'empty'}"
                for r, row in enumerate(other)
                for c, x in enumerate(row)
                if x != solution[r][c]
            ]
            rest = f" and {len(cells) - SHOWN_DIFFERENCES} more" * (len(cells) > SHOWN_DIFFERENCES)
            context.note("this puzzle has more than one solution; --all lists them")
            context.note(f"another differs only in {', '.join(cells[:SHOWN_DIFFERENCES])}{rest}")


class _BuiltIn(PuzzleCommand[Any]):
    """Queens and pigeons, whose only clues are --fix."""

    def __init__(self, context: Context, puzzle: Puzzle[Any, Any]) -> None:
        super().__init__(context, puzzle)
        self.has_steps = context.given("fix")

    def puzzle_text(self, puzzle: Any) -> str:
        return " ".join(f"--fix {row}={column}" for row, column in puzzle.fixed.items())


def _placed(texts: list[str] | None) -> dict[int, int]:
    fixed: dict[int, int] = {}
    for row, column in pairs(texts, "ROW=COLUMN").items():
        if not row.isdecimal() or fixed.setdefault(int(row), column) != column:
            raise InputError(f"--fix takes each row once, as a number from 0, not {quote(row)}")
    return fixed


@contextmanager
def maker(context: Context) -> Iterator[Any]:
    """What makes the command's puzzle. If that is another package's, its errors are bad input."""
    home = context.command.puzzle
    module, _, path = home.partition(":")
    make = reduce(getattr, path.split("."), import_module(module))
    try:
        yield make
    except Exception as error:  # Python would exit with 1, which means "no solution"
        if module == "satloom" or isinstance(error, InputError | TimeLimit | CheckFailed | OSError | MemoryError):
            raise
        raise InputError(f"{home} raised {type(error).__name__}: {' '.join(str(error).split())}") from None


def run(context: Context) -> int:
    """For a puzzle that has no module of its own here: the table says what makes it, and from which options."""
    command, values = context.command, vars(context.options)
    keywords: dict[str, Any] = {}
    for name in command.passed:
        keyword, value = name.removeprefix(OWN), values[name]
        if name == "fix":
            keyword, value = "fixed", _placed(value)
        elif name == "no_symmetry" or name.startswith(NEGATED):
            keyword, value = name.partition("_")[2], not value
        keywords[keyword] = value
    source = [values["source"]] if "source" in values else []
    context.start(*source)
    context.idle(["no_symmetry"] * ("no_symmetry" not in command.passed), "this puzzle breaks no symmetry")
    with maker(context) as make:
        is_ours = command.puzzle.startswith("satloom:")
        return (_BuiltIn if is_ours else PuzzleCommand)(context, make(*source, **keywords)).run()
