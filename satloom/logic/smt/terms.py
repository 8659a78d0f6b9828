"""SMT-LIB terms to formulas and linear expressions. A constant stays a plain number, so that products can be judged."""

from __future__ import annotations

import re
from fractions import Fraction
from functools import reduce
from itertools import combinations, pairwise
from math import prod
from typing import Any, NamedTuple

from satloom import limits
from satloom.encoders.constraints import all_of
from satloom.encoders.expressions import FALSE, TRUE, Comparison, Expression, Formula, Linear, as_expression, as_number
from satloom.errors import quote
from satloom.limits import check_time
from satloom.logic.budget import Recursion, run
from satloom.logic.smt.syntax import Group, refuse, symbol, text_of

NUMERAL = re.compile(r"-?[0-9]+(\.[0-9]+)?")
RELATIONS = {"<": "<", "<=": "<=", ">": ">", ">=": ">=", "=": "==", "distinct": "!="}
CONNECTIVES = ("not", "and", "or", "xor", "=>")
ARITHMETIC = ("+", "-", "*", "/", "abs", "to_real")
BEYOND = {"forall": "a quantifier", "exists": "a quantifier"} | dict.fromkeys(
    ("div", "mod", "to_int", "is_int"), "for Int"
)
ARITY = {"not": (1, 1), "abs": (1, 1), "to_real": (1, 1), "ite": (3, 3), "and": (0, None), "or": (0, None)}
ARITY |= dict.fromkeys((*RELATIONS, "=>", "/"), (2, None))


class Macro(NamedTuple):
    parameters: dict[str, str]  # with their sorts
    body: Any


def sort_of(value: Any) -> str:
    return "Bool" if isinstance(value, Formula) else "Real"


def _choice(condition: Formula, then: Any, otherwise: Any) -> Expression:
    kind = Formula if isinstance(then, Formula) else Expression
    return kind("ite", (condition, as_expression(then), as_expression(otherwise)))


def _relation(name: str, left: Any, right: Any) -> Formula:
    if isinstance(left, Formula):
        return Formula("iff" if name == "=" else "xor", (left, right))
    return Comparison(as_expression(left), RELATIONS[name], as_expression(right))


def _connective(name: str, args: list[Formula]) -> Formula:
    if name == "=>":
        return reduce(lambda conclusion, premise: premise.implies(conclusion), reversed(args))
    return reduce(Formula.__xor__, args) if name == "xor" else Formula(name, tuple(args))


def _arithmetic(place: Group, name: str, args: list[Any]) -> Any:
    variables = [arg for arg in args if isinstance(arg, Expression)]
    if name in ("+", "-"):
        signs = [-1 if name == "-" and (i or len(args) == 1) else 1 for i in range(len(args))]
        constant = sum(sign * arg for sign, arg in zip(signs, args, strict=True) if not isinstance(arg, Expression))
        weights = [sign for sign, arg in zip(signs, args, strict=True) if isinstance(arg, Expression)]
        return Linear(tuple(variables), tuple(weights), constant) if variables else constant
    if name in ("abs", "to_real"):
        return args[0] if name == "to_real" else _choice(args[0] < 0, -args[0], args[0]) if variables else abs(args[0])
    if len(variables) > 1 or (name == "/" and any(isinstance(arg, Expression) for arg in args[1:])):
        raise refuse(place, f"the term {quote(text_of(place))} is nonlinear")
    if name == "/" and not all(args[1:]):
        raise refuse(place, "division by zero")
    numbers = [
        Fraction(1) / arg if name == "/" and i else arg for i, arg in enumerate(args) if not isinstance(arg, Expression)
    ]
    factor = prod(numbers)
    if max(factor.numerator.bit_length(), factor.denominator.bit_length()) > 100 * limits.DIGITS:
        raise refuse(place, "a product too large to hold")
    factor = factor.numerator if factor.denominator == 1 else factor
    return Linear((variables[0],), (factor,)) if variables else factor


def _builtin(place: Group, name: str, args: list[Any]) -> Any:
    if name not in (*RELATIONS, *CONNECTIVES, *ARITHMETIC, "ite"):
        raise refuse(place, f"unknown function {quote(name)}")
    least, most = ARITY.get(name, (1, None))
    if not least <= len(args) <= (most or len(args)):
        raise refuse(place, f"{name} cannot take {len(args)} arguments")
    sorts = list(map(sort_of, args))
    wanted = [
        sorts[-1] if name in ("=", "distinct", "ite") else "Bool" if name in CONNECTIVES else "Real" for _ in args
    ]
    if sorts != (["Bool", *wanted[1:]] if name == "ite" else wanted):
        raise refuse(place, f"{name} cannot take arguments of the sorts {quote(' '.join(sorts))}")
    if name in RELATIONS:
        parts = [_relation(name, *pair) for pair in (combinations(args, 2) if name == "distinct" else pairwise(args))]
        return parts[0] if len(parts) == 1 else all_of(parts)
    return (
        _choice(*args)
        if name == "ite"
        else _connective(name, args)
        if name in CONNECTIVES
        else _arithmetic(place, name, args)
    )


