"""Comparisons over the reals become atoms of the CNF, for a theory solver to judge."""

from __future__ import annotations

from fractions import Fraction
from math import gcd, lcm
from operator import itemgetter

from satloom.cnf.clauses import Atom
from satloom.encoders.writer import ALWAYS, Writer

Number = int | Fraction


class Reals:
    """Real variables are numbered from 0."""

    def __init__(self, out: Writer) -> None:
        self.out = out
        self.names: list[str] = []
        self._atoms: dict[tuple[object, ...], int] = {}
        self._indicators: dict[int, int] = {}

    def fresh(self, name: str) -> int:
        self.names.append(name)
        return len(self.names) - 1

    def at_most(self, terms: dict[int, Number], bound: Number, strict: bool = False) -> int:
        """The literal for `terms <= bound`, or `<`. Multiples of one row share it."""
        ordered = sorted(filter(itemgetter(1), terms.items()))
        if not ordered:
            return ALWAYS if bound > 0 or (bound == 0 and not strict) else -ALWAYS
        sign = 1 if ordered[0][1] > 0 else -1
        above, below = zip(*[weight.as_integer_ratio() for _, weight in ordered], strict=True)
        multiple, divisor = sign * lcm(*below), gcd(*above)
        scale = multiple if divisor == 1 else Fraction(multiple, divisor)
        key = tuple([(real, int(weight * scale)) for real, weight in ordered]), bound * scale, strict == (sign > 0)
        if key not in self._atoms:
            variable = self._atoms[key] = self.out.fresh()
            self.out.cnf.atoms.append(Atom(variable, *key))
            self.out.cnf.names[variable] = f"{self.show(key[0])} {'<' if key[2] else '<='} {key[1]}"
        return sign * self._atoms[key]

    def at_least(self, terms: dict[int, Number], bound: Number) -> int:
        return -self.at_most(terms, bound, True)

    def indicator(self, literal: int) -> int:
        """A real that is 1 when the literal is true, and otherwise 0."""
        if literal not in self._indicators:
            real = self._indicators[literal] = self.fresh(f"[{self.out.cnf.names.get(literal, literal)}]")
            self.out.clause(self.at_least({real: 1}, 0))
            self.out.clause(self.at_most({real: 1}, 1))
            self.out.clause(-literal, self.at_least({real: 1}, 1))
            self.out.clause(literal, self.at_most({real: 1}, 0))
        return self._indicators[literal]

    def show(self, row: tuple[tuple[int, Number], ...]) -> str:
        parts = (f"{'-' if w < 0 else '+'} {'' if abs(w) == 1 else f'{abs(w)}*'}{self.names[real]}" for real, w in row)
        return " ".join(parts).removeprefix("+ ")
