"""Formulas and linear expressions, as immutable nodes that may share subterms. Nothing here recurses."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias

from satloom.errors import quote

if TYPE_CHECKING:
    from fractions import Fraction

Number: TypeAlias = "int | Fraction"
Operand: TypeAlias = "Expression | int | Fraction | float"
Condition: TypeAlias = "Formula | bool"

RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
NO_TRUTH = (
    "a formula is neither true nor false until it is solved: use & for 'and', | for 'or', ~ for 'not', "
    "(0 < x) & (x < 5) for a chain, and .implies() for 'if'"
)


def is_truth_value(value: object) -> bool:
    return type(value).__name__ in ("bool", "bool_")  # numpy's too


def as_number(value: Any) -> Number:
    """An exact number. A float stands for the decimal that was typed, if that is plain to see."""
    if hasattr(type(value), "__index__") or is_truth_value(value):
        return int(value)
    from fractions import Fraction

    if isinstance(value, float) and (value - value != 0 or float(f"{value:.12g}") != value):
        raise TypeError(f"the float {value} is not exact: use an int or a fractions.Fraction")
    if isinstance(value, float) or hasattr(value, "as_integer_ratio"):
        exact = Fraction(str(value))
        return exact.numerator if exact.denominator == 1 else exact
    raise TypeError(f"expected a number or an expression, not {quote(value)}")


def as_expression(value: Operand) -> Expression:
    return value if isinstance(value, Expression) else Linear((), (), as_number(value))


def as_formula(value: Condition) -> Formula:
    if isinstance(value, Formula):
        return value
    if is_truth_value(value):
        return TRUE if value else FALSE
    hint = (
        "; & | ^ bind tighter than comparisons, so write (x < 1) & (y > 2)"
        if isinstance(value, Expression | int)
        else ""
    )
    raise TypeError(f"expected a formula, True or False, not {quote(value)}{hint}")


class Expression:
    """Anything with a value. In arithmetic, a formula counts as 0 or 1."""

    __slots__ = ("args", "op")
    __array_ufunc__ = None  # numpy's numbers then leave the operator to us
    __hash__ = object.__hash__

    def __init__(self, op: str, args: tuple[Any, ...] = ()) -> None:
        self.op = op
        self.args = args

    def evaluate(self, values: Mapping[Any, Any]) -> Any:
        """The value, given those of the variables, by name or by variable."""
        from satloom.encoders.evaluation import evaluate_with

        return evaluate_with(self, values)

    def __str__(self) -> str:
        from satloom.encoders.printing import show

        return show(self)

    def __repr__(self) -> str:
        from satloom.encoders.printing import show

        return show(self, 2000)

    def __bool__(self) -> NoReturn:
        raise TypeError(NO_TRUTH)

    def __add__(self, other: Operand) -> Linear:
        return Linear((self, as_expression(other)), (1, 1))

    def __radd__(self, other: Operand) -> Linear:
        if type(other) is int and not other:  # the start of sum()
            return Linear((self,), (1,))
        return Linear((as_expression(other), self), (1, 1))

    def __sub__(self, other: Operand) -> Linear:
        return Linear((self, as_expression(other)), (1, -1))

    def __rsub__(self, other: Operand) -> Linear:
        return Linear((as_expression(other), self), (1, -1))

    def __neg__(self) -> Linear:
        return Linear((self,), (-1,))

    def __mul__(self, factor: Number | float) -> Linear:
        if isinstance(factor, Expression):
            raise TypeError("only linear constraints can be stated: multiply by a constant, or use table()")
        return Linear((self,), (as_number(factor),))

    __rmul__ = __mul__

    def __truediv__(self, divisor: Number | float) -> Linear:
        from fractions import Fraction

        return self * (Fraction(1) / as_number(divisor))

    def __lt__(self, other: Operand) -> Formula:
        return Comparison(self, "<", as_expression(other))

    def __le__(self, other: Operand) -> Formula:
        return Comparison(self, "<=", as_expression(other))

    def __gt__(self, other: Operand) -> Formula:
        return Comparison(self, ">", as_expression(other))

    def __ge__(self, other: Operand) -> Formula:
        return Comparison(self, ">=", as_expression(other))

    def _equality(self, other: Any, relation: str, connective: str) -> Any:
        if isinstance(self, Formula) and (isinstance(other, Formula) or is_truth_value(other)):
            return Formula(connective, (self, as_formula(other)))
        if isinstance(other, Expression | str | list | tuple) or hasattr(other, "__float__"):
            return Comparison(self, relation, as_expression(other))
        return NotImplemented

    def __eq__(self, other: Operand) -> Formula:  # type: ignore[override]
        return self._equality(other, "==", "iff")  # type: ignore[no-any-return]

    def __ne__(self, other: Operand) -> Formula:  # type: ignore[override]
        return self._equality(other, "!=", "xor")  # type: ignore[no-any-return]

    def _join(self, op: str, left: Any, right: Any) -> Formula:
        return Formula(op, (as_formula(left), as_formula(right)))

    def __and__(self, other: Condition) -> Formula:
        return self._join("and", self, other)

    def __rand__(self, other: Condition) -> Formula:
        return self._join("and", other, self)

    def __or__(self, other: Condition) -> Formula:
        return self._join("or", self, other)

    def __ror__(self, other: Condition) -> Formula:
        return self._join("or", other, self)

    def __xor__(self, other: Condition) -> Formula:
        return self._join("xor", self, other)

    def __rxor__(self, other: Condition) -> Formula:
        return self._join("xor", other, self)


class Formula(Expression):
    """`op` is one of not, and, or, xor, implies, iff, ite, true and false, or that of a subclass."""

    __slots__ = ()

    def __invert__(self) -> Formula:
        return Formula("not", (self,))

    def implies(self, other: Condition) -> Formula:
        return self._join("implies", self, other)

    def iff(self, other: Condition) -> Formula:
        return self._join("iff", self, other)

    def __reduce_ex__(self, protocol: Any) -> Any:
        return self.op.upper() if self.op in ("true", "false") else super().__reduce_ex__(max(protocol, 2))


TRUE = Formula("true")
FALSE = Formula("false")


class Bool(Formula):
    """A variable. `owner` marks its model; one that has none, from `parse`, is known by its name alone."""

    __slots__ = ("name", "owner")

    def __init__(self, name: str, owner: bytes | None = None) -> None:
        self.op, self.args, self.name, self.owner = "bool", (), name, owner


class Int(Expression):
    __slots__ = ("high", "low", "name", "owner")

    def __init__(self, name: str, low: int, high: int, owner: bytes | None = None) -> None:
        self.op, self.args, self.name, self.owner = "int", (), name, owner
        self.low, self.high = low, high


class Real(Expression):
    __slots__ = ("name", "owner")

    def __init__(self, name: str, owner: bytes | None = None) -> None:
        self.op, self.args, self.name, self.owner = "real", (), name, owner


Variable: TypeAlias = Bool | Int | Real


class Linear(Expression):
    """A weighted sum of `args`, plus a constant. Sums stay nested, so that `sum()` takes linear time."""

    __slots__ = ("constant", "weights")

    def __init__(self, args: tuple[Expression, ...], weights: tuple[Number, ...], constant: Number = 0) -> None:
        self.op, self.args, self.weights, self.constant = "sum", args, weights, constant


class Comparison(Formula):
    __slots__ = ("relation",)

    def __init__(self, left: Expression, relation: str, right: Expression) -> None:
        self.op, self.args, self.relation = "compare", (left, right), relation


def postorder(roots: Iterable[Expression], within: Any = None) -> list[Any]:
    """Each node once, after its arguments. With `within`, only nodes of those ops are opened."""
    order = []
    seen: set[Expression] = set()
    stack: list[tuple[Any, Any]] = [(None, iter(roots))]
    while stack:
        for node in stack[-1][1]:
            if node not in seen:
                seen.add(node)
                if node.args and (within is None or node.op in within):
                    stack.append((node, iter(node.args)))
                    break
                order.append(node)
        else:
            order.append(stack.pop()[0])
    return order[:-1]


def linear_form(expression: Expression) -> tuple[dict[Expression, Number], Number]:
    """The coefficient of each variable or formula in a sum, in order of appearance, and its constant."""
    order = postorder([expression], ("sum",))
    weights: dict[Expression, Number] = dict.fromkeys(order, 0)
    weights[expression] = 1
    constant: Number = 0
    for node in reversed(order):
        if node.op == "sum":
            weight = weights.pop(node)
            constant += weight * node.constant
            for arg, factor in zip(node.args, node.weights, strict=True):
                weights[arg] += weight * factor
    return weights, constant
