# cython: infer_types=True, cdivision=True
"""For tasks and rectangles: how far a constraint is from holding, and a move that brings it nearer.

A node's arguments are columns, with an item for each task. Its numbers hold what it keeps between two evaluations.
Each `mend_` function returns an argument, and puts the value that it should take in `target`.
"""

import cython

if not cython.compiled:
    from satloom.native import Ints, Long, Longs, c_long, memset
    from satloom.solver.cp.kinds import sort_by
    from satloom.solver.cp.profile import add_load, first_fit, start_profile
    from satloom.solver.local.state import (
        FREE,
        Assignment,
        any_value,
        args_of,
        below,
        count_of,
        is_stuck,
        nearest,
        numbers_of,
    )

    PRESENT = 0
    START = 1
    DURATION = 2
    DEMAND = 3
    CAP = 1 << 20  # on each factor of an area, so that sums of areas fit
    BOX = 5  # numbers for a rectangle: its ends along each axis, and the area that it shares
    FEW_BOXES = 30  # that have changed, past which a sweep is cheaper
    HEAP = 1_000_000  # pairs that overlap


def _lasts(a: Assignment, args: Ints, n: int, task: int) -> bool:
    return a.values[args[task]] > 0 and a.values[args[DURATION * n + task]] > 0


def _sorted(a: Assignment, order: Ints, size: int) -> Ints:
    """By the keys. The order is kept, so it is mostly right already."""
    if size > 1 and order[0] == order[1]:
        for i in range(size):
            order[i] = i
    sort_by(order, a.keys, size)
    a.ticks += size
    return order


def _events(a: Assignment, node: int, n: int) -> Ints:
    """Starts and ends in order of time. The keys get their times, and then by how much each changes the load."""
    args = args_of(a, node)
    for task in range(n):
        lasts = _lasts(a, args, n, task)
        start, demand = a.values[args[START * n + task]], a.values[args[DEMAND * n + task]] * lasts
        a.keys[task], a.keys[n + task] = start, start + a.values[args[DURATION * n + task]] * lasts
        a.keys[2 * n + task], a.keys[3 * n + task] = demand, -demand
    return _sorted(a, cython.cast(cython.p_int, numbers_of(a, node)), 2 * n)


def overload(a: Assignment, node: int) -> Long:
    """The area of the load that lies above the capacity, which is the last argument."""
    n: int = count_of(a, node) // 4
    order, over = _events(a, node, n), -a.values[args_of(a, node)[4 * n]]
    area: Long = max(over, 0)
    for at in range(2 * n - 1):
        over += a.keys[2 * n + order[at]]
        if over > 0:
            area += min(over, CAP) * min(a.keys[order[at + 1]] - a.keys[order[at]], CAP)
    return area


def _first_fit(a: Assignment, node: int, order: Ints, task: int, start: Long) -> Long:
    """The earliest time from `start` on at which a task has room."""
    n: int = count_of(a, node) // 4
    duration = a.keys[n + task] - a.keys[task]
    over = a.keys[2 * n + task] - a.values[args_of(a, node)[4 * n]]
    for at in range(2 * n - 1):
        if a.keys[order[at]] >= start + duration:
            break
        if order[at] != task and order[at] != n + task:
            over += a.keys[2 * n + order[at]]
        if over > 0 and a.keys[order[at + 1]] > max(start, a.keys[order[at]]):
            start = a.keys[order[at + 1]]
    return start


def _busy_time(a: Assignment, node: int, order: Ints) -> Long:
    """Any at which the load is too high. Those of the tasks that this trial has moved come first."""
    n: int = count_of(a, node) // 4
    args, over = args_of(a, node), -a.values[args_of(a, node)[4 * n]]
    time: Long = 0
    found: int = 0
    moved: int = 0
    has_moved: bool = False
    for at in range(2 * n - 1):
        task: int = order[at] if order[at] < n else order[at] - n
        over += a.keys[2 * n + order[at]]
        if a.changed_in[args[START * n + task]] == a.trial or a.changed_in[args[task]] == a.trial:
            moved += 1 if order[at] < n else -1
        if over > 0 and a.keys[order[at + 1]] > a.keys[order[at]] and (moved or not has_moved):
            found = 1 if moved and not has_moved else found + 1
            has_moved = moved > 0
            time = time if below(a, found) else a.keys[order[at]]
    return time


