"""The values of a model's variables in one solution."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

from satloom.encoders.evaluation import evaluate_all
from satloom.encoders.expressions import Expression, Variable, postorder
from satloom.errors import InputError, quote
from satloom.model.variables import Variables


class Solution(Mapping[str, Any]):
    """Maps names to values. It also takes a variable, any expression, a grid's name, or nested lists of those."""

    def __init__(
        self,
        variables: Variables,
        booleans: Mapping[Any, int],
        assignment: bytes,
        numbers: dict[Any, Any],
        shown: list[str] | int,
    ) -> None:
        self._variables, self._booleans, self._assignment, self._numbers = variables, booleans, assignment, numbers
        self._shown = shown  # names, or how many the model had
        self.objective: Any = None

    def _value(self, variable: Variable) -> Any:
        ours = self._variables.find(variable)
        if ours is None and variable.owner is not None:
            raise InputError(f"the variable {quote(variable.name)} belongs to another model")
        if ours in self._numbers:
            return self._numbers[ours]
        number = self._booleans.get(ours, len(self._assignment))
        if number >= len(self._assignment):
            raise KeyError(variable.name)
        return self._assignment[number] == 1

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str):
            return self[self._variables.lookup(key)]
        if isinstance(key, Variable):
            return self._value(key)
        if isinstance(key, Expression):
            return evaluate_all(postorder([key]), self._value)[key]
        if isinstance(key, dict):
            return {name: self[item] for name, item in key.items()}
        if not isinstance(key, Iterable):
            raise KeyError(key)
        items = list(key)
        try:
            return [self._assignment[number] == 1 for number in map(self._booleans.__getitem__, items)]
        except (KeyError, TypeError, IndexError):  # not just Booleans
            return [self[item] for item in items]

    def __iter__(self) -> Iterator[str]:
        return iter(list(islice(self._variables.by_name, self._shown)) if isinstance(self._shown, int) else self._shown)

    def __len__(self) -> int:
        return self._shown if isinstance(self._shown, int) else len(self._shown)

    def __bool__(self) -> bool:
        return True  # even the one solution of an empty model

    def __repr__(self) -> str:
        return f"Solution({dict(self)})"
