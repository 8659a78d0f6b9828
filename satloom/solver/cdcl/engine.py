# cython: infer_types=True, cdivision=True
"""The engine as Python sees it. Literals are trusted to be valid: callers check them first."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from time import monotonic
from typing import Any

import cython

from satloom.errors import CheckFailed, InputError, SlowPropagation
from satloom.solver.cdcl.options import DEFAULTS

if not cython.compiled:
    from satloom.native import Ints, Long, c_int, c_long, check_signals, ints_of, to_array
    from satloom.solver.cdcl.core.requests import (
        ADD,
        ASSUME,
        ATOMS,
        CLOSE_SCOPE,
        DECLARE,
        IMPLY,
        OPEN_SCOPE,
        PHASES,
        POST,
        PREFER,
        PROJECT,
        RANK,
        SEARCH,
        SETTLE,
        SHUFFLE,
        START,
        STEP,
        serve,
    )
    from satloom.solver.cdcl.core.search import must_stop
    from satloom.solver.cdcl.core.state import (
        ASK_LP,
        CHECKED,
        CONSULT,
        CORRUPT,
        INVENTED,
        LOAD,
        NO_MEMORY,
        SAT,
        UNSAT,
        State,
        to_outer,
    )
    from satloom.solver.certificates import XorStep
    from satloom.solver.theory import Theory

    SLICE = 400_000  # ticks between looks at the clock and at signals: a few milliseconds
    MOST_SLOW_STEPS = 4000

NEVER = 1 << 62
SIMPLIFYING = 3e-7  # seconds for each number in the arena, at worst
NOTHING = array("i")


@cython.cclass
class Engine:
    s: State
    dead: bool
    busy: bool
    was_slow: bool  # `search` raises SlowPropagation only once
    theory: Theory | None
    lp_propagator: Callable[[], None] | None
    matrix: Any
    on_pause: Callable[[], None] | None  # runs between slices of search, and at its end

    def __init__(self, seed: int = 0, options: Mapping[str, int] | None = None) -> None:
        settings = {**DEFAULTS, **(options or {})}
        for name in settings:
            if name not in DEFAULTS:
                raise InputError(f"unknown engine option {name!r}; the options are {', '.join(DEFAULTS)}")
        self.s = State()
        self.s.options = cython.cast(object, settings)  # Cython fills a struct from a dict
        self.s.options.interval = max(self.s.options.interval, 1)
        self.s.options.initial_phase = 1 if self.s.options.initial_phase > 0 else -1
        self.s.random = seed % NEVER
        self._check(_ask(self, START, ints_of(NOTHING), 0))

    def _check(self, status: int) -> int:
        if status == NO_MEMORY:
            raise MemoryError("the solver ran out of memory")
        if status == CORRUPT:
            raise CheckFailed("the engine's state or request is inconsistent, or two threads are using it")
        return status

    def _change(self, function: Callable[..., None], *arguments: Any) -> None:
        self._check(NO_MEMORY if self.dead else 0)
        try:
            function(*arguments)
        except MemoryError:
            self.dead = True
            raise

    def _send(self, request: int, literals: array[int]) -> int:
        status = _ask(self, request, ints_of(literals), len(literals))
        return self._check(status) if status >= NO_MEMORY else status

    def declare(self, variables: int) -> None:
        if variables >= self.s.vars.inner.size:
            self._check(_ask(self, DECLARE, ints_of(NOTHING), variables))

    def add(self, clauses: array[int]) -> None:
        self._send(ADD, clauses)

    def post(self, clauses: array[int], glue: int) -> None:
        """Add clauses without leaving the current branch. With a glue above 0 they may be forgotten."""
        self.s.exchange.inbox_glue = glue
        self._send(POST, clauses)

    def shuffle(self) -> None:
        self._check(_ask(self, SHUFFLE, ints_of(NOTHING), 0))

    def force_phases(self, literals: array[int]) -> None:
        self._send(PHASES, literals)

    def prefer(self, literals: array[int]) -> None:
        """Decide these first, in order, until conflicts suggest better."""
        self._send(PREFER, literals)

    def set_scores(self, scores: Mapping[int, float]) -> None:
        """Decide the variables with the highest of these scores first. Every other gets 0."""
        s = self.s
        self._send(SETTLE, NOTHING)  # fails if the arrays cannot be trusted
        for var in range(1, s.vars.count + 1):
            s.heap.score[var] = scores.get(s.vars.outer[var], 0.0)
        self._send(RANK, array("i", sorted(range(1, s.vars.inner.size), key=self.score)))

    def score(self, variable: int) -> float:
        return self.s.heap.score[self.s.vars.inner.data[variable]] if 0 < variable < self.s.vars.inner.size else 0.0

    def project(self, variables: array[int]) -> None:
        self._send(PROJECT, variables)

    def attach(self, theory: Theory, atoms: array[int]) -> None:
        self.theory = theory
        self.s.theory.on = True
        self._send(ATOMS, atoms)

    def add_cp_model(self, stream: array[int]) -> None:
        """Integers and propagators. From then on it serves `search` alone: no scopes, enumeration or proofs."""
        from satloom.solver.cp.loading import load

        self._change(load, stream, self.s)

    def add_parities(self, rows: Sequence[XorStep]) -> None:
        """Independent XORs, once and before any search. It then serves `search` alone, and takes no integers."""
        from satloom.solver.cdcl.structure.gauss import XorMatrix

        self.matrix = XorMatrix(rows, self.s)

    def take_parity_clauses(self) -> array[int]:
        """With a proof: the XORs' consequences that its steps since the last call rest on."""
        clauses: array[int] = NOTHING if self.matrix is None else self.matrix.take_log()
        return clauses

    def integers(self) -> list[int]:
        """Their values in the last model."""
        from satloom.solver.cp.loading import values

        found: list[int] = []
        values(found, self.s)
        return found

    def take_steps(self) -> list[int]:
        """With `checks`: what the propagators have concluded since the last call, and from what."""
        from satloom.solver.cp.loading import take_log

        log: list[int] = []
        take_log(log, self.s)
        return log

    def tidy(self, frozen: bytes, effort: int, eliminating: bool) -> list[list[int]]:
        """Simplify, keeping the solutions' values on the frozen variables. Unless `eliminating`, it returns the gates:
        each is a variable, and then those whose values settle it."""
        from satloom.solver.cdcl.simplify.export import tidy

        gates: list[list[int]] = []
        self._change(tidy, gates, self.s, frozen, effort, eliminating)
        return gates

    def clauses(self) -> array[int]:
        """After `tidy`: what is left of the formula, with its facts."""
        from satloom.solver.cdcl.simplify.export import export

        flat = array("i")
        export(flat, self.s)
        return flat

    def open_scope(self, facts: array[int]) -> None:
        self.s.query.assumptions.size = 0
        self._send(OPEN_SCOPE, facts)

    def close_scope(self) -> None:
        self._send(CLOSE_SCOPE, NOTHING)

    def assume(self, literals: array[int]) -> None:
        """Start the next search afresh, under these literals."""
        self._send(ASSUME, literals)

    def assume_softly(self, firm: array[int], soft_assumptions: array[int]) -> None:
        """As `assume`. The soft assumptions are then decided in order, but for those that have become false."""
        self.assume(firm)
        count = self.s.query.assumptions.size
        self.assume(firm + soft_assumptions)
        self.s.query.firm = count

    def assume_bounds(self, bounds: Iterable[tuple[int, int]]) -> None:
        """Right after `assume` or `assume_softly`, more of the same: each view is at least its value."""
        from satloom.solver.cp.loading import assume_bounds

        self._change(assume_bounds, bounds, self.s)

    def require_bound(self, view: int, value: int) -> None:
        """As `assume_bounds`, but ahead of any soft assumptions."""
        assumptions, size = self.s.query.assumptions, self.s.query.assumptions.size
        self.assume_bounds([(view, value)])
        if assumptions.size > size and self.s.query.firm < size:
            for at in range(size, self.s.query.firm, -1):
                assumptions.data[at], assumptions.data[at - 1] = assumptions.data[at - 1], assumptions.data[at]
            self.s.query.firm += 1

    def attach_lp(self, make: Callable[[object], Callable[[], None]]) -> None:
        """`make` gets the state, and gives what is to run in place of each decision."""
        self.lp_propagator = make(self.s)
        self.s.store.has_lp = True

    def aim(self, view: int) -> None:
        """Try this view at its least before any other decision; or with 0, no longer."""
        self.s.store.aim = view

    def start_failing_first(self, conflicts: int) -> None:
        """For so many conflicts. It builds a schedule from the front."""
        self.s.store.turns.is_on = self.s.options.first_fail
        self.s.store.turns.started_at, self.s.store.turns.due = self.s.ticks, self.s.count.conflicts + conflicts

    def stop_failing_first(self) -> None:
        """That finds first solutions, but seldom the best."""
        self.s.options.first_fail = self.s.store.turns.is_on = False

    def least(self, view: int) -> int:
        """Its bound at level 0."""
        return self.s.store.views[c_int(view)].root

    def conflicts(self) -> int:
        return self.s.count.conflicts

    def ticks(self) -> int:
        return self.s.ticks

    def settle(self) -> bool:
        """Propagate at level 0. False if the clauses are then known to conflict."""
        return self._send(SETTLE, NOTHING) != UNSAT

    def implied(self, literals: array[int]) -> tuple[bool, list[int]]:
        """Whether unit propagation from these literals ends without conflict, and what it assigns."""
        self.s.phases.probing = True
        status = self._send(IMPLY, literals)
        self.s.phases.probing = False
        return status == SAT, self.core()

    def search(
        self,
        deadline: float | None = None,
        conflicts: int | None = None,
        solutions: int = 0,
        propagations: int | None = None,
        ticks: int | None = None,
    ) -> bool | None:
        """Go on searching. None means stopped early; a further call resumes.

        With `solutions`, enumerate until that many were met in all (True) or there are no more (False).
        """
        s = self.s
        s.limit.conflicts = NEVER if conflicts is None else s.count.conflicts + min(conflicts, NEVER)
        s.limit.propagations = NEVER if propagations is None else s.count.propagations + min(propagations, NEVER)
        wanted = c_long(min(solutions, NEVER))
        nothing = ints_of(NOTHING)
        end = c_long(NEVER if ticks is None else s.ticks + ticks)
        s.limit.ticks, s.limit.is_late = min(s.ticks + SLICE, end), False
        while True:
            if deadline is not None:
                s.limit.is_late = SIMPLIFYING * (s.arena.size + 10.0 * s.vars.count) > deadline - monotonic() + 0.3
            with cython.nogil:
                status = _ask(self, SEARCH, nothing, wanted)
            if status >= NO_MEMORY:
                self._check(status)
            if s.store.lacks_propagator:
                raise CheckFailed("the engine was given a kind of constraint that it has no propagator for")
            if status == LOAD:
                from satloom.solver.cdcl.simplify.schedule import install

                install(s)
                continue
            if status == CHECKED:
                check_signals()
                if s.limit.stop or (deadline is not None and monotonic() >= deadline):
                    return None
                continue
            if status == CONSULT:
                self._consult()
            elif status == ASK_LP and self.lp_propagator is not None:
                self.lp_propagator()
            elif self.on_pause is not None:
                self.on_pause()
            if status == SAT or status == UNSAT:
                return status == SAT
            check_signals()
            if s.store.slow_steps > MOST_SLOW_STEPS and not self.was_slow:
                self.was_slow = True
                raise SlowPropagation
            if must_stop(s) or s.ticks >= end or (deadline is not None and monotonic() >= deadline):
                return None
            s.limit.ticks = min(s.ticks + SLICE, end)

    def _consult(self) -> None:
        s = self.s
        assert self.theory is not None
        heard = s.theory.heard
        news = [to_outer(s, s.trail.lits[heard.data[i]]) for i in range(heard.split, heard.size)]
        try:
            lemmas: Sequence[Sequence[int]] = self.theory.update(heard.split, news)
        except BaseException:
            s.theory.scanned = 0  # the theory must hear everything again
            raise
        if lemmas:
            self.post(array("i", [lit for lemma in lemmas for lit in (*lemma, 0)]), 7)

    def assignment(self) -> bytes:
        """The last model: a 0 or 1 at each variable's index."""
        model = self.s.query.model
        values: bytes = cython.cast(cython.p_char, model.data)[: model.size] if model.size else b""
        return values

    def core(self) -> list[int]:
        return [to_outer(self.s, self.s.query.core.data[i]) for i in range(self.s.query.core.size)]

    def facts(self) -> list[int]:
        """What holds at level 0, after `implied`."""
        s = self.s
        lits = s.trail.lits
        return [to_outer(s, lits[i]) for i in range(s.trail.size) if not s.vars.role[lits[i] >> 1] & INVENTED]

    def unexplored(self) -> list[list[int]]:
        """Disjoint cubes that hold the solutions which the enumeration has yet to meet."""
        self._send(STEP, NOTHING)
        s = self.s
        path = [to_outer(s, s.trail.lits[s.trail.level_start[level]]) for level in range(1, s.path.floor + 1)]
        others = [[*path[:i], -path[i]] for i in range(s.path.floor) if not s.path.flipped[i + 1]]
        return [] if s.unsat else [*others, path]

    def solutions(self) -> int:
        return self.s.path.solutions

    def set_stop(self, stop: bool) -> None:
        """Safe to call from another thread."""
        self.s.limit.stop = stop

    def start_proof(self) -> None:
        self.s.proof.on = True

    def take_proof(self) -> array[int]:
        steps = to_array(self.s.proof.steps)
        self.s.proof.steps.size = 0
        return steps

    def take_shared(self) -> array[int]:
        """The good clauses learned since the last call."""
        self.s.exchange.sharing = True
        clauses = to_array(self.s.exchange.outbox)
        self.s.exchange.outbox.size = 0
        return clauses

    def counters(self) -> dict[str, int]:
        return dict(cython.cast(object, self.s.count))


def _ask(engine: Engine, request: int, literals: Ints, count: Long) -> int:
    """After a failed allocation the state is half updated, so every later request fails too."""
    if engine.busy:
        return CORRUPT
    if engine.dead:
        return NO_MEMORY
    engine.busy = engine.dead = True
    try:
        status = serve(engine.s, request, literals, count)
        engine.dead = False
    finally:
        engine.busy = False
    return status
