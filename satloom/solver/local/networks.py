# cython: infer_types=True, cdivision=True
"""For tours, connected graphs and automata: how far a constraint is from holding, and a move that brings it nearer."""

import cython

if not cython.compiled:
    from satloom.native import Ints, Long, Longs
    from satloom.solver.local.state import Assignment, any_value, args_of, below, count_of, is_stuck, numbers_of

    # The first number of a node of subtours. The second is how many successors there are.
    CIRCUIT = 0
    SUBCIRCUIT = 1
    ROUTES = 2  # node 0 is the depot. The arguments may go on with the others' demands, and the capacity


def _successor(a: Assignment, args: Ints, n: int, at: int) -> int:
    return max(0, min(a.values[args[at]], n - 1))


def _cycles(a: Assignment, node: int) -> int:
    """The marks get a node of each cycle that counts. The keys say from which node each was first reached."""
    args, kind, n = args_of(a, node), numbers_of(a, node)[0], cython.cast(cython.int, numbers_of(a, node)[1])
    count: int = 0
    for at in range(n):
        a.keys[at] = -1
    for first in range(n):
        at = first
        while a.keys[at] < 0:
            a.keys[at], at = first, _successor(a, args, n, at)
        if a.keys[at] == first and (kind == CIRCUIT or _successor(a, args, n, at) != at):
            a.marks[count] = at
            count += 1
    a.ticks += n
    return count


def _excess_load(a: Assignment, node: int) -> Long:
    """The first mark gets the start of a route with too much load."""
    args, n = args_of(a, node), cython.cast(cython.int, numbers_of(a, node)[1])
    total: Long = 0
    for at in range(n):
        a.keys[at] = 0
    for at in range(n):
        a.keys[_successor(a, args, n, at)] = 1
    for first in range(1, n):
        at, over = first, -a.values[args[2 * n - 1]]
        if not a.keys[first]:
            while at and a.keys[at] < 2:
                a.keys[at], over, at = 2, over + a.values[args[n + at - 1]], _successor(a, args, n, at)
            if over > 0:
                a.marks[0], total = first, total + over
    return total


def subtours(a: Assignment, node: int) -> Long:
    """How many cycles are too many. Other rows see to it that no two nodes have the same successor."""
    extra: Long = max(_cycles(a, node) - (numbers_of(a, node)[0] != ROUTES), 0)
    return extra + (_excess_load(a, node) if count_of(a, node) > numbers_of(a, node)[1] else 0)


def mend_subtours(a: Assignment, node: int, target: Longs) -> int:
    """It leads a node of a cycle to one elsewhere. Mending the repeated successor then joins the two."""
    args, n = args_of(a, node), cython.cast(cython.int, numbers_of(a, node)[1])
    count = _cycles(a, node)
    if not count and not (count_of(a, node) > n and _excess_load(a, node)):
        return 0
    at = a.marks[below(a, max(count, 1))]
    for _ in range(below(a, n)):
        at = _successor(a, args, n, at) or at if numbers_of(a, node)[0] == ROUTES else _successor(a, args, n, at)
    if not count and not below(a, 4):
        arg = args[2 * n - 1 if below(a, 2) else n + at - 1]
        target[0] = any_value(a, arg)
        return arg
    for _ in range(20):
        target[0] = any_value(a, args[at])
        if 0 <= target[0] < n and (a.keys[target[0]] != a.keys[at] or target[0] == at):
            break
    return args[at]


def _spread(a: Assignment, node: int, head: int, tail: int, label: int) -> int:
    """Labels all that the queued nodes reach through what is chosen. Returns the new end of the queue.

    The arguments are the nodes and the edges. The numbers are how many nodes there are, where the arcs of each start,
    and the arcs as pairs of a node and an edge. The marks are the queue, and each node's label.
    """
    args, numbers = args_of(a, node), numbers_of(a, node)
    labels = a.marks + numbers[0]
    while head < tail:
        at = a.marks[head]
        head += 1
        for arc in range(numbers[1 + at], numbers[2 + at] if a.values[args[at]] else 0, 2):
            other = numbers[arc]
            if labels[other] < 0 and a.values[args[other]] and a.values[args[numbers[arc + 1]]]:
                labels[other], a.marks[tail], a.keys[other] = label, other, a.keys[at]
                tail += 1
    return tail


