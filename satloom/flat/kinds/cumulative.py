"""Tasks that share a resource. Each runs from its start up to, not including, start + duration."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate, compress, repeat
from typing import Any

from satloom.cnf import cp_model
from satloom.encoders.integers import View
from satloom.encoders.writer import ALWAYS
from satloom.flat.encoder import Encoder
from satloom.flat.registry import KINDS, FlatConstraint, Kind, Range
from satloom.tuning import LONG_SCHEDULE

Task = tuple[View, View, View, int]  # start, duration, demand, presence


def _can_schedule(tasks: list[tuple[Range, int, int]], placed: list[tuple[int, int, int]], capacity: int) -> bool:
    """Try each order of starting, with each task as early as it fits."""

    def fits(start: int, end: int, demand: int) -> bool:
        times = [start, *(time for time, _, _ in placed if start < time < end)]
        return all(demand + sum(need for a, b, need in placed if a <= time < b) <= capacity for time in times)

    options = []
    for (low, high), length, demand in tasks:
        times = sorted({low, *(end for _, end, _ in placed if low < end <= high)})
        start = next((time for time in times if fits(time, time + length, demand)), None)
        if start is None:
            return False
        options.append((start, start + length, demand))
    return not tasks or any(
        _can_schedule(tasks[:at] + tasks[at + 1 :], [*placed, option], capacity) for at, option in enumerate(options)
    )


def _used(encoder: Encoder, runs: int, demand: View) -> View | int:
    bit = encoder.results.bit(runs)
    return bit * demand.low if demand.size == 1 else KINDS["product"].of(encoder, bit, demand)


def _limit_load(encoder: Encoder, enforcement: int, tasks: Iterable[Task], time: View, capacity: View) -> None:
    load = []
    for start, duration, demand, present in tasks:
        excuses = [-present, encoder.implying("<", time, -start), encoder.implying("<=", start, duration, -time)]
        if ALWAYS not in excuses:
            excuses = [literal for literal in excuses if literal != -ALWAYS]
            runs = encoder.out.fresh() if excuses[1:] else -excuses[0] if excuses else ALWAYS
            if excuses[1:]:
                encoder.out.clause(runs, *excuses)
            load.append(_used(encoder, runs, demand))
    encoder.require(enforcement, "<=", *load, -capacity)


class CumulativeKind(Kind):
    """The arguments are the starts, the durations, the demands and the capacity. No demand is negative.

    If there are literals, each says whether a task is present.
    """

    name, record = "cumulative", cp_model.CUMULATIVE

    def parts(self, items: Sequence[Any], one: Any = 1) -> tuple[Any, Any, Any, Any]:
        n = len(items) // 3
        return items[:n], items[n : 2 * n], items[2 * n : 3 * n], items[-1]

    def evaluate(self, truths: Sequence[bool], values: Sequence[Any], parameters: Sequence[int]) -> bool:
        return not self.violation(truths, values, parameters)

    def violation(self, truths: Sequence[bool], values: Sequence[Any], parameters: Sequence[int]) -> int:
        """By how much the highest load passes the capacity."""
        *lists, capacity = self.parts(values)
        changes = []
        for start, duration, demand, present in zip(*lists, truths or repeat(True), strict=False):
            changes += [(start, demand), (start + duration, -demand)] if present and duration > 0 else []
        return max(max(accumulate((change for _, change in sorted(changes)), initial=0)) - capacity, 0)

    def clauses(self, encoder: Encoder, c: FlatConstraint) -> None:
        """The load is limited at every time, or else where a task starts, since only there it rises."""
        *lists, capacity = self.parts(encoder.views(c.args))
        tasks, starts = [*zip(*lists, c.literals or repeat(ALWAYS), strict=False)], lists[0]
        times = range(min((s.low for s in starts), default=0), max((s.high for s in starts), default=-1) + 1)
        by_time = times.stop - times.start <= 8 * len(starts) and all(s.integer.is_narrow for s in starts)
        encoder.cnf.expect(20 * len(starts) * (len(times) if by_time else 10 * len(starts)))
        encoder.require(c.enforcement, "<=", -capacity)
        for time in map(encoder.results.constant, times) if by_time else starts:
            near = [task for task in tasks if task[0].low <= time.high and time.low < task[0].high + task[1].high]
            _limit_load(encoder, c.enforcement, near, time, capacity)

    def propagator(self, encoder: Encoder, c: FlatConstraint) -> None:
        self.propagate(encoder, c.enforcement, c.literals, encoder.views(c.args))

    def propagate(self, encoder: Encoder, enforcement: int, present: Sequence[int], views: list[View]) -> None:
        engine, (starts, durations, demands, capacity) = encoder.engine, self.parts(views)
        if engine and starts:
            reach = max(max(-s.low, s.high) for s in starts) + sum(max(d.high, 0) for d in durations)
            load = sum(r.high for r in demands) + abs(capacity.high)
            engine.check_size(max(reach, load))
            engine.note_starts(starts)
            terms = [*map(engine.term, views)]
            engine.put(cp_model.CUMULATIVE, enforcement, present, terms, [4 * reach * load <= cp_model.LARGEST, 0, 0])
            if len(starts) > LONG_SCHEDULE:
                engine.put_tasks(enforcement, present, *self.parts(terms)[:3])
        encoder.require(enforcement, "<=", -capacity)

    def negation(self, encoder: Encoder, c: FlatConstraint) -> None:
        """There is a time at which the load is too high."""
        *lists, capacity = self.parts(encoder.views(c.args), encoder.results.constant(1))
        time = encoder.results.fresh(
            min((s.low for s in lists[0]), default=0), max((s.high for s in lists[0]), default=0)
        )
        load = []
        for start, duration, demand, present in zip(*lists, c.literals or repeat(ALWAYS), strict=False):
            encoder.require(runs := encoder.out.fresh(), "<=", start, -time)
            encoder.out.clause(-runs, present)
            encoder.require(runs, "<", time, -start, -duration)
            load.append(-_used(encoder, runs, demand))
        encoder.require(c.enforcement, "<", capacity, *load)

    def refutes(self, truths: Sequence[bool | None], ranges: Sequence[Range], numbers: Sequence[int]) -> bool:
        *lists, (_, capacity) = self.parts(ranges, (1, 1))
        tasks = [(start, duration[0], demand[0]) for start, duration, demand in zip(*lists, strict=True)]
        tasks = [*compress(tasks, truths or repeat(True))]
        return capacity < 0 or not _can_schedule([task for task in tasks if min(task[1:]) > 0], [], capacity)
