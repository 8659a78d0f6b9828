"""Steps that every solving command takes, whatever its solutions look like."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, TypeVar

from satloom import CNF
from satloom.commands.console import digits
from satloom.commands.context import Context
from satloom.errors import plain

if TYPE_CHECKING:
    from fractions import Fraction

S = TypeVar("S")
NOTHING_TO_EXPLAIN = "it says why there is no solution, and there is one"


def write_cnf(context: Context, cnf: CNF) -> bool:
    """Obey --dimacs. True if that is all that was asked."""
    context.stats.update(variables=cnf.variables, clauses=len(cnf))
    if context.given("dimacs"):
        cnf.write(context.options.dimacs)
    return context.given("dimacs") and not context.proves


def report_proof(context: Context, has_solution: bool) -> None:
    """What became of --proof and --certify."""
    if not has_solution and context.given("certify"):
        context.note("certified: a proof that there is no solution has been checked")
    elif has_solution and context.given("proof"):
        older = "; the file of that name is an older one" * os.path.isfile(context.options.proof)
        context.note(f"there is a solution, so no proof is written{older}")
    elif has_solution:
        context.idle(["certify"], "there is a solution, and it has been checked")


def report_count(context: Context, count: int) -> bool:
    context.result(digits(count), "sat" if count else "unsat", count=count)
    if count == context.limit:
        context.note("stopped at the limit: there may be more solutions")
    return count > 0


def report_weight(context: Context, weight: Fraction, has_solution: bool) -> bool:
    text = digits(weight.numerator) + f"/{digits(weight.denominator)}" * (weight.denominator > 1)
    context.result(text, "sat" if has_solution else "unsat", weighted_count=text)
    if weight.denominator > 1 and not context.is_json:
        import decimal

        with decimal.localcontext(prec=12, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN):
            context.note(f"this weighted count is about {decimal.Decimal(weight.numerator) / weight.denominator:g}")
    return has_solution


def place_lines(places: Any, path: str = "") -> Iterator[str]:
    """A line for each place, named by its keys and indices, with its values."""
    if isinstance(places, dict) or all(isinstance(item, list | dict) for item in places):
        for key, item in places.items() if isinstance(places, dict) else enumerate(places):
            yield from place_lines(item, f"{path},{plain(key)}" if path else plain(key))
    else:
        values = (str(value).lower() if isinstance(value, bool) else plain(value) for value in places)
        yield f"{path}: " * bool(path) + " ".join(values)


def report_each(context: Context, solutions: Iterator[S], report: Callable[[S], object]) -> bool:
    try:
        for solution in solutions:
            report(solution)
            context.listed += 1
    finally:
        getattr(solutions, "close", bool)()  # which stops its workers
    return context.listed > 0
