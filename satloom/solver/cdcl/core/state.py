# cython: infer_types=True, cdivision=True
"""Everything that the engine knows, in C structs that `State` holds by value, so each field is one offset away.

Variables count from 1. A literal is twice its variable, plus 1 if negated, so `lit ^ 1` negates it.
The caller's *outer* variables are mapped to inner ones, because the engine adds variables of its own.
"""

import cython

if not cython.compiled:
    from satloom.native import (
        Chars,
        Doubles,
        Hook,
        Ints,
        Long,
        Pointer,
        Struct,
        Vec,
        Vecs,
        Word,
        Words,
        c_long,
        refit,
        release,
    )
    from satloom.solver.cdcl.core.store import FREE, CpState

    # The roles of a variable.
    FROZEN = 1
    ELIMINATED = 2
    TOUCHED = 4  # lost a clause since elimination last tried it
    PROJECTED = 8
    ATOM = 16
    WANTED = 32  # eliminated, but named by the caller again
    INVENTED = 64

    # How a call ends.
    PAUSED = 0
    SAT = 10
    UNSAT = 20
    CONSULT = 30
    ASK_LP = 35
    LOAD = 36  # the simplifiers
    CHECKED = 37  # `checks` counts no ticks, so that the search stays the same, but it takes time
    NO_MEMORY = 40
    CORRUPT = 50

    class EngineOptions(Struct):  # as in options.py
        focused: bool
        stable: bool
        target: bool
        rephase: bool
        walk: bool
        columns: bool
        shrink: bool
        reason_bump: bool
        subsume: bool
        eliminate: bool
        equivalence: bool
        factor: bool
        congruence: bool
        sweep: bool
        first_fail: bool
        energy: bool
        checks: bool
        interval: int  # 1 or more
        initial_phase: int  # 1 or -1

    class VariableTable(Struct):
        count: int
        capacity: int  # of every array by variable or by level; above `count`
        eliminated: int
        inner: Vec
        outer: Ints
        role: Chars

    class Origin(Struct):  # where a variable got its value
        level: int
        reason: int  # 0: a decision; above: a clause; below: minus the false literal of a binary clause
        position: int

    class Trail(Struct):
        value: Chars  # by literal: 1, -1 or 0
        origin: Pointer[Origin]  # stale for an unassigned variable
        lits: Ints  # the true literals, each after those of its reason
        size: int
        propagated: int  # at most `size`
        depth: int  # the current decision level
        level_start: Ints

    class Columns(Struct):
        on: bool  # if not, the rest is stale
        refs: Vec  # the clause of each
        row: Ints  # by variable: the number of its pair of rows, or 0
        row_count: int
        most_rows: int
        blocks: int  # that there is room for
        memory: Words  # holds the next three
        frames: Words
        rows: Words
        hits: Words
        ends: Vec  # how far each frame has counted the trail
        scanned: int  # from the last frame's end up to here, no literal has a row
        wave: Vec

    class Scratch(Struct):  # `analyzed`, `stack` and the arrays are left clean by whoever uses them
        clause: Vec
        glue: int  # of the clause just learned
        analyzed: Vec
        stack: Vec
        pairs: Vec
        schedule: Vec
        visits: Vec
        seen: Chars  # by variable
        mark: Chars  # by literal
        tally: Ints  # by literal
        lowlink: Ints  # by literal
        level_seen: Ints

    class AssumptionState(Struct):
        assumptions: Vec  # distinct; each takes a level
        firm: int  # how many of them must hold; the others are soft assumptions, and are passed over if false
        core: Vec
        model: Vec  # a byte for each outer variable

    class Scope(Struct):  # while `open`, the rest is what closing it restores
        open: bool
        trail_size: int
        first_learned: int
        unsat: bool

    class Path(Struct):
        floor: int  # the levels up to here are the enumeration's path, which backjumps leave alone
        flipped: Chars  # by level
        on_solution: bool
        solutions: Long

    class ProofLog(Struct):
        on: bool
        steps: Vec
        units: int  # the trail is logged up to here

    class Exchange(Struct):
        inbox: Vec  # clauses to take in during the search; `split` marks the next
        inbox_glue: int  # their glue at most, or 0 if they must never be forgotten
        outbox: Vec
        sharing: bool

    class Listener(Struct):
        on: bool
        heard: Vec  # trail positions of the atoms that the theory holds; `split` of them were told already
        scanned: int  # `heard` agrees with the trail up to here

    class Link(Struct):
        older: int
        newer: int
        stamp: int  # grows from older to newer

    class Queue(Struct):
        links: Pointer[Link]
        newest: int
        cursor: int  # in focused mode, every variable newer than this is assigned or eliminated
        stamp: int

    class Heap(Struct):  # in stable mode, it holds every variable that can be decided
        score: Doubles
        vars: Ints  # from 1; none scores above its parent
        index: Ints  # a variable's place in `vars`, or 0
        size: int
        increment: float

    class Mode(Struct):
        stable: bool
        switches: Long
        started_at: Long
        first_turn: Long  # its length in ticks

    class Restart(Struct):
        fast_glue: float
        slow_glue: float
        decision_rate: float  # per conflict
        last_decisions: Long
        luby_u: Long
        luby_v: Long

    class Phases(Struct):  # by variable: 1 or -1, or 0 for none, which `saved` never is
        saved: Chars
        forced: Chars
        target: Chars
        best: Chars
        target_size: int
        best_size: int
        probing: bool  # the trail is only an experiment, so it is not saved
        rephases: Long
        walked_at: Long

    class Simplify(Struct):
        is_loaded: bool  # their code is, from when they are first due
        hook: Hook
        rounds: Long
        eliminations: Long
        ended_at: Long
        growth: int  # how many clauses the elimination of a variable may add
        next_probe: int
        extension: Vec

    class QueueLink(Struct):  # an input or a gate. A *signal* is twice a node's number, plus 1 if negated
        lit: int
        table: int
        first: int  # of its inputs, which end where the next node's begin
        same: int  # an earlier signal that it was proved to equal, or its own
        flip: int  # its value in the first pattern
        bucket: int
        next: int  # in the bucket
        clauses: int  # the first of those that wait for it, or -1 once they are watched
        is_reached: bool
        signature: Word  # of its values in all patterns so far, relative to the first

    class Sweep(Struct):  # only a guide to what is worth proving, so it may go stale
        nodes: Pointer[QueueLink]  # node 0 is false; the others follow their inputs
        words: Pointer[Word]
        size: int  # 0 while there is no sweep
        cursor: int
        patience: int  # conflicts for one question
        undecided: int
        credit: Long
        inputs: Vec
        buckets: Vec
        cone: Vec

    class Due(Struct):  # in conflicts
        restart: Long
        switch: Long  # in ticks, after the first
        rephase: Long
        reduce: Long
        simplify: Long
        eliminate: Long

    class Limits(Struct):  # the search pauses on reaching one
        stop: bool  # another thread may set it
        is_late: bool  # a round of simplification, which cannot pause, might pass the deadline
        ticks: Long
        conflicts: Long
        propagations: Long

    class Counters(Struct):  # `Engine.counters` reports these, by name and in this order
        conflicts: Long
        decisions: Long
        propagations: Long
        restarts: Long
        reductions: Long
        walks: Long
        waves: Long
        vivified: Long
        subsumed: Long
        resolved: Long
        failed: Long
        substituted: Long
        factored: Long
        congruent: Long
        swept: Long


