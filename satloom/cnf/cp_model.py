"""The CP model: the integers and the propagated constraints beside the clauses, as a stream of 64-bit numbers.

A record is its kind, its enforcement literal or 0, the numbers of its literals, terms and plain numbers, and then
those. A term is a view and a constant. Integer n has the view 2n, and its negation 2n + 1; integer 0 is the constant 0.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from itertools import chain

from satloom.errors import OnlyClauses

LARGEST = 1 << 61  # of any value or sum

INTEGER = 1  # numbers: its bounds, and whether it is a variable of the model
BOUND_LITERALS = 2  # each literal says that the term's view is at least the number in its place
SUM = 3  # the views, times their positive constants, add up to at most the first number; then the span of each
MAXIMUM = 4  # the first term is at most the largest of the others
PRODUCT = 5  # the first term is the second times the third; none is negative
ELEMENT = 6  # some literal is true, and each says that the first term equals the one after it in its place
ALL_DIFFERENT = 7
# These two have no literals, or one for each task that says whether it is present.
DISJUNCTIVE = 8  # terms: starts, then durations
CUMULATIVE = 9  # terms: starts, durations, demands, and the capacity. Numbers: if energies stay in range, 0, 0
CIRCUIT = 10  # of the true arcs. Numbers: the nodes, where each one's arcs start, their end, their heads, -1 for each
CONNECTED = 11  # literals: nodes, then edges. Numbers: the nodes, where each one's pairs of neighbour and edge start...
# Of literals of distinct variables, without an enforcement literal. Number: whether they are an integer's values.
AT_MOST_ONE = 12
BITS = 13  # an integer for each literal: 1 if it is true, and otherwise 0
# A phase of a user's search, which goes in a stream of its own. It has a term for each variable, whose view may be 0,
# and as literals the values of those that have them, ascending. Numbers: the two choices; for each variable, and once
# more for their end, its weight, its degree and where its literals start; and the value of each literal.
STRATEGY = 14
SUBCIRCUIT = 15  # as CIRCUIT, but a true loop leaves its node out. Its numbers end with each node's loop, or -1
# Of the arcs between customers. Terms: their demands and the capacity, or none. Numbers: as CIRCUIT; then the tail of
# each arc, where each node's entering arcs start, their end, and those arcs.
ROUTES = 16
NO_OVERLAP_2D = 17  # literals: which rectangles are present. Terms: the xs, the ys, the widths and the heights
# These follow a long ALL_DIFFERENT, DISJUNCTIVE or CUMULATIVE, one for each of its tasks. Any literal says that the
# task is present. Terms: its start, its duration and its demand. Numbers: five zeros.
TASK = 18
# Beside the clauses of an all_different. Literals: the values of each term in turn. Numbers: how many terms and values
# there are, where each term's literals start, their end, the value of each literal from 0 on, and -1 for each term.
MATCHING = 19
VARIABLE_CHOICES = (
    *("input_order", "first_fail", "anti_first_fail", "smallest", "largest"),
    *("occurrence", "most_constrained", "max_regret", "dom_w_deg"),
)
VALUE_CHOICES = (
    *(f"indomain_{name}" for name in ("min", "max", "middle", "median", "random", "split", "reverse_split")),
    *("indomain_split_random", *(f"outdomain_{name}" for name in ("min", "max", "middle", "median", "random"))),
)

Term = tuple[int, int]


def put(
    stream: array[int],
    kind: int,
    enforcement: int,
    literals: Sequence[int],
    terms: Sequence[Term],
    numbers: Sequence[int],
) -> None:
    try:
        if isinstance(literals, array) and literals.typecode == "q":
            stream += array("q", (kind, enforcement, len(literals), len(terms), len(numbers))) + literals
            stream.extend(chain(*terms))
            stream.extend(numbers)
        else:
            stream.extend(
                (kind, enforcement, len(literals), len(terms), len(numbers), *literals, *chain(*terms), *numbers)
            )
    except OverflowError:
        raise OnlyClauses from None


def records(stream: array[int]) -> Iterator[tuple[int, int, list[int], list[Term], list[int]]]:
    at = 0
    while at < len(stream):
        kind, enforcement, literals, terms, numbers = stream[at : at + 5]
        first, second = at + 5 + literals, at + 5 + literals + 2 * terms
        pairs = list(zip(stream[first:second:2], stream[first + 1 : second : 2], strict=True))
        yield kind, enforcement, stream[at + 5 : first].tolist(), pairs, stream[second : second + numbers].tolist()
        at = second + numbers
