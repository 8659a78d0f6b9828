"""A combinational circuit, as a user has it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Self, Unpack

from satloom.circuits.files.aiger import as_aiger
from satloom.circuits.files.foreign import GIVEN
from satloom.circuits.files.netlist import Built
from satloom.circuits.files.reading import read_circuit
from satloom.circuits.graph import Graph
from satloom.circuits.miter import witness
from satloom.circuits.sweep import sweep
from satloom.errors import CheckFailed, InputError, TimeLimit, quote
from satloom.files.reading import Path, byte_chunks, name_of, suffix_of, warn
from satloom.files.writing import check_circuit_name, output
from satloom.keywords import spell_checked
from satloom.solver.budget import Budget
from satloom.solver.checks import checked_by
from satloom.solver.settings import Options, Settings, read_options

PATIENCE = (100, 1000, 10_000)  # conflicts for each pair of gates, in one sweep after another


class Difference(NamedTuple):
    """An output on which two circuits differ, and the inputs' values. The names are the first circuit's."""

    output: str
    inputs: dict[str, bool]


def _options(method: Any, options: Options) -> tuple[Settings, Budget]:
    settings, budget = read_options(method, options)
    settings.refuse_checkpoint("a circuit")
    settings.refuse_proof("a circuit")
    return settings.sequential(), budget


def _matched(kind: str, ours: Sequence[str], theirs: Sequence[str], are_named: Sequence[bool]) -> list[int]:
    """For each of ours, the place of the other circuit's."""
    if len(ours) != len(theirs):
        counted = f"{len(ours)} {kind[:-1] if len(ours) == 1 else kind}"
        raise InputError(f"the circuits cannot be compared: one has {counted}, and the other {len(theirs)}")
    places = {name: at for at, name in enumerate(theirs)}
    if all(are_named) and len(places) == len(ours) and places.keys() == set(ours):
        return [places[name] for name in ours]
    if any(are_named) and ours != theirs and len(ours) > 1:
        moved = [(a, b) for a, b in zip(ours, theirs, strict=True) if a != b and a in places and all(are_named)]
        odd = [name for name in ours if name not in places]
        detail = (
            f": only the first has {quote(odd[0])}, and its {quote(moved[0][0])} goes with {quote(moved[0][1])}"
            if moved and odd
            else ""
        )
        warn(f"the circuits' {kind} do not have the same names, so they are matched by position{detail}")
    return list(range(len(ours)))


