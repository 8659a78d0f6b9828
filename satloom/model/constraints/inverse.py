"""Two permutations undo each other."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from satloom.cnf.flat import negated
from satloom.encoders.writer import ALWAYS
from satloom.errors import InputError
from satloom.keywords import spell_checked
from satloom.model.constraints.base import Global
from satloom.model.encoder import Encoder
from satloom.model.expressions import Formula, Operand
from satloom.model.functions.base import whole_terms
from satloom.model.lists import by_index
from satloom.model.walks import Piece, call


class Inverse(Global):
    __slots__ = ()
    op = "inverse"

    def holds(self, args: list[Any]) -> bool:
        n = len(args) // 2
        return all(0 <= j < n and args[n + int(j)] == i for i, j in enumerate(args[:n]))

    def pieces(self) -> list[Piece]:
        return call(self.op, self.args[: len(self.args) // 2], self.args[len(self.args) // 2 :])

    def _literals(self, encoder: Encoder) -> tuple[list[dict[int, int]], list[dict[int, int]]]:
        n = len(self.args) // 2
        literals = encoder.numbers.places(self.args, n)
        return literals[:n], literals[n:]

    def require(self, encoder: Encoder, guard: int) -> None:
        f, g = self._literals(encoder)
        for one, other in (f, g), (g, f):
            for i, literals in enumerate(one):
                encoder.out.clause(-guard, *literals.values())
                encoder.out.rows(-guard, negated(literals.values()), [other[j].get(i, -ALWAYS) for j in literals])

    def forbid(self, encoder: Encoder, guard: int) -> None:
        f, g = self._literals(encoder)
        astray = encoder.out.cnf.fresh(len(f))
        encoder.out.clause(-guard, *astray)
        for i, literals in enumerate(f):
            encoder.out.rows(-astray[i], negated(literals.values()), [-g[j].get(i, -ALWAYS) for j in literals])


@spell_checked
def inverse(f: Iterable[Operand], g: Iterable[Operand]) -> Formula:
    """`f[i] == j` exactly when `g[j] == i`. So both are permutations of the indices, from 0."""
    first, second = (whole_terms("inverse", by_index("inverse", items)) for items in (f, g))
    if len(first) != len(second):
        raise InputError(f"inverse needs two lists of one length, not of {len(first)} and {len(second)}")
    return Inverse(first + second)
