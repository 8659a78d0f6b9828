"""Colour the nodes of a graph so that no edge joins two of one colour."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from copy import copy
from itertools import chain, combinations, count, islice, repeat
from typing import TYPE_CHECKING, Any, NamedTuple, Self, Unpack

from satloom import limits
from satloom.encoders.cardinality import check_encoding
from satloom.errors import CheckFailed, InputError, NoSuchNode, TimeLimit, plain, quote, several
from satloom.files.reading import Doubt, Path, name_of, report
from satloom.keywords import spell_checked
from satloom.model import Model, Solution
from satloom.model.constraints.connectives import any_of
from satloom.model.expressions.nodes import Formula, Int
from satloom.puzzles.base import Explanation, Goal, Posed, Puzzle, TimedModel, abridged, needs_solution, verified
from satloom.puzzles.coloring.cliques import CliqueUnion, Edge, edges_in, line_graph
from satloom.puzzles.coloring.graph import count_edges, edges_of, from_edges, linked, subgraph
from satloom.puzzles.coloring.restrictions import read_restrictions
from satloom.puzzles.coloring.rules import break_symmetry, state_rules, take_in_turn
from satloom.puzzles.coloring.search import ColoringSearch, find_clique
from satloom.solver.budget import Budget
from satloom.solver.settings import Options, Settings, read_options
from satloom.watchdog import Watch, time_limited

if TYPE_CHECKING:
    from random import Random

    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Colors = dict[Any, Any]


class Outcome(NamedTuple):
    """The result of `Coloring.search`: the best colouring found, and how many colours are proved to be needed.

    Attributes:
        colors: The best colouring, as a dict from node to colour, or `None` if none was found.
        lower_bound: A number of colours that every colouring needs.
        finished: Whether the search ended before its time limit.
    """

    colors: Colors | None
    lower_bound: int
    finished: bool

    def __repr__(self) -> str:
        return f"Outcome(colors={abridged(self.colors)}, lower_bound={self.lower_bound}, finished={self.finished})"


def _attach(error: BaseException, outcome: Outcome) -> BaseException:
    vars(error).update(best=outcome.colors, bound=outcome.lower_bound)
    return error


def _by_text(nodes: Mapping[Any, Any], keywords: dict[str, Any]) -> dict[str, Any]:
    """With the keys of `fixed` and `allowed` replaced by the nodes that they, or their text, stand for."""
    texts, changed = {str(spelling): node for spelling, node in nodes.items()}, {}
    for keyword in keywords.keys() & {"fixed", "allowed"}:
        given = limits.pairs_of(keyword, keywords[keyword])
        changed[keyword] = {nodes.get(key, texts.get(str(key), key)): value for key, value in given}
        if len(changed[keyword]) < len(given):
            raise InputError(f"{keyword} names one node or edge in two ways")
    return keywords | changed


@time_limited
@spell_checked
class Coloring(Puzzle[list[Int], Colors]):
    """Colour the nodes of a graph so that no edge joins two nodes of the same colour.

    A solution is a dict from each node to its colour, which is a number from 0. With `k`, a solution may use any of the
    colours 0 to `k - 1`. Without `k`, satloom finds the fewest colours that will do, and all questions are about
    colourings with that many. `Puzzle.explain` and a proof then show that one colour fewer is not enough. If `solve`
    runs out of time or is interrupted, the exception holds the best colouring so far in `best`, and the lower bound in
    `bound`.

    `allowed` gives nodes lists of colours, which are all numbers or all names. A node without a list may take any
    number, or any name that is listed or fixed. With names, `k` is the most colours that may be used.
    `Coloring.of_edges` colours edges instead of nodes, and `Coloring.timetable` gives exams their slots.

    With `up_to_symmetry`, colourings are the same if they differ by a renaming of the colours that no node is fixed to.
    An explanation names its subgraph if that is a triangle, an odd cycle, a clique or a wheel.

    A picture lays out the graph's components apart from each other, and a planar component of up to 400 nodes has no
    crossing edges. Nodes show their names as long as those are large enough to read. With more than 8 colours, each
    node also shows the number of its colour.

    In a subclass, `encode` returns an integer variable for each node, in the graph's order. A subclass with rules of
    its own and no `k` tries one number of colours after another, up to the number of nodes plus the number of fixed
    nodes, and raises `InputError` if none will do.

    Args:
        graph: A networkx graph. The directions, weights and repeats of its edges are ignored, and so are later changes
            to it.
        k: The number of colours allowed, or `None` for the fewest.
        fixed: A mapping from nodes to the colours that they must have. Without `k`, the colours are the fixed ones and
            as few of the lowest others as will do.
        allowed: A mapping from nodes to the lists of colours that they may have.
        max_size: The most nodes that may have one colour.
        balanced: Whether the numbers of nodes of any two of the `k` colours may differ by at most one. This is called
            an equitable colouring. A graph may have one with `k` colours and none with `k + 1`.
        ignore_loops: Whether to drop the edges from a node to itself. Otherwise, a graph with such an edge has no
            colouring.
        symmetry: Whether `solve` may break the symmetry of the colours, and use shortcuts such as cliques and local
            search. `False` gives the textbook encoding. Counts are the same either way.
        encoding: How "at most one" is written as clauses: `"pairwise"`, `"sequential"`, `"commander"`, `"product"`,
            `"binary"`, `"totalizer"` or `"network"`. By default, satloom chooses.

    Attributes:
        k: The number of colours allowed, or `None` for the fewest.
        read_as: The format of the file in words, if the puzzle came from `Coloring.read`, and otherwise `None`.

    Raises:
        InputError: `graph` is not a graph or is too large, a fixed node is not in it, a fixed colour is not below `k`,
            or the encoding is unknown.

    Example:
        >>> import networkx as nx
        >>> from satloom import Coloring
        >>> Coloring(nx.path_graph("abc"), fixed={"a": 0}).solve()
        {'a': 0, 'b': 1, 'c': 0}
        >>> Coloring(nx.petersen_graph(), 3).count()
        120
        >>> Coloring(nx.cycle_graph(5), 2).explain().text
        'an odd cycle of 5: these 5 nodes cannot do with 2 colours, ...'
    """

    read_as: str | None = None  # the format of its file, in words
    _cliques: Sequence[frozenset[Any]] = ()  # that the graph was made from
    _noun = "node"
    _least = 0  # colours, by a count

    def __init__(
        self,
        graph: Any,
        k: int | None = None,
        *,
        fixed: Mapping[Any, Any] | None = None,
        allowed: Mapping[Any, Iterable[int | str]] | None = None,
        max_size: int | None = None,
        balanced: bool = False,
        ignore_loops: bool = False,
        symmetry: bool = True,
        encoding: str | None = None,
    ) -> None:
        if not hasattr(graph, "nodes") or not hasattr(graph, "edges"):
            raise InputError(f"Coloring takes a networkx graph, not {quote(graph)}")
        self.k = None if k is None else limits.whole_number("the number of colours", k, 0)
        limits.check_size("colours", self.k or 0, limits.VARIABLES)
        limits.check_size("nodes", len(graph.nodes), limits.NODES)
        nodes = graph.nodes
        self._nodes: Sequence[Hashable] = nodes if isinstance(nodes, range) else list(nodes)
        place = nodes.index if isinstance(nodes, range) else dict(zip(nodes, count())).__getitem__
        edges = ((place(u), place(v)) for u, v in graph.edges())
        ignore_loops = limits.truth_value("ignore_loops", ignore_loops)
        self._graph = from_edges(len(nodes), (e for e in edges if e[0] != e[1]) if ignore_loops else edges)
        self._symmetry, self._encoding = limits.truth_value("symmetry", symmetry), check_encoding(encoding)
        self._restrictions = read_restrictions(
            allowed, max_size, balanced, lambda node: place(node) if node in nodes else None, self.k
        )
        self._fixed: dict[int, Any] = {}
        for node, color in limits.pairs_of("fixed", fixed):
            if node not in nodes:
                raise NoSuchNode(f"the fixed node {quote(node)} is not in the graph", node)
            if self._restrictions.has_names:
                if not isinstance(color, str):
                    raise InputError(f"the allowed colours are names, but {quote(node)} is fixed to {quote(color)}")
                self._fixed[place(node)] = color
                continue
            self._fixed[place(node)] = limits.whole_number(f"the colour of {quote(node)}", color, 0)
            if self.k is not None and color >= self.k:
                raise InputError(
                    f"{quote(node)} is fixed to colour {color}, but {self.k} colours run from 0 to {self.k - 1}"
                )
        self._palette: Sequence[Any] | None = None
        if self.k is not None:
            self._palette = self._palette_of(self.k) if self._restrictions.has_names else range(self.k)

    @classmethod
    def of_edges(cls, graph: Any, k: int | None = None, **rest: Any) -> Self:
        """Make the puzzle of colouring a graph's edges, so that the edges at each node differ.

        If the edges are matches and the nodes are teams, the colours are rounds. A solution is a dict from each edge to
        its colour. An edge is `(u, v)` as the graph lists it, or `(u, v, key)` in a multigraph, whose parallel edges
        all differ. What `Coloring` says of nodes then holds for edges.

        Args:
            graph: A networkx graph. Directions and weights are ignored.
            k: The number of colours allowed, or `None` for the fewest.
            **rest: The other keywords of `Coloring`. In `fixed` and `allowed`, an edge's ends may be in either order.

        Returns:
            The puzzle.

        Raises:
            InputError: The graph has a self-loop and `ignore_loops` is not given, or `Coloring` refuses an argument.

        Example:
            >>> import networkx as nx
            >>> from satloom import Coloring
            >>> Coloring.of_edges(nx.path_graph("abc"), fixed={("b", "a"): 1}).solve()
            {('a', 'b'): 1, ('b', 'c'): 0}
            >>> len(set(Coloring.of_edges(nx.petersen_graph()).solve().values()))
            4
        """
        if not hasattr(graph, "nodes") or not hasattr(graph, "edges"):
            raise InputError(f"of_edges takes a networkx graph, not {quote(graph)}")
        edges = edges_in(graph, limits.truth_value("ignore_loops", rest.get("ignore_loops")))
        turned = ((Edge((edge[1], edge[0], *edge[2:])), edge) for edge in edges)
        spelled = dict(chain(turned, zip(edges, edges, strict=True))) if rest.keys() & {"fixed", "allowed"} else {}
        union, least = line_graph(edges)
        puzzle = cls(union, k, **_by_text(spelled, rest))
        puzzle._cliques, puzzle._least, puzzle._noun = union.cliques, least, "edge"
        return puzzle

    @classmethod
    def timetable(
        cls, rows: Any, k: int | None = None, *, sheet: str | None = None, relaxed: bool = False, **rest: Any
    ) -> Self:
        """Make the puzzle of giving each exam a slot, so that no student has two exams at once.

        The nodes are the exams, and the colours are the slots. So `max_size` limits the exams in a slot, and `allowed`
        gives the slots in which an exam may be held. Each solution is also checked student by student.

        A header names the columns, by words such as `student` and `exam`, `course` or `module`. Other columns are
        ignored, and columns such as `exam 1` and `exam 2` all count. With no header, each row is a student and an exam.

        Args:
            rows: The path of a CSV file or a workbook, or `"-"`; pairs of a student and an exam; a DataFrame or a list
                of dicts; or a dict from each student to a list of exams.
            k: The number of slots allowed, or `None` for the fewest.
            sheet: The name of the sheet to read, for a workbook whose sheets differ.
            relaxed: Whether to read a file as it stands if it leaves a doubt, as two names that look alike do.
            **rest: The other keywords of `Coloring`.

        Returns:
            The puzzle.

        Raises:
            InputError: The table cannot be read in one way only, or `Coloring` refuses an argument.

        Example:
            >>> from satloom import Coloring
            >>> rows = [("Ann", "maths"), ("Ann", "art"), ("Bob", "art"), ("Bob", "music")]
            >>> Coloring.timetable(rows, fixed={"art": 0}).solve()
            {'maths': 1, 'art': 0, 'music': 1}
        """
        from satloom.puzzles.graphs.enrolments import read_enrolments

        sitting = read_enrolments(rows, sheet, relaxed).values()
        union = CliqueUnion(chain.from_iterable(sitting), sitting)
        puzzle = cls(union, k, **_by_text({exam: exam for exam in union.nodes}, rest))
        puzzle._cliques, puzzle._noun = union.cliques, "exam"
        return puzzle

    @classmethod
    def read(
        cls,
        path: Path,
        k: int | None = None,
        *,
        format: str | None = None,
        sheet: str | None = None,
        relaxed: bool = False,
        edges: bool = False,
        **rest: Any,
    ) -> Self:
        r"""Make a colouring puzzle from the graph in a file.

        The file is read as `read_graph` reads it. The puzzle's `read_as` attribute names the format that was found.

        Args:
            path: The file to read, or `"-"` for standard input.
            k: The number of colours allowed, or `None` for the fewest.
            format: The name of the file's format, as listed under `read_graph`. By default, the content decides.
            sheet: The name of the sheet to read, for a workbook whose sheets hold different problems.
            relaxed: Whether to take the likely reading of input that leaves a doubt, such as input that looks cut
                short. The doubt is then an `InputWarning`, not an error.
            edges: Whether to colour the edges, as `Coloring.of_edges` does. An edge that the file lists twice in one
                direction may be two edges, which is a doubt.
            **rest: The other keywords of `Coloring`. In `fixed` and `allowed`, nodes are matched by their text, so `1`
                and `"1"` name the same node.

        Returns:
            The puzzle.

        Raises:
            InputError: The file cannot be read as one graph, or `Coloring` refuses an argument.

        Example:
            >>> from pathlib import Path
            >>> from satloom import Coloring
            >>> _ = Path("path.col").write_text("p edge 3 2\ne 1 2\ne 2 3\n")
            >>> puzzle = Coloring.read("path.col", 2, fixed={1: 0})
            >>> puzzle.read_as, puzzle.solve()
            ('DIMACS', {1: 0, 2: 1, 3: 0})
        """
        from satloom.puzzles.graphs.reading import read_edges  # a graph from Python does without

        graph, found = read_edges(path, format, sheet=sheet, relaxed=relaxed)
        if limits.truth_value("edges", edges):
            repeated = (edge for edge, times in Counter(map(Edge, graph.edges())).items() if times > 1)
            doubts = [
                Doubt(f"the edge {plain(edge)} comes twice, and would get one colour") for edge in islice(repeated, 1)
            ]
            report(name_of(path), doubts, relaxed)
            puzzle = cls.of_edges(graph, k, **rest)
        else:
            is_named = any(rest.get(keyword) is not None for keyword in ("fixed", "allowed"))
            puzzle = cls(graph, k, **_by_text({node: node for node in graph.nodes if is_named}, rest))
        puzzle.read_as = found.title
        return puzzle

    @property
    def size(self) -> tuple[int, int]:
        """The number of nodes and the number of edges, as a pair.

        Example:
            >>> import networkx as nx
            >>> from satloom import Coloring
            >>> Coloring(nx.petersen_graph()).size
            (10, 15)
        """
        return len(self._nodes), count_edges(self._graph)

    @property
    def lower_bound(self) -> int:
        """A number of colours that every colouring needs, as far as that shows without search.

        It is the number of different fixed colours, but at least 1 if the graph has a node, and at least 2 if it has an
        edge. `Coloring.search` proves a stronger bound.

        Example:
            >>> import networkx as nx
            >>> from satloom import Coloring
            >>> puzzle = Coloring(nx.complete_graph(4))
            >>> puzzle.lower_bound, puzzle.search().lower_bound
            (2, 4)
        """
        counted = max(self._least, self._restrictions.fewest(len(self._nodes)))
        return max(counted, len(set(self._fixed.values())), 2 if any(self._graph) else min(len(self._graph), 1))

    def _facts(self) -> list[str]:
        (nodes, edges), colors = self.size, "fewest colours" if self.k is None else several(self.k, "colour")
        return [
            several(nodes, "node"),
            several(edges, "edge"),
            colors,
            *[f"{len(self._fixed)} fixed"] * bool(self._fixed),
        ]

    def _free_colors(self, how_many: int) -> list[int]:
        taken = set(self._fixed.values())
        return list(islice((color for color in count() if color not in taken), max(how_many, 0)))

    def _palette_of(self, k: int) -> list[Any]:
        """With lists it can have more than k colours, of which k may be used."""
        taken, rules = sorted(set(self._fixed.values())), self._restrictions
        if not rules.lists:
            return sorted([*taken, *self._free_colors(k - len(taken))][:k])
        if rules.has_names:
            return [*dict.fromkeys([*rules.listed, *taken])]
        return sorted({*rules.listed, *taken, *range(k * (len(rules.lists) < len(self._nodes)))})

    def with_colors(self, k: int) -> Self:
        """Make the same puzzle with another number of colours.

        The colours are the fixed ones, and as many of the lowest others as make up `k`. If more than `k` different
        colours are fixed, the new puzzle has no solution. With `allowed`, any `k` colours may be used. This puzzle is
        not changed.

        Args:
            k: The number of colours allowed.

        Returns:
            The new puzzle.

        Raises:
            InputError: `k` is not a whole number, or is negative or too large.

        Example:
            >>> import networkx as nx
            >>> from satloom import Coloring
            >>> triangle = Coloring(nx.complete_graph(3))
            >>> [triangle.with_colors(k).count() for k in (2, 3, 4)]
            [0, 6, 24]
        """
        other = copy(self)
        other.k = limits.whole_number("the number of colours", k, 0)
        limits.check_size("colours", other.k, limits.VARIABLES)
        other._palette = self._palette_of(other.k)
        return other

    def _sized(self, settings: Settings, budget: Budget) -> Self:
        if self._palette is not None:
            return self
        if self._has_own_rules:
            outcome = self._by_own_rules(settings.unproved().but(checkpoint=None), budget)
            if not outcome.finished:
                raise TimeLimit
            return self.with_colors(outcome.lower_bound)
        return self.with_colors(
            len(set((self._solve(settings.unproved().but(checkpoint=None), budget) or {}).values()))
        )

    def encode(self, model: Model) -> list[Int]:
        sized = self._sized(Settings(), Budget())
        palette = sized._palette or ()
        colors = state_rules(model, self._graph, len(palette), self._nodes)
        for node, color in self._fixed.items():
            model.add(color in palette and colors[node] == palette.index(color))
        self._restrictions.state(model, self._nodes, palette, sized.k or 0, lambda x, c: colors[x] == palette.index(c))
        return colors

    def decode(self, variables: list[Int], solution: Solution) -> Colors:
        palette = self._sized(Settings(), Budget())._palette or ()
        return {node: palette[solution[color]] for node, color in zip(self._nodes, variables, strict=True)}

    def verify(self, solution: Colors) -> bool:
        colors, rules = list(map(solution.get, self._nodes, repeat(-1))), self._restrictions
        palette = self._palette_of(0) if rules.has_names else self._palette
        return (
            len(solution) == len(colors)
            and all(
                not isinstance(color, str) and color >= 0 if palette is None else color in palette
                for color in set(colors)
            )
            and (rules.is_empty or rules.allow(colors, self.k))
            and all(len(set(map(solution.get, clique))) == len(clique) for clique in self._cliques)
            and all(colors[node] == color for node, color in self._fixed.items())
            and all(colors[node] not in map(colors.__getitem__, self._graph[node]) for node in linked(self._graph))
        )

    @needs_solution
    def draw(self, solution: Colors, *, ax: Axes | None = None) -> Figure:
        from satloom.puzzles.pictures.graph import draw_graph

        if self._noun == "edge":
            edges: Any = self._nodes
            ends = dict(zip(dict.fromkeys(end for edge in edges for end in edge[:2]), count()))
            return draw_graph([*ends], [(ends[u], ends[v]) for u, v, *_ in edges], {}, ax, [*map(solution.get, edges)])
        return draw_graph(self._nodes, list(edges_of(self._graph)), solution, ax)

    def draw_clues(self, *, ax: Axes | None = None) -> Figure:
        return self._draw_part(self.fixed, ax)

    @property
    def fixed(self) -> Colors:
        """The nodes whose colours are fixed, as a new dict from node to colour.

        Example:
            >>> import networkx as nx
            >>> from satloom import Coloring
            >>> Coloring(nx.path_graph("abc"), fixed={"b": 2}).fixed
            {'b': 2}
        """
        return {self._nodes[node]: color for node, color in self._fixed.items()}

    def all_clues(self, variables: list[Int], solution: Colors) -> Mapping[Any, Formula]:
        colors, palette = map(solution.__getitem__, self._nodes), self._sized(Settings(), Budget())._palette or ()
        return {(node, color): variables[node] == palette.index(color) for node, color in enumerate(colors)}

    def with_clues(self, clues: list[Any]) -> Self:
        puzzle = copy(self)
        puzzle._fixed = dict(clues)
        return puzzle

    def _generate(self, most: str, random: Random, settings: Settings, budget: Budget) -> Self | None:
        return Puzzle._generate(self._sized(settings, budget), most, random, settings, budget)

    def _spelled_out(self, settings: Settings, budget: Budget) -> Puzzle[Any, Any]:
        from satloom.puzzles.coloring.steps import NamedColoring

        sized = self._sized(settings, budget)
        return NamedColoring(
            self._nodes, self._graph, sized._palette or (), self._fixed, self._restrictions, sized.k or 0
        )

    @needs_solution
    def show(self, solution: Colors, *, brief: bool = False) -> str:
        """Format a colouring with a line for each node.

        Args:
            solution: A dict from node to colour.
            brief: Whether to put all the nodes on one line, each as `node=colour`.

        Returns:
            The text, with no line break at its end.

        Example:
            >>> import networkx as nx
            >>> from satloom import Coloring
            >>> print(Coloring(nx.path_graph("ab")).show({"a": 0, "b": 1}))
            a: 0
            b: 1
        """
        pattern, separator = ("{}={}", " ") if brief else ("{}: {}", "\n")
        return separator.join(pattern.format(plain(node), plain(color)) for node, color in solution.items())

    def posed(self, goal: Goal, settings: Settings, budget: Budget) -> Posed[Colors]:
        return Puzzle.posed(self._sized(settings, budget), goal, settings, budget)

    def _stated(self, budget: Budget) -> tuple[TimedModel, list[Int]]:
        return Puzzle._stated(self._sized(Settings(), budget), budget)

    def _explain(self, settings: Settings, budget: Budget) -> Explanation | None:
        """Without k: why one colour fewer than the fewest will not do."""
        from satloom.puzzles.coloring.explain import critical_part, shape_of

        if self.k is None:
            fewest = 0 if self.obstacle() else self._sized(settings, budget).k or 0
            k = len(self._nodes) + 1 if self._nodes and not fewest else fewest - 1
            return self.with_colors(k)._explain(settings, budget) if k >= 0 else None
        if not self._restrictions.is_empty:
            return Puzzle._explain(self._spelled_out(settings, budget), settings, budget)
        part = critical_part(self._graph, self._palette or (), self._fixed, settings, budget)
        if part is None:
            return None
        nodes, fixed = [self._nodes[n] for n in part[0]], {self._nodes[n]: self._fixed[n] for n in part[1]}
        shape = None if fixed or self._noun == "edge" else shape_of(subgraph(self._graph, part[0]), nodes)
        given = f"with {self.show(fixed, brief=True)} fixed, " if fixed else f"{shape}: " if shape else ""
        which, rest = (
            (f"this {self._noun}", "")
            if len(nodes) == 1
            else (f"these {len(nodes)} {self._noun}s", f", though any fewer {self._noun}s can")
        )
        colours = "any number of colours" if self.k > len(self._nodes) else several(self.k, "colour")
        words = f"{given}{which} cannot do with {colours}{rest}"
        return Explanation(nodes, f"{words}: {', '.join(map(plain, nodes))}", fixed)

    def _speed_up(self, model: TimedModel, variables: list[Int]) -> None:
        k = len(self._palette or ())
        if self._restrictions.lists:
            return
        if self._symmetry and not self._fixed and self.obstacle() is None:
            break_symmetry(model, self._graph, variables, find_clique(self._graph, k + 1, model.budget.deadline), k)
        elif self._symmetry:
            self._keep_one_per_class(model, variables)

    def _keep_one_per_class(self, model: Model, variables: list[Int]) -> None:
        if self._restrictions.lists:
            raise InputError("lists of allowed colours tell the colours apart, so there is no symmetry to count up to")
        taken = set(self._fixed.values())
        free = (at for at, color in enumerate(self._palette or ()) if color not in taken)
        usable = list(islice(free, len(variables)))
        take_in_turn(model, variables, usable)
        if next(free, None) is not None:
            allowed = [*usable, *map((self._palette or ()).index, taken)]
            model.add(any_of(node == color for color in allowed) for node in variables)

    def obstacle(self) -> str | None:
        """Give a reason why no number of colours will do, if there is one.

        The reason is either an edge from a node to itself, or two neighbours that are fixed to the same colour. No
        search is needed to find it.

        Returns:
            The reason in words, or `None` if enough colours would give a colouring.

        Example:
            >>> import networkx as nx
            >>> from satloom import Coloring
            >>> Coloring(nx.path_graph("ab"), fixed={"a": 0, "b": 0}).obstacle()
            "the neighbours 'a' and 'b' are both fixed to 0"
        """
        for node in linked(self._graph):
            if node in self._graph[node]:
                return (
                    f"node {quote(self._nodes[node])} has a self-loop; --ignore-loops (ignore_loops=True) drops loops"
                )
        for node, color in self._fixed.items():
            for other in self._graph[node]:
                if self._fixed.get(other) == color:
                    names = f"{quote(self._nodes[node])} and {quote(self._nodes[other])}"
                    return f"the neighbours {names} are both fixed to {color}"
        return None

    def search(self, **options: Unpack[Options]) -> Outcome:
        """Search for a colouring, and return the best one so far if the time runs out.

        Use this method in place of `solve` on a graph that may be too hard to finish. Without `k`, it narrows the gap
        between the best colouring and a lower bound until they meet. With `k`, it looks for any colouring in that many
        colours.

        Args:
            **options: How to solve: `backend`, `cross_check`, `timeout`, `seed`, `jobs`, `executor`, `checkpoint`,
                `proof`, `certify`, `stats` and `progress`. `Model.solve` describes them.

        Returns:
            A named tuple of `colors`, `lower_bound` and `finished`. `colors` is the best colouring found, as a dict
            from node to colour, or `None` if none was found. `lower_bound` is a number of colours that every colouring
            is proved to need; with `k`, it may be as low as 0. `finished` says whether the search ended in time. If it
            did, `None` in `colors` means that there is no colouring, and without `k` a colouring has the fewest colours
            possible.

        Raises:
            TimeLimit: A stage that cannot stop by itself, such as preparing a very large graph, overran the limit.
            InputError: An option is not valid. `checkpoint` needs `k`.
            CheckFailed: An answer failed its check, or two backends disagree.

        Example:
            >>> import networkx as nx
            >>> from satloom import Coloring
            >>> result = Coloring(nx.petersen_graph()).search(timeout=10)
            >>> len(set(result.colors.values())), result.lower_bound, result.finished
            (3, 3, True)
        """
        return self._search(*read_options(self.search, options))

    def _solve(self, settings: Settings, budget: Budget) -> Colors | None:
        outcome = self._search(settings, budget)
        if not outcome.finished:
            raise _attach(TimeLimit(), outcome)
        return outcome.colors

    def _search(self, settings: Settings, budget: Budget) -> Outcome:
        """Without k, a proof is that one colour fewer will not do."""
        if self._has_own_rules:
            return self._by_own_rules(settings, budget)
        obstacle, unproved = self.obstacle(), settings.unproved()
        if settings.proves and (self.k is not None or obstacle):
            try:
                return Outcome(self.posed("one", settings, budget).solve(), 0, True)
            except TimeLimit:
                return Outcome(None, 0, False)
        if obstacle:
            if settings.cross_check:
                self._confirm(self.with_colors(max(len(set(self._fixed.values())), 1)), False, settings, budget)
            return Outcome(None, 0, True)
        if self.k is None:
            settings.refuse_checkpoint("the search for the fewest colours; give k")
        if not self._restrictions.is_empty:
            return self._restricted(settings, budget)
        if self._symmetry and settings.checkpoint is None:
            outcome, is_doubted = self._with_shortcuts(unproved.but(cross_check=False), budget), settings.cross_check
        else:
            outcome, is_doubted = self._by_the_book(unproved, budget), False
        try:
            if outcome.finished and is_doubted:
                self._confirm_colors(outcome.colors, unproved, budget)
            if outcome.finished and (is_doubted or settings.proves) and self.k is None and outcome.lower_bound:
                self._confirm(self.with_colors(outcome.lower_bound - 1), False, settings, budget)
        except TimeLimit:
            return outcome._replace(finished=False)
        except KeyboardInterrupt as error:
            _attach(error, outcome)
            raise
        return outcome

    def _confirm_colors(self, colors: Colors | None, settings: Settings, budget: Budget) -> None:
        witness = copy(self)
        if colors is not None:
            witness._fixed, witness._symmetry = dict(enumerate(colors.values())), False
            witness = witness.with_colors(len(set(colors.values())))
        self._confirm(witness, colors is not None, settings, budget)

    def _confirm(self, question: Coloring, expected: bool, settings: Settings, budget: Budget) -> None:
        posed = question.posed("one", settings, budget)
        if (posed.solve() is not None) != expected:
            raise CheckFailed(f"the solver contradicts the search on {question.k} colours", posed.query.cnf())

    def _by_own_rules(self, settings: Settings, budget: Budget) -> Outcome:
        """A subclass's rules may tell colours apart, so each number of them is tried with no shortcut."""
        size = len(set(self._fixed.values()))
        try:
            if self.k is not None:
                colors = self.posed("one", settings, budget).solve()
                return Outcome(colors, self.k + 1 if colors is None else 0, True)
            settings.refuse_checkpoint("the search for the fewest colours; give k")
            size = max(size, min(len(self._nodes), 1))  # `encode` need not cope with no colours
            while (colors := self.with_colors(size).posed("one", settings.unproved(), budget).solve()) is None:
                if (size := size + 1) > len(self._nodes) + len(self._fixed):
                    raise InputError(f"{type(self).__name__} has no solution in up to {size - 1} colours; give k")
            if settings.proves and size:
                self._confirm(self.with_colors(size - 1), False, settings, budget)
        except TimeLimit:
            return Outcome(None, 0 if self.k is not None else size, False)
        return Outcome(colors, size, True)

    def _restricted(self, settings: Settings, budget: Budget) -> Outcome:
        """The shortcuts know no lists or sizes, so the solver is asked for one number of colours after another."""
        rules, nodes, best = self._restrictions, len(self._nodes), None
        lower = max(self.lower_bound, len(find_clique(self._graph, nodes, budget.deadline)))

        def colored(k: int) -> Colors | None:
            return self.with_colors(k).posed("one", settings.unproved(), budget).solve()

        try:
            if self.k is not None:
                return Outcome(self.posed("one", settings, budget).solve(), 0, True)
            greedy = rules.first_fit(self._graph, self._fixed, self._palette_of(nodes))
            if rules.is_balanced:  # more colours can be harder, so every smaller number must be tried
                start = nodes if greedy is None else max(len(set(greedy)), lower)
                best = next((found for k in range(start, nodes + 1) if (found := colored(k)) is not None), None)
                upper = start if best is None else len(set(best.values()))
                while lower < min(upper, start) and (found := colored(lower)) is None:
                    lower += 1
                best = found if lower < min(upper, start) else best
            else:
                best = colored(nodes) if greedy is None else verified(self, dict(zip(self._nodes, greedy, strict=True)))
                while best and (used := len(set(best.values()))) > lower and (found := colored(used - 1)):
                    best = found
            lower = len(set(best.values())) if best else 0
            if (settings.proves or settings.cross_check) and nodes:
                self._confirm(self.with_colors(lower - 1 if best else nodes), False, settings, budget)
        except TimeLimit:
            return Outcome(best, lower, False)
        except KeyboardInterrupt as error:
            _attach(error, Outcome(best, lower, False))
            raise
        return Outcome(best, lower, True)

    def _by_the_book(self, settings: Settings, budget: Budget) -> Outcome:
        size = 0
        try:
            while self.k is None:
                if (colors := self.with_colors(size).posed("one", settings, budget).solve()) is not None:
                    return Outcome(colors, size, True)
                size += 1
            colors = self.posed("one", settings, budget).solve()
            return Outcome(colors, self.k + 1 if colors is None else 0, True)
        except TimeLimit:  # with no time left, the search gives its first greedy colouring
            return Outcome(self._with_shortcuts(settings, budget).colors if self.k is None else None, size, False)
        except KeyboardInterrupt as error:
            if self.k is None:
                _attach(error, self._with_shortcuts(settings, Budget(0.0))._replace(lower_bound=size))
            raise

    def _with_shortcuts(self, settings: Settings, budget: Budget) -> Outcome:
        """Nodes fixed to one colour become one node, and those nodes a clique; the rest is plain colouring."""
        leaders: dict[int, int] = {}
        merged = {node: leaders.setdefault(color, node) for node, color in self._fixed.items()}
        graph = self._graph
        if merged:
            edges = [(merged.get(u, u), merged.get(v, v)) for u, v in edges_of(graph)]
            graph = from_edges(len(graph), [*edges, *combinations(leaders.values(), 2)])
        # Where most nodes have no edge, they stay out of the search, and take its first colour.
        busy = list(linked(graph)) or [0]
        kept, part = (busy, subgraph(graph, busy)) if 2 * len(busy) < len(graph) else (range(len(graph)), graph)
        search = ColoringSearch(
            part,
            max(self.k or 0, self._least),
            len(graph) if self.k is None else self.k,
            settings,
            budget,
            self._encoding,
        )
        try:
            with budget.watching(search.status, 2):
                search.run()
        except TimeLimit:
            return self._outcome(search, False, kept, merged)
        except KeyboardInterrupt as error:
            _attach(error, self._outcome(search, False, kept, merged))
            raise
        return self._outcome(search, True, kept, merged)

    def _outcome(self, search: ColoringSearch, finished: bool, kept: Sequence[int], merged: dict[int, int]) -> Outcome:
        if self.k is not None and search.upper > self.k:
            return Outcome(None, search.lower if finished else 0, finished)
        found = [0] * len(self._graph)
        for node, color in zip(kept, search.colors, strict=True):
            found[node] = color
        for node, leader in merged.items():
            found[node] = found[leader]
        labels = {found[node]: color for node, color in self._fixed.items()}
        unfixed = [color for color in dict.fromkeys(found) if color not in labels]
        labels.update(zip(unfixed, self._free_colors(len(unfixed)), strict=True))
        colors = dict(zip(self._nodes, map(labels.__getitem__, found), strict=True))
        return Outcome(verified(self, colors), max(self.lower_bound, search.lower if self.k is None else 0), finished)


