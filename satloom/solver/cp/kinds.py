# cython: infer_types=True, cdivision=True
"""The kinds of record, as `cnf/cp_model.py` describes them, and the engine's view of a propagator's arguments."""

import cython

if not cython.compiled:
    from satloom.native import Ints, Long, Longs, Pointer
    from satloom.solver.cdcl.core.state import State
    from satloom.solver.cdcl.core.store import Propagator, Term

    INTEGER = 1
    BOUND_LITERALS = 2
    SUM = 3
    MAXIMUM = 4
    PRODUCT = 5
    ELEMENT = 6
    ALL_DIFFERENT = 7
    DISJUNCTIVE = 8
    CUMULATIVE = 9
    CIRCUIT = 10
    CONNECTED = 11
    AT_MOST_ONE = 12
    BITS = 13
    STRATEGY = 14
    SUBCIRCUIT = 15
    ROUTES = 16
    NO_OVERLAP_2D = 17
    TASK = 18
    MATCHING = 19

    LONGEST_RUN = 2_000_000  # ticks
    ALL_COMPARED = 12_000  # variables, for one decision. Of more, only a window is, so that a descent takes linear time
    WINDOW = 500
    FRONT = 5  # numbers that open a record
    ORDERS = 4  # that a propagator may keep, each as long as its terms
    WORK = 20  # numbers of scratch space for each of its terms and literals


def orders_of(s: State, p: Pointer[Propagator], which: int, size: int) -> Ints:
    """A permutation of `size` places that is kept from one run to the next, so that it stays nearly sorted."""
    order = s.store.lits.data + p[0].lits + p[0].lit_count + which * p[0].size
    if size > 1 and order[0] == order[1]:
        for i in range(size):
            order[i] = i
    return order


def _insertion_pass(order: Ints, keys: Longs, size: int, gap: int, most: Long) -> bool:
    for i in range(gap, size):
        item = order[i]
        at: int = i
        while at >= gap and keys[order[at - gap]] > keys[item]:
            order[at] = order[at - gap]
            at -= gap
            most -= 1
        order[at] = item
        if most < 0:
            return False
    return True


def sort_by(order: Ints, keys: Longs, size: int) -> None:
    """By insertion while that is cheap, and otherwise Shell's way."""
    gap: int = size
    if _insertion_pass(order, keys, size, 1, 8 * size):
        return
    while gap > 1:
        gap = max(gap * 4 // 9, 1)
        _insertion_pass(order, keys, size, gap, cython.cast(cython.longlong, size) * size)


def should_yield(s: State, p: Pointer[Propagator]) -> bool:
    """Whether a long run may leave out its other steps, since it will run again. The clock is read between runs."""
    return s.ticks > s.store.run_ends and (p[0].next != 0 or s.store.is_rationed)


def least(s: State, term: Pointer[Term]) -> Long:
    return s.store.low[term[0].view] + term[0].constant


def most(s: State, term: Pointer[Term]) -> Long:
    return term[0].constant - s.store.low[term[0].view ^ 1]
