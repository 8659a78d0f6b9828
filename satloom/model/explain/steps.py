"""What a statement forces, step by step in words. Named constraints are the rules; the others are taken as given."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from itertools import pairwise
from math import inf
from typing import Any, NamedTuple

from satloom.errors import InputError, TimeLimit, plain, quote
from satloom.model.explain.asides import Aside
from satloom.model.explain.chains import Chain, Chains, Claim, Link
from satloom.model.explain.nesting import NestedChains
from satloom.model.explain.reasons import Deduction, Reasoner
from satloom.model.expressions.choice import Coded
from satloom.model.expressions.nodes import Bool, Formula, Int, Variable
from satloom.model.lowering.encoding import Check
from satloom.model.query import Query
from satloom.model.solution import Solution
from satloom.model.statement import Statement
from satloom.solver.budget import Budget
from satloom.solver.settings import Settings
from satloom.tuning import LINK_RULES

MOST_VALUES = 200  # of an integer, for each to be ruled out on its own
SOLVED = "the puzzle is solved"
LONGEST_TEXT = 80  # of a rule that has no name


class Fact(NamedTuple):
    variable: Any
    value: Any
    is_equal: bool

    def formula(self) -> Formula:
        formula: Formula
        if isinstance(self.variable, Bool):
            formula = self.variable if self.value else ~self.variable
        else:
            formula = self.variable == self.value if self.is_equal else self.variable != self.value
        return formula


class _Step(NamedTuple):
    premises: dict[int, list[int]]  # by each fact that it gives
    rules: list[Any]
    chain: Chain | None = None


def listed(items: Iterable[object]) -> str:
    *others, last = map(str, items)
    return f"{', '.join(others)} and {last}" if others else last


def _facts(variables: Sequence[Variable], solution: Solution) -> Iterator[Fact]:
    for variable in variables:
        if not isinstance(variable, Bool | Int):
            raise InputError(f"{quote(variable.name)} is real, and steps are about Booleans and integers")
        value = solution[variable]
        if isinstance(variable, Bool) or variable.low < variable.high:
            yield Fact(variable, value, True)
        if isinstance(variable, Int) and (variable.values or variable.high - variable.low < MOST_VALUES):
            domain = variable.values or range(variable.low, variable.high + 1)
            yield from (Fact(variable, other, False) for other in domain if other != value)


def _bounds(facts: Iterable[Fact]) -> Iterator[Aside]:
    for x in {fact.variable.name: fact.variable for fact in facts if not fact.is_equal}.values():
        for below, value in () if isinstance(x, Coded) else pairwise(x.values or range(x.low, x.high + 1)):
            yield Aside(
                x >= value,
                plain(x.name),
                ("at most " * (below > x.low) + str(below), "at least " * (value < x.high) + str(value)),
                False,
            )


def _asides(statement: Statement, facts: Iterable[Fact]) -> list[Aside]:
    return [*(aside for make in statement.asides for aside in make()), *_bounds(facts)]


def _rules(statement: Statement) -> tuple[dict[Any, list[Formula]], list[Formula]]:
    """With no name anywhere, each constraint is a rule by its text."""
    rules: dict[Any, list[Formula]] = {}
    background: list[Formula] = []
    has_names = any(name is not None for _, name in statement.constraints)
    for number, (formula, name) in enumerate(statement.constraints, 1):
        if not has_names:
            name = text if len(text := repr(formula)) <= LONGEST_TEXT else f"constraint {number}"
        (background if name is None else rules.setdefault(name, [])).append(formula)
    return rules, background


class _Story:
    def __init__(
        self, facts: list[Fact], reasoner: Reasoner[Any], chains: Callable[[Any], NestedChains], has_background: bool
    ) -> None:
        self.facts, self.reasoner, self.has_background = facts, reasoner, has_background
        self._make_chains = chains
        self._chains: dict[bool, NestedChains] = {}  # by whether they have the derived rules
        self._is_nesting = False
        self.derived: dict[Any, list[Formula]] = {}  # rules that only chains have
        self.asides: list[Aside] = []
        self.helpers: dict[Any, Any] = {}  # by a rule: another that its implied constraint needs too
        self.steps: list[_Step] = []
        self.settled: set[str] = set()
        self._wanted = [fact.is_equal for fact in facts]
        self._about: dict[str, list[int]] = {}
        for number, fact in enumerate(facts):
            self._about.setdefault(fact.variable.name, []).append(number)

    def _citable(self, numbers: Iterable[int]) -> list[int]:
        facts, known = self.facts, self.reasoner.known
        return [n for n in numbers if n in known and (facts[n].is_equal or facts[n].variable.name not in self.settled)]

    def _of_the_same_variables(self, numbers: Iterable[int]) -> Iterator[int]:
        for name in dict.fromkeys(self.facts[number].variable.name for number in numbers):
            yield from self._about[name]

    def _caught_up(self, with_derived: bool) -> NestedChains:
        key = with_derived and bool(self.derived)
        chains = self._chains[key] = self._chains.get(key) or self._make_chains(self.derived if key else {})
        chains.learn(self.reasoner.known.keys() - chains.known)
        return chains

    def _nested(self) -> Chain | None:
        """Without the derived rules, which would slow each of its many probes."""
        chains = self._caught_up(False)
        return chains.direct() or ((chain := chains.nested()) and chains.spelled_out(chain))

    def _by_chain(self) -> Chain | None:
        chains = self._caught_up(True)
        if chain := chains.direct() or ((chain := chains.shortest(2)) and chains.spelled_out(chain)):
            return chain
        chain = self._nested() if self._is_nesting else None
        return chain if chain and len(chain.cases) <= LINK_RULES**2 else None

    def _in_place_of(self, core: Deduction[Any]) -> Chain | None:
        """Nested suppositions, unless they are far longer than the rules are many."""
        chain = self._nested() if len(core.rules) > LINK_RULES else None
        self._is_nesting = bool(chain)  # the next time, that goes before the slow search for a core
        return chain if chain and len(chain.cases) <= len(core.rules) ** 2 else None

    def _take(self, deduction: Deduction[Any], is_hard: bool = False, chain: Chain | None = None) -> None:
        facts, reasoner, rules = self.facts, self.reasoner, deduction.rules
        settled = self.settled | {facts[n].variable.name for n in deduction.facts if facts[n].is_equal}
        premises, derived = {}, [formula for key in rules for formula in self.derived.get(key, ())]
        scope: Iterable[int] = reasoner.known
        if chain:
            scope = [*self._of_the_same_variables(chain.premises)]
        elif not self.has_background:
            scope = sorted({n for key in rules for n in reasoner.scopes[key]})
        helping = [self.helpers[key] for key in rules if chain and key in self.helpers]
        for number in deduction.facts:
            name = facts[number].variable.name
            if facts[number].is_equal or name not in settled:
                known = self._citable(scope if rules or self.has_background else self._about[name])
                if chain and (chain.is_cut or derived):
                    reasoner.confirm(
                        number, [key for key in (*rules, *helping) if key not in self.derived], known, derived
                    )
                    premises[number] = known
                else:
                    premises[number] = reasoner.premises(number, [*rules, *helping], known, is_hard)
                    if chain and chain.links:  # its words may rest on more than the second solver did
                        premises[number] += (n for n in known if n in chain.premises or facts[n].is_equal)
        self.steps.append(_Step(premises, rules, chain if chain and chain.links else None))
        self.settled = settled
        reasoner.learn(deduction.facts)

    def tell(self) -> Iterator[_Step]:
        reasoner = self.reasoner
        while len(reasoner.known) < len(self.facts):
            if given := reasoner.by_background():
                self._take(Deduction(given, []))
            elif easy := reasoner.by_propagation(self._wanted):
                self._take(easy)
            elif hard := reasoner.by_search():
                self._take(hard, True)
            elif chain := self._by_chain():
                self._take(Deduction([chain.fact], chain.rules), False, chain)
            elif hard := reasoner.by_core():
                if chain := self._in_place_of(hard):
                    self._take(Deduction([chain.fact], chain.rules), False, chain)
                else:
                    self._take(hard, True)
            else:
                return
            yield self.steps[-1]

    def line(self, step: _Step, truths: Sequence[str]) -> str:
        return _line(self.facts, step, truths, self.has_background, self.asides)

    def useful(self) -> list[_Step]:
        """Without the steps that ruled values out to no end."""
        facts = enumerate(self.facts)
        return self.leading_to(n for n, fact in facts if fact.is_equal or fact.variable.name not in self.settled)

    def leading_to(self, facts: Iterable[int]) -> list[_Step]:
        needed, kept = set(facts), []
        for step in reversed(self.steps):
            if not needed.isdisjoint(step.premises):
                needed.update(*step.premises.values())
                kept.append(step)
        return kept[::-1]


def _verb(said: str, subjects: int) -> str:
    return f"is {said}" if subjects == 1 else f"are {said[2:]}s" if said.startswith("a ") else f"are {said}"


def _value_text(variable: Variable, value: Any) -> str:
    return plain(variable.labels[value]) if isinstance(variable, Coded) else str(value)


def _words(facts: Iterable[Fact], truths: Sequence[str]) -> str:
    """Variables that have the same said of them go together."""
    values: dict[tuple[str, bool, bool], list[str]] = {}
    for variable, value, is_equal in facts:
        text = truths[value] if isinstance(variable, Bool) else _value_text(variable, value)
        values.setdefault((plain(variable.name), isinstance(variable, Bool), is_equal), []).append(text)
    names: dict[tuple[bool, str], list[str]] = {}
    for (name, is_boolean, is_equal), texts in values.items():
        sign = "" if is_boolean else "= " if is_equal else "!= "
        names.setdefault((is_boolean, sign + ", ".join(texts)), []).append(name)
    return "; ".join(
        f"{', '.join(some)} {_verb(said, len(some)) if is_boolean else said}"
        for (is_boolean, said), some in names.items()
    )


def _claimed(facts: Sequence[Fact], claim: Claim) -> Fact:
    fact = facts[claim[0]]
    if claim[1]:
        return fact
    return (
        fact._replace(value=not fact.value)
        if isinstance(fact.variable, Bool)
        else fact._replace(is_equal=not fact.is_equal)
    )


def _line(
    facts: Sequence[Fact], step: _Step, truths: Sequence[str], has_background: bool, asides: Sequence[Aside] = ()
) -> str:
    def cited(rules: list[Any]) -> str:
        return listed(map(plain, rules)) if rules else "the unnamed constraints"

    def said(claims: Iterable[Claim]) -> str:
        own, others = list[Fact](), dict[str, list[str]]()
        kept: dict[tuple[int | str, bool], Aside] = {}
        for number, holds in sorted(claims, key=lambda claim: max(claim[0], len(facts) - 1)):
            if number < len(facts):
                own.append(_claimed(facts, (number, holds)))
            else:
                one = asides[number - len(facts)]
                key = number if one.is_usual else one.subject, holds  # of two bounds, the tighter
                kept[key] = one if holds else kept.get(key, one)
        for (_, holds), one in kept.items():
            others.setdefault(one.words[holds], []).append(one.subject)
        aside = (f"{', '.join(some)} {_verb(words, len(some))}" for words, some in others.items())
        return "; ".join(filter(None, (_words(own, truths), *aside)))

    def why(rules: list[Any]) -> str:
        return f"by {cited(rules)}" if rules or has_background else "as all that is left"

    def then(links: list[Link]) -> str:
        return "; ".join(f"then {said(link.claims).replace(';', ',')} {why(link.rules)}" for link in links)

    given = said((n, True) for n in sorted({n for some in step.premises.values() for n in some}))
    found = said((n, True) for n in sorted(step.premises))
    if chain := step.chain:
        return f"{found}: " + chain.told(
            lambda claim: said([claim]), then, lambda last: f"but that breaks {cited(last)}"
        )
    return f"{found}: " + (
        f"by {cited(step.rules)}" + f", as {given}" * bool(given)
        if step.rules or has_background
        else "the only value left"
    )


def _chains(
    statement: Statement,
    facts: list[Fact],
    budget: Budget,
    derived: Mapping[Any, list[Formula]],
    asides: list[Aside] | None,
) -> NestedChains:
    (rules, background), formulas = _rules(statement), [fact.formula() for fact in facts]
    chains = NestedChains(
        statement,
        {**rules, **derived},
        background,
        formulas,
        budget,
        None if asides is None else [one.formula for one in asides],
    )
    chains.is_worth_saying = lambda claim: (
        _claimed(facts, claim).is_equal
        if claim[0] < len(facts)
        else bool(asides and asides[claim[0] - len(facts)].is_usual)
    )
    return chains


def _facts_of(
    statement: Statement, variables: Sequence[Variable], settings: Settings, budget: Budget
) -> list[Fact] | None:
    settings.refuse_checkpoint("an explanation")
    settings.refuse_proof("an explanation")
    solution = Query(statement, None, settings, budget).solve()
    return None if solution is None else [*_facts(variables, Check(statement.formulas())(solution))]


def _story(statement: Statement, facts: list[Fact], settings: Settings, budget: Budget) -> _Story:
    rules, background = _rules(statement)
    reasoner = Reasoner(statement, rules, background, [fact.formula() for fact in facts], settings, budget)
    story = _Story(
        facts, reasoner, lambda derived: _chains(statement, facts, budget, derived, story.asides), bool(background)
    )
    story.derived = {name: [formula] for make in statement.derived for name, formula in make()}
    story.asides = _asides(statement, facts)
    story.helpers = {key: other for key, (_, other) in statement.implied.items() if other in rules}
    return story


def forced_steps(
    statement: Statement,
    variables: Sequence[Variable],
    settings: Settings,
    budget: Budget,
    truths: Sequence[str] = ("false", "true"),
    on_step: Callable[[str], Any] | None = None,
) -> list[str] | None:
    """None if there is no solution. Where no step can prove useless, `on_step` hears of each as soon as it is found."""
    if (facts := _facts_of(statement, variables, settings, budget)) is None:
        return None
    story, heard = _story(statement, facts, settings, budget), 0
    is_eager, reasoner = on_step is not None and all(fact.is_equal for fact in facts), story.reasoner
    with closing(reasoner), budget.watching(lambda: f"{len(reasoner.known):,} of {len(facts):,} facts explained", 2):
        try:
            for step in story.tell():
                if on_step and is_eager:
                    on_step(story.line(step, truths))
                    heard += 1
        except TimeLimit as error:
            error.best = [story.line(step, truths) for step in story.useful()]
            raise
    lines = [story.line(step, truths) for step in story.useful()]
    if free := len({fact.variable.name for fact in facts} - story.settled):
        lines.append(f"nothing more is forced: {free} of the variables can take several values")
    if on_step:
        for line in lines[heard:]:
            on_step(line)
    return lines


def next_step(
    statement: Statement,
    variables: Sequence[Variable],
    entries: Mapping[Any, Formula],
    settings: Settings,
    budget: Budget,
    truths: Sequence[str],
    takes_blanks: bool,
) -> str | None:
    """The steps up to the first that settles a variable, once the entries are known. They must allow a solution."""
    if (facts := _facts_of(statement.extended(entries.values()), variables, settings, budget)) is None:
        return None
    told = Chains(statement, {}, [*entries.values()], [fact.formula() for fact in facts], budget)
    while chain := told.direct():
        told.learn([chain.fact])
    values = {fact.variable.name: fact.value for fact in facts if fact.is_equal}
    # A value counts as entered once all those below it are ruled out, as one bridge is where two might be.
    lacking = {
        fact.variable.name
        for number, fact in enumerate(facts)
        if number not in told.known
        and (fact.value if isinstance(fact.variable, Bool) else takes_blanks == fact.is_equal)
        if isinstance(fact.variable, Bool) or takes_blanks or fact.value < values[fact.variable.name]
    }
    if not lacking:
        return SOLVED
    story = _story(statement, facts, settings, budget)
    with closing(story.reasoner):
        story.reasoner.learn(sorted(told.known))
        story.settled = before = {facts[n].variable.name for n in told.known if facts[n].is_equal}
        for step in story.tell():
            if (story.settled - before) & (values.keys() if takes_blanks else lacking):
                kept = story.leading_to(step.premises)
                return "\n".join(story.line(one, truths) for one in kept)
    return None


class Hardest(NamedTuple):
    length: float  # of the longest chain
    step: str
    chains: int  # how many were needed
    open: list[str]  # the variable of each fact that was not reached


def hardest_step(
    statement: Statement,
    variables: Sequence[Variable],
    solution: Solution,
    budget: Budget,
    truths: Sequence[str],
    most: float,
    in_full: bool,
) -> Hardest:
    """It stops at a chain that is longer than `most`. `in_full`, its words are those that `forced_steps` would use."""
    facts = [*_facts(variables, solution)]
    chains, length, hardest, count = _chains(statement, facts, budget, {}, None), 0, None, 0

    before: list[int] = []

    def open_names() -> list[str]:
        return [fact.variable.name for number, fact in enumerate(facts) if number not in chains.known]

    while len(chains.known) < len(facts) and length <= most:
        if direct := chains.direct():
            chains.learn([direct.fact])
            hardest = direct if hardest is None or (not length and not hardest.broken) else hardest
        elif chain := chains.shortest(length):
            if chain.length > length:
                length, hardest, before = chain.length, chain, [*chains.known]
            chains.learn([chain.fact])
            count += 1
        else:
            words = f"a search with one supposition inside another, with {len(open_names())} facts still open"
            return Hardest(inf, words, count, open_names())
    if hardest is None:
        return Hardest(0, "none, as nothing is left to find", 0, [])
    asides = _asides(statement, facts) if in_full and length > LINK_RULES else []
    if in_full and length > LINK_RULES:
        (fuller := _chains(statement, facts, budget, {}, asides)).learn(before)
        hardest = fuller.spelled_out(hardest)
    step = _Step({hardest.fact: hardest.premises}, hardest.rules, hardest if hardest.links else None)
    return Hardest(
        length,
        _line(facts, step, truths, any(name is None for _, name in statement.constraints), asides),
        count,
        open_names(),
    )
