"""One interface for every SAT solver. Backends trust their input; `Session` checks their output."""

from __future__ import annotations

from array import array
from typing import Protocol

from satloom.solver.settings import Settings


class Backend(Protocol):
    name: str

    def add(self, flat: array[int], variables: int) -> None:
        """Take more clauses, now over this many variables in all."""

    def solve(self, assumptions: array[int], deadline: float | None) -> bytes | None:
        """An assignment of every variable, or None. Stays usable after TimeLimit and Ctrl-C."""

    def core(self) -> list[int]:
        """After None: assumptions that cannot hold together."""

    def counters(self) -> dict[str, int]: ...

    def close(self) -> None: ...


def create_backend(name: str, settings: Settings) -> Backend:
    if name == "cdcl" and settings.jobs > 1:
        from satloom.solver.parallel.portfolio import Portfolio

        return Portfolio(settings)
    if name == "cdcl":
        from satloom.solver.backends.native import NativeBackend

        return NativeBackend(settings.seed, settings.switches)
    from satloom.solver.backends.pysat import ChildBackend, MiniSat

    return MiniSat() if name == "minisat" else ChildBackend(name)
