# cython: infer_types=False
"""What the relaxation does in place of each decision: solve and give a lemma, add cuts, or branch."""

from __future__ import annotations

from collections.abc import Callable
from math import ceil

from satloom.solver.lp.highs import INFEASIBLE, OPTIMAL, TOO_DEAR, UNFINISHED
from satloom.solver.lp.lp import Lp, without
from satloom.solver.lp.rows import Row, Rows
from satloom.solver.lp.separation import Separator
from satloom.tuning import (
    CUT_ROUNDS,
    NODES_BEFORE_RAYS,
    ROOT_SHARED_BY,
    SIMPLEX_ITERATIONS,
    SPARE_CUTS,
    STRONG_BRANCHING,
)


class Nodes:
    def __init__(
        self,
        source: Rows,
        least: Callable[[int], int],
        cost_view: int,
        rounds: int = CUT_ROUNDS,
        patience: int = NODES_BEFORE_RAYS,
    ) -> None:
        """`least` gives a view's bound at the root. `patience` is how many infeasible nodes are left to the engine."""
        self._state: object = None
        self.lower: int | None = None  # what the root has proved
        self.news: tuple[dict[int, int], int, list[int]] | None = (
            None  # its lemma by view, and the literals it leans to
        )
        self.is_ripe = False
        self.is_climbing = False  # its rounds of cuts close the gap at a good pace
        self._source, self._least, self._cost_view = source, least, cost_view
        self._views, self._separator = source.views, Separator(source)
        self._lp: Lp | None = None
        self._lasting = len(source.rows)  # those after them are cuts
        self._is_solved, self._is_unfinished, self._objective = False, False, 0.0
        self._rounds, self._roots = float(rounds), list[float]()  # the objective before each
        self._shared, self._due = -float("inf"), ROOT_SHARED_BY
        self._path_rounds = 3 * CUT_ROUNDS
        self._credit = -500_000  # the effort that strong branching may take
        self._patience = patience

    def ripen(self) -> None:
        self.is_ripe, self._rounds, self._is_solved = True, 2 * CUT_ROUNDS, False

    def attach(self, state: object) -> Callable[[], None]:
        self._state = state
        return self._consult

    def _consult(self) -> None:
        lp = self._lp if self._lp and self._lp.lp_propagator.depth() else self._root_lp()
        if lp.lp_propagator.sync() or not self._is_solved:
            self._solve(lp)
        elif not self._try_branches(lp):
            lp.lp_propagator.decide(self._objective)

    def _root_lp(self) -> Lp:
        """It is made anew without the fixed columns, once they are many."""
        old, fixed, least, source = self._lp, self._separator.fixed, self._least, self._source
        if old and 3 * old.lp_propagator.fixed() < len(old.keys) + 60:
            return old
        views = {key: self._views[key] for key in (old.keys if old else self._views)}
        values = {key: low for key, view in views.items() if (low := least(view)) == -least(view ^ 1)}
        fixed.update(values)
        offset = source.offset + sum(source.costs.get(key, 0) * value for key, value in fixed.items())
        rows = [without(row, values) for row in (old.rows if old else source.rows)]
        is_kept = [bool(row.weights) and (not values or source.can_break(row)) for row in rows]
        self._lasting, self._is_solved = sum(is_kept[: self._lasting]), False
        views = {key: view for key, view in views.items() if key not in values}
        self._lp = Lp(self._state, source, views, self._cost_view, offset)
        self._lp.change_rows([], [row for row, keep in zip(rows, is_kept, strict=True) if keep])
        return self._lp

    def _solve(self, lp: Lp) -> None:
        lp_propagator, is_root = lp.lp_propagator, not lp.lp_propagator.depth()
        is_long = is_root and self._is_unfinished  # each restart loses the edge weights and the perturbation
        lp.simplex.use_steepest_edge(is_long)
        status = lp.solve(max(min(SIMPLEX_ITERATIONS * (1 + 9 * is_long), 200_000_000 // (lp.size + 1)), 50))
        self._is_unfinished = is_root and status == UNFINISHED
        if is_long and status == UNFINISHED and lp.derive(lp.simplex.solution()[1], True):
            self.lower = lp_propagator.proved()  # any multipliers give a bound
        self._credit += lp.last_effort // 2
        self._due -= lp.last_effort
        self._is_solved = status == OPTIMAL
        if status != OPTIMAL:
            lp_propagator.learn(lp_propagator.ceiling() + 1.0)
            is_refuted = status != UNFINISHED and self._refute(lp, status) and lp_propagator.is_broken()
            if not is_refuted and not (is_root and lp.simplex.iterations):  # or else it goes on from here
                lp_propagator.pass_on()
            return
        values, multipliers = lp.simplex.solution()
        self._objective, support = lp.objective(), lp_propagator.take(values)
        lp_propagator.learn(self._objective)
        has_lemma = lp.derive(multipliers, True)
        if has_lemma and lp_propagator.is_broken():
            return
        cuts = self._separator.subtours(lp, support)
        if is_root and not cuts and self._path_rounds:
            cuts = self._separator.paths(lp, support)
            self._path_rounds, self.is_climbing = self._path_rounds - 1 if len(cuts) > 10 else 0, len(cuts) > 10
        if is_root and not cuts and self._rounds:
            cuts = self._next_round(lp, support, multipliers)
        if is_root and has_lemma:
            self.lower = lp_propagator.proved()
            if not cuts or self._due < 0:
                self._publish(lp)
        self._renew(lp, cuts, multipliers, is_root)

    def _refute(self, lp: Lp, status: int) -> bool:
        if status == TOO_DEAR:
            return lp.derive(lp.simplex.solution()[1], True)
        self._patience -= 1
        return (self._patience < 0 or not lp.lp_propagator.depth()) and lp.derive(lp.simplex.ray(), False)

    def _gap(self, lp: Lp) -> float:
        """A poor solution says little of it."""
        return min(lp.lp_propagator.ceiling() + 1 - self._objective, 0.02 * abs(self._objective))

    def _next_round(self, lp: Lp, support: list[int], multipliers: list[float]) -> list[Row]:
        roots, now = self._roots, self._objective
        is_paying = not roots or now - roots[-1] > (0.003 if self._separator.has_halves else 0.03) * (
            now - roots[0]
        ) + 0.02 * self._gap(lp)
        roots.append(now)
        self._rounds = max(
            self._rounds - (CUT_ROUNDS // 2 if not is_paying else 0.2 if self._separator.has_halves else 1), 0
        )
        cuts = self._separator.at_root(lp, support, multipliers, self.is_ripe) if self._rounds else []
        self._rounds = self._rounds if cuts else 0
        self.is_climbing = bool(cuts) and (len(roots) < 2 or 20 * (now - roots[-2]) > lp.lp_propagator.ceiling() - now)
        return cuts

    def _renew(self, lp: Lp, cuts: list[Row], multipliers: list[float], is_root: bool) -> None:
        kept = [*range(len(lp.rows))]
        if len(kept) > self._lasting + SPARE_CUTS if cuts else is_root:
            kept = [at for at in kept if at < self._lasting or multipliers[at] or lp.is_tight(at)]
        if cuts or len(kept) < len(lp.rows):
            lp.change_rows(kept, cuts)
            self._is_solved = False

    def _publish(self, lp: Lp) -> None:
        if self._objective <= self._shared + 0.1 * self._gap(lp) + 1e-6:
            return
        self._shared, self._due = self._objective, ROOT_SHARED_BY + 10 * lp.last_effort
        weights, limit = lp.lp_propagator.lemma()
        columns = [column for column in zip(lp.values, weights, lp.keys, strict=False) if column[2] < 0]
        taken = sorted((-round(value, 3), weight, -key) for value, weight, key in columns if value > 0.01)
        left = sorted((-weight, key) for value, weight, key in columns if value <= 0.01)
        sure = [literal for value, _, literal in taken if value < -0.49]
        guess = [*sure, *(literal for _, literal in left), *(literal for _, _, literal in taken[len(sure) :])]
        by_view = dict(zip(lp.views, weights, strict=False))
        by_view[self._cost_view] = by_view.get(self._cost_view, 0) + weights[-1]
        self.news = by_view, limit, guess

    def _try_branches(self, lp: Lp) -> bool:
        """Strong branching, on columns with no record yet. True if one view is out, and a lemma says so."""
        lp_propagator, change, most = lp.lp_propagator, lp.simplex.change_bounds, lp.lp_propagator.ceiling() + 1.0
        untried = lp_propagator.untried() if self._credit > 0 else []
        for column in sorted(untried, key=lambda j: abs(lp.values[j] % 1 - 0.5))[:STRONG_BRANCHING]:
            (low, high), value = lp_propagator.bounds(column), lp.values[column]
            for is_up, ends in (False, (low, ceil(value) - 1)), (True, (ceil(value), high)):
                lp_propagator.tell(change)
                change(column, *ends)
                status = lp.solve(30)
                self._credit -= lp.last_effort
                is_out = status in (TOO_DEAR, INFEASIBLE)
                gain = (most if is_out else min(lp.objective(), most)) - self._objective
                lp_propagator.note(column, is_up, max(gain, 0) / abs(ends[1 - is_up] - value))
                is_out = is_out and self._refute(lp, status)
                change(column, low, high)
                if is_out:
                    return True
        return False
