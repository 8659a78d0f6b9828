"""Finds the easiest next deduction: from one rule by propagation, from one rule by search, or from a small core.

A *fact* is something true of one solution, known by its number. The background holds throughout, and is never cited.
"""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

from satloom.cnf.clauses import Clauses
from satloom.errors import CheckFailed, TimeLimit, quote
from satloom.model.expressions.nodes import Formula
from satloom.model.expressions.walks import postorder
from satloom.model.lowering.encoding import Encoding
from satloom.model.solver import Solver
from satloom.model.statement import Statement
from satloom.solver.budget import Budget
from satloom.solver.cdcl.engine import Engine
from satloom.solver.session import Session
from satloom.solver.settings import Settings
from satloom.tuning import STEP_CORES, STEP_TICKS

Key = TypeVar("Key", bound=Hashable)

CONFLICTS = (10, 150, 3000, None)  # for each try, in one round after another
FEW_RULES = 4  # of so many, a step gives all that follows
UNCHANGED = dict.fromkeys(("eliminate", "equivalence", "congruence", "sweep", "factor", "subsume"), 0)


class Deduction(NamedTuple, Generic[Key]):
    facts: list[int]
    rules: list[Key]


def _names(formulas: Iterable[Formula]) -> set[str]:
    return {node.name for node in postorder(formulas) if node.is_variable}


