"""Integers and sums for the engine's propagators. Literals are made only for what the clauses need."""

from collections.abc import Mapping, Sequence
from copy import copy
from typing import NamedTuple, Self

from satloom.cnf import cp_model
from satloom.cnf.clauses import Clauses
from satloom.cnf.cp_model import LARGEST, Term
from satloom.encoders.integers import Bit, Flag, Integer, Reader, View
from satloom.encoders.linear import LinearConstraint, LinearEncoder, Terms
from satloom.encoders.writer import ALWAYS, Writer
from satloom.errors import OnlyClauses
from satloom.tuning import (
    CLAUSAL_AT_MOST_ONE,
    CLAUSAL_CARDINALITY,
    CONDITIONAL_VALUES,
    SHORT_DIRECT_ENCODING,
    SHORT_ORDER_ENCODING,
)


class Routes(NamedTuple):
    """Round trips from node 0 that must hold."""

    arcs: list[dict[int, int]]  # for each node, by their heads
    demands: list[int]  # at least
    capacity: int  # at most


COSTLY = cp_model.ALL_DIFFERENT, cp_model.DISJUNCTIVE, cp_model.CUMULATIVE, cp_model.NO_OVERLAP_2D


class CpInteger(Integer):
    def __init__(self, sums: "CpEncoder", name: str, domain: Sequence[int]) -> None:
        super().__init__(sums.out, name, domain)
        self._sums = sums
        self._view = 0
        self._bound_literals: dict[int, int] = {}
        self._is_tied = False  # its whole order encoding is
        self.selections: list[tuple[Sequence[int], Sequence[int]]] = []

    def selected_by(self, selectors: Sequence[int], values: Sequence[int]) -> None:
        self.selections.append((selectors, values))

    def thresholds(self) -> list[tuple[int, int]]:
        """The literals that it has for reaching values, with those values."""
        order_encoding = zip(self._order, self.domain[1:], strict=True) if self._order else ()
        return [*order_encoding, *((literal, value) for value, literal in self._bound_literals.items())]

    def assume_value(self, value: int, literals: list[int], bounds: list[tuple[int, int]]) -> None:
        if self._view and not self._order:
            bounds += (self._view, value), (self._view ^ 1, -value)
        else:
            super().assume_value(value, literals, bounds)

    @property
    def has_view(self) -> bool:
        return self._view != 0

    def view(self) -> int:
        if not self._view:
            self._view = self._sums.new_view(self.low, self.high, bool(self.name))
            self._tie()
        return self._view

    def _tie(self) -> None:
        if self._view and not self._is_tied and (self._direct or self._order or not self._is_range):
            self._is_tied = True
            literals, values = [*self.order()], [*self.domain[1:]]
            for literal, below, value in zip(self.order(), self.domain, self.domain[1:], strict=False):
                if below + 1 < value:  # a gap is passed in one step
                    literals.append(literal)
                    values.append(below + 1)
            self._sums.put(cp_model.BOUND_LITERALS, ALWAYS, literals, [(self._view, 0)], values)

    def _link(self) -> None:
        super()._link()
        self._tie()

    def _allow_one(self, values: Sequence[int]) -> None:
        self._sums.put(cp_model.AT_MOST_ONE, ALWAYS, values, (), [True])
        if len(values) <= CLAUSAL_AT_MOST_ONE:
            super()._allow_one(values)

    def _has_few_values(self) -> bool:
        """A test or two for equality are cheaper on its bounds."""
        return self.size <= (SHORT_DIRECT_ENCODING if len(self._single or ()) > 2 else SHORT_ORDER_ENCODING)

    def _parts(self, value: int) -> list[int]:
        return [self.at_least(value), -self.at_least(value + 1)]

    def at_least(self, value: int) -> int:
        has_order_encoding = self._order or self._direct or self.size <= SHORT_ORDER_ENCODING or not self._is_range
        if has_order_encoding or not self.low < value <= self.high:
            return super().at_least(value)
        if value not in self._bound_literals:
            self._bound_literals[value] = self.out.fresh()
            self._sums.put(cp_model.BOUND_LITERALS, ALWAYS, [self._bound_literals[value]], [(self.view(), 0)], [value])
        return self._bound_literals[value]

    def bits(self) -> Sequence[int]:
        if self._view:
            raise OnlyClauses
        return super().bits()

    def reader(self) -> Reader:
        number = self._view >> 1
        return (lambda _, numbers: numbers[number]) if number else super().reader()


