"""The meaning of each node, read off the definitions and not through any encoding."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from operator import mul
from typing import Any

from satloom.encoders.expressions import RELATIONS, Expression, Variable, postorder
from satloom.errors import InputError

MEANINGS: dict[str, Callable[[Any, list[Any]], Any]] = {
    "true": lambda node, args: True,
    "false": lambda node, args: False,
    "not": lambda node, args: not args[0],
    "and": lambda node, args: all(args),
    "or": lambda node, args: any(args),
    "xor": lambda node, args: args[0] != args[1],
    "iff": lambda node, args: args[0] == args[1],
    "implies": lambda node, args: not args[0] or args[1],
    "ite": lambda node, args: args[1] if args[0] else args[2],
    "at_most": lambda node, args: sum(args) <= node.k,
    "at_least": lambda node, args: sum(args) >= node.k,
    "exactly": lambda node, args: sum(args) == node.k,
    "sum": lambda node, args: sum(map(mul, node.weights, args), node.constant),
    "compare": lambda node, args: RELATIONS[node.relation](*args),
    "all_different": lambda node, args: len(set(args)) == len(args),
    "table": lambda node, args: tuple(args) in node.rows,
}


def evaluate_all(order: Iterable[Any], value_of: Callable[[Variable], Any]) -> dict[Expression, Any]:
    """The value of each node of a `postorder`."""
    values: dict[Expression, Any] = {}
    known = values.__getitem__
    for node in order:
        meaning = MEANINGS.get(node.op)
        values[node] = meaning(node, list(map(known, node.args))) if meaning else value_of(node)
    return values


def evaluate_with(expression: Expression, values: Mapping[Any, Any]) -> Any:
    def value_of(variable: Variable) -> Any:
        for key in (variable, variable.name):
            if key in values:
                return bool(values[key]) if variable.op == "bool" else values[key]
        raise InputError(f"no value is given for {variable.name}")

    return evaluate_all(postorder([expression]), value_of)[expression]
