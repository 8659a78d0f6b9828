# cython: infer_types=True, cdivision=True
"""Finds a formula's symmetries: down a path of literals that are singled out, then up again, mapping each to its peers.

As in saucy, two partitions are refined side by side only until their larger cells agree, so a symmetry that moves
little costs little. Where there is a choice it closes a cycle, which makes most of them swaps.
"""

from __future__ import annotations

import cython

from satloom.solver.cdcl.structure.formula import outer
from satloom.solver.certificates import Permutation

if not cython.compiled:
    from satloom.native import (
        Ints,
        Long,
        Pointer,
        Vec,
        c_int,
        pop,
        push,
        push2,
        refit,
        release,
        sort_pairs,
        to_array,
    )
    from satloom.solver.cdcl.structure.formula import IndexedClauses, assume, find, retract
    from satloom.solver.cdcl.structure.partition import (
        COMPARE,
        IGNORE,
        RECORD,
        ColoredGraph,
        Partition,
        copy_to_right,
        rejoin,
        single_out,
        start,
    )

    START = 1
    DESCEND = 2
    FIX = 3
    ASCEND = 4
    TRY = 5
    DEEPEST = 3000
    GUESSES = 4  # levels deep
    CELLS_SEEN = 200  # in looking for a small one


@cython.cclass
class AutomorphismSearch:
    f: IndexedClauses
    g: ColoredGraph
    root: int  # the formula's own facts
    cursor: int  # the literals before this place have cells of their own
    path: Vec  # for each level: the literal, its clause or -1, its cell and that cell's size, and the splits before
    is_climbing: bool
    is_stuck: bool  # fixing has met a conflict
    source: int  # the literal of the level that is being worked on
    targets: Vec  # pairs; `split` marks the next
    parent: Ints  # by literal: the orbits so far
    failed: Ints  # by orbit: the last source that could not be mapped there
    clause_of: Ints  # by cell: 1 + a clause that lies in it
    image: Ints
    moved: Vec
    stack: Vec
    limit: Long

    def __init__(self, formula: IndexedClauses) -> None:
        self.f, self.g = formula, ColoredGraph()
        self.g.formula = formula
        self._ask(START)

    def __dealloc__(self) -> None:
        refit(cython.address(self.parent), 0, 0, 0)
        refit(cython.address(self.failed), 0, 0, 0)
        refit(cython.address(self.clause_of), 0, 0, 0)
        refit(cython.address(self.image), 0, 0, 0)
        release(self.path)
        release(self.targets)
        release(self.moved)
        release(self.stack)

    def _ask(self, request: int) -> int:
        answer = serve(self, request)
        return -(answer >> 1) if answer & 1 else answer >> 1

    def movable(self) -> int:
        """How many variables a symmetry might move."""
        count = 0
        for lit in range(2, self.g.literals, 2):
            count += self.g.left.size[self.g.left.cell[lit]] > 1
        return count

    def descend(self, is_fixing: bool) -> int:
        """Single out one more literal, or give 0. For fixing, its clause lies in one cell, and it is made true."""
        return self._ask(FIX if is_fixing else DESCEND)

    def ascend(self) -> None:
        """Take up the last literal of the path. After the first, the path is all that can be descended."""
        self._ask(ASCEND)

    def try_next(self, effort: int) -> Permutation | None:
        """A symmetry from that literal to a peer outside its orbit; empty for none, and None if no peer is left."""
        self.limit = self.f.work + effort
        if not self._ask(TRY):
            return None
        pairs = outer(to_array(self.moved))
        return dict(zip(pairs[::2], pairs[1::2], strict=True))

    def has_all(self) -> bool:
        """Whether its orbit has all its peers."""
        for i in range(1, self.targets.size, 2):
            if _orbit(self, self.targets.data[i]) != _orbit(self, self.source):
                return False
        return True


