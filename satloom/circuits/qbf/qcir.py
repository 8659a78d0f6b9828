"""QCIR, in prenex form or with quantifiers among its gates."""

from __future__ import annotations

import re
from collections.abc import Hashable
from functools import partial, reduce
from itertools import groupby
from typing import NamedTuple

from satloom.circuits.files.netlist import Maker, Netlist, flaw
from satloom.circuits.graph import Graph
from satloom.circuits.qbf.problem import Nested
from satloom.errors import quote, several
from satloom.files.identify import CERTAIN, Misfit, Reading

STATEMENT = re.compile(r"(?:(\w+)\s*=\s*)?([A-Za-z]+)\s*\(([^()]*)\)")
KINDS: dict[str, tuple[range, Maker]] = {
    "and": (range(1 << 30), lambda g, xs: g.all_of(xs)),
    "or": (range(1 << 30), lambda g, xs: g.any_of(xs)),
    "xor": (range(2, 1 << 30), lambda g, xs: reduce(g.differ, xs)),
    "ite": (range(3, 4), lambda g, xs: g.choose(*xs)),
}


class QuantifiedCircuit(NamedTuple):
    nested: Nested
    prefix: list[tuple[bool, dict[str, int]]]  # whether each block is for all, and its variables' signals
    root: int


def _words(text: str, line: int, pattern: str) -> list[str]:
    words = text.replace(",", " ").split()
    if odd := [word for word in words if not re.fullmatch(pattern, word)]:
        raise flaw(line, f"{quote(odd[0])} is not a {'literal' if '-' in pattern else 'variable'}")
    return words


def _signed(make: Maker, signs: list[bool], graph: Graph, signals: list[int]) -> int:
    return make(graph, [signal ^ sign for signal, sign in zip(signals, signs, strict=True)])


class _Reader:
    def __init__(self) -> None:
        self.nested = Nested()
        self.netlist = Netlist(self.nested.graph, "is neither quantified nor a gate")
        self.prefix: list[tuple[bool, str]] = []
        self.inner: dict[Hashable, int] = {}  # what gates bind
        self.output: tuple[str, int] | None = None

    def _bound(self, names: list[str], line: int, is_inner: bool) -> list[int]:
        """Separate gates may bind one name."""
        seen = set()
        for name in names:
            if name in seen or (name in self.netlist.lines and not (is_inner and name in self.inner)):
                raise flaw(line, f"the variable {quote(name)} is bound twice")
            seen.add(name)
            if name not in self.inner:
                signal = self.netlist.given(name, line)
                self.inner.update({name: signal} if is_inner else {})
        return [self.netlist.signals[name] for name in names]

    def _gate(self, name: str, kind: str, text: str, line: int) -> None:
        if kind in ("exists", "forall") and ";" in text:
            names, _, text = text.partition(";")
            variables = self._bound(_words(names, line, r"\w+"), line, True)
            counts, make = range(1, 2), lambda g, xs: self.nested.bind(kind == "forall", variables, xs[0])
        elif kind in KINDS:
            counts, make = KINDS[kind]
        else:
            raise flaw(line, f"a gate is and, or, xor, ite, or as in exists(x; g), not {quote(kind)}")
        if len(literals := _words(text, line, r"-?\w+")) not in counts:
            raise flaw(line, f"{kind} cannot have {several(len(literals), 'argument')}")
        signed = partial(_signed, make, [literal[0] == "-" for literal in literals])
        self.netlist.gate(name, line, [literal.lstrip("-") for literal in literals], signed)

    def take(self, name: str | None, kind: str, text: str, line: int) -> None:
        if name is not None:
            self._gate(name, kind, text, line)
        elif kind == "output" and self.output is None and len(words := _words(text, line, r"-?\w+")) == 1:
            self.output = words[0], line
        elif kind in ("exists", "forall") or (kind == "free" and not self.prefix):
            self._bound(names := _words(text, line, r"\w+"), line, False)
            self.prefix += ((kind == "forall", name) for name in names)
        elif kind == "input":
            raise Misfit(line, "QCIR has no INPUT")
        else:
            raise flaw(
                line, f"this {quote(kind)} is out of place: QCIR has free, then exists and forall, and one output"
            )

    def check_scopes(self, root: int, line: int) -> None:
        free: dict[int, set[int]] = {}

        def loose(signal: int) -> set[int]:
            return set().union(*(free.get(one, {one}) for one in self.nested.graph.cone([signal])[0]))

        for part, (_, variables, body) in self.nested.bindings.items():
            free[part] = loose(body).difference(variables)
        outside = loose(root)
        if escaped := [name for name, signal in self.inner.items() if signal in outside]:
            raise flaw(line, f"the output uses {quote(escaped[0])} outside the gate that binds it")


def recognise_qcir(text: str) -> Reading[QuantifiedCircuit]:
    reader, is_sure, line = _Reader(), bool(re.match(r"(?i)\s*#\s*QCIR", text)), 0
    for number, raw in enumerate(text.split("\n"), 1):
        if bare := raw.partition("#")[0].strip():
            if not (found := STATEMENT.fullmatch(bare)):
                cause = f"{quote(bare)} is not a statement such as g = and(x, -y); is the file cut short?"
                raise Misfit(number, cause, CERTAIN * (is_sure or bool(line)))
            reader.take(found[1], found[2].lower(), found[3], line := number)
    if reader.output is None:
        raise Misfit(line, "it has no output(...)", CERTAIN * (is_sure or bool(line)))
    reader.netlist.finish()
    literal, line = reader.output
    root = reader.netlist.signal(literal.lstrip("-"), line) ^ (literal[0] == "-")
    reader.check_scopes(root, line)
    signals = reader.netlist.signals
    prefix = [
        (kind, {name: signals[name] for _, name in block}) for kind, block in groupby(reader.prefix, lambda x: x[0])
    ]
    return Reading(CERTAIN, lambda: QuantifiedCircuit(reader.nested, prefix, root))
