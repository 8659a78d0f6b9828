"""What every puzzle inherits."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from functools import wraps
from itertools import islice
from typing import TYPE_CHECKING, Any, Generic, Literal, NamedTuple, ParamSpec, Self, TypeVar, Unpack, cast, overload

from satloom.errors import CheckFailed, InputError, quote
from satloom.internal import internal
from satloom.keywords import spell_checked
from satloom.limits import truth_value, whole_number
from satloom.model import Model, Solution
from satloom.model.cnf import CNF
from satloom.model.expressions.choice import coded
from satloom.model.expressions.nodes import Formula, Variable, leaves
from satloom.model.query import Query
from satloom.puzzles.notebook import as_png, displayed
from satloom.puzzles.orders import DIFFICULTIES, SYMMETRIES, Cell, Grade, Graded, Hint, Thinning, image, one_of
from satloom.solver.budget import Budget
from satloom.solver.settings import Options, Settings, checked_limit, read_options
from satloom.watchdog import time_limited

if TYPE_CHECKING:
    from array import array
    from random import Random

    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

V = TypeVar("V")
S = TypeVar("S")
P = ParamSpec("P")
T = TypeVar("T")
DRAWS = 2000  # solutions to try, for one that its clues can single out
MISSES = 150  # new puzzles in a row that are not as ordered
PROBES = 30  # further solutions, to see that each place of a decoded one follows a variable
SHOWN = 10  # items of a list or a dict, in a repr
SHOWN_TEXT = 200  # characters

# What an encoding must keep: some solution if there is any, all of them, or one of each symmetry class.
Goal = Literal["one", "all", "classes"]


def abridged(items: list[Any] | Mapping[Any, Any] | None) -> str:
    """For a repr: a list or a dict, with dots for all but its first items."""
    if items is None or len(items) <= SHOWN:
        return repr(items)
    first = repr(dict(islice(items.items(), SHOWN)) if isinstance(items, Mapping) else items[:SHOWN])
    return f"{first[:-1]}, ...{first[-1]}"


class Explanation(NamedTuple):
    """The reason why a puzzle has no solution, as `Puzzle.explain` returns it.

    The reason is minimal: without any one member of `core`, the other members could hold together. A different reason
    with fewer members may exist. What the members are depends on the puzzle:

    - For a plain `Sudoku`, they are givens, each as `[row, column, digit]`, counting from 1. A negative digit is one
      that pencil marks rule out of the cell, and `text` shows it as `r1c2 != 3`.
    - For a `Coloring`, they are the nodes of a subgraph that needs more colours than are allowed.
    - For `Queens`, they are fixed queens, each as `[row, column]`, counting from 0. The list is empty if a board of
      that size has no solution at all.
    - For `Pigeonhole`, they are the numbers of pigeons.
    - For every other puzzle, including a variant Sudoku and a puzzle of your own, they are the names of rules, as given
      to `Model.add`. Unnamed constraints are taken as given. If they conflict by themselves, they are named by their
      text.

    Attributes:
        core: The parts of the puzzle that cannot hold together.
        text: The same reason as a sentence.
        fixed: For a `Coloring`, the fixed colours that the reason relies on, by node. It is empty for other puzzles.

    Example:
        >>> from satloom import Sudoku
        >>> why = Sudoku.parse("1..1.........2..").explain()
        >>> why.core
        [[1, 1, 1], [1, 4, 1]]
        >>> why.text
        'these 2 givens cannot stand together, though any fewer can: r1c1 = 1, r1c4 = 1'
    """

    core: list[Any]
    text: str
    fixed: Mapping[Any, Any] = {}

    def __repr__(self) -> str:
        text = self.text if len(self.text) <= SHOWN_TEXT else f"{self.text[:SHOWN_TEXT]}..."
        return f"Explanation(core={abridged(self.core)}, text={text!r}, fixed={abridged(self.fixed)})"


class TimedModel(Model):
    """The model that a puzzle is given. Stating a large one takes time, so it heeds the question's limit."""

    def __init__(self, budget: Budget, at_most_one: str | None = None) -> None:
        super().__init__()
        self.budget, self.statement.at_most_one = budget, at_most_one
        self.optimised_at: int | None = None

    def add(self, constraint: Any, *more: Any, name: str | None = None) -> None:
        self.budget.check()
        self.statement.add(self.statement.read(constraint, more), name)

    def _optimize(
        self, asked: tuple[Any, ...], on_solution: Any, settings: Settings, budget: Budget
    ) -> Solution | None:
        self.optimised_at = len(self.statement.constraints)
        budget.deadline = min(filter(None, (budget.deadline, self.budget.deadline)), default=None)
        return super()._optimize(asked, on_solution, settings, budget)


def needs_solution(method: Callable[P, T]) -> Callable[P, T]:
    """For `show` and `draw`, which are often given the result of `solve` unseen."""

    @wraps(method)
    def call(*arguments: P.args, **keywords: P.kwargs) -> T:
        if (arguments[1] if arguments[1:] else keywords.get("solution", ())) is None:
            raise InputError(f"{method.__name__} needs a solution, and was given None: the puzzle has no solution")
        return method(*arguments, **keywords)

    return call


