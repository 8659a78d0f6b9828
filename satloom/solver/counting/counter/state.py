# cython: infer_types=True, cdivision=True
"""All that the counter knows. Literals are as in the engine: twice the variable, plus 1 if negated."""

import cython

if not cython.compiled:
    from satloom.native import Chars, Doubles, Ints, Long, Pointer, Struct, Vec, Vecs, Word, Words, refit, release

    # The kinds of variable, as in plan.py.
    HIDDEN = 0
    DEFINED = 1
    COUNTED = 2

    # A clause in the arena.
    SIZE = 0
    NUMBER = 1  # of a long clause of the formula; a learned one has its glue here
    STAMP = 2  # the last split that met it; for a learned one, whether it was used of late
    HEADER = 3
    BINARY_CONFLICT = 1
    FIRST_CLAUSE = 6

    # A part, on the stack or in the cache. Its key lists its variables, and its clauses that have lost a literal.
    HASH = 0
    LENGTH = 1  # of the key, in ints
    CHOICE = 2  # the variable that it was split on; until then, whether any of its variables counts
    KEY = 3

    SIZES = 64  # of parts, that the search for autarkies tells apart

    class CounterTrail(Struct):
        value: Chars  # by literal
        level: Ints  # 0 for a unit, wherever it stands
        reason: Ints  # 0: a decision; above: a clause; below: minus the false literal of a binary clause
        phase: Chars
        lits: Vec  # `split` of them are propagated
        starts: Vec  # where each level begins
        units: Vec  # `split` of them are on the trail

    class Learning(Struct):
        first: int  # in the arena
        next_reduction: Long
        activity: Doubles
        seen: Chars
        clause: Vec
        analyzed: Vec

    class Splitting(Struct):
        stamp: int
        tag: Ints  # by variable: `stamp` while it waits for a part, and one more once it has one
        frequency: Ints
        is_queued: Chars
        mark: Chars  # by literal
        variable_bits: Words
        clause_bits: Words
        members: Vec
        queue: Vec
        order: Vec
        free: Vec
        has_optional: bool

    class Frame(Struct):  # a part that is being counted, on a level of its own
        part: int
        decision: int  # or 0, if it is only to be split anew
        is_second: bool
        is_split: bool
        has_autarky: bool  # so that only its counted variables are left
        parts_end: int  # of the stack and of `pending`, before its own parts
        pending_end: int
        mark: int  # the cache's size when this branch began
        finished: Long  # how many frames had, when it opened
        sum: Vec
        product: Vec

    class Cache(Struct):
        entries: Vec
        buckets: Vec
        count: int
        clock: Long
        most: Long  # ints

    class Solving(Struct):  # of a part in which nothing counts, so that one solution will do
        is_on: bool
        queue: Vec  # the last are decided first; `split` is the cursor
        place: Ints
        next_restart: Long

    class Walk(Struct):  # for an autarky
        clauses: Vec
        uses: Vec  # pairs of a clause and where the literal's next pair ends
        first_use: Ints  # by literal
        phase: Chars
        false: Vec
        waits: Ints
        due: Long  # in ticks
        random: Word

    class CounterStatistics(Struct):
        decisions: Long
        conflicts: Long
        parts: Long
        hits: Long
        evictions: Long


@cython.cclass
class CounterState:
    variables: int
    kind: Chars
    priority: Doubles
    weights: Vec  # packed numbers
    weight_at: Ints  # three for a variable: where its weight is if true, if false, and their sum; or zeros
    arena: Vec
    watches: Vecs  # pairs of a blocker and a clause
    index: Vec  # by variable: the partners in binary clauses of each literal, then each one's long clauses, as watches
    index_at: Ints  # where those four lists start
    trail: CounterTrail
    learning: Learning
    splitting: Splitting
    solving: Solving
    walk: Walk
    cache: Cache
    frames: Pointer[Frame]  # by level
    most_frames: int
    root: int
    depth: int  # the last frame's level
    parts: Vec
    pending: Vec  # of each frame, the parts that it has yet to count, the next one last
    spare: Vec
    ticks: Long
    count: CounterStatistics

    def __dealloc__(self) -> None:
        for lit in range(2 * self.variables + 2 if self.watches else 0):
            release(self.watches + lit)
        for level in range(self.most_frames):
            release(self.frames[level].sum)
            release(self.frames[level].product)
        refit(cython.address(self.frames), 0, 0, 1)
        refit(cython.address(self.splitting.clause_bits), 0, 0, 1)
        fit_arrays(self, 0)
        release(self.weights)
        release(self.arena)
        release(self.index)
        release(self.trail.lits)
        release(self.trail.starts)
        release(self.trail.units)
        release(self.learning.clause)
        release(self.learning.analyzed)
        release(self.splitting.members)
        release(self.splitting.queue)
        release(self.splitting.order)
        release(self.splitting.free)
        release(self.solving.queue)
        release(self.walk.clauses)
        release(self.walk.uses)
        release(self.walk.false)
        release(self.cache.entries)
        release(self.cache.buckets)
        release(self.parts)
        release(self.pending)
        release(self.spare)


def fit_arrays(c: CounterState, size: int) -> None:
    """Once to make them, and once with 0 to free them."""
    refit(cython.address(c.kind), 0, size, 1)
    refit(cython.address(c.priority), 0, size, 8)
    refit(cython.address(c.weight_at), 0, size, 12)
    refit(cython.address(c.watches), 0, size, 2 * cython.sizeof(c.arena))
    refit(cython.address(c.index_at), 0, size, 16)
    refit(cython.address(c.trail.value), 0, size, 2)
    refit(cython.address(c.trail.level), 0, size, 4)
    refit(cython.address(c.trail.reason), 0, size, 4)
    refit(cython.address(c.trail.phase), 0, size, 1)
    refit(cython.address(c.learning.activity), 0, size, 8)
    refit(cython.address(c.learning.seen), 0, size, 1)
    refit(cython.address(c.splitting.tag), 0, size, 4)
    refit(cython.address(c.splitting.frequency), 0, size, 4)
    refit(cython.address(c.splitting.is_queued), 0, size, 1)
    refit(cython.address(c.splitting.mark), 0, size, 2)
    refit(cython.address(c.splitting.variable_bits), 0, (size + 63) >> 6, 8)
    refit(cython.address(c.solving.place), 0, size, 4)
    refit(cython.address(c.walk.phase), 0, size, 1)
    refit(cython.address(c.walk.first_use), 0, size, 8)
    refit(cython.address(c.walk.waits), 0, SIZES if size else 0, 8)