def _orbit(a: AutomorphismSearch, lit: int) -> int:
    while a.parent[lit] != lit:
        a.parent[lit] = a.parent[a.parent[lit]]
        lit = a.parent[lit]
    return lit


def _start(a: AutomorphismSearch) -> None:
    start(a.g, a.f)
    refit(cython.address(a.parent), 0, a.g.literals, 4)
    refit(cython.address(a.failed), 0, a.g.literals, 4)
    refit(cython.address(a.clause_of), 0, a.g.literals, 4)
    refit(cython.address(a.image), 0, a.g.literals, 4)
    for lit in range(a.g.literals):
        a.parent[lit] = lit
        a.image[lit] = lit
    a.root = a.f.trail.size


def _step_down(a: AutomorphismSearch, lit: int, clause: int) -> int:
    cell = a.g.left.cell[lit]
    push2(a.path, lit, clause)
    push2(a.path, cell, a.g.left.size[cell])
    push(a.path, a.g.left.splits.size)
    single_out(a.g, cython.address(a.g.left), lit, IGNORE)
    return lit


def _descend(a: AutomorphismSearch) -> int:
    """A small cell lies within one row or column, so the symmetries that it leads to are pure swaps."""
    size = a.g.left.size
    while a.cursor < a.g.literals and size[a.cursor] == 1:
        a.cursor += 1
    best = a.cursor
    cell = a.cursor
    seen = 0
    while cell < a.g.literals and seen < CELLS_SEEN:
        if 1 < size[cell] < size[best]:
            best = cell
        seen += 1
        cell += size[cell]
    a.f.work += seen
    return _step_down(a, a.g.left.order[best], -1) if best < a.g.literals else 0


def _open_literal(a: AutomorphismSearch, clause: int) -> int:
    """One of them, if the clause is open and all of them share a cell; or 0."""
    found: int = 0
    for at in range(a.f.starts.data[clause], a.f.starts.data[clause + 1]):
        lit = a.f.lits.data[at]
        if a.f.value[lit] > 0 or (not a.f.value[lit] and found and a.g.left.cell[lit] != a.g.left.cell[found]):
            return 0
        if not a.f.value[lit]:
            found = lit
    return found


def _gain(a: AutomorphismSearch, lit: int) -> int:
    """What fixing it would settle, among the cells that could be fixed next: on a graph, that grows a clique."""
    before = a.f.trail.size
    gain: int = 0 if assume(a.f, lit) else 1 << 30
    for at in range(before + 1, a.f.trail.size):
        gain += 1 + 1000 * (a.clause_of[a.g.left.cell[a.f.trail.data[at] ^ 1]] > 0) * (gain < 1 << 30)
    retract(a.f, before)
    return gain + (a.f.first[lit + 1] - a.f.first[lit] == 1)


def _fix(a: AutomorphismSearch) -> int:
    """A literal that is true half the time anyway is not worth the symmetry that it costs."""
    a.stack.size = 0
    for c in range(0 if a.is_stuck else a.f.size):
        lit = _open_literal(a, c)
        if lit and not a.clause_of[a.g.left.cell[lit]]:
            a.clause_of[a.g.left.cell[lit]] = c + 1
            push(a.stack, lit)
    a.f.work += a.f.size // 2
    best: int = 0
    most = 0
    for i in range(a.stack.size):
        gain = _gain(a, a.stack.data[i])
        if gain > most:
            best = a.stack.data[i]
            most = gain
    clause = a.clause_of[a.g.left.cell[best]] - 1
    while a.stack.size:
        a.clause_of[a.g.left.cell[pop(a.stack)]] = 0
    if not best:
        return 0
    a.is_stuck = not assume(a.f, best)
    return _step_down(a, best, clause)