def _ask(a: Assignment, arg: int, value: Long, target: Longs) -> int:
    """0 if the argument cannot take it."""
    target[0] = value
    return arg if a.lows[arg] <= value <= a.highs[arg] and value != a.values[arg] and not is_stuck(a, arg) else 0


def mend_overload(a: Assignment, node: int, target: Longs) -> int:
    n: int = count_of(a, node) // 4
    args, order = args_of(a, node), _events(a, node, n)
    time = _busy_time(a, node, order)
    running: int = 0
    for other in range(n):
        if a.keys[other] <= time < a.keys[n + other] and a.keys[2 * n + other] > 0:
            a.marks[running] = other
            running += 1
    for _ in range(12):
        way, place = below(a, 8), below(a, max(running, 1))
        if way == 7 or not running:
            found = _ask(a, args[4 * n], a.values[args[4 * n]] + 1, target)
        else:
            task, other = a.marks[place], a.marks[(place + 1 + below(a, max(running - 1, 1))) % running]
            start = args[START * n + task]
            if way == PRESENT or way == DEMAND:
                found = _ask(a, args[way * n + task], a.values[args[way * n + task]] - 1, target)
            elif way == DURATION:
                length = max(time - a.keys[task], a.lows[args[DURATION * n + task]])
                found = _ask(a, args[DURATION * n + task], length, target)
            elif way == START:  # aside, by the shorter way
                after, before = a.keys[n + other], a.keys[other] - a.keys[n + task] + a.keys[task]
                found = _ask(a, start, after if after - a.keys[task] <= a.keys[task] - before else before, target)
            elif way == 4:  # in the place of any other, which then has to give way
                found = _ask(a, start, a.keys[below(a, 2 * n)] if below(a, 2) else any_value(a, start), target)
            else:
                earliest = a.lows[start] if way == 5 else any_value(a, start) if below(a, 2) else a.keys[task]
                found = _ask(a, start, _first_fit(a, node, order, task, earliest), target)
        if found:
            return found
    return 0


def schedule(a: Assignment, node: int) -> None:
    """Serial schedule generation: by their latest starts, each free task goes to the first time that has room.

    It leaves their starts in `olds`.
    """
    n: int = count_of(a, node) // 4
    args, capacity = args_of(a, node), a.values[args_of(a, node)[4 * n]]
    for task in range(n):
        start = args[START * n + task]
        a.marks[task], a.keys[task] = task, a.highs[start] if a.kinds[start] == FREE else -(1 << 62)
    sort_by(a.marks, a.keys, n)
    size = start_profile(a.keys)
    for at in range(n):
        task = a.marks[at]
        start, duration, demand = args[START * n + task], args[DURATION * n + task], args[DEMAND * n + task]
        time = a.values[start]
        if _lasts(a, args, n, task):
            if a.kinds[start] == FREE:
                room = max(capacity - a.values[demand], 0)
                time = nearest(a, start, first_fit(a.keys, size, time, a.highs[start], a.values[duration], room), True)
            size = add_load(a.keys, size, time, time + a.values[duration], a.values[demand])
        a.olds[start] = time
        a.ticks += 10 + (size >> 4)


def lateness(a: Assignment, node: int, is_mending: bool) -> Long:
    """By how much tasks start before the machine is set up after the last one. The numbers start with those times.

    When mending, the first two marks get such a pair.
    """
    n: int = count_of(a, node) // 3
    args, setups = args_of(a, node), numbers_of(a, node)
    for task in range(n):
        a.keys[task] = a.values[args[START * n + task]]
    order = _sorted(a, cython.cast(cython.p_int, setups + n * n), n)
    total: Long = 0
    last: int = -1
    found: int = 0
    for at in range(n):
        task = order[at]
        if _lasts(a, args, n, task):
            if last >= 0:
                late = a.keys[last] + a.values[args[DURATION * n + last]] + setups[last * n + task] - a.keys[task]
                total += max(min(late, CAP), 0)
                found += late > 0
                if is_mending and late > 0 and not below(a, found):
                    a.marks[0], a.marks[1] = last, task
            last = task
    return total


