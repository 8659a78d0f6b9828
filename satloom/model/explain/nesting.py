"""Where no single supposition breaks a rule: suppositions inside it, each ruled out by a short chain of its own.

Each inner one is a failed literal, or else a case that takes more of them. Only those that the end needs are kept.
"""

from __future__ import annotations

from array import array
from functools import cached_property

from satloom.model.explain.chains import Chain, Chains
from satloom.tuning import CHAIN_LITERALS, NESTED_CANDIDATES, NESTED_DEPTH, NESTED_TICKS


class NestedChains(Chains):
    _end = 0  # in ticks

    @cached_property
    def _weights(self) -> array[int]:
        """By literal: whether a chain would spend words on it."""
        weights = array("i", bytes(4 * len(self._state.truths)))
        for number, literal in enumerate(self._literals):
            weights[literal] |= self.is_worth_saying((number, True))
            weights[literal ^ 1] |= self.is_worth_saying((number, False))
        return weights

    def _probed(self, literals: list[int], skips_implied: bool) -> dict[int, int]:
        """For each, how many words follow from it; or if it fails, minus the length of its chain."""
        return dict(
            zip(literals, self._state.probe(literals, self._weights, CHAIN_LITERALS, skips_implied), strict=True)
        )

    def _next_case(self, depth: int) -> tuple[int, Chain] | None:
        is_true = self._state.truths
        variables = [variable for variable in self._numbers if not (is_true[2 * variable] or is_true[2 * variable + 1])]
        literals = sorted((2 * x + sign for x in variables for sign in (0, 1)), key=lambda one: -self._weights[one])
        found = self._probed(literals, True)
        if failed := [literal for literal in literals if found[literal] < 0]:
            gains = self._probed([literal ^ 1 for literal in failed], False)

            def worth(literal: int) -> tuple[bool, float]:
                gain, cost = gains[literal ^ 1], 3 - found[literal]
                return (True, gain - cost) if gain < 0 else (False, (gain + 1) / cost**2)

            literal = max(failed, key=worth)
        elif depth and literals:
            found = self._probed(literals, False)
            literal = max(literals, key=lambda one: ((found[one] + 1) * (found[one ^ 1] + 1), found[one]))
        else:
            return None
        chain = self._ruled_out(literal, -1 if failed else depth - 1)
        return chain and (literal, chain)

    def _ruled_out(self, literal: int, depth: int) -> Chain | None:
        """At a depth of 0, the suppositions inside it must fail at once; below that, it must itself."""
        state, start, cases = self._state, self._state.size, list[int]()
        state.assign(literal)
        while True:
            self._budget.check()
            state.has_cut = False
            if (conflict := state.propagate(1 << 30, True)) is not None or depth < 0 or state.ticks >= self._end:
                break
            if (case := self._next_case(depth)) is None:
                break
            cases.append(case[0] >> 1)
            self._cases[cases[-1]] = case[1]
            state.assign(case[0] ^ 1)
        chain = None if conflict is None else self._traced(self._claim(literal >> 1), conflict, start)
        state.undo(start)
        for variable in cases:
            del self._cases[variable]
        return chain

    def _found_again(self, chain: Chain) -> Chain | None:
        return (
            self._smallest({self._literals[chain.fact] ^ 1: chain.fact}) if chain.cases else super()._found_again(chain)
        )

    def nested(self) -> Chain | None:
        """Once `shortest` gives none. It tries the suppositions from which most follows, for a limited time."""
        facts = {literal ^ 1: fact for fact, literal in enumerate(self._literals) if not self._state.truths[literal]}
        gains = self._probed([*facts], False)
        candidates = sorted(facts, key=lambda literal: -abs(gains[literal]))[:NESTED_CANDIDATES]
        return self._smallest({literal: facts[literal] for literal in candidates})

    def _smallest(self, facts: dict[int, int]) -> Chain | None:
        """The facts are keyed by their opposites."""
        state, found = self._state, list[Chain]()
        for depth in range(NESTED_DEPTH):
            began = state.ticks
            for literal in facts:
                self._end = began + NESTED_TICKS * (1 if found else 30)
                if state.ticks < self._end and (chain := self._ruled_out(literal, depth)):
                    found.append(chain._replace(fact=facts[literal], is_supposed=False))
            if found or state.ticks >= self._end:
                break
        return min(found, key=lambda chain: chain.words, default=None)
