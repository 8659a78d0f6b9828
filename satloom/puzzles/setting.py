"""Sets a puzzle: draws a solution, starts from every clue that it could show, and takes away all that can go."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Mapping
from contextlib import suppress
from random import Random
from typing import Any, NamedTuple

from satloom.encoders.writer import CLAUSES
from satloom.errors import OnlyClauses
from satloom.model.constraints.connectives import any_of
from satloom.model.expressions.nodes import Bool, Formula
from satloom.model.lowering.encoding import Encoding, target_for
from satloom.model.query import Query
from satloom.solver.budget import Budget
from satloom.solver.session import Session

BISECTIONS = 4


def _encoded(blank: Query, another: Formula, clues: Mapping[Any, Formula], target: int) -> tuple[Encoding, list[int]]:
    encoding = Encoding(blank.statement, target)
    encoding.catch_up(blank.budget)
    with encoding.writing(blank.budget) as encoder:
        encoder.require(another)
        return encoding, list(map(encoder.assumption, clues.values()))


class Rival(NamedTuple):
    """Other values that all the clues allow."""

    values: list[Any]


class _TooLong(Exception):
    pass


def _is_spare(session: Session, others: list[int], budget: Budget, patience: int | None) -> bool:
    def watch(ticks: int) -> None:
        if patience is not None and ticks > patience:
            raise _TooLong

    session.on_pause = watch
    with suppress(_TooLong):
        return session.solve(others, budget) is None
    return False


def needed_clues(
    blank: Query,
    values: list[Any],
    clues: Mapping[Any, Formula],
    random: Random,
    goes_first: Callable[[Any], bool],
    patience: int | None,
    keeps_all: bool,
) -> list[Any] | Rival:
    """Clues that leave only these values, and none of which can be shown to be spare within so many ticks."""
    settings, budget = blank.settings.sequential(), blank.budget
    variables: list[Any] = blank.telling
    pairs = zip(variables, values, strict=True)
    another = any_of([(~one if value else one) if isinstance(one, Bool) else one != value for one, value in pairs])
    try:
        encoding, literals = _encoded(
            blank, another, clues, CLAUSES if settings.cross_check else target_for(blank.statement, settings)
        )
    except OnlyClauses:
        encoding, literals = _encoded(blank, another, clues, CLAUSES)
    keys = list(clues)
    untried = sorted(random.sample(range(len(keys)), len(keys)), key=lambda clue: goes_first(keys[clue]))
    needed: list[int] = []
    with Session(encoding.cnf, settings) as session, budget.watching(lambda: f"{len(untried):,} clues to try", 1):
        if (assignment := session.solve(literals, budget)) is not None:
            return Rival(encoding.reader()(assignment, session.numbers())[variables])
        if keeps_all:
            return keys
        while untried:
            clue = untried.pop()
            if not _is_spare(session, [literals[other] for other in untried], budget, patience):
                needed.append(clue)
                encoding.cnf.put(literals[clue])
    return [keys[clue] for clue in sorted(needed)]


def easing_clues(spare: list[int], is_easy_enough: Callable[[list[int]], bool]) -> list[int]:
    """Few of the spare clues that make a puzzle easy enough, the first by preference."""
    kept: list[int] = []
    for _ in range(BISECTIONS):
        if not spare or is_easy_enough(kept):
            return kept
        count = bisect_left(range(len(spare)), True, 1, key=lambda count: is_easy_enough(kept + spare[:count]))
        kept, spare = [*kept, spare[count - 1]], spare[: count - 1]  # that one helped, and those before it may not
    return kept + spare
