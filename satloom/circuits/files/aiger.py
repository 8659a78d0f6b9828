"""AIGER, in text and in binary, up to version 1.9."""

from __future__ import annotations

import io
import re

from satloom import limits
from satloom.circuits.files.netlist import Built, Netlist, flaw, latch_note
from satloom.circuits.graph import Graph
from satloom.errors import quote
from satloom.files.identify import CERTAIN, Misfit, Reading

HEADER = re.compile(rb"\s*a([ai])g((?:[ \t]+\d{1,18}){5,9})[ \t\r]*")
SYMBOL = re.compile(r"([ilobcjf])(\d{1,18})[ \t](.+)")


class _Reader:
    def __init__(self, data: bytes) -> None:
        self.stream, self.line, self.highest, self.last = io.BytesIO(data), 0, 0, 0

    def text(self) -> bytes:
        self.line += 1
        return self.stream.readline()

    def numbers(self, what: str, *counts: int, are_literals: bool = True) -> list[int]:
        text = self.text()
        words = text.split()
        if not text.endswith(b"\n"):
            raise flaw(self.line, f"the file is cut short: {what} should be here")
        if len(words) not in counts or not all(word.isdigit() and len(word) < 19 for word in words):
            raise flaw(self.line, f"{what} should be here, not {quote(text.decode(errors='replace').strip())}")
        if are_literals and max(map(int, words)) > 2 * self.highest + 1:
            raise flaw(self.line, f"the header allows {self.highest} variables, and this line names a higher one")
        self.last = int(words[-1])
        return list(map(int, words))

    def could_go_on(self) -> bool:
        """Whether the file ends in a number that would be a literal with one more digit too."""
        return self.stream.tell() == len(self.stream.getvalue()) and 0 < 10 * self.last <= 2 * self.highest + 1

    def own(self, literal: int) -> int:
        if literal & 1 or not literal:
            raise flaw(self.line, f"what is defined must be an even literal above 0, not {literal}")
        return literal

    def binary_gates(self, graph: Graph, signals: list[int], count: int) -> None:
        """Each is two differences, in groups of 7 bits."""
        data, at = self.stream.getvalue(), self.stream.tell()
        for number in range(count):
            literal, arguments = 2 * len(signals), []
            for _ in range(2):
                shift = 0
                while shift < 42 and at < len(data) and data[at] & 128:
                    literal, shift, at = literal - ((data[at] & 127) << shift), shift + 7, at + 1
                if at == len(data):
                    raise flaw(0, f"the file is cut short in gate {number + 1} of {count}")
                literal, at = literal - (data[at] << shift), at + 1
                if not 0 <= literal < 2 * len(signals):
                    raise flaw(0, f"byte {at}: gate {number + 1} has an argument that does not come before it")
                arguments.append(signals[literal >> 1] ^ literal & 1)
            signals.append(graph.both(*arguments))
        self.stream.seek(at)

    def symbols(self, counts: dict[str, int]) -> dict[tuple[str, int], str]:
        names: dict[tuple[str, int], str] = {}
        while (raw := self.text()) and (text := raw.decode(errors="replace").strip()) != "c":
            if found := SYMBOL.fullmatch(text):
                if int(found[2]) >= counts[found[1]] or (found[1], int(found[2])) in names:
                    raise flaw(self.line, f"the symbol {found[1]}{found[2]} is past the header's count, or comes twice")
                names[found[1], int(found[2])] = found[3].strip()
            elif text.startswith("c"):  # ABC puts its own data right after the letter
                break
            elif text:
                raise flaw(self.line, f"a symbol such as 'i0 name', or a comment, should be here, not {quote(text)}")
        return names


def _names(kinds: str, counts: dict[str, int], symbols: dict[tuple[str, int], str], suffix: str) -> list[str]:
    """One that is taken gets a number."""
    names: dict[str, None] = {}
    for kind in kinds:
        for at in range(counts[kind]):
            name = symbols.get((kind, at), f"{kind}{at}") + suffix * (kind == "l")
            while name in names:
                name += f"#{len(names)}"
            names[name] = None
    return list(names)