class Reasoner(Generic[Key]):
    def __init__(
        self,
        statement: Statement,
        rules: Mapping[Key, Sequence[Formula]],
        background: Sequence[Formula],
        facts: Sequence[Formula],
        settings: Settings,
        budget: Budget,
    ) -> None:
        self._budget, encoding = budget, Encoding(statement)
        encoding.declare()
        with encoding.writing(budget.unheard()) as encoder:
            self._literals = list(map(encoder.exact_literal, facts))
            for formula in background:
                encoder.require(formula)
        self._selectors = dict(zip(rules, encoding.cnf.fresh(len(rules)), strict=True))
        self._keys = {selector: key for key, selector in self._selectors.items()}
        self._numbers = {literal: number for number, literal in enumerate(self._literals)}
        self.known: dict[int, None] = {}
        self._index(rules, facts)
        # Every model assigns all variables, so the local rules get solvers without those of the far-reaching ones.
        local = dict.fromkeys(self._nearby([*rules]))
        far = [key for key in rules if key not in local]
        self._far = {self._selectors[key] for key in far}
        self._engines: list[Engine] = []
        self._shrinkers: list[Engine] = []  # like the checker, they learn no fact
        for keys in (local, far) if far else (local,):
            with encoding.writing(budget.unheard()) as encoder:
                for key in keys:
                    for formula in rules[key]:
                        encoder.require(formula, self._selectors[key])
            self._engines.append(self._loaded(encoding.cnf))
            self._shrinkers.append(self._loaded(encoding.cnf))
        self._engine = self._engines[-1]  # the last one asked
        self._checker = Session(encoding.cnf, settings.sequential())
        bare = statement.snapshot()
        bare.constraints, bare.hints = [(formula, None) for formula in background], {}
        self._propagating, self._rules, self._facts = Solver(bare, Settings(), Budget), rules, facts

    def _loaded(self, cnf: Clauses) -> Engine:
        engine = Engine(0, UNCHANGED)
        engine.declare(cnf.variables)
        engine.add(cnf.flat)
        engine.force_phases(array("i", [-selector for selector in self._keys]))
        return engine

    def _reach(self, selectors: Iterable[int]) -> int:
        """Which of the solvers has these rules."""
        return int(not self._far.isdisjoint(selectors))

    def _index(self, rules: Mapping[Key, Sequence[Formula]], facts: Sequence[Formula]) -> None:
        about: dict[str, list[int]] = {}
        for number, fact in enumerate(facts):
            about.setdefault(_names([fact]).pop(), []).append(number)
        names = {key: _names(formulas) for key, formulas in rules.items()}
        self.scopes = {key: sorted(n for name in own for n in about.get(name, ())) for key, own in names.items()}
        self._has_others = {key for key, own in names.items() if not own <= about.keys()}
        self._by_size = sorted(rules, key=lambda key: len(self.scopes[key]))
        self._rules_of: list[list[Key]] = [[] for _ in facts]
        for key, scope in self.scopes.items():
            for number in scope:
                self._rules_of[number].append(key)
        self._propagated: dict[Key, list[int]] = {}  # by the rules whose facts have not changed since
        self._searched: set[Key] = set()
        self._sizes = [0] * len(facts)  # of each one's last core

    def close(self) -> None:
        self._checker.close()
        self._propagating.close()

    def learn(self, facts: Iterable[int]) -> None:
        new = [number for number in facts if number not in self.known]
        self.known.update(dict.fromkeys(new))
        units = array("i", [item for number in new for item in (self._literals[number], 0)])
        for engine in self._engines:
            engine.add(units)
        for key in {key for number in new for key in self._rules_of[number]}:
            self._propagated.pop(key, None)
            self._searched.discard(key)

    def _unknown(self, literals: Iterable[int]) -> list[int]:
        return [n for n in map(self._numbers.get, literals) if n is not None and n not in self.known]

    def by_background(self) -> list[int]:
        self._engines[0].settle()
        return self._unknown(self._engines[0].facts())

    def _open(self, keys: Iterable[Key]) -> list[int]:
        return [*dict.fromkeys(n for key in keys for n in self.scopes[key] if n not in self.known)]

    def by_propagation(self, wanted: Sequence[bool], among: Iterable[Key] | None = None) -> Deduction[Key] | None:
        """By the smallest rule that gives a `wanted` fact, or else any fact."""
        fallback = None
        for key in self._by_size if among is None else among:
            if key not in self._propagated:
                self._budget.check()
                selector = array("i", [self._selectors[key]])
                implied = self._unknown(self._engines[self._reach(selector)].implied(selector)[1])
                self._propagated[key] = sorted(set(implied).intersection(self.scopes[key]))
            if facts := self._propagated[key]:
                if any(map(wanted.__getitem__, facts)):
                    return Deduction(facts, [key])
                fallback = fallback or Deduction(facts, [key])
        return fallback

    def _ask(self, selectors: Sequence[int], fact: int, conflicts: int | None = None) -> bool | None:
        """Whether the fact can fail."""
        self._engine = self._engines[self._reach(selectors)]
        self._engine.assume(array("i", [*selectors, -self._literals[fact]]))
        status = self._engine.search(self._budget.deadline, conflicts)
        self._budget.check()
        if status is None and conflicts is None:
            raise TimeLimit
        return status

    def _holding(self, facts: Iterable[int]) -> list[int]:
        """In the last model."""
        model, literals = self._engine.assignment(), self._literals
        return [number for number in facts if model[abs(literals[number])] == (literals[number] > 0)]

    def _consequences(self, keys: list[Key]) -> list[int]:
        selectors, untried, found = [self._selectors[key] for key in keys], self._open(keys), []
        while untried:
            number = untried.pop()
            status = self._ask(selectors, number, CONFLICTS[1])
            if status:
                untried = self._holding(untried)
            elif status is False:
                found.append(number)
        return sorted(found)

    def by_search(self, among: Iterable[Key] | None = None) -> Deduction[Key] | None:
        for key in self._nearby(self._by_size) if among is None else among:
            if key not in self._searched:
                if facts := self._consequences([key]):
                    return Deduction(facts, [key])
                self._searched.add(key)
        return None

    def completed(self, found: Deduction[Key] | None) -> Deduction[Key] | None:
        """With all else that its rules give."""
        return found and Deduction(sorted({*found.facts, *self._consequences(found.rules)}), found.rules)

    def _nearby(self, keys: list[Key]) -> list[Key]:
        return [key for key in keys if 2 * len(self.scopes[key]) <= len(self._literals) or len(self._literals) < 30]

    def _core(self) -> list[int]:
        return [literal for literal in self._engine.core() if literal in self._keys]

    def _cores(self, selectors: list[int], patience: Sequence[int | None]) -> list[tuple[int, list[int]]]:
        waiting = sorted((n for n in range(len(self._literals)) if n not in self.known), key=lambda n: -self._sizes[n])
        found: list[tuple[int, list[int]]] = []
        engine = self._engines[self._reach(selectors)]
        for conflicts in patience:
            untried, waiting, end = waiting, [], engine.ticks() + STEP_TICKS
            while untried and not (found and engine.ticks() > end):
                number = untried.pop()
                status = self._ask(selectors, number, conflicts)
                if status:
                    untried, waiting = self._holding(untried), self._holding(waiting)
                elif status is None:
                    waiting.insert(0, number)
                    self._sizes[number] = len(selectors)
                else:
                    found.append((number, self._core()))
                    self._sizes[number] = len(found[-1][1])
            if found:
                break
        return sorted(found, key=lambda one: len(one[1]))[:STEP_CORES]

    def _shrunk(self, fact: int, core: list[int]) -> list[int]:
        needed, untried = list[int](), sorted(core, key=lambda selector: len(self.scopes[self._keys[selector]]))
        while untried:
            selector = untried.pop()
            if self._ask([*needed, *untried], fact, CONFLICTS[-2 if len(core) < 30 else 1]) is False:
                untried = [*filter(set(self._core()).__contains__, untried)]
            else:
                needed.append(selector)
        return sorted(needed)

    def by_core(self) -> Deduction[Key] | None:
        """None if nothing more follows from all the rules. Those that reach over most of the facts come in last."""
        live = [key for key in self._selectors if key in self._has_others or self._open([key])]
        local = self._nearby(live)
        tiers = [(local, CONFLICTS[:1])] * (len(local) < len(live)) + [(live, CONFLICTS)]
        for keys, patience in tiers:
            if cores := self._cores([self._selectors[key] for key in keys], patience):
                fact, core = min(((n, self._shrunk(n, core)) for n, core in cores), key=lambda one: len(one[1]))
                cited = [self._keys[selector] for selector in core]
                is_few = len(self._nearby(cited)) == len(cited) <= FEW_RULES
                return Deduction(sorted({fact, *(self._consequences(cited) if is_few else ())}), cited)
        return None

    def confirm(self, fact: int, rules: Sequence[Key], known: Sequence[int], derived: Sequence[Formula]) -> None:
        """For a step about a graph in one piece, which clauses are slow to prove; or with rules that they lack."""
        stated = [formula for key in rules for formula in self._rules[key]]
        asked = [*stated, *derived, ~self._facts[fact], *map(self._facts.__getitem__, known)]
        if self._propagating.answer(asked, self._budget.unheard(), lambda ticks: None) is not None:
            raise CheckFailed(f"a step does not follow from {quote([*rules])}")

    def premises(self, fact: int, rules: Sequence[Key], known: Sequence[int], minimal: bool = False) -> list[int]:
        """Those of the known facts that it needs. A second solver, which has learned no fact, must agree."""
        firm = [*(self._selectors[key] for key in rules), -self._literals[fact]]
        given = [self._literals[number] for number in known]
        if self._checker.solve([*firm, *given], self._budget.unheard()) is not None:
            raise CheckFailed(f"a step does not follow from {quote([*rules])}")
        core = [*filter(set(self._checker.core()).__contains__, given)]
        untried, core = (core, []) if minimal else ([], core)
        shrinker = self._shrinkers[self._reach(firm)]
        while untried:
            literal = untried.pop()
            shrinker.assume(array("i", [*firm, *core, *untried]))
            if shrinker.search(self._budget.deadline, CONFLICTS[1]) is False:
                untried = [*filter(set(shrinker.core()).__contains__, untried)]
            else:
                core.append(literal)
        return [self._numbers[literal] for literal in core]