def _ascend(a: AutomorphismSearch) -> None:
    """The peers in the smallest cells below come first, since they differ least."""
    if not a.is_climbing:
        a.is_climbing = True
        retract(a.f, a.root)
        copy_to_right(a.g)
    a.path.size -= 5
    level = a.path.data + a.path.size
    a.source = level[0]
    a.targets.size = 0
    a.targets.split = 0
    p = cython.address(a.g.left)
    if level[1] < 0:
        for place in range(level[2], level[2] + level[3]):
            push2(a.targets, p[0].size[p[0].cell[p[0].order[place]]], p[0].order[place])
    else:
        for at in range(a.f.starts.data[level[1]], a.f.starts.data[level[1] + 1]):
            if level[2] <= p[0].place[a.f.lits.data[at]] < level[2] + level[3]:
                push2(a.targets, 0, a.f.lits.data[at])
    sort_pairs(a.targets)
    a.f.work += 4 * a.targets.size
    rejoin(p, level[4])
    rejoin(cython.address(a.g.right), level[4])


def _note_differences(a: AutomorphismSearch, p: Pointer[Partition], splits: int) -> None:
    for i in range(splits, p[0].splits.size, 2):
        cell = p[0].splits.data[i]
        for place in range(cell, cell + p[0].size[cell] if cell < a.g.literals else 0):
            lit = p[0].order[place]
            if a.g.left.cell[lit] != a.g.right.cell[lit] and not a.f.mark[lit]:
                a.f.mark[lit] = 1
                push2(a.moved, lit, a.g.right.order[a.g.left.cell[lit]])
    a.f.work += (p[0].splits.size - splits + a.moved.size) >> 1


def _keeps_clauses(a: AutomorphismSearch) -> bool:
    for i in range(0, a.moved.size, 2):
        lit = a.moved.data[i]
        if a.image[lit ^ 1] != a.image[lit] ^ 1:
            return False
        for j in range(a.f.first[lit], a.f.first[lit + 1]):
            top = a.stack.size
            is_first = True
            for at in range(a.f.starts.data[a.f.occurs[j]], a.f.starts.data[a.f.occurs[j] + 1]):
                other = a.f.lits.data[at]
                is_first = is_first and (other >= lit or a.image[other] == other)
                push(a.stack, a.image[other])
            size = a.stack.size - top
            a.stack.size = top
            a.f.work += 1 + (size >> 1)
            if is_first and find(a.f, a.stack.data + top, size) < 0:
                return False
    return True


def _is_symmetry(a: AutomorphismSearch) -> bool:
    holds = True
    for i in range(0, a.moved.size, 2):
        a.image[a.moved.data[i]] = a.moved.data[i + 1]
        a.f.mark[a.moved.data[i + 1]] = 1
    for i in range(0, a.moved.size, 2):  # a permutation hits all that it moves
        holds = holds and a.f.mark[a.moved.data[i]] != 0
    for i in range(1, a.moved.size, 2):
        a.f.mark[a.moved.data[i]] = 0
    holds = holds and _keeps_clauses(a)
    for i in range(0, a.moved.size, 2):
        a.image[a.moved.data[i]] = a.moved.data[i]
    return holds


def _meet(a: AutomorphismSearch, vertex: int, cell: int) -> None:
    count = a.g.count
    for lit in range(vertex & ~1, (vertex | 1) + 1 if vertex < a.g.literals else 0):
        if a.g.right.cell[lit] == cell and a.g.left.cell[lit] != cell:
            if not count[lit]:
                push(a.g.touched, lit)
            count[lit] += 1


def _nearest(a: AutomorphismSearch, lit: int) -> int:
    """Of the literals that it might map to, the one that is most often two steps away, as a swap's ends are; or 0."""
    cell = a.g.left.cell[lit]
    if a.g.right.cell[lit ^ 1] == cell:
        return lit ^ 1
    for at in range(a.g.first[lit & ~1], a.g.first[(lit | 1) + 1]):
        between = a.g.neighbours.data[at]
        _meet(a, between, cell)
        for i in range(a.g.first[between], a.g.first[between + 1]):
            _meet(a, a.g.neighbours.data[i], cell)
        a.f.work += 1 + (a.g.first[between + 1] - a.g.first[between]) // 2
    best: int = 0
    for i in range(a.g.touched.size):
        if a.g.count[a.g.touched.data[i]] > a.g.count[best]:
            best = a.g.touched.data[i]
    while a.g.touched.size:
        a.g.count[pop(a.g.touched)] = 0
    return best