def recognise_aiger(data: bytes, is_whole: bool) -> Reading[Built]:
    """`is_whole` says that the file ended with a line break before it was tidied."""
    reader, graph = _Reader(data), Graph()
    while (first := reader.text()).isspace():
        pass
    if not (header := HEADER.fullmatch(first.rstrip(b"\n"))):
        is_near = first.split()[:1] in ([b"aag"], [b"aig"])
        raise Misfit(reader.line, "an AIGER file starts with aag or aig and five numbers", CERTAIN * is_near)
    counts = dict(zip("miloabcjf", [*map(int, header[2].split()), 0, 0, 0, 0], strict=False))
    is_binary, reader.highest, netlist = header[1] == b"i", counts["m"], Netlist(graph)
    limits.check_size("inputs and gates", counts["i"] + counts["l"] + counts["a"], limits.GATES)
    limits.check_size("inputs", counts["i"], limits.CIRCUIT_INPUTS)
    if is_binary and counts["m"] != counts["i"] + counts["l"] + counts["a"]:
        raise flaw(reader.line, "the header's first number must be the sum of the inputs, latches and gates")
    netlist.given(0, 0, 0)
    signals, wanted = [], dict[str, list[tuple[int, int]]]()
    for _ in range(counts["i"]):
        signals.append(
            graph.input() if is_binary else netlist.given(reader.own(*reader.numbers("an input", 1)), reader.line)
        )
    for _ in range(counts["l"]):
        numbers = reader.numbers("a latch", 2 - is_binary, 3 - is_binary)
        signals.append(graph.input() if is_binary else netlist.given(reader.own(numbers.pop(0)), reader.line))
        wanted.setdefault("l", []).append((numbers[0], reader.line))
    for kind in "obcjf":
        if kind == "j":
            counts["j"] = sum(reader.numbers("a size", 1, are_literals=False)[0] for _ in range(counts["j"]))
        wanted[kind] = [(reader.numbers("an output", 1)[0], reader.line) for _ in range(counts[kind])]
    literals = [one for kind in "obcjfl" for one in wanted.get(kind, ())]
    if is_binary:
        reader.binary_gates(graph, nodes := [0, *signals], counts["a"])
        roots = [nodes[literal >> 1] ^ literal & 1 for literal, _ in literals]
    else:
        for _ in range(counts["a"]):
            own, a, b = reader.numbers("a gate", 3)
            make = lambda g, xs, a=a, b=b: g.both(xs[0] ^ a & 1, xs[1] ^ b & 1)  # noqa: E731
            netlist.gate(reader.own(own), reader.line, (a & ~1, b & ~1), make)
        netlist.finish()
        roots = [netlist.signal(literal & ~1, line) ^ literal & 1 for literal, line in literals]
    may_be_cut = not (is_whole or is_binary) and reader.could_go_on()
    symbols = reader.symbols(counts)
    has_inputs, has_outputs = (any(kind in kinds for kind, _ in symbols) for kinds in ("il", "obcjfl"))
    names = _names("il", counts, symbols, ""), _names("obcjfl", counts, symbols, "_next")
    notes = latch_note(counts["l"]) + ["its properties and constraints are read as outputs"] * any(
        map(counts.get, "bcjf")
    )
    notes += ["its last number has no line break after it; is the file cut short?"] * may_be_cut
    return Reading(CERTAIN, lambda: Built(graph, signals, roots, *names, (has_inputs, has_outputs)), notes)


def _difference(number: int) -> bytes:
    groups = [number >> shift & 127 | 128 for shift in range(0, number.bit_length() or 1, 7)]
    return bytes([*groups[:-1], groups[-1] & 127])


def as_aiger(built: Built, is_binary: bool) -> bytes:
    graph, count = built.graph, len(built.inputs)
    gates = graph.cone(built.roots)[1]
    number = {old: 2 * at for at, old in enumerate([0, *built.signals, *gates])}
    lines = [f"a{'ai'[is_binary]}g {count + len(gates)} {count} 0 {len(built.roots)} {len(gates)}"]
    lines += [] if is_binary else map(str, range(2, 2 * count + 2, 2))
    lines += (str(number[root & ~1] | root & 1) for root in built.roots)
    pieces = ["\n".join([*lines, ""]).encode()]
    for gate in gates:
        own, (low, high) = number[gate], (number[signal & ~1] | signal & 1 for signal in graph.arguments(gate))
        pieces.append(
            _difference(own - high) + _difference(high - low) if is_binary else b"%d %d %d\n" % (own, high, low)
        )
    for kind, names, is_named in zip("io", (built.inputs, built.outputs), built.has_names, strict=True):
        pieces += (f"{kind}{at} {name}\n".encode() for at, name in enumerate(names) if is_named)
    return b"".join(pieces)