@cython.cclass
class State:
    trail: Trail
    arena: Vec
    first_learned: int  # no clause before this is ever forgotten
    last_learned: int  # or 0, once clauses have moved
    watches: Vecs
    triples: Vec
    columns: Columns
    unsat: bool
    ticks: Long  # a deterministic clock, roughly in cache lines touched
    random: Word
    vars: VariableTable
    scratch: Scratch
    query: AssumptionState
    scope: Scope
    path: Path
    proof: ProofLog
    exchange: Exchange
    theory: Listener
    queue: Queue
    heap: Heap
    mode: Mode
    restart: Restart
    phases: Phases
    simplify: Simplify
    sweep: Sweep
    due: Due
    limit: Limits
    count: Counters
    options: EngineOptions
    store: CpState

    def __dealloc__(self) -> None:
        if self.store.on:
            ask_store(self, FREE, 0)
        for lit in range(2 * self.vars.capacity):
            release(self.watches + lit)
        fit_arrays(self, 0)
        end_sweep(self)
        release(self.vars.inner)
        release(self.query.model)
        release(self.arena)
        release(self.triples)
        release(self.columns.refs)
        release(self.columns.ends)
        release(self.columns.wave)
        refit(cython.address(self.columns.memory), 0, 0, 1)
        release(self.simplify.extension)
        release(self.query.assumptions)
        release(self.query.core)
        release(self.exchange.inbox)
        release(self.exchange.outbox)
        release(self.proof.steps)
        release(self.scratch.clause)
        release(self.scratch.analyzed)
        release(self.scratch.stack)
        release(self.scratch.pairs)
        release(self.scratch.schedule)
        release(self.scratch.visits)
        release(self.theory.heard)


