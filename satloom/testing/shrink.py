"""Shrinks a failing case by delta debugging (Zeller), until no clause, literal or assumption can go."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from satloom.testing.case import Call, Case


def _with_call(case: Case, index: int, call: Call) -> Case:
    return case._replace(calls=[*case.calls[:index], call, *case.calls[index + 1 :]])


def _renumbered(case: Case) -> Case:
    used = sorted({abs(lit) for clauses, assumed in case.calls for clause in (*clauses, assumed) for lit in clause})
    new = {sign * old: sign * number for number, old in enumerate(used, 1) for sign in (1, -1)}
    calls = [
        Call([[new[lit] for lit in c] for c in clauses], [new[lit] for lit in assumed])
        for clauses, assumed in case.calls
    ]
    return case._replace(variables=len(used), calls=calls)


def _without_clauses(case: Case, index: int, fails: Callable[[Case], bool]) -> Case:
    size = len(case.calls[index].clauses)
    while size:
        start = 0
        while start < len(case.calls[index].clauses):
            clauses, assumed = case.calls[index]
            smaller = _with_call(case, index, Call(clauses[:start] + clauses[start + size :], assumed))
            case, start = (smaller, start) if fails(smaller) else (case, start + size)
        size = 0 if size == 1 else (size + 1) // 2
    return case


def _simpler(case: Case) -> Iterator[Case]:
    """Fewer calls, a variable set, or one literal less."""
    for index in range(len(case.calls) if case.is_incremental else 0):
        yield case._replace(calls=[Call(list(case.question(index)), [])])
    for index in range(1, len(case.calls)):
        merged = Call(case.calls[index - 1].clauses + case.calls[index].clauses, case.calls[index].assumptions)
        yield case._replace(calls=[*case.calls[: index - 1], merged, *case.calls[index + 1 :]])
        yield case._replace(calls=case.calls[:index])
    for true in sorted({sign * lit for clause in case.clauses for lit in clause for sign in (1, -1)}, key=abs):
        calls = [
            Call([[x for x in c if x != -true] for c in clauses if true not in c], assumed)
            for clauses, assumed in case.calls
        ]
        yield case._replace(calls=calls)
    for index, (clauses, assumed) in enumerate(case.calls):
        for at in range(len(assumed)):
            yield _with_call(case, index, Call(clauses, assumed[:at] + assumed[at + 1 :]))
        for row, clause in enumerate(clauses):
            for at in range(len(clause)):
                yield _with_call(
                    case, index, Call([*clauses[:row], clause[:at] + clause[at + 1 :], *clauses[row + 1 :]], assumed)
                )


def shrink(case: Case, fails: Callable[[Case], bool]) -> Case:
    while True:
        before = case
        for index in range(len(case.calls)):
            case = _without_clauses(case, index, fails)
        while (simpler := next(filter(fails, _simpler(case)), None)) is not None:
            case = simpler
        if case == before:
            return _renumbered(case) if fails(_renumbered(case)) else case