@time_limited
@spell_checked
class Puzzle(ABC, Generic[V, S]):
    """The base class of all puzzles: state the rules, and inherit solving, counting, explaining and the rest.

    The built-in puzzles are `Sudoku`, `Coloring`, `Queens`, `Pigeonhole`, and the genres of `GridPuzzle`, such as
    `Kakuro` and `Nonogram`. Whatever a puzzle's command does, its class does too.

    To write a puzzle of your own, subclass `Puzzle` and define three methods. `Puzzle.encode` states the rules in a
    `Model`, `Puzzle.decode` turns the model's solution into the puzzle's own terms, and `Puzzle.verify` checks a
    solution in plain Python. Every solution that you are given has passed `verify`. For a type checker, the base class
    is `Puzzle[V, S]`, where `V` is the type that `encode` returns and `S` is the type of a solution. These further
    methods are optional:

    - `Puzzle.show` gives a solution as text.
    - `Puzzle.draw` and `Puzzle.draw_clues` give pictures, which notebooks show too.
    - `Puzzle.all_clues` and `Puzzle.with_clues` let `Puzzle.generate` set new puzzles.
    - `Puzzle.obstacle` gives a reason for no solution that needs no search.

    To add rules to a built-in puzzle, subclass it. Override `encode` to call `super().encode(model)` and add your
    constraints, and override `verify` to check them. satloom then drops every shortcut that rests on the built-in
    rules, such as symmetry breaking, and refuses `up_to_symmetry`. Explanations and steps then cite the names given to
    `Model.add`, as they do for a puzzle of your own.

    To make a puzzle a command, declare an entry point in your package's `pyproject.toml`, and install the package::

        [project.entry-points."satloom.puzzles"]
        latin = "mypackage:LatinSquare"

    `solve latin 4 --count` then works, as do JSON output, proofs and the other shared options. The command is built
    from the class in this way:

    - The constructor's required parameters become arguments, and its other parameters become options. An option whose
      name is taken gets a prefix, so a parameter `seed` becomes `--puzzle-seed`.
    - A parameter's type is `int`, `float`, `str` or `bool`, by its annotation or else by its default. With neither, it
      is `int`. A `bool` becomes a flag, so it needs a default.
    - If the class has a class method `read`, the command takes a file and calls `read` with its path. The other
      parameters of `read` then take the place of the constructor's.
    - The first line of the class's docstring is the command's help.
    - The command prints what `show` returns, and with `--generate` it prints `str` of the new puzzle.
    - An entry point cannot replace a built-in command.

    Example:
        >>> from satloom import Puzzle, all_different
        >>> class LatinSquare(Puzzle):
        ...     '''Fill a square so that no line repeats a number.'''
        ...     def __init__(self, n: int):
        ...         self.n = n
        ...     def encode(self, model):
        ...         rows = model.ints("cell", 1, self.n, self.n, self.n)
        ...         model.add(all_different(line) for line in [*rows, *zip(*rows)])
        ...         return rows
        ...     def decode(self, variables, solution):
        ...         return solution[variables]
        ...     def verify(self, solution):
        ...         return all(len(set(line)) == self.n for line in [*solution, *zip(*solution)])
        >>> LatinSquare(4).count()
        576

        This subclass adds a rule to a built-in puzzle.

        >>> from satloom import Queens
        >>> class OffDiagonalQueens(Queens):
        ...     def encode(self, model):
        ...         board = super().encode(model)
        ...         model.add([~board[i][i] for i in range(self.n)], name="the empty diagonal")
        ...         return board
        ...     def verify(self, solution):
        ...         return super().verify(solution) and all(row != column for row, column in enumerate(solution))
        >>> Queens(8).count(), OffDiagonalQueens(8).count()
        (92, 28)
    """

    _encoding: str | None = None  # of at-most-one
    _rules = ""  # as a booklet prints them
    _thinning = Thinning()
    _lengths = 1, 4, 12  # of the longest chain in an easy, a medium and a hard puzzle
    _clue_symmetry: str | None = None  # of the clues of the puzzles that are drafted from this one

    @abstractmethod
    def encode(self, model: Model) -> V:
        """State the puzzle's rules in a model, and return the variables that make up a solution.

        satloom calls this method with a new model for each question. Give your constraints names in `Model.add`,
        because `Puzzle.explain` and `Puzzle.steps` cite those names.

        The variables that you return tell solutions apart, so auxiliary variables that you leave out never change a
        count. `None`, strings and numbers among them are ignored. If the result holds any other kind of object, or
        holds no variable, then all the model's variables tell solutions apart.

        `Model.minimize` and `Model.maximize` solve at once and state nothing, so an `encode` that ends with either is
        refused with an `InputError`. To keep only the best solutions, add the constraint that the objective equals the
        `objective` of their result.

        Args:
            model: The `Model` to add variables and constraints to.

        Returns:
            The variables, in any nesting of lists and dicts. `Puzzle.decode` receives this value.

        Example:
            >>> from satloom import Model, Queens
            >>> model = Model()
            >>> board = Queens(8).encode(model)
            >>> model.add(board[0][0])  # a queen in the corner
            >>> model.count()
            4
        """

    @abstractmethod
    def decode(self, variables: V, solution: Solution) -> S:
        """Turn a solution of the model into a solution in the puzzle's own terms.

        In a puzzle of your own, `return solution[variables]` is often enough. The result may be any value but `None`,
        which stands for no solution.

        Args:
            variables: What `Puzzle.encode` returned.
            solution: A `Solution` of the model that was given to `encode`.

        Returns:
            The solution, in the form that `Puzzle.solve` returns and `Puzzle.verify` takes.

        Example:
            >>> from satloom import Model, Queens
            >>> puzzle, model = Queens(4, fixed={0: 1}), Model()
            >>> board = puzzle.encode(model)
            >>> puzzle.decode(board, model.solve())
            [1, 3, 0, 2]
        """

    @abstractmethod
    def verify(self, solution: S) -> bool:
        """Check whether a solution obeys the puzzle's rules, without using a solver.

        satloom calls this method on every solution before you see it, and raises `CheckFailed` if the result is false.
        In a puzzle of your own, write the check in plain Python, apart from `Puzzle.encode`, so that it catches
        mistakes in the model.

        Args:
            solution: The solution to check, in the form that `Puzzle.solve` returns.

        Returns:
            Whether the solution is complete, keeps the puzzle's clues and obeys all its rules.

        Example:
            >>> from satloom import Queens
            >>> Queens(4).verify([1, 3, 0, 2]), Queens(4).verify([0, 1, 2, 3])
            (True, False)
        """

    def solve(self, **options: Unpack[Options]) -> S | None:
        """Find one solution of the puzzle.

        The solution has been checked by `Puzzle.verify`. Each puzzle's class describes the form of its solutions. A
        solution that is a list or a dict shows itself as a picture in a notebook, if the puzzle has one, and it is
        copied and pickled as a plain list or dict.

        With `proof` or `certify`, an answer of `None` comes with a proof about the clauses of `to_cnf("one")`.

        Args:
            **options: How to solve: `backend`, `cross_check`, `timeout`, `seed`, `jobs`, `executor`, `checkpoint`,
                `proof`, `certify`, `stats` and `progress`. `Model.solve` describes them.

        Returns:
            A solution, or `None` if the puzzle has none.

        Raises:
            TimeLimit: The time ran out before the answer was known.
            InputError: An option is not valid, or the puzzle is too large to encode.
            CheckFailed: An answer failed its check, or two backends disagree.

        Example:
            >>> from satloom import Queens
            >>> Queens(4, fixed={0: 1}).solve()
            [1, 3, 0, 2]
            >>> Queens(3).solve() is None
            True
        """
        found = self._solve(*read_options(self.solve, options))
        return None if found is None else displayed(self, found)

    def solutions(
        self, *, limit: int | None = None, up_to_symmetry: bool = False, **options: Unpack[Options]
    ) -> Iterator[S]:
        """Go through the puzzle's solutions, each exactly once.

        Solutions are found as you ask for them, in no particular order, and each has been checked by `Puzzle.verify`.
        The iterator works on its own copy of the clauses, so you can abandon it, or run two side by side.

        Args:
            limit: The most solutions to give. By default, all are given.
            up_to_symmetry: Whether to give only one of each class of symmetric solutions. `Puzzle.count` lists the
                symmetries.
            **options: How to solve: `backend`, `cross_check`, `timeout`, `seed`, `jobs`, `executor`, `enumerate`,
                `proof`, `certify`, `stats` and `progress`. `Model.solve` describes them.

        Yields:
            Each solution, in the form that `Puzzle.solve` returns.

        Raises:
            TimeLimit: The time ran out before the last solution was given.
            InputError: The puzzle has no known symmetries for `up_to_symmetry`, or an argument is not valid.
            CheckFailed: An answer failed its check, or two backends disagree.

        Example:
            >>> from satloom import Queens
            >>> sorted(Queens(4).solutions())
            [[1, 3, 0, 2], [2, 0, 3, 1]]
        """
        posed = self.posed(_goal(up_to_symmetry), *read_options(self.solutions, options))
        return posed.query.solutions(checked_limit(limit), posed.finish)

    def count(self, *, limit: int | None = None, up_to_symmetry: bool = False, **options: Unpack[Options]) -> int:
        """Count the puzzle's solutions exactly.

        Counting is usually far faster than going through `Puzzle.solutions`, because most solutions are never built.
        One solution is checked by `Puzzle.verify`, and `cross_check` checks the number itself.

        Symmetric solutions count separately, unless you give `up_to_symmetry`. These puzzles have known symmetries:

        - For `Queens`, they are the rotations and reflections of the board that map the fixed queens to themselves.
        - For `Coloring`, they are the renamings of the colours that no node is fixed to.
        - For `Pigeonhole`, they are the renamings of the holes.

        Args:
            limit: The number at which to stop counting. A result that equals `limit` means "at least so many".
            up_to_symmetry: Whether solutions that a symmetry maps to each other count as one.
            **options: How to solve: `backend`, `cross_check`, `timeout`, `seed`, `jobs`, `executor`, `enumerate`,
                `checkpoint`, `proof`, `certify`, `stats` and `progress`. `Model.solve` describes them.

        Returns:
            The number of solutions, or `limit` if that is less.

        Raises:
            TimeLimit: The time ran out. A partial count is never returned.
            InputError: The puzzle has no known symmetries for `up_to_symmetry`, or an argument is not valid.
            CheckFailed: An answer failed its check, or two backends disagree.

        Example:
            >>> from satloom import Queens
            >>> Queens(8).count(), Queens(8).count(up_to_symmetry=True), Queens(8).count(limit=10)
            (92, 12, 10)
        """
        return self._count(self.posed(_goal(up_to_symmetry), *read_options(self.count, options)), checked_limit(limit))

    def sample(self, n: int, *, up_to_symmetry: bool = False, **options: Unpack[Options]) -> list[S]:
        """Draw solutions at random, each exactly as likely as any other.

        Each solution is drawn independently, so the same one may come twice. Each has been checked by `Puzzle.verify`.
        The same `seed` gives the same sample, and a call with no `seed` draws anew.

        The draw follows an exact count and runs on one core. Where that count is out of reach, the call runs until its
        time limit and gives no sample.

        Args:
            n: The number of solutions to draw.
            up_to_symmetry: Whether to draw uniformly from the classes of symmetric solutions. `Puzzle.count` lists the
                symmetries.
            **options: How to solve: `backend`, `cross_check`, `timeout`, `seed`, `stats` and `progress`. `Model.solve`
                describes them.

        Returns:
            A list of `n` solutions, or an empty list if the puzzle has no solution.

        Raises:
            TimeLimit: The time ran out before the answer was known.
            InputError: The puzzle has no known symmetries for `up_to_symmetry`, or an argument is not valid. `proof`,
                `certify` and `checkpoint` are refused.
            CheckFailed: An answer failed its check, or two backends disagree.

        Example:
            >>> from satloom import Queens
            >>> boards = Queens(8).sample(3, seed=1)
            >>> len(boards), boards == Queens(8).sample(3, seed=1)
            (3, True)
        """
        posed = self.posed(_goal(up_to_symmetry), *read_options(self.sample, options))
        return list(map(posed.finish, posed.query.sample(n, options.get("seed"))))

    def possible(self, **options: Unpack[Options]) -> Any:
        """Find the values that each place has in at least one solution.

        A place with a single value is forced. For a `Sudoku`, the values are the cells' true candidates, which
        `Sudoku.show_candidates` prints as pencil marks. The solver is asked for values that it has not seen until none
        is left, so the work does not grow with the number of solutions.

        In a puzzle of your own, each cell of the solution that `Puzzle.decode` returns must depend on just one
        variable, or on which one of a group of Booleans is true. A cell that is worked out from several variables, such
        as their sum, could be missing some of its values.
        satloom tries 30 more solutions, and refuses the puzzle if it sees that happen. Give such a value a variable of
        its own.

        Args:
            **options: How to solve: `backend`, `cross_check`, `timeout`, `seed`, `jobs`, `executor`, `stats` and
                `progress`. `Model.solve` describes them.

        Returns:
            Lists and dicts in the shape of a solution, with a sorted list of values in each place, or `None` if the
            puzzle has no solution.

        Raises:
            TimeLimit: The time ran out before the answer was known.
            InputError: The solutions are sets or differ in shape, a place is worked out from several variables, or an
                option is not valid. `proof`, `certify` and `checkpoint` are refused.
            CheckFailed: An answer failed its check, or two backends disagree.

        Example:
            >>> from satloom import Queens
            >>> Queens(4).possible()
            [[1, 2], [0, 3], [0, 3], [1, 2]]
        """
        from random import Random

        from satloom.model.possible import scattered, witnesses
        from satloom.puzzles.places import overlay

        posed, name = self.posed("all", *read_options(self.possible, options)), type(self).__name__
        question = posed.query.statement, self._surveyed(posed), posed.query.settings, posed.query.budget
        found = list(map(posed.finish, witnesses(*question)))
        if not found:
            return None
        places = overlay(found, name)
        if len(found) > 1 and not type(self).decode.__module__.startswith("satloom."):
            if overlay([*found, *map(posed.finish, islice(scattered(*question, Random(0)), PROBES))], name) != places:
                raise InputError(f"{name}.decode works a place out from several variables; give that a variable")
        return places

    def to_cnf(self, goal: Goal = "all") -> CNF:
        """Encode the puzzle as clauses, to write to a file or to give to another solver.

        The result's projection names the variables that tell solutions apart, so auxiliary variables do not change its
        count.

        Args:
            goal: Which solutions the clauses must keep. `"all"` keeps every solution. `"classes"` keeps one of each
                class of symmetric solutions. `"one"` keeps at least one solution if there is any, and may break
                symmetries: these are the clauses that a proof from `Puzzle.solve` is about.

        Returns:
            The clauses, as a `CNF`.

        Raises:
            InputError: The goal is unknown, the goal is `"classes"` and the puzzle has no known symmetries, or the
                model has real variables.

        Example:
            >>> from satloom import Queens
            >>> Queens(6).to_cnf().count(), Queens(6).to_cnf("classes").count()
            (4, 1)
        """
        if goal not in ("one", "all", "classes"):
            raise InputError(f"the goal is 'one', 'all' or 'classes', not {quote(goal)}")
        return self.posed(goal, Settings(), Budget()).query.cnf()

    def explain(self, **options: Unpack[Options]) -> Explanation | None:
        """Explain why the puzzle has no solution.

        The reason is a set of clues or rules that cannot hold together, and from which none can be dropped.
        `Explanation` says what its members are for each puzzle. For a puzzle that has a solution, `Puzzle.steps` shows
        how to reach it.

        A `Coloring` without `k` explains why one colour fewer than the fewest is not enough.

        Args:
            **options: How to solve: `backend`, `cross_check`, `timeout`, `seed`, `stats` and `progress`. `Model.solve`
                describes them.

        Returns:
            An `Explanation`, or `None` if the puzzle has a solution.

        Raises:
            TimeLimit: The time ran out before the answer was known.
            InputError: An option is not valid. A search for a reason cannot take `proof` or `certify`.
            CheckFailed: Two backends disagree under `cross_check`.

        Example:
            >>> from satloom import Queens
            >>> Queens(6, fixed={0: 0}).explain().text
            'no full board has these queens: 0=0'
            >>> Queens(6).explain() is None
            True
        """
        explain = Puzzle._explain if self._has_own_rules else type(self)._explain
        return explain(self, *read_options(self.explain, options))

    def steps(self, *, on_step: Callable[[str], Any] | None = None, **options: Unpack[Options]) -> list[str] | None:
        r"""Show what the rules force, step by step, taking the easiest step each time.

        Each step cites the rules that it follows from, by the names given to `Model.add`, and the earlier facts that it
        needs. What the unnamed constraints force is stated once, and is then taken as known. If no constraint has a
        name, each is cited by its text. Where no single rule gives anything, a step is the shortest chain of the form
        "suppose this; then these follow; but that breaks a rule". A chain does not repeat the earlier facts. Where one
        supposition is not enough, others stand inside it. Those, and the rest of a long chain, are on further lines of
        the step, which are indented. A second solver checks that every step follows from what it cites.

        If the puzzle has several solutions, the steps end where nothing more is forced, and the last line says so.
        `Queens` and `Coloring` therefore have useful steps only when some values are `fixed`. `Sudoku.steps` names the
        usual Sudoku techniques instead.

        Args:
            on_step: A function that is called with each step. For a puzzle of Booleans, it is called as soon as the
                step is found.
            **options: How to solve: `backend`, `cross_check`, `timeout`, `seed`, `stats` and `progress`. `Model.solve`
                describes them.

        Returns:
            A text for each step, or `None` if the puzzle has no solution. `Puzzle.explain` then gives the
            reason.

        Raises:
            TimeLimit: The time ran out. Its `best` holds the steps so far, or is `None` if they had not begun.
            InputError: An option is not valid. `proof`, `certify` and `checkpoint` are refused.
            CheckFailed: A step does not follow from what it cites.

        Example:
            >>> from satloom import Nonogram
            >>> print(*Nonogram(rows=[[2], []], columns=[None, None]).steps(), sep="\n")
            r1c1, r1c2 are filled: by row 1 (2)
            r2c1, r2c2 are empty: by row 2 (0)
        """
        from satloom.model.explain.steps import forced_steps

        settings, budget = read_options(Puzzle.steps, options)
        puzzle = self if self._has_own_rules else self._spelled_out(settings, budget)
        query = puzzle.posed("all", settings, budget).query
        return forced_steps(query.statement, self._stepped(query), query.settings, query.budget, self._truths, on_step)

    def hint(self, partial: Any = None, **options: Unpack[Options]) -> Hint:
        """Give the next step for a partly filled grid, or point to its mistakes.

        This works for a `Sudoku` and for the genres of `GridPuzzle`. `Puzzle.draw_step` draws the hint.

        Args:
            partial: What is filled in so far, as rows or as text, in the form of a solution. `None` or a dot is an open
                cell, and so is 0 where numbers start at 1. Where cells are filled or not, 1 or `#` is filled, and 0 or
                `-` is known to be empty. Where lines run through cells, a cell has their directions, such as `ne`, or
                `ss` for two bridges. Lines and borders may also be drawn as a solution shows them. In a `Slitherlink`
                or a `Shikaku`, an `x` marks a side that has no line. By default, nothing is filled in.
            **options: How to solve: `backend`, `cross_check`, `timeout`, `seed`, `stats` and `progress`. `Model.solve`
                describes them.

        Returns:
            A `Hint`. Its text has several lines if some values must be ruled out before a cell can be filled.

        Raises:
            TimeLimit: The time ran out before the answer was known.
            InputError: The puzzle has no grid or no solution, or `partial` does not fit it.

        Example:
            >>> from satloom import Nonogram
            >>> print(Nonogram([[2], [1]], [[2], [1]]).hint("# #\\n. .").text)
            r2c1 is filled: by column 1 (2)
        """
        from satloom.puzzles.hints import wrong_entries

        settings, budget = read_options(self.hint, options)
        settings.refuse_proof("a hint")
        posed = self.posed("all", settings, budget)
        entries = self._entered(posed, partial)
        if mistakes := wrong_entries(posed.query, entries):
            names = ", ".join(f"r{r + 1}c{c + 1}" for r, c in mistakes)
            return Hint(f"{names} {'are' if mistakes[1:] else 'is'} wrong", mistakes)
        return Hint(self._next_step(posed, entries, partial) or "nothing more is forced", [])

    def _entered(self, posed: "Posed[S]", partial: Any) -> dict[Cell, Formula]:
        raise InputError(f"{type(self).__name__} has no grid to fill in; its steps show what follows")

    def _next_step(self, posed: "Posed[S]", entries: dict[Cell, Formula], partial: Any) -> str | None:
        from satloom.model.explain.steps import next_step

        query = posed.query
        question = query.statement, self._stepped(query), entries, query.settings, query.budget
        return next_step(*question, self._truths, self._takes_blanks(entries))

    def _takes_blanks(self, entries: dict[Cell, Formula]) -> bool:
        """Whether this person enters that a variable is 0, and so has use for a hint that says no more."""
        return True

    def draw_step(self, step: str | Hint, partial: Any = None, *, ax: "Axes | None" = None) -> "Figure":
        """Draw a step on its grid: the cells that it settles are orange, and those that it cites are blue.

        Args:
            step: A line of `Puzzle.steps`, or a `Hint`.
            partial: What is filled in so far, as `Puzzle.hint` takes it.
            ax: A matplotlib Axes to draw into. By default, the picture gets a new figure, with the step's words below.

        Returns:
            The new figure, or the figure that `ax` belongs to.

        Raises:
            InputError: The puzzle has no grid, `partial` does not fit it, or matplotlib is not installed.

        Example:
            >>> from satloom import Sudoku
            >>> puzzle = Sudoku.read("examples/grid.txt")
            >>> puzzle.draw_step(puzzle.hint().text).savefig("hint.png", bbox_inches="tight")
        """
        from satloom.puzzles.pictures.steps import mark_step

        houses = self._houses()
        figure = self.draw_clues(ax=ax) if partial is None else self._draw_partial(partial, ax)
        mark_step(ax or figure.axes[0], getattr(step, "text", str(step)), houses, ax is None)
        return figure

    def _houses(self) -> Mapping[str, list[Cell]]:
        """The rows, columns and regions, by the names that steps give them."""
        raise InputError(f"{type(self).__name__} has no grid to draw a step on")

    def _draw_partial(self, partial: Any, ax: "Axes | None") -> "Figure":
        return self._draw_part(self._partial_rows(partial), ax)

    def _partial_rows(self, partial: Any) -> Any:
        return partial

    def grade(self, **options: Unpack[Options]) -> Grade:
        """Say how hard the puzzle is for a person, and which step makes it so.

        A `Sudoku` is easy if singles solve it, and medium if it needs locked candidates, pairs or triples. It is hard
        if it needs fish, wings or chains of up to three links, and expert otherwise. Any other puzzle is graded by how
        many rules its longest chain of reasoning must cite, with limits that suit its genre.

        Args:
            **options: How to solve: `backend`, `cross_check`, `timeout`, `seed`, `stats` and `progress`. `Model.solve`
                describes them.

        Returns:
            The `Grade`.

        Raises:
            TimeLimit: The time ran out before the answer was known.
            InputError: The puzzle does not have exactly one solution, or an option is not valid.

        Example:
            >>> from satloom import Sudoku
            >>> Sudoku([[0] * 9] * 9).generate(difficulty="medium", seed=1).grade().difficulty
            'medium'
        """
        settings, budget = read_options(self.grade, options)
        settings.refuse_proof("a grade")
        if (solution := self._solve(settings, budget)) is None or self._other(solution, settings, budget) is not None:
            raise InputError(f"a puzzle with {'no solution' if solution is None else 'several solutions'} has no grade")
        grade = cast(Graded, self.graded(settings, budget, in_full=True)).grade
        return grade._replace(step=" ".join(line.strip() for line in grade.step.split("\n")))

    @internal
    def graded(self, settings: Settings, budget: Budget, most: str = "expert", in_full: bool = False) -> Graded | None:
        """None if it has no solution. Once it is harder than `most`, it may be called any difficulty above that."""
        from satloom.model.explain.steps import hardest_step

        posed = (self if self._has_own_rules else self._spelled_out(settings, budget)).posed("all", settings, budget)
        query, limit = posed.query, (*self._lengths, float("inf"))[DIFFICULTIES.index(most)]
        if (found := query.solve()) is None:
            return None
        length, step, chains, left = hardest_step(
            query.statement, self._stepped(query), found, budget, self._truths, limit, in_full
        )
        grade = Grade(DIFFICULTIES[sum(length > longest for longest in self._lengths)], step)
        return Graded(grade, posed.finish(found), length + chains / 10, left)

    @internal
    def rules_in_words(self) -> list[str]:
        """For a booklet. The first starts with the puzzle's name and a colon."""
        own = f"{type(self).__name__}: " + " ".join((type(self).__doc__ or "").split("\n\n")[0].split())
        return [own] * (self._has_own_rules or not self._rules) + [self._rules] * bool(self._rules)

    @internal
    def failed_check(self, solution: S) -> str:
        return f"{type(self).__name__}.verify"

    @internal
    def extent(self) -> tuple[int, int]:
        """The rows and the columns of its grid, if it has one."""
        return 0, 0

    def other_solution(self, solution: S, **options: Unpack[Options]) -> S | None:
        """Find a solution that differs from a given one.

        This tests whether a puzzle has only one solution. If it has more, the two solutions show where a clue is
        missing.

        Args:
            solution: A solution of this puzzle.
            **options: How to solve: `backend`, `cross_check`, `timeout`, `seed`, `jobs`, `executor`, `stats` and
                `progress`. `Model.solve` describes them.

        Returns:
            Another solution, or `None` if the given one is the only one.

        Raises:
            TimeLimit: The time ran out before the answer was known.
            InputError: `solution` is not a solution of this puzzle, or an option is not valid. `proof` and `certify`
                are refused.
            CheckFailed: An answer failed its check, or two backends disagree.

        Example:
            >>> from satloom import Queens
            >>> Queens(4).other_solution([1, 3, 0, 2])
            [2, 0, 3, 1]
            >>> Queens(4, fixed={0: 1}).other_solution([1, 3, 0, 2]) is None
            True
        """
        settings, budget = read_options(self.other_solution, options)
        settings.refuse_proof("a test of uniqueness")
        if not self.verify(solution):
            raise InputError(f"{quote(solution)} is not a solution of this puzzle")
        return self._other(solution, settings, budget)

    def all_clues(self, variables: V, solution: S) -> Mapping[Any, Formula]:
        """List every clue that a puzzle with a given solution could show.

        Define this method and `Puzzle.with_clues` to make `Puzzle.generate` work for a puzzle of your own. `generate`
        starts from all these clues, and drops each one that is not needed.

        Args:
            variables: What `Puzzle.encode` returned for the puzzle with no clues.
            solution: The solution that the clues must describe.

        Returns:
            A mapping from each clue to the `Formula` that it states about the variables. A clue is any hashable value
            that `with_clues` understands.

        Raises:
            InputError: The puzzle does not define its clues.

        Example:
            >>> from satloom import Puzzle, all_different
            >>> class Permutation(Puzzle):
            ...     def __init__(self, givens=()):
            ...         self.givens = dict(givens)
            ...     def encode(self, model):
            ...         xs = model.ints("x", 1, 4, 4)
            ...         model.add(all_different(xs), [xs[at] == value for at, value in self.givens.items()])
            ...         return xs
            ...     def decode(self, variables, solution):
            ...         return solution[variables]
            ...     def verify(self, solution):
            ...         return len(set(solution)) == 4 and all(solution[at] == x for at, x in self.givens.items())
            ...     def all_clues(self, variables, solution):
            ...         return {(at, value): variables[at] == value for at, value in enumerate(solution)}
            ...     def with_clues(self, clues):
            ...         return Permutation(clues)
            >>> len(Permutation().generate().givens)
            3
        """
        raise InputError(f"{type(self).__name__} has no clues to take away; give it all_clues and with_clues")

    def with_clues(self, clues: list[Any]) -> Self:
        """Make a puzzle of the same size and rules that shows only the given clues.

        Define this method and `Puzzle.all_clues` to make `Puzzle.generate` work for a puzzle of your own. The new
        puzzle must require exactly what `all_clues` says of those clues. This puzzle is not changed, and its own clues
        are not kept.

        Args:
            clues: Some of the keys that `all_clues` returned. An empty list gives the blank puzzle.

        Returns:
            The new puzzle.

        Raises:
            InputError: The puzzle does not define its clues.

        Example:
            >>> from satloom import Queens
            >>> Queens(4).with_clues([(0, 2)]).solve()  # a clue is a queen's row and column
            [2, 0, 3, 1]
        """
        raise InputError(f"{type(self).__name__} has no clues to take away; give it all_clues and with_clues")

    @overload
    def generate(
        self,
        *,
        number: None = None,
        difficulty: str | None = None,
        clue_symmetry: str | None = None,
        **options: Unpack[Options],
    ) -> Self | None: ...

    @overload
    def generate(
        self,
        *,
        number: int,
        difficulty: str | None = None,
        clue_symmetry: str | None = None,
        **options: Unpack[Options],
    ) -> list[Self]: ...

    def generate(
        self,
        *,
        number: int | None = None,
        difficulty: str | None = None,
        clue_symmetry: str | None = None,
        **options: Unpack[Options],
    ) -> Self | list[Self] | None:
        """Set a new puzzle that has exactly one solution, or several such puzzles.

        The new puzzle has the size and the rules of this one, and its solution is one of this puzzle's solutions. Start
        from a blank puzzle to allow any solution. On one backend, the same `seed` gives the same puzzle, and a call
        with no `seed` draws anew. Unless a difficulty or a symmetry asks for more, it has no clue to spare. The clues
        depend on the puzzle:

        - A `Sudoku` gets new givens. It keeps its regions and its variant rules, and loses its pencil marks.
        - A `Slitherlink` gets numbers in some of its cells.
        - A `KenKen` gets new cages that cover the grid, and a `Nonogram` gets a clue for every line.
        - A `Futoshiki`, a `Masyu` or a `Skyscrapers` puzzle keeps a clue if it would take long to show that it is
          spare.
        - An `Akari` keeps any walls that it has, and a `Kakuro` its dark cells. A `Hashi`, a `Hitori`, a `Nurikabe`, a
          `Shikaku` or a `StarBattle` keeps only its size and rules. All but Akari get a new solution and all its clues.
        - A `StarBattle` or a `KenKen` has its symmetry in its regions or cages. No Star Battle with one solution has
          mirrored regions. A `Hitori` or a `Nonogram` has a clue in every place, and so has each symmetry.
        - `Queens` and `Coloring` get new values for `fixed`.
        - `Pigeonhole` has no clues, and is refused.
        - A puzzle of your own needs `Puzzle.all_clues` and `Puzzle.with_clues`.

        Args:
            number: How many different puzzles to set. With it, the result is a list.
            difficulty: What `Puzzle.grade` is to say: `"easy"`, `"medium"`, `"hard"` or `"expert"`.
            clue_symmetry: How the places of the clues repeat: `"rotational"` after a half turn, `"mirror"` between left
                and right, or `"diagonal"` across the falling diagonal.
            **options: How to solve: `backend`, `cross_check`, `timeout`, `seed`, `stats` and `progress`. `Model.solve`
                describes them.

        Returns:
            The new puzzle, or `None` if this puzzle has no solution. With `number`, a list of them, or an empty one.

        Raises:
            TimeLimit: The time ran out before the answer was known.
            InputError: The puzzle does not define its clues, even all the clues cannot tell its solutions apart, no
                puzzle of this size turns out as ordered, or an option is not valid. `proof`, `certify` and `checkpoint`
                are refused.
            CheckFailed: `with_clues` does not state what `all_clues` says.

        Example:
            >>> from satloom import Sudoku
            >>> blank = Sudoku([[0] * 4] * 4)
            >>> blank.count(), blank.generate(seed=1).count()
            (288, 1)
        """
        from random import Random

        settings, budget = read_options(self.generate, options)
        settings.refuse_checkpoint("a new puzzle")
        settings.refuse_proof("a new puzzle")
        seed = options.get("seed")
        blank = self.with_clue_symmetry(one_of("the symmetry of the clues", clue_symmetry, SYMMETRIES))
        difficulty, settings = one_of("the difficulty", difficulty, DIFFICULTIES), settings.sequential()
        wanted, misses = 1 if number is None else whole_number("the number of puzzles", number, 1), 0
        random, found = Random(None if seed is None else str(seed)), dict[str, Self]()
        while len(found) < wanted:
            if (first := blank._generate(difficulty or "expert", random, settings, budget)) is None:
                break
            puzzle, tries = (
                blank._at_difficulty(first, difficulty, random, settings, budget) if difficulty else (first, 1)
            )
            if puzzle is not None and puzzle._identity() not in found:
                found[puzzle._identity()], misses = puzzle.with_clue_symmetry(None), 0
            elif (misses := misses + tries) > MISSES:
                kind = f"{f'{difficulty} ' * bool(difficulty)}{type(self).__name__} of this size"
                kind += f" with {clue_symmetry} symmetry" * bool(clue_symmetry)
                outcome = f"only {len(found)} of the {wanted} turned up" if found else "none turned up"
                raise InputError(f"{kind}: {outcome} in many tries; try a larger size or another seed")
        return next(iter(found.values()), None) if number is None else [*found.values()]

    @internal
    def with_clue_symmetry(self, symmetry: str | None) -> Self:
        from copy import copy

        if symmetry == self._clue_symmetry:
            return self
        puzzle = copy(self)
        puzzle._clue_symmetry = symmetry
        return puzzle

    def _identity(self) -> str:
        return str(self) if type(self).__str__ is not object.__str__ else repr(vars(self))

    def _at_difficulty(
        self, first: Self, difficulty: str, random: "Random", settings: Settings, budget: Budget
    ) -> tuple[Self | None, int]:
        """That new puzzle, or one made from it, if it is as hard as is ordered; and how many misses a failure is."""
        graded = first.graded(settings, budget, difficulty)
        return first if graded and not graded.excess(difficulty) else None, 1

    def _places(self, clue: Any) -> tuple[Cell, ...]:
        """The cells by which a key of `all_clues` is placed."""
        raise InputError(f"the clues of {type(self).__name__} have no places to be symmetric in")

    def _image(self, cell: Cell) -> Cell:
        return image(self._clue_symmetry, *self.extent(), cell)

    def _orbits(self, clues: list[Any]) -> list[list[Any]]:
        """The clues that come and go together. One whose image has no clue is left out."""
        if self._clue_symmetry is None or self._thinning.keeps_all:
            return [[clue] for clue in clues]
        by_place = {frozenset(self._places(clue)): clue for clue in clues}
        pairs = ((place, frozenset(map(self._image, place))) for place in by_place)
        orbits = {frozenset(pair): dict.fromkeys(pair) for pair in pairs if pair[1] in by_place}
        return [[by_place[place] for place in orbit] for orbit in orbits.values()]

    def obstacle(self) -> str | None:
        """Give a reason for no solution that shows without any search.

        A `Sudoku` looks for a digit that is given twice in a row, column, box or region, and for a cell with no
        candidate. A `Nonogram` looks for a clue that is too long for its line, and for rows and columns that fill
        different numbers of cells. A `Coloring` looks for a self-loop, and for neighbours that are fixed to the same
        colour. `Hashi`, `Kakuro`, `Shikaku` and `StarBattle` check that their clues add up. The other puzzles always
        return `None`.

        Returns:
            The reason in words, or `None` if none is obvious. `None` does not mean that the puzzle has a solution.

        Example:
            >>> from satloom import Sudoku
            >>> Sudoku.parse("1..1............").obstacle()
            'two 1s in row 1: r1c1, r1c4'
        """
        return None

    def show(self, solution: S, *, brief: bool = False) -> str:
        """Format a solution as text, as the puzzle's command prints it.

        The base class returns `str(solution)`. Override this method to give a puzzle of your own a better layout, and
        keep the `brief` keyword, because the command passes it.

        Args:
            solution: A solution of this puzzle.
            brief: Whether to put the solution on one line, as in a list of solutions.

        Returns:
            The text, with no line break at its end.
        """
        return str(solution)

    def draw(self, solution: S, *, ax: "Axes | None" = None) -> "Figure":
        """Draw a solution as a matplotlib figure.

        Pictures need satloom's `plot` extra. Save one with the figure's `savefig` method. In a notebook, the figure
        shows itself, and so does a solution from `Puzzle.solve`. The solution is drawn as it is given, without a check.

        With `ax`, the picture fills that Axes, whose frame and ticks are hidden. Text, lines and markers scale with the
        Axes, even if a layout or a window resizes it later.

        A puzzle of your own has no picture until you override this method. Your method may leave out `ax`, because
        notebooks and the command never pass it.

        Args:
            solution: A solution of this puzzle.
            ax: A matplotlib Axes to draw into, such as one from `plt.subplots(2, 2)`. By default, the picture gets a
                new figure, which pyplot does not manage.

        Returns:
            The new figure, or the figure that `ax` belongs to.

        Raises:
            InputError: The puzzle has no picture or is too large to draw, matplotlib is not installed, or `ax` is not
                one Axes.

        Example:
            >>> from matplotlib.figure import Figure
            >>> from satloom import Queens
            >>> Queens(4).draw([1, 3, 0, 2]).savefig("queens.png")
            >>> figure = Figure(figsize=(6, 3))
            >>> left, right = figure.subplots(1, 2)
            >>> Queens(4).draw([1, 3, 0, 2], ax=left) is Queens(4).draw([2, 0, 3, 1], ax=right) is figure
            True
        """
        raise InputError(f"{type(self).__name__} has no picture; give it a draw method")

    def draw_clues(self, *, ax: "Axes | None" = None) -> "Figure":
        """Draw the unsolved puzzle as a matplotlib figure.

        Pictures need satloom's `plot` extra. In a notebook, a puzzle shows itself as this picture. With `ax`, the
        picture fills that Axes, and its text and lines scale with the Axes.

        A puzzle of your own has no such picture until you override this method. The built-in puzzles call `Puzzle.draw`
        with only the clues filled in, and pass `ax` on to it only if you give one.

        Args:
            ax: A matplotlib Axes to draw into, such as one from `plt.subplots(2, 2)`. By default, the picture gets a
                new figure, which pyplot does not manage.

        Returns:
            The new figure, or the figure that `ax` belongs to.

        Raises:
            InputError: The puzzle has no picture or is too large to draw, matplotlib is not installed, or `ax` is not
                one Axes.

        Example:
            >>> from satloom import Sudoku
            >>> figure = Sudoku.parse("1....4..2.....3.").draw_clues()
            >>> figure.savefig("sudoku.svg")
            >>> sorted(text.get_text() for text in figure.axes[0].texts)
            ['1', '2', '3', '4']
        """
        raise InputError(f"{type(self).__name__} has no picture; give it a draw_clues method")

    def _draw_part(self, part: S, ax: "Axes | None") -> "Figure":
        """`ax` is passed on only if it was given, as a subclass's `draw` need not take it."""
        return self.draw(part) if ax is None else self.draw(part, ax=ax)

    def __repr__(self) -> str:
        facts = ", ".join(self._facts())
        return f"<{type(self).__name__}{': ' * bool(facts)}{facts}>"

    def _facts(self) -> list[str]:
        """What `repr` says. Of a user's puzzle, that is its first few public numbers and strings."""
        public = ((name, value) for name, value in vars(self).items() if not name.startswith("_"))
        return [f"{name}={quote(value)}" for name, value in public if isinstance(value, int | float | str)][:SHOWN]

    @property
    def _truths(self) -> tuple[str, str]:
        """What steps call the values of a Boolean."""
        return "false", "true"

    @property
    def _has_own_rules(self) -> bool:
        """Whether `encode` is a user's. What a built-in puzzle knows about its rules may then be false."""
        return not str(getattr(self.encode, "__module__", "")).startswith("satloom.")

    def _solve(self, settings: Settings, budget: Budget) -> S | None:
        return self.posed("one", settings, budget).solve()

    def _count(self, posed: "Posed[S]", limit: int | None) -> int:
        query = posed.query
        if total := query.count(limit):
            witness = query.find(query.settings.sequential().but(cross_check=False), query.budget.unheard())
            if witness is None:
                raise CheckFailed(f"{total} solutions were counted, but none can be found")
            posed.finish(witness)
        return total

    def _surveyed(self, posed: "Posed[S]") -> list[Variable]:
        """The variables whose possible values show those of every place."""
        return posed.query.telling

    def _other(self, solution: S, settings: Settings, budget: Budget) -> S | None:
        return self.posed("all", settings, budget).other(solution)

    def _generate(self, most: str, random: "Random", settings: Settings, budget: Budget) -> Self | None:
        """A new puzzle. If it has clues to choose from, they make it no harder than `most`."""
        from satloom.model.possible import scattered

        own, blank = self.posed("all", settings, budget), self.with_clues([]).posed("all", settings, budget)
        with closing(scattered(own.query.statement, own.query.telling, settings, budget, random)) as draws:
            if (drawn := next(draws, None)) is None:
                return None
            for _ in range(DRAWS):
                values = drawn[own.query.telling]
                puzzle = self.thinned(blank, own.finish(drawn), values, most, random)
                if not isinstance(puzzle, list):
                    return puzzle
                drawn = draws.send(self._next_draw(values, puzzle, random))
        raise InputError(f"no {type(self).__name__} could be set: each solution tried has the same clues as another")

    @internal
    def thinned(
        self, blank: "Posed[S]", solution: S, values: list[Any], most: str, random: "Random"
    ) -> Self | list[Any]:
        """The puzzle with the clues that this solution needs; or the values of another that all its clues allow."""
        from satloom.model.constraints.connectives import all_of
        from satloom.puzzles.setting import Rival, easing_clues, needed_clues

        query, (goes_first, patience, keeps_all) = blank.query, self._thinning
        formulas = self.all_clues(blank.variables, solution)
        orbits = self._orbits([*formulas])
        groups = {at: all_of([formulas[clue] for clue in orbit]) for at, orbit in enumerate(orbits)}
        needed = needed_clues(
            query, values, groups, random, lambda at: goes_first(self, orbits[at][0]), patience, keeps_all
        )
        if isinstance(needed, Rival):
            return needed.values
        spare = random.sample(sorted(groups.keys() - needed), len(groups) - len(needed))
        spare.sort(key=lambda at: goes_first(self, orbits[at][0]))

        def with_more(more: list[int]) -> Any:
            return self.with_clues([clue for at in sorted([*needed, *more]) for clue in orbits[at]])

        def is_easy_enough(more: list[int]) -> bool:
            graded = with_more(more).graded(query.settings, query.budget, most)
            return graded is None or graded.excess(most) <= 0

        puzzle: Self = with_more([] if most == "expert" else easing_clues(spare, is_easy_enough))
        if not puzzle.verify(solution) or puzzle._other(solution, query.settings, query.budget) is not None:
            raise CheckFailed(f"{type(self).__name__}.with_clues does not state what all_clues says")
        return puzzle

    def _next_draw(self, values: list[Any], rival: list[Any], random: "Random") -> list[Any] | None:
        """What to draw near, after even all clues did not tell these values from their rival. None is anywhere."""
        return None

    def _spelled_out(self, settings: Settings, budget: Budget) -> "Puzzle[Any, Any]":
        """The same puzzle, with names for its rules."""
        return self

    def _stepped(self, query: Query) -> list[Variable]:
        """The variables that steps are about."""
        return query.telling

    def _repr_png_(self) -> bytes | None:
        return as_png(self.draw_clues)

    def _explain(self, settings: Settings, budget: Budget) -> Explanation | None:
        from satloom.model.explain.cores import named_cores

        core = next(named_cores(self._stated(budget)[0].statement, settings, budget), None)
        is_one = core is not None and len(core) == 1
        words = "this rule cannot hold: " if is_one else "these rules cannot hold together, though any fewer can: "
        return None if core is None else Explanation(core, words + ", ".join(map(str, core)))

    def _stated(self, budget: Budget) -> tuple[TimedModel, V]:
        model = TimedModel(budget, self._encoding)
        variables = self.encode(model)
        if model.optimised_at == len(model.statement.constraints):
            raise InputError(
                f"{type(self).__name__}.encode calls minimize or maximize, which solve at once and state nothing: "
                "to keep only the best solutions, add that the objective equals the result's .objective"
            )
        return model, variables

    @internal
    def posed(self, goal: Goal, settings: Settings, budget: Budget) -> "Posed[S]":
        model, variables = self._stated(budget)
        kind = Puzzle if self._has_own_rules else type(self)
        if goal == "one":
            kind._speed_up(self, model, variables)
        elif goal == "classes":
            kind._keep_one_per_class(self, model, variables)
        query = Query(model.statement, lambda: _telling(variables), settings, budget)
        query.known_proof = lambda cnf: kind._known_refutation(self, cnf)
        return Posed(self, model, variables, query)

    def _speed_up(self, model: TimedModel, variables: V) -> None:
        """Add what helps to find one solution, or to see that there is none, even if it loses others."""

    def _keep_one_per_class(self, model: Model, variables: V) -> None:
        raise InputError(f"{type(self).__name__} has no known symmetries to count up to")

    def _known_refutation(self, cnf: CNF) -> "array[int] | None":
        """A DRAT proof that needs no search."""
        return None