def chromatic_number(graph: Any, *, ignore_loops: bool = False, **options: Unpack[Options]) -> int:
    """Find the fewest colours with which a graph's nodes can be coloured so that neighbours differ.

    The number is exact: a colouring is found, and one colour fewer is shown to be impossible. To get the colouring too,
    use `Coloring`.

    Args:
        graph: A networkx graph. The directions, weights and repeats of its edges are ignored.
        ignore_loops: Whether to drop the edges from a node to itself.
        **options: How to solve: `backend`, `cross_check`, `timeout`, `seed`, `jobs`, `executor`, `proof`, `certify`,
            `stats` and `progress`. `Model.solve` describes them.

    Returns:
        The number of colours, which is 0 for a graph with no nodes.

    Raises:
        TimeLimit: The time ran out. Its `best` is the best colouring so far, if there is one, and its `bound` is the
            number of colours proved to be needed.
        InputError: `graph` is not a graph, it has a self-loop that is not ignored, or an option is not valid.
        CheckFailed: An answer failed its check, or two backends disagree.

    Example:
        >>> import networkx as nx
        >>> from satloom import chromatic_number
        >>> chromatic_number(nx.petersen_graph()), chromatic_number(nx.complete_graph(5))
        (3, 5)
    """
    _, budget = read_options(chromatic_number, options)
    with Watch(budget.deadline and budget.deadline + 0.5):  # time enough for a small graph's first colouring
        puzzle = Coloring(graph, ignore_loops=ignore_loops)
    options["timeout"] = budget.seconds_left
    colors = puzzle.solve(**options)
    if colors is None:
        raise InputError(f"the graph has no colouring: {puzzle.obstacle()}")
    return len(set(colors.values()))