class CpEncoder(LinearEncoder):
    def __init__(self, out: Writer) -> None:
        super().__init__(out)
        self.integers: list[CpInteger] = []
        self.largest_global = 0  # in terms, of those whose every run reads them all
        self.circuits: list[list[dict[int, int]]] = []  # that must hold: for each node, its arcs by their heads
        self.routes: list[Routes] = []
        self.starts: dict[Integer, int] = {}  # of tasks, with their numbers in the engine
        self.orders: list[
            tuple[int, int, int]
        ] = []  # a variable that orders two tasks, and the numbers of their starts
        self.machines: list[
            list[tuple[int, int, int]]
        ] = []  # for each task: that number, its least duration, its presence
        self.one_way: set[int] = set()  # the variables of `orders` that say nothing where they are false
        self._count = 0
        self._new_bits: list[int] = []
        self.bit_views: dict[int, int] = {}
        self._multiples: dict[tuple[Integer, int], int] = {}

    def integer(self, name: str, domain: Sequence[int]) -> Integer:
        self.integers.append(CpInteger(self, name, domain))
        return self.integers[-1]

    def writing_to(self, cnf: Clauses) -> Self:
        """A copy, for a copy of the clauses. The integers that it has so far must gain no more literals."""
        other = copy(self)
        other.out, other.integers, other._new_bits = copy(self.out), self.integers[:], []
        other.out.cnf, other.bit_views, other._multiples = cnf, self.bit_views.copy(), self._multiples.copy()
        return other

    def flush(self) -> None:
        """The views of literals are written together, before the next record."""
        if self._new_bits:
            cp_model.put(self.out.cnf.cp_model, cp_model.BITS, 0, self._new_bits, (), ())
            self._new_bits = []

    def put(
        self, kind: int, enforcement: int, literals: Sequence[int], terms: Sequence[Term], numbers: Sequence[int] = ()
    ) -> None:
        self.flush()
        self.largest_global = max(self.largest_global, len(terms) * (kind in COSTLY))
        if enforcement != -ALWAYS:
            solid = [*map(self.out.solid, literals)] if ALWAYS in map(abs, literals) else literals
            cp_model.put(
                self.out.cnf.cp_model, kind, 0 if enforcement == ALWAYS else enforcement, solid, terms, numbers
            )

    def put_tasks(self, enforcement: int, present: Sequence[int], *columns: Sequence[Term]) -> None:
        """Just after a long global constraint: its starts, and then any durations and demands."""
        for at, terms in enumerate(zip(*columns, strict=True) if enforcement != -ALWAYS else ()):
            self.put(cp_model.TASK, ALWAYS, present[at : at + 1], [*terms, (0, 1), (0, 1)][:3], (0,) * 5)

    @property
    def is_schedule(self) -> bool:
        return bool(self.starts)

    def note_starts(self, views: Sequence[View]) -> None:
        self.starts.update((view.integer, self.integer_term(view.integer)[0] >> 1) for view in views if view.size > 1)

    def check_size(self, size: int) -> None:
        if size > LARGEST:
            raise OnlyClauses

    def has_views(self, views: Sequence[View]) -> bool:
        """Whether propagators already work on the bounds of most of these."""
        return 2 * sum(isinstance(view.integer, CpInteger) and view.integer.has_view for view in views) > len(views)

    def new_view(self, low: int, high: int, is_stated: bool = False) -> int:
        self.check_size(max(-low, high))
        self.put(cp_model.INTEGER, ALWAYS, (), (), (low, high, is_stated))
        self._count += 1
        return 2 * self._count

    def literal_term(self, literal: int) -> Term:
        if abs(literal) == ALWAYS:
            return 0, int(literal > 0)
        if abs(literal) not in self.bit_views:
            self._count += 1
            self.bit_views[abs(literal)] = 2 * self._count
            self._new_bits.append(abs(literal))
        return (self.bit_views[literal], 0) if literal > 0 else (self.bit_views[-literal] + 1, 1)

    def integer_term(self, integer: Integer) -> Term:
        if integer.size == 1:
            return 0, integer.low
        if isinstance(integer, Bit):
            return self.literal_term(integer.literal)
        assert isinstance(integer, CpInteger)
        return integer.view(), 0

    def term(self, view: View) -> Term:
        """Propagators know no weights, so a multiple becomes an integer of its own."""
        self.check_size(max(-view.low, view.high, abs(view.offset)))
        if view.size == 1:
            return 0, view.low
        integer, weight = view.integer, abs(view.weight)
        cp_view, constant = self.integer_term(integer)
        if weight > 1:
            if (integer, weight) not in self._multiples:
                low, high = integer.low - constant, integer.high - constant
                self._multiples[integer, weight] = multiple = self.new_view(weight * low, weight * high)
                for sign in (1, -1):
                    parts = [
                        ((cp_view, 0), sign * weight, low, high),
                        ((multiple, 0), -sign, weight * low, weight * high),
                    ]
                    self.sum_of(ALWAYS, parts, 0)
            cp_view = self._multiples[integer, weight]
        return cp_view ^ (view.weight < 0), view.offset + view.weight * constant

    def _has_literals(self, integer: Integer) -> bool:
        return True

    def _pairs_up(self, terms: Terms, positive: bool, enforcement: int) -> bool:
        if enforcement != ALWAYS and min(getattr(x, "size", 0) for x in terms) > CONDITIONAL_VALUES:
            return False  # a model may have thousands of these, and few of them hold at a time
        most = SHORT_ORDER_ENCODING if positive else SHORT_DIRECT_ENCODING
        return len(terms) == 2 and all(isinstance(x, Integer) and (x.size <= most or x.has_values) for x in terms)

    def at_most(self, enforcement: int, literals: list[int], k: int) -> None:
        fewer = min(k, len(literals) - k)
        if (
            k == 1
            and enforcement == ALWAYS
            and CLAUSAL_AT_MOST_ONE < len(literals) == len({*map(abs, literals)} - {ALWAYS})
        ):
            self.put(cp_model.AT_MOST_ONE, ALWAYS, literals, (), [False])
        elif fewer <= 1 or fewer * len(literals) <= CLAUSAL_CARDINALITY:
            self.out.at_most(enforcement, literals, k)
        else:
            self.sum_of(enforcement, [(self.literal_term(literal), 1, 0, 1) for literal in literals], k)

    def _at_most(self, enforcement: int, constraint: LinearConstraint) -> None:
        terms, bound, _ = constraint
        if all(isinstance(term, Flag) and abs(weight) == 1 for term, weight in terms.items()):
            literals = [-term.literal(weight < 0) for term, weight in terms.items() if isinstance(term, Flag)]
            self.at_most(enforcement, literals, bound + sum(weight < 0 for weight in terms.values()))
        else:
            self.sum_at_most(enforcement, terms, bound)

    def sum_at_most(self, enforcement: int, terms: Mapping[Integer | Flag, int], bound: int) -> None:
        parts = []
        for x, weight in terms.items():
            if isinstance(x, Flag):
                term = self.literal_term(x.variable)
            else:
                term = self.integer_term(x)
            parts.append((term, weight, x.low, x.high))
        self.sum_of(enforcement, parts, bound)

    def views_at_most(self, enforcement: int, views: Sequence[View], bound: int) -> None:
        parts = [(self.integer_term(v.integer), v.weight, v.integer.low, v.integer.high) for v in views]
        self.sum_of(enforcement, parts, bound - sum(view.offset for view in views))

    def sum_of(self, enforcement: int, parts: list[tuple[Term, int, int, int]], bound: int) -> None:
        """Each part is a term, its weight and its bounds. The propagator wants each integer once."""
        weights: dict[int, int] = {}
        widths: dict[int, int] = {}
        size = 0
        for (cp_view, constant), weight, low, high in parts:
            bound -= weight * constant
            size += abs(weight) * max(-low, high)
            weights[cp_view & ~1] = weights.get(cp_view & ~1, 0) + (-weight if cp_view & 1 else weight)
            widths[cp_view & ~1] = high - low
        terms = [
            (abs(w) * widths[cp_view], cp_view + (w < 0), abs(w)) for cp_view, w in weights.items() if cp_view and w
        ]
        self.check_size(size + abs(bound))
        terms.sort(key=lambda term: -term[0])
        if terms:
            self.put(cp_model.SUM, enforcement, (), [term[1:] for term in terms], [bound, *[term[0] for term in terms]])
        elif bound < 0:
            self.out.clause(-enforcement)