class Translator:
    def __init__(self, deadline: float | None) -> None:
        self.deadline = deadline
        self.is_trial = False  # parameters stand in as 1, so a divisor may be 0 by chance
        self.symbols: dict[str, Any] = {"true": TRUE, "false": FALSE}
        self.labels: list[tuple[str, Any]] = []  # what `:named` has named since the caller last emptied this
        self._expanded: dict[tuple[Any, ...], tuple[Any, Any]] = {}

    def translate(self, term: Group | str, place: Group, bound: dict[str, Any] | None = None) -> Any:
        scope = {name: [value] for name, value in (bound or {}).items()}
        self._expanded.clear()
        return self._atom(term, place, scope) if isinstance(term, str) else run(self._compound(term, scope))

    def _atom(self, token: str, place: Group, scope: dict[str, list[Any]]) -> Any:
        name = symbol(token)
        if token[0].isdigit() or (NUMERAL.fullmatch(token) and name not in self.symbols):
            if not NUMERAL.fullmatch(token) or len(token) > limits.DIGITS:
                raise refuse(place, f"{quote(token)} is not a decimal number of up to {limits.DIGITS:,} digits")
            return as_number(Fraction(token)) if "." in token else int(token)
        if scope.get(name):
            return scope[name][-1]
        if name not in self.symbols or isinstance(self.symbols[name], Macro):
            raise refuse(place, f"unknown constant {quote(name)}")
        return self.symbols[name]

    def _all(self, terms: list[Any], place: Group, scope: dict[str, list[Any]]) -> Recursion[list[Any]]:
        values = []
        for term in terms:
            values.append(
                self._atom(term, place, scope) if isinstance(term, str) else (yield self._compound(term, scope))
            )
        return values

    def _compound(self, term: Group, scope: dict[str, list[Any]]) -> Recursion[Any]:
        if not term or not isinstance(term[0], str):
            raise refuse(term, f"{quote(text_of(term))} is not a term of QF_LRA")
        name = symbol(term[0])
        if term[0] == "let":
            return (yield from self._let(term, scope))
        if term[0] == "!" and len(term) > 1:
            (value,) = yield from self._all(term[1:2], term, scope)
            self.labels += (
                (label, value) for key, label in pairwise(term[2:]) if key == ":named" and isinstance(label, str)
            )
            return value
        if name in BEYOND and name not in self.symbols:
            raise refuse(term, f"{name} is {BEYOND[name]}, and outside QF_LRA")
        args = yield from self._all(term[1:], term, scope)
        macro = self.symbols.get(name)
        if not isinstance(macro, Macro):
            is_excused = self.is_trial and name == "/"
            return _builtin(
                term, name, [arg if isinstance(arg, Expression) else arg or 1 for arg in args] if is_excused else args
            )
        if list(map(sort_of, args)) != list(macro.parameters.values()):
            raise refuse(
                term, f"{quote(name)} takes arguments of the sorts {quote(' '.join(macro.parameters.values()))}"
            )
        check_time(self.deadline)
        key = name, *((id(arg),) if isinstance(arg, Expression) else arg for arg in args)
        if key not in self._expanded:
            inner = {parameter: [arg] for parameter, arg in zip(macro.parameters, args, strict=True)}
            self._expanded[key] = (yield from self._all([macro.body], term, inner))[0], args  # args keep their ids
        return self._expanded[key][0]

    def _let(self, term: Group, scope: dict[str, list[Any]]) -> Recursion[Any]:
        if len(term) != 3 or not is_pairs(term[1]):
            raise refuse(term, "let takes a list of (name term) pairs, and a term")
        values = yield from self._all([value for _, value in term[1]], term, scope)
        for (name, _), value in zip(term[1], values, strict=True):
            scope.setdefault(symbol(name), []).append(value)
        (result,) = yield from self._all(term[2:], term, scope)
        for name, _ in term[1]:
            scope[symbol(name)].pop()
        return result


def is_pairs(items: Any) -> bool:
    return isinstance(items, Group) and all(
        isinstance(p, Group) and len(p) == 2 and isinstance(p[0], str) for p in items
    )
