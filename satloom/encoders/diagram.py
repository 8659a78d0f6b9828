"""A linear inequality as a decision diagram over order literals (Abío and Stuckey). Propagation enforces it in full."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import accumulate

from satloom.encoders.writer import ALWAYS, Writer

MOST_EDGES = 100_000

# A term takes 0 to `steps` steps of a positive weight; the function gives the literal for "at least j steps".
Term = tuple[int, int, Callable[[int], int]]


def _choices(weight: int, steps: int, room: int, rest: int) -> range:
    """The numbers of steps that neither overflow the room, nor leave enough for whatever follows."""
    return range(max(0, (room - rest) // weight + 1), min(steps, room // weight) + 1)


def write_diagram(out: Writer, guard: int, terms: Sequence[Term], bound: int) -> bool:
    """For a bound that the sum may or may not meet. False, with nothing written, if the diagram is too large."""
    rests = [*accumulate((weight * steps for weight, steps, _ in reversed(terms)), initial=0)][-2::-1]
    layers: list[set[int]] = [{bound}]  # a node is the room left for the remaining terms
    edges = 0
    for (weight, steps, _), rest in zip(terms, rests, strict=True):
        layer: set[int] = set()
        for room in layers[-1]:
            choices = _choices(weight, steps, room, rest)
            edges += len(choices) + 1
            if edges > MOST_EDGES:
                return False
            layer.update([room - weight * j for j in choices])
        layers.append(layer)
    below: dict[int, int] = {}
    for depth in reversed(range(len(terms))):
        weight, steps, reached = terms[depth]
        nodes: dict[tuple[tuple[int, int], ...], int] = {}
        fits = {}
        for room in sorted(layers[depth]):
            branches: dict[int, int] = {}  # child: the least steps that lead to it
            for j in _choices(weight, steps, room, rests[depth]):
                branches.setdefault(below[room - weight * j], reached(j))
            if room // weight < steps:
                branches.setdefault(-ALWAYS, reached(room // weight + 1))
            key = tuple(branches.items())
            if key not in nodes:
                nodes[key] = _node(out, key, 0 if depth else guard)
            fits[room] = nodes[key]
        below = fits
    return True


def _node(out: Writer, branches: tuple[tuple[int, int], ...], guard: int) -> int:
    if not guard and len(branches) == 1:
        child, condition = branches[0]
        if condition == ALWAYS or child == -ALWAYS:
            return child if condition == ALWAYS else -condition
    node = guard or out.fresh()
    for child, condition in branches:
        out.clause(-node, -condition, child)
    return node
