"""A problem as plain data: its variables and constraints, in the order in which they were stated."""

from __future__ import annotations

from _thread import RLock  # `threading` is slow to load
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from operator import attrgetter
from typing import Any

from satloom.errors import InputError, quote
from satloom.model.constraints.connectives import And
from satloom.model.expressions.choice import Choice
from satloom.model.expressions.conditions import conditions, has_value
from satloom.model.expressions.lists import by_label
from satloom.model.expressions.membership import check_line, lookups
from satloom.model.expressions.nodes import (
    TERMS,
    AuxiliaryScope,
    Expression,
    Formula,
    Real,
    Variable,
    is_collection,
    leaves,
)
from satloom.model.expressions.variables import Maker, Variables, decomposing
from satloom.model.expressions.walks import evaluate_all, postorder

_changing = RLock()
_owner, _args = attrgetter("owner"), attrgetter("args")
FEW = 4  # arguments; a flat node with no more is quicker to check again than to remember


class Statement:
    """It only ever grows, so an encoding can follow it."""

    def __init__(self) -> None:
        self.variables = Variables()
        self.constraints: list[tuple[Formula, str | None]] = []
        self.batches: list[int] = []  # where each declaration ends
        self.soft_constraints: list[tuple[Formula, Any, Any]] = []  # each with its weight and name
        self.soft_variables: dict[str, Variable] = {}  # their variables that no model has
        self.hints: dict[str, Formula] = {}  # by the name of the variable
        self.at_most_one: str | None = None  # the encoding, where a constraint names none
        self.only_clauses = False  # no propagators, whatever the backend
        # For steps, by a rule's name: what makes a formula that follows from it, and any other rule that this needs.
        self.implied: dict[Any, tuple[Callable[[], Formula], Any]] = {}
        self.derived: list[Callable[[], Iterable[tuple[str, Formula]]]] = []  # for steps: named consequences of rules
        self.asides: list[Callable[[], Iterable[Any]]] = []  # for steps: the `Aside`s about hidden variables
        self.presolves = True  # differential testing turns it off
        self.preferred: list[Any] = []  # Booleans to try first
        self._checked: set[int] = set()  # subformulas of the constraints
        self._made_within = (own := decomposing.variables) and own.owner  # a `decompose` may use a model

    def __getstate__(self) -> Any:
        # With the arguments ahead of each node, pickle never goes deep.
        return postorder([*self.formulas(), *(soft[0] for soft in self.soft_constraints)]), {
            **vars(self),
            "_checked": set(),
        }

    def __setstate__(self, state: Any) -> None:
        vars(self).update(state[1])

    def formulas(self) -> list[Formula]:
        return [formula for formula, _ in self.constraints]

    def declared(self) -> list[Variable]:
        return self.variables.in_order[: self.batches[-1] if self.batches else 0]

    def digest(self, words: list[str], weighed: Sequence[tuple[Formula, Any]]) -> str:
        """A hash of what the user stated and asked. Checkpoints store it, so later releases must give the same."""
        from hashlib import sha256  # only checkpoints need it

        def spelled(item: Any) -> Any:
            if isinstance(item, tuple | list | frozenset):
                return [*map(spelled, sorted(item) if isinstance(item, frozenset) else item)]
            return [*map(hex, item.as_integer_ratio())] if hasattr(item, "as_integer_ratio") else item

        roots = [*self.declared(), *self.formulas(), *(formula for formula, _ in weighed)]
        places, digest = dict[int, int](), sha256(repr([words, spelled([weight for _, weight in weighed])]).encode())
        for node in postorder(roots):
            details = str(node) if node.op in ("forall", "exists") else node.details()
            domain = (node.low, node.high, node.values) if node.op == "int" else ()
            digest.update(repr([node.op, spelled((details, domain)), [places[id(arg)] for arg in node.args]]).encode())
            places[id(node)] = len(places)
        digest.update(repr([places[id(root)] for root in roots]).encode())
        return digest.hexdigest()

    def snapshot(self) -> Statement:
        """A copy that later constraints and variables do not reach. Nothing may be declared in it."""
        other = Statement()
        with _changing:
            vars(other).update(vars(self), constraints=self.constraints[:], batches=self.batches[:])
            other.soft_constraints, other.hints = self.soft_constraints[:], self.hints.copy()
        return other

    def extended(self, formulas: Iterable[Formula]) -> Statement:
        """A copy with more constraints."""
        other, ours = Statement(), self.variables
        with _changing:
            other.constraints, other.batches = self.constraints[:], self.batches[:]
            other.variables.in_order, other.variables.by_name = ours.in_order[:], ours.by_name.copy()
            other.at_most_one, other.preferred, other.only_clauses = self.at_most_one, self.preferred, self.only_clauses
            other.variables.grids, other.variables.codes, other.presolves = (
                ours.grids.copy(),
                ours.codes,
                self.presolves,
            )
        for formula in formulas:
            other.add(formula, None)
        return other

    def without(self, names: Sequence[Any]) -> Statement:
        """A copy that lacks the constraints of these names, soft ones too."""
        other, known = self.extended(()), {name for *_, name in (*self.constraints, *self.soft_constraints)} - {None}
        dropped: set[Any] = set()
        for given in names:
            for name in (
                given if is_collection(given) and not (isinstance(given, Hashable) and given in known) else [given]
            ):
                if not isinstance(name, Hashable) or name not in known:
                    raise InputError(f"no constraint is named {quote(name)}")
                dropped.add(name)
        other.constraints = [one for one in other.constraints if one[-1] not in dropped]
        other.soft_constraints = [one for one in self.soft_constraints if one[-1] not in dropped]
        other.soft_variables, other.hints = self.soft_variables, self.hints
        return other

    def _auxiliary_scope(self) -> Variables | None:
        """Those of the constraint that this thread is decomposing, unless this model is that one's own."""
        own = decomposing.variables
        return own if own and own.owner is not self._made_within else None

    def lookup(self, name: str) -> Any:
        own = self._auxiliary_scope()
        return (own if own and own.knows(name) else self.variables).lookup(name)

    def declare(self, name: str | None, make: Maker, shape: tuple[Any, ...] | None = None) -> Any:
        own = self._auxiliary_scope()
        return own.declare(name, make, shape) if own else self._declare(name, make, shape)

    def _declare(self, name: str | None, make: Maker, shape: tuple[Any, ...] | None = None) -> Any:
        with _changing:
            made = self.variables.declare(name, make, shape)
            self.only_clauses |= make is Real  # propagators take none
            self.batches.append(len(self.variables.in_order))
        return made

    def add(self, formula: Formula, name: str | None) -> None:
        """Variables from `parse` are declared. If it is refused, nothing changes."""
        with _changing:
            if set(map(_owner, formula.args)) != {self.variables.owner}:  # or else it is flat, and all ours
                inner: set[int] = set()
                strays = self.strays_in([formula], {}, inner=inner)
                self.variables.expect(len(strays))
                for stray in strays.values():
                    self._declare(stray.name, type(stray))
                self._checked |= inner
            self.constraints.append((formula, name))

    def soft(self, formula: Formula, weight: Any, name: Any) -> None:
        with _changing:
            self.soft_variables = self.strays_in([formula], self.soft_variables, -1 if weight < 0 else 1)
            self.soft_constraints.append((formula, weight, name))

    def given_up(self) -> Expression:
        """The weight of the soft constraints that are not met."""
        softs = self.soft_constraints[:]
        return TERMS["sum"](tuple(~soft[0] for soft in softs), tuple(soft[1] for soft in softs))

    def violated(self, value_of: Callable[[Variable], Any]) -> list[Any]:
        """The names of the soft constraints that are not met, each once; or their text."""
        values = evaluate_all(postorder(soft[0] for soft in self.soft_constraints), value_of)
        names = (
            repr(formula) if name is None else name
            for formula, _, name in self.soft_constraints
            if not values[id(formula)]
        )
        return list(dict.fromkeys(names))

    def hint(self, values: Mapping[Any, Any]) -> None:
        """A key is a variable, a grid, or the name of either."""
        hints: dict[str, Formula] = {}
        for key, value in values.items():
            if isinstance(choice := self.lookup(key) if self.variables.knows(key) else key, Choice):
                hints |= {x.name: choice == value for x in self.variables.select(key) if value is not None}
                continue
            variables, given = (
                self.variables.select(key),
                [*leaves(by_label(self.lookup(key) if self.variables.knows(key) else key, value, True))],
            )
            if len(variables) != len(given):
                raise InputError(f"the hint for {quote(key)} has {len(given)} values for {len(variables)} variables")
            pairs = zip(variables, given, strict=True)
            given_ones = ((x, one) for x, one in pairs if one is not None and x.owner is not None)
            hints |= {x.name: has_value(getattr(x, "choice", x), one) for x, one in given_ones}
        with _changing:
            self.hints = self.hints | hints

    def strays_in(
        self,
        roots: Sequence[Expression],
        known: Mapping[str, Variable],
        polarity: int = 1,
        inner: set[int] | None = None,
    ) -> dict[str, Variable]:
        """The variables that no model has, with those `known`. Refuses another model's, and one name for two kinds.

        The roots are wanted true or large, unless `polarity` is -1 or 0. `inner` gets parts that need no second look.
        """
        variables, checked, strays, has_auxiliaries = self.variables, self._checked, dict(known), False
        seen = set() if inner is None else inner
        stack: list[Any] = [*roots][::-1]
        while stack:
            node = stack.pop()
            if node.is_variable:
                if node.owner is variables.owner:
                    continue
                if isinstance(node.owner, AuxiliaryScope):
                    has_auxiliaries = True
                elif variables.find(node) is None:
                    if node.name in variables.grids:
                        raise InputError(f"the name {quote(node.name)} is already in use")
                    if (first := strays.setdefault(node.name, node)).op != node.op:
                        raise InputError(f"{quote(node.name)} is used as {node.op}, but it is {first.op}")
            elif node.args and id(node) not in checked and id(node) not in seen:
                if len(node.args) > FEW or any(map(_args, node.args)):
                    seen.add(id(node))
                stack += node.args[::-1]
        if has_auxiliaries:
            from satloom.model.expressions.auxiliaries import refuse_misuse  # few models have any

            refuse_misuse(roots, polarity)
            seen.clear()
        return strays

    def read(self, constraint: Any, more: tuple[Any, ...] = ()) -> Formula:
        """The arguments of `add` as one formula."""
        if self._auxiliary_scope():
            raise InputError("a decompose must return its constraints, and not add them to the model")
        if lookups:
            check_line(self.variables.owner)
        if not more and isinstance(constraint, Formula):
            return constraint
        if more and isinstance(more[-1], str):
            raise TypeError(f"expected a formula, not {quote(more[-1])}; a constraint's name is given as name=")
        formulas = conditions([constraint, *more], self.variables)
        return And(tuple(formulas)) if more or is_collection(constraint) else formulas[0]
