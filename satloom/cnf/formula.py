"""A formula in conjunctive normal form."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from satloom import limits
from satloom.cnf.flat import HIDDEN, ONE_HOT, SHOWN, checked_literals, count_zeros, highest_variable, unflatten
from satloom.files.reading import Path

if TYPE_CHECKING:
    from fractions import Fraction


class Atom(NamedTuple):
    """`variable` is true just when the sum over `row` of coefficient times real is at most, or below, `bound`."""

    variable: int
    row: tuple[tuple[int, int], ...]  # (real, coefficient)
    bound: Fraction | int
    strict: bool


class CNF:
    """Clauses over the variables 1 to `variables`.

    `names` says what variables stand for. `projection` lists those that tell solutions apart; None means all.
    """

    def __init__(self, clauses: Iterable[Iterable[int]] = (), variables: int = 0) -> None:
        self.variables = limits.whole_number("the number of variables", variables, 0)
        limits.check_size("variables", self.variables, limits.VARIABLES)
        self.names: dict[int, str] = {}
        self.projection: list[int] | None = None
        self._flat = array("i")
        self._size = 0
        self._groups: list[array[int]] = []  # in each, a fixed number of variables is true
        self._preferred = array("i")  # good first decisions
        self._atoms: list[Atom] = []
        for clause in clauses:
            self.add(clause)

    def add(self, clause: Iterable[int]) -> None:
        literals = checked_literals(clause)
        self.variables = max(self.variables, highest_variable(literals))
        literals.append(0)
        self._extend(literals, 1)

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[list[int]]:
        return unflatten(self._flat)

    def __repr__(self) -> str:
        return f"<CNF of {self.variables} variables and {self._size} clauses>"

    @classmethod
    def read(cls, path: Path) -> CNF:
        """Read a DIMACS file, plain or compressed."""
        from satloom.cnf.dimacs import read_dimacs

        flat, variables, projection = read_dimacs(path)
        cnf = cls._of(flat, variables)
        cnf.projection = projection
        return cnf

    def write(self, path: Path) -> None:
        """Write DIMACS, with names and projection as comments, compressed by extension."""
        from satloom.cnf.dimacs import write_dimacs

        write_dimacs(path, self._flat, self.variables, self.names, self.projection)

    @classmethod
    def from_pysat(cls, formula: Any) -> CNF:
        return cls(formula.clauses, formula.nv)

    def to_pysat(self) -> Any:
        from pysat.formula import CNF as Theirs

        formula = Theirs()
        formula.clauses, formula.nv = list(self), self.variables
        return formula

    @classmethod
    def _of(cls, flat: array[int], variables: int) -> CNF:
        cnf = cls(variables=variables)
        cnf._flat, cnf._size = flat, count_zeros(flat)
        return cnf

    def _copy(self) -> CNF:
        cnf = CNF._of(self._flat[:], self.variables)
        cnf.names, cnf.projection = self.names.copy(), self.projection
        cnf._groups, cnf._preferred, cnf._atoms = self._groups[:], self._preferred, self._atoms[:]
        return cnf

    def _fresh(self, count: int = 1) -> range:
        limits.check_size("variables", self.variables + count, limits.VARIABLES)
        self.variables += count
        return range(self.variables - count + 1, self.variables + 1)

    def _expect(self, clauses: int) -> None:
        limits.check_size("clauses", self._size + clauses, limits.CLAUSES)

    def _extend(self, flat: Iterable[int], clauses: int) -> None:
        self._flat.extend(flat)
        self._size += clauses
        if self._size > limits.CLAUSES:
            self._expect(0)

    def _clause(self, *literals: int) -> None:
        self._extend((*literals, 0), 1)

    def _roles(self) -> bytes:
        """For each variable: HIDDEN, SHOWN or ONE_HOT."""
        roles = bytearray([SHOWN if self.projection is None else HIDDEN]) * (self.variables + 1)
        roles[0] = HIDDEN
        for var in self.projection or ():
            roles[var] = SHOWN
        for group in self._groups:
            if all(map(roles.__getitem__, group)):
                for var in group:
                    roles[var] = ONE_HOT
        return bytes(roles)
