"""With the engine's `checks`: verifies each step of a propagator against its constraint, sharing no code with it.

A step holds if its premises, with the opposite of its conclusion, leave the constraint no solution.
"""

from __future__ import annotations

from array import array

from satloom.cnf import cp_model
from satloom.cnf.cp_model import Term
from satloom.errors import CheckFailed
from satloom.flat.registry import KINDS


def _lacks_values(truths: list[bool | None], numbers: list[int]) -> bool:
    """Whether the terms of a MATCHING cannot all have one, by Kuhn's method."""
    size, holders = numbers[0], dict[int, int]()
    starts, values = numbers[2 : size + 3], numbers[size + 3 :]

    def finds_one(term: int, seen: set[int]) -> bool:
        for at in range(starts[term], starts[term + 1]):
            if truths[at] is not False and values[at] not in seen:
                seen.add(values[at])
                if values[at] not in holders or finds_one(holders[values[at]], seen):
                    holders[values[at]] = term
                    return True
        return False

    return not all(finds_one(term, set()) for term in range(size))


class Audit:
    def __init__(self) -> None:
        self._lows = [0, 0]  # by view
        self._records: list[tuple[int, int, list[int], list[Term], list[int]]] = []
        self._verified: set[tuple[int, ...]] = set()

    def take(self, stream: array[int]) -> None:
        for record in cp_model.records(stream):
            if record[0] == cp_model.INTEGER:
                self._lows += record[4][0], -record[4][1]
            elif record[0] == cp_model.BITS:
                self._lows += (0, -1) * len(record[2])
            elif record[0] != cp_model.BOUND_LITERALS:
                self._records.append(record)

    def verify(self, log: list[int]) -> None:
        """A step is a propagator's number, a count, and so many facts, of which the last is the conclusion."""
        at = 0
        while at < len(log):
            step = tuple(log[at : at + 2 + 2 * log[at + 1]])
            at += len(step)
            facts = list(zip(step[2::2], step[3::2], strict=True))
            if step not in self._verified and not (step[0] and self._holds(step[0], facts)):
                subject = f"the constraint {self._records[abs(step[0]) - 1]}" if step[0] else "what holds"
                raise CheckFailed(f"a propagator's step {facts} does not follow from {subject}")
            self._verified.add(step)

    def _holds(self, number: int, facts: list[tuple[int, int]]) -> bool:
        """A fact bounds a view from below; or is -2 - 2v for the variable v, and one less for its negation."""
        kind, enforcement, literals, terms, numbers = self._records[abs(number) - 1]
        *premises, (view, value) = facts
        if number < 0:
            return self._pushes(terms, numbers[0], premises, view, value)
        lows, truths = self._lows[:], {0: True}  # the engine's own true literal has no variable
        for named, bound in [*premises, *([(view ^ 1, 1 - value)] if view > 0 else [])]:
            if named >= 0:
                lows[named] = max(lows[named], bound)
            elif truths.setdefault((-named - 2) >> 1, not named & 1) == named & 1:
                return True
        if view < 0 and not (kind == cp_model.SUM and (-view - 2) >> 1 == abs(enforcement)):
            if truths.setdefault((-view - 2) >> 1, bool(view & 1)) != view & 1:
                return True
        if any(lows[named] + lows[named ^ 1] > 0 for named, _ in facts if named >= 0):
            return True
        if kind == cp_model.SUM:
            return sum(weight * lows[named] for named, weight in terms) > numbers[0]
        ranges = [(constant + lows[named], constant - lows[named ^ 1]) for named, constant in terms]
        values = [truths[abs(lit)] == (lit > 0) if abs(lit) in truths else None for lit in literals]
        if kind == cp_model.MATCHING:
            return _lacks_values(values, numbers)
        entry = KINDS.of_record(kind)
        return entry is not None and entry.refutes(values, ranges, numbers)

    def _pushes(self, terms: list[Term], bound: int, premises: list[tuple[int, int]], view: int, gap: int) -> bool:
        """Whether a sum keeps the view this far above that of the last premise."""
        weights, (feeder, _), lows = dict(terms), premises[-1], dict(premises[:-1])
        rest = sum(weight * lows[named] for named, weight in terms if named not in (feeder, view ^ 1))
        return weights[feeder] == weights[view ^ 1] and weights[feeder] * (1 - gap) + rest > bound