def mend_lateness(a: Assignment, node: int, target: Longs) -> int:
    n: int = count_of(a, node) // 3
    args = args_of(a, node)
    for _ in range(8 if lateness(a, node, True) else 0):
        side, way = below(a, 2), below(a, 5)
        task, other = a.marks[side], a.marks[1 - side]
        if way == PRESENT or way == DURATION:
            found = _ask(a, args[way * n + task], a.values[args[way * n + task]] - 1, target)
        else:
            other = below(a, n) if way == START else other
            after = a.keys[other] + a.values[args[DURATION * n + other]] + numbers_of(a, node)[other * n + task]
            before = a.keys[other] - a.values[args[DURATION * n + task]] - numbers_of(a, node)[task * n + other]
            found = _ask(a, args[START * n + task], after if below(a, 2) else before, target)
        if found:
            return found
    return 0


def _area_of_both(box: Longs, other: Longs) -> Long:
    if other[0] < box[1] and box[0] < other[1] and other[2] < box[3] and box[2] < other[3]:
        width, height = min(box[1], other[1]) - max(box[0], other[0]), min(box[3], other[3]) - max(box[2], other[2])
        return min(width, CAP) * min(height, CAP)
    return 0


def _share(boxes: Longs, n: int, box: Longs, sign: int) -> Long:
    """Adds the areas that a rectangle shares to those of the others, or takes them away. Returns their sum."""
    total: Long = 0
    for at in range(n if box[0] < box[1] else 0):
        other = boxes + BOX * at
        area = _area_of_both(box, other)
        if area and other != box:
            other[4] += sign * area
            total += area
    return total


def _read_box(a: Assignment, args: Ints, n: int, at: int, box: Longs) -> None:
    """One that is absent, or has no area, is a point at the origin."""
    width, height = a.values[args[3 * n + at]], a.values[args[4 * n + at]]
    is_solid: bool = a.values[args[at]] > 0 and width > 0 and height > 0
    x, y = a.values[args[n + at]] * is_solid, a.values[args[2 * n + at]] * is_solid
    box[0], box[1], box[2], box[3], box[4] = x, x + width * is_solid, y, y + height * is_solid, 0


def _longer_axis(boxes: Longs, n: int) -> int:
    """Where a box has its ends along the axis on which they are spread the most."""
    left, right, bottom, top = boxes[0], boxes[0], boxes[2], boxes[2]
    for at in range(n):
        left, right = min(left, boxes[BOX * at]), max(right, boxes[BOX * at])
        bottom, top = min(bottom, boxes[BOX * at + 2]), max(top, boxes[BOX * at + 2])
    return 0 if right - left >= top - bottom else 2


def _sweep_boxes(a: Assignment, node: int, n: int) -> Long:
    """All the areas anew. A great heap would outlast the clock, so it is forgotten, and gets a rough figure."""
    numbers, boxes, order = numbers_of(a, node), numbers_of(a, node) + 1, a.marks
    for at in range(n):
        _read_box(a, args_of(a, node), n, at, boxes + BOX * at)
    along = _longer_axis(boxes, n)
    for at in range(n):
        order[at], a.keys[at] = at, boxes[BOX * at + along]
    sort_by(order, a.keys, n)
    numbers[0] = 0
    pairs: Long = 0
    for at in range(n):
        box = boxes + BOX * order[at]
        later: int = at + 1
        while later < n and a.keys[order[later]] < box[along + 1]:
            other = boxes + BOX * order[later]
            area = _area_of_both(box, other)
            box[4], other[4], numbers[0] = box[4] + area, other[4] + area, numbers[0] + area
            pairs += area > 0
            later += 1
        a.ticks += 8 + ((later - at) >> 1)
        if pairs > HEAP + 20 * c_long(n):
            memset(numbers, 0, 8 * (1 + BOX * c_long(n)))
            return pairs
    return numbers[0]


