# cython: infer_types=True, cdivision=True
"""Suggests a move: from a row that is to change, down through the functions, to a free node and its new value.

On a linear row it is the least change that satisfies the row, as in feasibility jump (Luteberget and Sartor).
"""

import cython

if not cython.compiled:
    from satloom.native import Long, Longs
    from satloom.solver.local.networks import faults, mend_detachment, mend_subtours
    from satloom.solver.local.packing import mend_lateness, mend_overload, mend_shared_area
    from satloom.solver.local.state import (
        DETACHMENT,
        DISTANCE,
        DUPLICATES,
        ELEMENT,
        FREE,
        HOLDS,
        LATENESS,
        LOOKUP,
        MAXIMUM,
        MINIMUM,
        OVERLOAD,
        SHARED_AREA,
        SLACK,
        SUBTOURS,
        SUM,
        Assignment,
        any_step,
        any_value,
        args_of,
        below,
        count_of,
        is_stuck,
        nearest,
        numbers_of,
    )
    from satloom.solver.local.trial import TAKERS, distance

    SCAN = 300  # terms of a row that are looked at for one that can move


def _term(a: Assignment, row: int, change: Long, is_loose: bool, target: Longs) -> int:
    """A node of the row that can help its activity to change by so much, or 0. Unless loose, it does just enough."""
    first: int = a.row_starts[row]
    count: int = a.row_starts[row + 1] - first
    at: int = below(a, count)
    for tried in range(min(count, SCAN)):
        at = at + 1 if at + 1 < count else 0
        node, weight = a.row_nodes[first + at], a.row_weights[first + at]
        is_up: bool = (weight > 0) == (change > 0)
        room = a.highs[node] - a.values[node] if is_up else a.values[node] - a.lows[node]
        if room > 0 and not is_stuck(a, node):
            step = any_step(a, room) if is_loose else min((abs(change) + abs(weight) - 1) // abs(weight), room)
            target[0] = a.values[node] + (step if is_up else -step)
            a.ticks += 3 + (tried >> 2)
            return node
    a.ticks += min(count, SCAN) >> 2
    return 0


def _towards(a: Assignment, row: int, is_to_hold: bool, target: Longs) -> int:
    activity, least, most = a.activities[row], a.leasts[row], a.mosts[row]
    if is_to_hold != (least > most):
        return _term(a, row, (least if activity < least or least > most else most) - activity, False, target)
    is_up: bool = below(a, 2) > 0 if least >= most else most - activity < activity - least
    is_point: bool = least >= most
    node = _term(a, row, max(most + 1 - activity, 1) if is_up else min(least - 1 - activity, -1), is_point, target)
    return node or (_term(a, row, -1 if is_up else 1, True, target) if is_point else 0)


def _stride(a: Assignment, size: int) -> int:
    """Any with no factor of the size, so that it goes through every place. Steps of 1 would meet long runs."""
    while True:
        stride: int = 1 + below(a, size)
        x, y = stride, size
        while y:
            x, y = y, x % y
        if x == 1:
            return stride


def _duplicate(a: Assignment, node: int, target: Longs) -> int:
    """An argument that shares its value, with one that none has."""
    args, count, takers = args_of(a, node), count_of(a, node), numbers_of(a, node) + TAKERS
    base, at, stride = numbers_of(a, node)[0], below(a, count), _stride(a, count)
    for tried in range(count):
        at = at + stride if at + stride < count else at + stride - count
        arg = args[at]
        if takers[a.values[arg] - base] > 1 and a.changed_in[arg] != a.trial and a.lows[arg] < a.highs[arg]:
            size: int = a.highs[arg] - a.lows[arg] + 1
            target[0], stride = any_value(a, arg), _stride(a, size)
            steps: int = 0
            while steps < size and takers[target[0] - base] > 0:
                target[0] += stride if target[0] + stride <= a.highs[arg] else stride - size
                steps += 1
            a.ticks += 8 + ((tried + steps) >> 1)
            return arg
    a.ticks += count >> 1
    return 0


def _mend(a: Assignment, node: int, target: Longs) -> int:
    kind = a.kinds[node]
    if kind == DUPLICATES:
        return _duplicate(a, node, target)
    if kind == OVERLOAD:
        return mend_overload(a, node, target)
    if kind == LATENESS:
        return mend_lateness(a, node, target)
    if kind == SHARED_AREA:
        return mend_shared_area(a, node, target)
    if kind == SUBTOURS:
        return mend_subtours(a, node, target)
    return mend_detachment(a, node, target) if kind == DETACHMENT else faults(a, node, target)


def _table_place(a: Assignment, node: int, target: Longs) -> int:
    """An argument that differs from one of the nearest rows."""
    count: int = a.arg_starts[node + 1] - a.arg_starts[node]
    rows: int = (a.number_starts[node + 1] - a.number_starts[node]) // count
    first, offset = below(a, rows), below(a, count)
    for step in range(rows):
        start: int = a.number_starts[node] + (first + step) % rows * count
        a.ticks += count >> 2
        for at in range(count if distance(a, node, start) <= max(a.values[node], 1) else 0):
            place: int = (at + offset) % count
            arg = a.args[a.arg_starts[node] + place]
            if a.values[arg] != a.numbers[start + place] and not is_stuck(a, arg):
                target[0] = a.numbers[start + place]
                return arg
    return 0


def _index(a: Assignment, node: int, target: Longs) -> int:
    """Of a few other places, the one whose item is nearest to the target."""
    args, numbers = a.args + a.arg_starts[node], a.numbers + a.number_starts[node]
    index = args[a.arg_starts[node + 1] - a.arg_starts[node] - 1]
    size: int = a.arg_starts[node + 1] - a.arg_starts[node] - 1 or a.number_starts[node + 1] - a.number_starts[node]
    wanted = target[0]
    best: float = -1.0
    for _ in range(1 + below(a, min(size, 24))):
        place = max(0, min(any_value(a, index), size - 1))
        miss = abs(1.0 * wanted - (numbers[place] if a.kinds[node] == LOOKUP else a.values[args[place]]))
        if best < 0 or miss < best:
            best, target[0] = miss, place
    a.ticks += 10
    return index


def _argument(a: Assignment, node: int, target: Longs) -> int:
    """What to ask of which input, so that a function comes nearer to the target."""
    kind, args = a.kinds[node], a.args + a.arg_starts[node]
    count: int = a.arg_starts[node + 1] - a.arg_starts[node]
    if kind == SUM:
        return _term(a, a.sources[node], target[0] - a.values[node], False, target)
    if kind < SLACK:
        return _towards(a, a.sources[node], (target[0] > 0) == (kind == HOLDS), target)
    if kind == SLACK:
        target[0] = a.numbers[a.number_starts[node] + 1] - a.numbers[a.number_starts[node]] * target[0]
        return args[0]
    if kind >= DUPLICATES and target[0] < a.values[node]:
        return _mend(a, node, target)
    if kind == DISTANCE and target[0] < a.values[node]:
        return _table_place(a, node, target)
    if kind == LOOKUP or (
        kind == ELEMENT and (below(a, 2) or is_stuck(a, args[max(0, min(a.values[args[count - 1]], count - 2))]))
    ):
        return _index(a, node, target)
    if kind == ELEMENT:
        return args[max(0, min(a.values[args[count - 1]], count - 2))]
    start = below(a, count)
    is_extreme: bool = kind == MAXIMUM or kind == MINIMUM
    is_each: bool = is_extreme and (kind == MAXIMUM) == (target[0] < a.values[node])  # all that are at it must move
    for step in range(count):
        arg = args[(start + step) % count]
        if not is_stuck(a, arg) and (not is_each or a.values[arg] == a.values[node]):
            target[0] = target[0] if is_extreme else any_value(a, arg)
            return arg
    return 0


def suggest(a: Assignment, row: int, target: Longs) -> int:
    """For a violated row, or for row 0 to fall: a free node, with its new value in `target`. 0 if none was found."""
    node: int = a.enforcements[row] >> 1
    if node and not below(a, 3):
        target[0] = a.enforcements[row] & 1
    else:
        node = _towards(a, row, True, target) if row else _term(a, 0, -1, True, target)
    if row and not below(a, 200):  # a gap in a domain may call for a step the other way
        node = _term(a, row, 2 * below(a, 2) - 1, True, target)
    while node and a.kinds[node] != FREE and target[0] != a.values[node]:
        node = _argument(a, node, target)
    if not node or a.kinds[node] != FREE or is_stuck(a, node):
        return 0
    target[0] = nearest(a, node, target[0], target[0] > a.values[node])
    return node if target[0] != a.values[node] else 0