@spell_checked
class Circuit:
    """An and-inverter graph with named inputs and outputs, from `read` or `parse`."""

    def __init__(self, built: Built) -> None:
        if not isinstance(built, Built):
            raise InputError("a circuit comes from Circuit.read(path) or Circuit.parse(text)")
        graph, roots = built.graph.compact(built.roots, built.signals)
        self._built = built._replace(graph=graph, roots=roots, signals=range(2, 2 * len(built.inputs) + 2, 2))

    @classmethod
    def read(cls, path: Path, *, format: str | None = None) -> Self:
        """AIGER, BLIF or BENCH. Each latch becomes an input, and an output with `_next` after its name."""
        return cls(read_circuit(byte_chunks(path), name_of(path), format))

    @classmethod
    def parse(cls, text: str | bytes, *, format: str | None = None) -> Self:
        if not isinstance(text, str | bytes):
            raise InputError(f"Circuit.parse takes text or bytes, not {quote(text)}")
        return cls(
            read_circuit(iter([text.encode(errors="replace") if isinstance(text, str) else text]), GIVEN, format)
        )

    @property
    def inputs(self) -> list[str]:
        return self._built.inputs[:]

    @property
    def outputs(self) -> list[str]:
        return self._built.outputs[:]

    @property
    def gates(self) -> int:
        """The number of ands that the outputs hang on."""
        return len(self._built.graph.cone(self._built.roots)[1])

    def __repr__(self) -> str:
        return f"<circuit of {len(self.inputs)} inputs, {len(self.outputs)} outputs and {self.gates} gates>"

    def __reduce__(self) -> tuple[Any, ...]:
        return self.parse, (as_aiger(self._built, True),)

    def _simulate(self, values: Sequence[Any]) -> list[bool]:
        nodes = [0, *(1 if value else 0 for value in values)]
        for node in range(len(nodes), len(self._built.graph)):
            first, second = self._built.graph.arguments(2 * node)
            nodes.append((nodes[first >> 1] ^ first) & (nodes[second >> 1] ^ second) & 1)
        return [nodes[root >> 1] != root & 1 for root in self._built.roots]

    def evaluate(self, values: Mapping[str, Any] | Sequence[Any]) -> dict[str, bool]:
        """The outputs, from the inputs' values by name or in order."""
        if isinstance(values, Mapping):
            if missing := [name for name in self._built.inputs if name not in values]:
                raise InputError(f"no value is given for {quote(missing[0])}")
            values = [values[name] for name in self._built.inputs]
        if len(values) != len(self._built.inputs) or any(value not in (0, 1) for value in values):
            raise InputError(f"this circuit takes {len(self._built.inputs)} values, each 0 or 1, not {quote(values)}")
        return dict(zip(self._built.outputs, self._simulate(values), strict=True))

    def difference(self, other: Circuit, **options: Unpack[Options]) -> Difference | None:
        """None if they are equivalent. Ports match by name if both have the same names, or else by position."""
        if not isinstance(other, Circuit):
            raise InputError(f"a circuit is compared with another Circuit, not with {quote(other)}")
        return self._difference(other, *_options(self.difference, options))

    def _difference(self, other: Circuit, settings: Settings, budget: Budget) -> Difference | None:
        ours, theirs = self._built, other._built
        inputs = _matched("inputs", ours.inputs, theirs.inputs, (ours.has_names[0], theirs.has_names[0]))
        outputs = _matched("outputs", ours.outputs, theirs.outputs, (ours.has_names[1], theirs.has_names[1]))
        graph = Graph()
        signals = graph.inputs(len(inputs))
        sides = [
            (ours, ours.signals, ours.roots),
            (theirs, [2 * at + 2 for at in inputs], [theirs.roots[at] for at in outputs]),
        ]
        first, second = (side.graph.copy(roots, old, signals, graph) for side, old, roots in sides)
        roots = list(map(graph.differ, first, second))
        found = [witness(graph, len(inputs), roots, settings, budget)]
        for kind in settings.backends[1:]:
            with checked_by(kind.name):
                found.append(witness(graph, len(inputs), roots, settings.but(backend=kind), budget))
        for values in (values for values in found if values is not None):
            here, there = (
                self._simulate(values),
                other._simulate([v for _, v in sorted(zip(inputs, values, strict=True))]),
            )
            names = [name for name, value, at in zip(ours.outputs, here, outputs, strict=True) if value != there[at]]
            if not names:
                raise CheckFailed("the inputs that were found do not tell the circuits apart")
            if None in found:
                raise CheckFailed("the backends disagree: one finds no difference, but the other has one that checks")
            return Difference(names[0], dict(zip(ours.inputs, map(bool, values), strict=True)))
        return None

    def reduced(self, **options: Unpack[Options]) -> Self:
        """The same with equal gates merged. A pair that is too hard to decide stays, with a warning."""
        (settings, budget), best, known = _options(self.reduced, options), self, list[bytes]()
        try:
            for conflicts in PATIENCE:
                swept = sweep(
                    best._built.graph, len(self.inputs), best._built.roots, conflicts, settings, budget, known=known
                )
                best = type(self)(self._built._replace(graph=swept.graph, roots=swept.roots))
                if not swept.undecided:
                    break
            else:
                warn(f"{swept.undecided} pairs of gates may be equal, but were too hard to decide; they stay")
        except TimeLimit as error:
            error.best = None if best is self else best
            raise
        for kind in settings.backends[1:]:
            with checked_by(kind.name):
                if self._difference(best, settings.but(backend=kind, cross_check=False), budget):
                    raise CheckFailed("the reduced circuit differs from the given one")
        return best

    def write(self, path: Path) -> None:
        """As AIGER: text for a name in .aag and for `-`, and otherwise binary."""
        check_circuit_name(path)
        with output(path) as stream:
            stream.write(as_aiger(self._built, path != "-" and suffix_of(path) != ".aag"))
