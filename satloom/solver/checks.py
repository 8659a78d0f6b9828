"""Every assignment from a backend is checked, and a failure keeps its evidence."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from satloom.cnf.clauses import Clauses
from satloom.errors import CheckFailed, TimeLimit


def failure(message: str, cnf: Clauses, facts: Iterable[int] = ()) -> CheckFailed:
    """The error for a failed check, with a formula that shows it without assumptions."""
    evidence = cnf.copy()
    for lit in facts:
        evidence.put(lit)
    return CheckFailed(message, evidence)


@contextmanager
def checked_by(checker: str) -> Iterator[None]:
    """A time limit says that it cut only the check short, since without that there is an answer."""
    try:
        yield
    except TimeLimit as error:
        if "_checker" not in vars(error):  # where checks nest, the innermost is named
            vars(error)["_checker"] = checker
            error.args = (f"{error} while {checker} was checking the answer",)
        raise


def broken_clause(backend: str, cnf: Clauses, facts: Iterable[int] = ()) -> CheckFailed:
    return failure(f"{backend} gave an assignment that breaks a clause", cnf, facts)