def _goal(up_to_symmetry: bool) -> Goal:
    return "classes" if truth_value("up_to_symmetry", up_to_symmetry) else "all"


def _telling(returned: Any) -> list[Variable] | None:
    """Blanks, labels and constants tell nothing apart. Anything else may hide a variable, so then all count."""
    found = [
        item
        for item in map(coded, leaves(returned, any_labels=True))
        if not (item is None or isinstance(item, str) or hasattr(item, "__float__"))
    ]
    return found if found and all(isinstance(item, Variable) for item in found) else None


def verified(puzzle: Puzzle[Any, S], solution: S) -> S:
    if not (verdict := puzzle.verify(solution)):
        check = f"{puzzle.failed_check(solution)}{', which returned None' * (verdict is None)}"
        raise CheckFailed(f"a solution of the clauses fails {check}: {quote(solution)}")
    return solution


class Posed(Generic[S]):
    """A puzzle with what its `encode` returned, and a question about its model."""

    def __init__(self, puzzle: Puzzle[Any, S], model: Model, variables: Any, query: Query) -> None:
        self.puzzle, self.model, self.variables, self.query = puzzle, model, variables, query

    def finish(self, solution: Solution) -> S:
        return displayed(self.puzzle, verified(self.puzzle, self.puzzle.decode(self.variables, solution)))

    def solve(self) -> S | None:
        found = self.query.solve()
        if found is None:
            return None
        if (solution := self.finish(found)) is None:
            raise InputError(f"{type(self.puzzle).__name__}.decode returned None, which would mean no solution")
        return solution

    def other(self, solution: S) -> S | None:
        return next((other for other in [*self.query.solutions(2, self.finish)] if other != solution), None)