def shared_area(a: Assignment, node: int) -> Long:
    """The columns are presence, x, y, width and height. Only a rectangle that has changed is compared with the rest."""
    n: int = count_of(a, node) // 5
    args, numbers, new = args_of(a, node), numbers_of(a, node), a.keys
    changed: int = 0
    for at in range(n):
        box = numbers + 1 + BOX * at
        _read_box(a, args, n, at, new)
        if box[0] != new[0] or box[1] != new[1] or box[2] != new[2] or box[3] != new[3]:
            changed += 1
            if changed > FEW_BOXES:
                return _sweep_boxes(a, node, n)
            numbers[0] -= _share(numbers + 1, n, box, -1)
            _read_box(a, args, n, at, box)
            box[4] = _share(numbers + 1, n, box, 1)
            numbers[0] += box[4]
            a.ticks += n >> 1
    return numbers[0]


def _first_gap(a: Assignment, node: int, one: int, axis: int, start: Long) -> Long:
    """The least place from `start` on, along an axis, at which a rectangle meets no other."""
    n: int = count_of(a, node) // 5
    boxes = numbers_of(a, node) + 1
    box, along, across = boxes + BOX * one, 2 * axis, 2 - 2 * axis
    count: int = 0
    for at in range(n):
        other = boxes + BOX * at
        if at != one and other[across] < box[across + 1] and box[across] < other[across + 1]:
            a.marks[count], a.keys[at] = at, other[along]
            count += 1
    sort_by(a.marks, a.keys, count)
    for at in range(count):
        other = boxes + BOX * a.marks[at]
        if other[along] < start + box[along + 1] - box[along]:
            start = max(start, other[along + 1])
    a.ticks += (n >> 2) + 2 * count
    return start


def mend_shared_area(a: Assignment, node: int, target: Longs) -> int:
    n: int = count_of(a, node) // 5
    args, boxes = args_of(a, node), numbers_of(a, node) + 1
    one = below(a, n)
    for _ in range(n if shared_area(a, node) else 0):
        one = one + 1 if one + 1 < n else 0
        if boxes[BOX * one + 4]:
            break
    for _ in range(8):
        way, axis = below(a, 6), below(a, 2)
        corner, size = args[(1 + axis) * n + one], args[(3 + axis) * n + one]
        if way < 2:
            found = _ask(a, size if way else args[one], a.values[size] - 1 if way else 0, target)
        elif way == 2:
            found = _ask(a, corner, any_value(a, corner), target)
        else:
            earliest = a.lows[corner] if way == 3 else a.values[corner] if way == 4 else any_value(a, corner)
            found = _ask(a, corner, _first_gap(a, node, one, axis, earliest), target)
        if found:
            return found
    return 0


def shelve(a: Assignment, node: int) -> None:
    """Next-fit decreasing height: the free rectangles go side by side, in rows. It leaves their corners in `olds`."""
    n: int = count_of(a, node) // 5
    args = args_of(a, node)
    for at in range(n):
        a.marks[at], a.keys[at] = at, -a.values[args[4 * n + at]]
    sort_by(a.marks, a.keys, n)
    right: Long = -(1 << 62)
    floor: Long = right
    top: Long = right
    for at in range(n):
        one = a.marks[at]
        x, y = args[n + one], args[2 * n + one]
        a.olds[x], a.olds[y] = a.values[x], a.values[y]
        if a.kinds[x] == FREE and a.kinds[y] == FREE and a.values[args[one]] > 0:
            if right > a.highs[x]:
                right, floor = a.lows[x], top
            a.olds[x], a.olds[y] = nearest(a, x, right, True), nearest(a, y, floor, True)
            right, top = a.olds[x] + a.values[args[3 * n + one]], max(top, a.olds[y] + a.values[args[4 * n + one]])
