"""Deductions by contradiction: suppose this; then these follow; so that rule breaks.

A *fact* is something true of one solution, known by its number. The *length* of a chain counts the rules that it cites.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from satloom.model.constraints.connected import Connected
from satloom.model.explain.implications import Graph, Implications, coded
from satloom.model.expressions.nodes import Formula
from satloom.model.lowering.encoding import Encoding
from satloom.model.statement import Statement
from satloom.solver.budget import Budget
from satloom.tuning import CHAIN_LITERALS, LINK_RULES, LINKS_A_LINE

Claim = tuple[int, bool]  # a fact, and whether it is said to hold


class Link(NamedTuple):
    claims: list[Claim]
    rules: list[Any]
    case: Chain | None = None  # which rules out the opposite of its one claim


class Chain(NamedTuple):
    """Without links, the fact follows from the `broken` rules at once."""

    fact: int
    links: list[Link]
    broken: list[Any]
    premises: list[int]
    is_cut: bool = False  # it rests on a graph that must be in one piece
    is_supposed: bool = False  # inside another chain, it may be the fact itself that is supposed

    @property
    def cases(self) -> list[Chain]:
        """Those inside it, at any depth."""
        return [one for link in self.links if link.case for one in (link.case, *link.case.cases)]

    @property
    def citations(self) -> list[list[Any]]:
        """The rules of each link and each end, also of those inside it."""
        return [some for one in (self, *self.cases) for some in (*(link.rules for link in one.links), one.broken)]

    @property
    def rules(self) -> list[Any]:
        return [*dict.fromkeys(rule for some in self.citations for rule in some)]

    @property
    def words(self) -> int:
        return sum(2 + sum(len(link.claims) for link in one.links) for one in (self, *self.cases))

    def told(self, said: Callable[[Claim], str], then: Callable[[list[Link]], str], end: Callable[[Any], str]) -> str:
        """A long chain takes several lines, and each supposition inside it has lines of its own, further in."""
        links, broken = self.links, self.broken
        if links and not broken and not links[-1].case:  # two values clash, so the last one's rule cannot be kept
            claims, broken, _ = links[-1]
            links = [*links[:-1], *[Link(claims[:-1], broken)] * (len(claims) > 1)]
        lines, run = [f"suppose {said((self.fact, self.is_supposed))}"], list[Link]()
        for link in *links, None:
            if run and (link is None or link.case or len(run) == LINKS_A_LINE):
                lines[-1] += "; " * bool(lines[-1]) + then(run)
                lines, run = [*lines, ""] if link else lines, []
            if link and link.case:
                inner = link.case.told(said, then, end).replace("\n", "\n  ")
                lines += [f"now {inner}; so {said(link.claims[0])}", ""]
            elif link:
                run.append(link)
        lines[-1] += "; " * bool(lines[-1]) + end(broken)
        return ";\n  ".join(filter(None, lines))

    @property
    def length(self) -> int:
        return 1 if len(self.rules) < 2 else sum(len(link.rules) for link in self.links) + len(self.broken)


def _conjuncts(formulas: Iterable[Formula]) -> Iterator[Formula]:
    stack = [*formulas][::-1]
    while stack:
        if (formula := stack.pop()).op == "and":
            stack += formula.args[::-1]
        else:
            yield formula


class Chains:
    def __init__(
        self,
        statement: Statement,
        rules: Mapping[Any, Sequence[Formula]],
        background: Sequence[Formula],
        facts: Sequence[Formula],
        budget: Budget,
        asides: Sequence[Formula] | None = None,
    ) -> None:
        """The asides are numbered after the facts. A chain may say them on its way, but never rests on them.

        Without any, it may also pass a fact by unsaid, through a literal that is the same. That is enough for a grade.
        """
        self._budget, encoding, graphs = budget, Encoding(statement), []
        encoding.declare()
        with encoding.writing(budget.unheard()) as encoder:
            self._literals = [coded(encoder.exact_literal(fact)) for fact in facts]
            own = [coded(encoder.exact_literal(aside)) for aside in asides or ()]
            for formula in background:
                encoder.require(formula)

        def implied(key: Any) -> list[Formula]:
            return [statement.implied[key][0]()] if key in statement.implied else []

        selectors = dict(zip(rules, encoding.cnf.fresh(len(rules)), strict=True))
        with encoding.writing(budget.unheard()) as encoder:
            for key, selector in selectors.items():
                for formula in _conjuncts([*rules[key], *implied(key)]):
                    if isinstance(formula, Connected):
                        literals = [coded(encoder.exact_literal(x)) for x in formula.args]
                        size = len(literals) - len(formula.pairs)
                        graphs.append(Graph(2 * selector, literals[:size], literals[size:], formula.pairs))
                    else:
                        encoder.require(formula, selector)
        self._keys = {selector: key for key, selector in selectors.items()}
        self._numbers: dict[int, list[int]] = {}
        for number, literal in enumerate(self._literals):
            self._numbers.setdefault(literal >> 1, []).append(number)
        self._state = state = Implications(encoding.cnf.flat, encoding.cnf.variables, graphs)
        sayable = [] if asides is None else [*enumerate([*self._literals, *own])][::-1]
        state.propagate(1 << 30 if sayable else 0, False)
        self._asides = {one >> 1: (at, one) for at, literal in sayable for one in self._same(literal)}
        for selector in self._keys:
            state.assign(2 * selector)
        self._has_graphs, self._next, self._told, self._base = bool(graphs), 0, 0, state.size
        self.known: set[int] = set()
        self._cases: dict[int, Chain] = {}  # by a variable that has its value from an inner supposition
        self.is_worth_saying: Any = lambda claim: True  # of what follows from a supposition

    def _same(self, literal: int) -> set[int]:
        """The literals that are equivalent to it before any rule applies. A rule may use any of them."""
        state, start, sides = self._state, self._state.size, []
        for sign in 0, 1:
            state.assign(literal ^ sign)
            state.propagate(start + CHAIN_LITERALS, False)
            sides.append({one ^ sign for one in state.trail[start : state.size]})
            state.undo(start)
        return sides[0] & sides[1]

    def learn(self, facts: Iterable[int]) -> None:
        for number in facts:
            self.known.add(number)
            self._state.assign(self._literals[number])

    def _claim(self, variable: int) -> Claim:
        """Of a variable that has a value: of the facts that it stands for, the one that says most."""
        if variable not in self._numbers:
            number, literal = self._asides[variable]
            return number, bool(self._state.truths[literal])
        claims = [(number, bool(self._state.truths[self._literals[number]])) for number in self._numbers[variable]]
        return next(filter(self.is_worth_saying, claims), claims[0])

    def _is_said_aside(self, variable: int) -> bool:
        is_aside = variable in self._asides and variable not in self._numbers
        return is_aside and self._state.places[variable] >= self._base and self.is_worth_saying(self._claim(variable))

    def _fact_before(self, variable: int, start: int) -> int | None:
        """The fact that a variable is the same as, if that had its value before this place in the trail."""
        number, places = self._asides.get(variable, (len(self._literals), 0))[0], self._state.places
        if number >= len(self._literals) or places[variable] >= start:
            return None
        return number if number in self.known or start < self._state.size else None

    def _behind(self, clause: Sequence[int], start: int, premises: dict[int, None], said: set[int]) -> list[Any]:
        """The rules that make a clause's literals false, back to facts that are known or worth saying."""
        state, found, rules = self._state, [literal >> 1 for literal in clause], []
        seen = set(found)
        for variable in found:
            if variable in self._keys:
                rules.append(self._keys[variable])
            elif variable in self._numbers and state.places[variable] < start:
                premises[self._claim(variable)[0]] = None
            elif variable in self._numbers and (
                state.places[variable] == start
                or variable in self._cases
                or self.is_worth_saying(self._claim(variable))
            ):
                said.add(variable)
            elif (number := self._fact_before(variable, start)) is not None:
                premises[number] = None
            elif self._is_said_aside(variable):
                said.add(variable)
            else:
                found += (new := [literal >> 1 for literal in state.reason(variable) if literal >> 1 not in seen])
                seen.update(new)
        return [*dict.fromkeys(rules)]

    def _traced(self, supposed: Claim, conflict: Sequence[int], start: int) -> Chain:
        state, premises, said, links = self._state, dict[int, None](), set[int](), list[Link]()
        broken = self._behind(conflict, start, premises, said)
        while said:
            said.remove(variable := max(said, key=state.places.__getitem__))
            if state.places[variable] == start:
                continue
            if case := self._cases.get(variable):
                needed = [self._literals[number] for number in case.premises]
                links.append(Link([self._claim(variable)], self._behind(needed, start, premises, said), case))
                state.has_cut |= case.is_cut
            else:
                rules = self._behind(state.reason(variable), start, premises, said)
                is_aside = self._claim(variable)[0] >= len(self._literals)
                if not rules and (is_aside or self._claim(variable) in map(self._claim, said)):
                    continue
                if links and links[-1].rules == rules and not links[-1].case:
                    links[-1].claims.insert(0, self._claim(variable))
                else:
                    links.append(Link([self._claim(variable)], rules))
        return Chain(supposed[0], links[::-1], broken, sorted(premises), bool(state.has_cut), supposed[1])

    def direct(self) -> Chain | None:
        """The next fact that propagation gives."""
        state = self._state
        for with_graphs in False, True:
            state.propagate(1 << 30, with_graphs)
            while self._told < state.size:
                variable = state.trail[self._told] >> 1
                for number in self._numbers.get(variable, ()):
                    if number not in self.known:
                        state.has_cut = False
                        return self._traced((number, False), state.reason(variable), state.size)
                self._told += 1
        return None

    def _start_afresh(self) -> None:
        """So that a bound's reason is the known facts, and not the rules that once led to it."""
        self._state.undo(self._base)
        self._state.done = self._told = 1
        self.learn(sorted(self.known))
        self.direct()

    def _refuted(self, fact: int, with_graphs: bool) -> Chain | None:
        state, start = self._state, self._state.size
        state.has_cut = False
        state.assign(self._literals[fact] ^ 1)
        conflict = state.propagate(start + CHAIN_LITERALS, with_graphs)
        chain = None if conflict is None else self._traced((fact, False), conflict, start)
        state.undo(start)
        return chain

    def _found_again(self, chain: Chain) -> Chain | None:
        return self._refuted(chain.fact, chain.is_cut)

    def spelled_out(self, chain: Chain) -> Chain:
        """Where a link cites many rules, all that follows is said, and not only what is usually worth it."""
        if max(map(len, chain.citations)) <= LINK_RULES:
            return chain
        usual, self.is_worth_saying = self.is_worth_saying, lambda claim: True
        self._start_afresh()
        longer = self._found_again(chain)
        self.is_worth_saying = usual
        return longer or chain

    def shortest(self, enough: int) -> Chain | None:
        """Once `direct` gives no more: the shortest chain, or the first that is no longer than `enough`."""
        is_true, best, count = self._state.truths, None, len(self._literals)
        for with_graphs in (False, True)[: 1 + self._has_graphs]:
            self._budget.check()
            for fact in (at % count for at in range(self._next, self._next + count)):
                chain = None if is_true[self._literals[fact]] else self._refuted(fact, with_graphs)
                if chain and (best is None or chain.length < best.length):
                    best = chain
                    if chain.length <= enough:
                        self._next = fact
                        return chain
        return best