def _pieces(a: Assignment, node: int) -> int:
    """How many there are. The marks from twice the nodes on get a node and the size of each, the largest first."""
    args, n = args_of(a, node), cython.cast(cython.int, numbers_of(a, node)[0])
    labels, pieces = a.marks + n, a.marks + 2 * n
    count: int = 0
    for at in range(n):
        labels[at] = -1
    for at in range(n):
        if labels[at] < 0 and a.values[args[at]]:
            labels[at], a.marks[0] = 0, at
            size = _spread(a, node, 0, 1, 0)
            place: int = 2 * count if count and size <= pieces[1] else 0
            pieces[2 * count], pieces[2 * count + 1] = pieces[0], pieces[1]
            pieces[place], pieces[place + 1] = at, size
            count += 1
    a.ticks += n >> 1
    return count


def _distances(a: Assignment, node: int) -> None:
    """As labels: the steps through what is not chosen, from the largest piece. Each key is what the last step lacks."""
    args, numbers = args_of(a, node), numbers_of(a, node)
    labels = a.marks + numbers[0]
    for at in range(numbers[0]):
        labels[at] = -1
    a.marks[0] = labels[numbers[0]]
    labels[a.marks[0]] = 0
    head: int = 0
    tail = _spread(a, node, 0, 1, 0)
    while head < tail:
        at = a.marks[head]
        head += 1
        for arc in range(numbers[1 + at], numbers[2 + at], 2):
            other, edge = numbers[arc], args[numbers[arc + 1]]
            if labels[other] < 0 and a.highs[args[other]] and a.highs[edge]:
                labels[other], a.marks[tail] = labels[at] + 1, other
                a.keys[other] = edge if not a.values[edge] else args[other] if a.values[args[at]] else args[at]
                tail = _spread(a, node, tail, tail + 1, labels[other])
    a.ticks += count_of(a, node) >> 1


def detachment(a: Assignment, node: int) -> Long:
    """For each piece but the largest: its size, and twice its distance from that one. Both can fall."""
    count, n = _pieces(a, node), cython.cast(cython.int, numbers_of(a, node)[0])
    total: Long = 0
    if count > 1:
        _distances(a, node)
    for at in range(2 * n + 2, 2 * n + 2 * count, 2):
        steps: int = a.marks[n + a.marks[at]]
        total += a.marks[at + 1] + 2 * max(steps, 0)
    return total


def mend_detachment(a: Assignment, node: int, target: Longs) -> int:
    count, n = _pieces(a, node), cython.cast(cython.int, numbers_of(a, node)[0])
    if count < 2:
        return 0
    _distances(a, node)
    at = a.marks[2 * n + 2 + 2 * below(a, count - 1)]
    arg = args_of(a, node)[at]
    target[0] = a.marks[n + at] >= 0 and (is_stuck(a, arg) or below(a, 2) > 0)
    return a.keys[at] if target[0] else arg


def faults(a: Assignment, node: int, target: Longs) -> Long:
    """How often an automaton has no transition from any state that it may be in. It then reads whatever it can.

    The numbers are how many states and how many final ones it has, those, and its transitions. With a target, it
    returns an argument to change in place of the count.
    """
    args, numbers = args_of(a, node), numbers_of(a, node)
    states: int = numbers[0]
    end: int = a.number_starts[node + 1] - a.number_starts[node]
    now, later = a.marks, a.marks + states
    count: int = 0
    chosen: int = 0
    for state in range(2 * states):
        now[state] = state == 0
    for place in range(count_of(a, node)):
        for is_forced in range(2):
            found: int = 0
            for at in range(2 + numbers[1], end, 3):
                if now[numbers[at]] == place + 1 and (is_forced or numbers[at + 1] == a.values[args[place]]):
                    later[numbers[at + 2]], found = place + 2, found + 1
                    if is_forced and target and chosen == args[place] and not below(a, found):
                        target[0] = numbers[at + 1]
            if found or is_forced:
                break
            count += 1
            if target and not below(a, count):
                chosen, target[0] = args[place], a.values[args[place]]
        now, later = later, now
    a.ticks += count_of(a, node) * (end >> 3)
    is_accepted: bool = False
    for at in range(2, 2 + numbers[1]):
        is_accepted = is_accepted or now[numbers[at]] == count_of(a, node) + 1
    if target and (not chosen or not below(a, 4)):  # the cause may lie before the fault
        chosen = args[below(a, count_of(a, node))]
        target[0] = any_value(a, chosen)
    return chosen if target else count + (not is_accepted)
