"""What the engine asks of a theory, for DPLL(T)."""

from collections.abc import Sequence
from typing import Protocol


class Theory(Protocol):
    def update(self, kept: int, literals: Sequence[int]) -> Sequence[Sequence[int]]:
        """Forget all but the first `kept` literals heard, then hear these.

        Called whenever propagation settles with other atoms assigned than before. Returns clauses valid in
        the theory: a false one is a conflict, and a unit one implies a literal. If none is false, the
        literals heard are consistent.
        """
