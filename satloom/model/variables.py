"""A model's variables, by name."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from math import prod
from typing import Any

from satloom import limits
from satloom.encoders.expressions import Bool, Expression, Real, Variable
from satloom.errors import InputError, quote


def leaves(items: Any) -> Iterator[Any]:
    """What lies in nested lists, tuples, arrays and the values of dicts."""
    if isinstance(items, Expression | str) or not isinstance(items, Iterable):
        yield items
    else:
        for item in items.values() if isinstance(items, dict) else items:
            yield from leaves(item)


class Variables:
    def __init__(self) -> None:
        self.owner = os.urandom(8)
        self.by_name: dict[str, Variable] = {}
        self.grids: dict[str, list[Any]] = {}
        self.batches: list[list[Any]] = []  # as declared; each is of one kind
        self.on_declare: Callable[[list[Any]], None] | None = None

    def declare(self, name: str, make: Callable[[str], Variable], shape: tuple[int, ...] | None = None) -> Any:
        """One variable, or nested lists of them named `name[i,j]`."""
        if not isinstance(name, str) or not name:
            raise InputError(f"a variable's name must be some text, not {quote(name)}")
        if shape == ():
            raise InputError(f"give the size of {quote(name)}: one number for each dimension")
        sizes = [limits.whole_number("a size", size, 0) for size in shape or ()]
        limits.check_size(
            "variables in a model", len(self.by_name) + prod(max(s, 1) for s in sizes), limits.MODEL_VARIABLES
        )
        names = [f"{name}[{','.join(at)}]" for at in product(*(map(str, range(s)) for s in sizes))] if sizes else [name]
        for known in (self.by_name, self.grids):
            if name in known or not known.keys().isdisjoint(names):
                raise InputError(f"the name {quote(next(n for n in (name, *names) if n in known))} is already in use")
        batch: list[Any] = list(map(make, names))
        self.by_name.update(zip(names, batch, strict=True))
        self.batches.append(batch)
        if self.on_declare:
            self.on_declare(batch)
        if not sizes:
            return batch[0]
        self.grids[name] = _nested(batch, sizes)
        return _nested(batch, sizes)

    def find(self, variable: Any) -> Variable | None:
        """Ours of this name: the same one, its copy through pickle, or the namesake of one that has no model."""
        ours = self.by_name.get(variable.name)
        return ours if ours is not None and ours.op == variable.op and variable.owner in (ours.owner, None) else None

    def resolve(self, variable: Any) -> Variable:
        ours = self.find(variable)
        if ours is not None:
            return ours
        if variable.owner is not None:
            raise InputError(f"the variable {quote(variable.name)} belongs to another model")
        ours = self.by_name.get(variable.name)
        if ours is not None:
            raise InputError(f"{quote(variable.name)} is used as {variable.op}, but it is {ours.op}")
        kind = Bool if variable.op == "bool" else Real
        new: Variable = self.declare(variable.name, lambda name: kind(name, self.owner))
        return new

    def lookup(self, name: str) -> Any:
        return self.grids[name] if name in self.grids else self.by_name[name]

    def select(self, items: Any) -> list[Variable]:
        """The variables in nested lists of variables and names."""
        chosen: list[Variable] = []
        for item in leaves(items):
            if isinstance(item, str) and (item in self.grids or item in self.by_name):
                chosen += leaves(self.lookup(item))
            elif isinstance(item, Variable):
                chosen.append(self.resolve(item))
            else:
                raise InputError(f"{quote(item)} is not a variable of this model")
        return list(dict.fromkeys(chosen))


def _nested(items: list[Any], sizes: list[int]) -> list[Any]:
    if len(sizes) == 1:
        return items[:]
    step = prod(sizes[1:])
    return [_nested(items[i * step : (i + 1) * step], sizes[1:]) for i in range(sizes[0])]
