"""Tasks that share a machine, which may need time to be set up between them."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, pairwise, permutations, repeat
from operator import add
from typing import Any, NamedTuple

from satloom.cnf import cp_model
from satloom.encoders.integers import View
from satloom.encoders.writer import ALWAYS
from satloom.flat.encoder import Encoder
from satloom.flat.kinds.cumulative import CumulativeKind
from satloom.flat.registry import FlatConstraint
from satloom.tuning import LONG_SCHEDULE, ORDERED_TASKS

Matrix = list[list[int]]


class Task(NamedTuple):
    start: View
    duration: View
    present: int
    lasts: int  # true just where its duration is above 0
    variable: int  # of the flat model, if that is just its start


def _tasks(encoder: Encoder, c: FlatConstraint) -> list[Task]:
    views, n = encoder.views(c.args), len(c.args) // 2
    variables = [max(terms) if [*terms.values()] == [1] and not constant else 0 for terms, constant in c.args[:n]]
    tasks = zip(views[:n], views[n:], c.literals or repeat(ALWAYS), variables, strict=False)
    return [Task(start, duration, present, is_positive(encoder, duration), x) for start, duration, present, x in tasks]


def is_positive(encoder: Encoder, view: View) -> int:
    """A literal that is true just where it is. Without propagators, a wide integer has no bound literals."""
    if encoder.engine or view.integer.is_narrow or not view.low <= 0 < view.high:
        return view.at_least(1)
    encoder.require(literal := encoder.out.fresh(), "<", -view)
    encoder.require(-literal, "<=", view)
    return literal


def _rows(parameters: Sequence[int], n: int) -> Matrix:
    return [[*parameters[at : at + n]] for at in range(0, len(parameters), n or 1)]


def _least_gaps(encoder: Encoder, tasks: list[Task], setups: Matrix) -> Matrix:
    """Between two tasks in this order, whichever others come between them (Floyd and Warshall)."""
    gaps = [row[:] for row in setups]
    for k, task in enumerate(tasks if setups else ()):
        encoder.cnf.check_time()
        longest = max(map(max, gaps))
        for row in gaps:
            if (detour := row[k] + max(task.duration.low, 1)) < longest:
                row[:] = map(min, row, map(add, gaps[k], repeat(detour)))
    return gaps


def _order_pairs(encoder: Encoder, enforcement: int, tasks: list[Task], gaps: Matrix) -> None:
    """Which of two tasks is first is the best thing to decide, and to learn about."""
    out, engine = encoder.out, encoder.engine
    for (i, a), (j, b) in combinations(enumerate(tasks), 2):
        forth, back = (gaps[i][j], gaps[j][i]) if gaps else (0, 0)
        if (
            a.start.high + a.duration.high + forth <= b.start.low
            or b.start.high + b.duration.high + back <= a.start.low
        ):
            continue
        excuses = [one for one in (-enforcement, -a.lasts, -b.lasts, -a.present, -b.present) if one != -ALWAYS]
        if not engine:
            ways = (a.start, a.duration, forth, -b.start), (b.start, b.duration, back, -a.start)
            out.clause(*(encoder.implying("<=", *way) for way in ways), *excuses)
            continue
        numbers = engine.starts.get(a.start.integer, 0), engine.starts.get(b.start.integer, 0)
        stated = encoder.model.orders.get((a.variable, b.variable, a.duration.high + forth, b.duration.high + back))
        if stated:
            engine.orders += [
                (abs(encoder.literals[literal]), *numbers)
                for literal in stated
                if abs(encoder.literals[literal]) != ALWAYS
            ]
            continue
        first = out.fresh()
        second = out.fresh() if excuses else -first
        if excuses:
            out.clause(first, second, *excuses)
            out.clause(-first, -second)
            engine.one_way.update((first, second))
        for present in {a.present, b.present} - {ALWAYS}:  # so that an absent task leaves nothing to decide
            out.rows([-first, -second], present)
        engine.orders += [(literal, *numbers) for literal in (first, second) if literal > 0]
        engine.views_at_most(first, (a.start, a.duration, -b.start), -forth)
        engine.views_at_most(second, (b.start, b.duration, -a.start), -back)


def _chain(encoder: Encoder, enforcement: int, tasks: list[Task], setups: Matrix) -> None:
    """Each task but one has a next, and none is the next of two. As time goes on, that makes one chain."""
    out, count = encoder.out, len(tasks)
    nexts, lasts = {pair: out.fresh() for pair in permutations(range(count), 2)}, out.cnf.fresh(count)
    for (i, j), literal in nexts.items():
        encoder.require(literal, "<=", tasks[i].start, tasks[i].duration, setups[i][j], -tasks[j].start)
        out.rows(-literal, [tasks[i].present, tasks[i].lasts, tasks[j].present, tasks[j].lasts])
    encoder.linear.at_most(ALWAYS, [*lasts], 1)
    for i, task in enumerate(tasks):
        others = [j for j in range(count) if j != i]
        out.clause(-enforcement, -task.present, -task.lasts, lasts[i], *(nexts[i, j] for j in others))
        encoder.linear.at_most(ALWAYS, [nexts[j, i] for j in others], 1)
        encoder.linear.at_most(ALWAYS, [lasts[i], *(nexts[i, j] for j in others)], 1)


class NoOverlapKind(CumulativeKind):
    """The arguments are the starts and the durations; each demand and the capacity are 1.

    Any parameters are the set-up times, row by row. None is negative, and those of the diagonal are 0.
    """

    name, record = "no_overlap", cp_model.DISJUNCTIVE

    def parts(self, items: Sequence[Any], one: Any = 1) -> tuple[Any, Any, Any, Any]:
        n = len(items) // 2
        return items[:n], items[n:], [one] * n, one

    def violation(self, truths: Sequence[bool], values: Sequence[Any], parameters: Sequence[int]) -> int:
        """The time by which tasks start too soon after the one before."""
        n = len(values) // 2
        tasks = sorted((values[i], i) for i in range(n) if values[n + i] > 0 and (not truths or truths[i]))
        late: int = sum(
            max(start + values[n + i] + (parameters[n * i + j] if parameters else 0) - later, 0)
            for (start, i), (later, j) in pairwise(tasks)
        )
        return late

    def _in_pairs(self, encoder: Encoder, c: FlatConstraint, tasks: list[Task]) -> None:
        encoder.cnf.expect(10 * len(c.args) ** 2)
        setups = _rows(c.parameters, len(tasks))
        gaps = _least_gaps(encoder, tasks, setups)
        _order_pairs(encoder, c.enforcement, tasks, gaps)
        if gaps != setups:  # a task between two others can shorten their set-up
            _chain(encoder, c.enforcement, tasks, setups)

    def clauses(self, encoder: Encoder, c: FlatConstraint) -> None:
        self._in_pairs(encoder, c, _tasks(encoder, c))

    def propagator(self, encoder: Encoder, c: FlatConstraint) -> None:
        engine, views, n = encoder.engine, encoder.views(c.args), len(c.args) // 2
        starts, durations = views[:n], views[n:]
        if not (engine and starts):
            return
        for i, row in enumerate(_rows(c.parameters, n)):  # whichever comes next, it waits for the shortest set-up
            if (d := durations[i]).low > 0:
                durations[i] = View(d.integer, d.weight, d.offset + min(row[:i] + row[i + 1 :], default=0))
        engine.check_size(max(max(-s.low, s.high) for s in starts) + sum(max(d.high, 0) for d in durations))
        engine.note_starts(starts)
        numbers = (engine.starts.get(start.integer, 0) for start in starts)
        engine.machines.append([*zip(numbers, (d.low for d in durations), c.literals or repeat(ALWAYS), strict=False)])
        if n > 2:
            terms = [*map(engine.term, starts + durations)]
            engine.put(cp_model.DISJUNCTIVE, c.enforcement, c.literals, terms)
            if n > LONG_SCHEDULE:
                engine.put_tasks(c.enforcement, c.literals, terms[:n], terms[n:])
        if n <= max(ORDERED_TASKS, 2) or c.parameters:
            self._in_pairs(encoder, c, _tasks(encoder, c))

    def negation(self, encoder: Encoder, c: FlatConstraint) -> None:
        """With set-ups: one task starts too soon after another, and no third starts between them."""
        if not c.parameters:
            super().negation(encoder, c)
            return
        out, tasks = encoder.out, _tasks(encoder, c)
        span = min(task.start.low for task in tasks), max(task.start.high for task in tasks)
        (firsts, seconds), (sooner, later) = (
            (out.cnf.fresh(len(tasks)) for _ in range(2)),
            (encoder.results.fresh(*span) for _ in range(2)),
        )
        encoder.require(c.enforcement, "<=", sooner, -later)
        for chosen, time in (firsts, sooner), (seconds, later):
            out.clause(-c.enforcement, *chosen)
            for literal, task in zip(chosen, tasks, strict=True):
                encoder.require(literal, "==", task.start, -time)
                out.rows(-literal, [task.present, task.lasts])
        for a, first, row in zip(tasks, firsts, _rows(c.parameters, len(tasks)), strict=True):
            outside = encoder.implying("<=", a.start, -sooner), encoder.implying("<=", later, -a.start)
            out.clause(-c.enforcement, -a.present, -a.lasts, *outside)
            for b, second, setup in zip(tasks, seconds, row, strict=True):
                is_early = -ALWAYS if a is b else encoder.implying("<", b.start, -a.start, -a.duration, -setup)
                out.clause(-first, -second, is_early)