def ask_store(s: State, request: int, argument: int) -> int:
    return s.store.hook(cython.cast(cython.p_void, s), request, argument)


def end_sweep(s: State) -> None:
    s.sweep.size = 0
    refit(cython.address(s.sweep.nodes), 0, 0, 1)
    refit(cython.address(s.sweep.words), 0, 0, 1)
    release(s.sweep.inputs)
    release(s.sweep.buckets)
    release(s.sweep.cone)


def fit_arrays(s: State, new: int) -> None:
    """Make room for the variables below `new`, and twice as many levels: an assumption may leave its level empty."""
    old = s.vars.capacity
    refit(cython.address(s.vars.outer), old, new, 4)
    refit(cython.address(s.vars.role), old, new, 1)
    refit(cython.address(s.trail.value), old, new, 2)
    refit(cython.address(s.trail.origin), old, new, cython.sizeof(s.trail.origin[0]))
    refit(cython.address(s.trail.lits), old, new, 4)
    refit(cython.address(s.trail.level_start), old, new, 2 * 4)
    refit(cython.address(s.watches), old, new, 2 * cython.sizeof(s.arena))
    refit(cython.address(s.columns.row), old, new, 4)
    refit(cython.address(s.scratch.seen), old, new, 1)
    refit(cython.address(s.scratch.mark), old, new, 2)
    refit(cython.address(s.scratch.tally), old, new, 8)
    refit(cython.address(s.scratch.lowlink), old, new, 8)
    refit(cython.address(s.scratch.level_seen), old, new, 2 * 4)
    refit(cython.address(s.queue.links), old, new, cython.sizeof(s.queue.links[0]))
    refit(cython.address(s.heap.score), old, new, 8)
    refit(cython.address(s.heap.vars), old, new, 4)
    refit(cython.address(s.heap.index), old, new, 4)
    refit(cython.address(s.phases.saved), old, new, 1)
    refit(cython.address(s.phases.forced), old, new, 1)
    refit(cython.address(s.phases.target), old, new, 1)
    refit(cython.address(s.phases.best), old, new, 1)
    refit(cython.address(s.path.flipped), old, new, 2)
    s.vars.capacity = new


def to_inner(s: State, literal: int) -> int:
    return 2 * s.vars.inner.data[literal] if literal > 0 else 2 * s.vars.inner.data[-literal] + 1


def to_outer(s: State, lit: int) -> int:
    return -s.vars.outer[lit >> 1] if lit & 1 else s.vars.outer[lit >> 1]


def is_overlong(s: State) -> bool:
    """Each reason from a sum is as long as the sum, so one analysis could go on for minutes, deaf to the clock."""
    return s.ticks - s.store.analysis_began > 20 * c_long(s.options.interval) * s.options.interval