def _guess(a: AutomorphismSearch) -> bool:
    """Map all that differ to their nearest at once, which saves singling them out one by one."""
    for i in range(0, a.moved.size, 2):
        if a.g.left.size[a.g.left.cell[a.moved.data[i]]] > 1:
            a.moved.data[i + 1] = _nearest(a, a.moved.data[i])
            if not a.moved.data[i + 1]:
                return False
    return _is_symmetry(a)


def _push_choices(a: AutomorphismSearch, lit: int, tried: int) -> None:
    cell = a.g.left.cell[lit]
    for place in range(cell, cell + a.g.right.size[cell]):
        if a.g.right.order[place] != tried:
            push(a.stack, a.g.right.order[place])
    a.f.work += a.g.right.size[cell]


def extend(a: AutomorphismSearch, lit: int, image: int, splits: int, depth: int) -> bool:
    """Whether a symmetry maps the literal so, and all that are singled out already. It is left in `moved`."""
    before = a.g.left.splits.size
    single_out(a.g, cython.address(a.g.left), lit, RECORD)
    found: bool = single_out(a.g, cython.address(a.g.right), image, COMPARE) and complete(a, splits, depth)
    rejoin(cython.address(a.g.left), before)
    rejoin(cython.address(a.g.right), before)
    return found


def complete(a: AutomorphismSearch, splits: int, depth: int) -> bool:
    a.moved.size = 0
    _note_differences(a, cython.address(a.g.left), splits)
    _note_differences(a, cython.address(a.g.right), splits)
    lit: int = 0
    image: int = 0
    closes = False
    for i in range(0, a.moved.size, 2):
        other = a.moved.data[i]
        a.f.mark[other] = 0
        cell = a.g.left.cell[other]
        if a.g.left.size[cell] > 1 and not closes:
            back = a.g.left.order[a.g.right.cell[other]]
            closes = a.g.right.size[a.g.right.cell[other]] == 1 and a.g.right.cell[back] == cell
            lit = other
            image = back
    if not lit:
        return _is_symmetry(a)
    if depth > DEEPEST or a.f.work > a.limit:
        return False
    if not closes:
        if depth < GUESSES and _guess(a):
            return True
        image = _nearest(a, lit)
    if image and extend(a, lit, image, splits, depth + 1):
        return True
    top = a.stack.size
    _push_choices(a, lit, image)
    found = False
    while a.stack.size > top and not found and a.f.work < a.limit:
        found = extend(a, lit, pop(a.stack), splits, depth + 1)
    a.stack.size = top
    return found


def _try_next(a: AutomorphismSearch) -> bool:
    while a.targets.split < a.targets.size:
        target = a.targets.data[a.targets.split + 1]
        a.targets.split += 2
        if _orbit(a, target) != _orbit(a, a.source) and a.failed[_orbit(a, target)] != a.source:
            if not extend(a, a.source, target, a.g.left.splits.size, 0):
                a.failed[_orbit(a, target)] = a.source
                a.moved.size = 0
            for i in range(0, a.moved.size, 2):
                orbit = _orbit(a, a.moved.data[i])
                a.parent[orbit] = _orbit(a, a.moved.data[i + 1])
            return True
    return False


def serve(a: AutomorphismSearch, request: int) -> int:
    if request == DESCEND:
        return _descend(a)
    if request == FIX:
        return _fix(a)
    if request == TRY:
        return 2 * c_int(_try_next(a))
    if request == START:
        _start(a)
    else:
        _ascend(a)
    return 0
