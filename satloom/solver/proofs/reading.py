# cython: infer_types=True, cdivision=True
"""Reads a proof file: DRAT in text or binary, or LRAT."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from itertools import chain

import cython

from satloom.cnf.dimacs import other_words
from satloom.cnf.flat import zeros
from satloom.cnf.text import Scanner
from satloom.errors import InputError, quote
from satloom.files.formats import formats_named, formats_of
from satloom.files.reading import Path, byte_chunks, name_of, suffix_of, text_blocks
from satloom.solver.proofs.grammar import Grammar

if not cython.compiled:
    from satloom.native import DELETE, Bytes, Ints, Long, bytes_of, c_long, ints_of

HIGHEST = 2**31 - 2


def _decode(data: Bytes, size: Long, out: Ints) -> Long:
    """Returns how many numbers there are, or minus 1 minus the place of a bad byte."""
    count = 0
    number = 0
    shift = 0
    between = True
    for at in range(size):
        if between:
            if data[at] != 97 and data[at] != 100:
                return -1 - at
            out[count] = DELETE
            count += data[at] == 100
            between = False
            continue
        number |= c_long(data[at] & 127) << shift
        shift += 7
        if shift > 35 or number >> 31 or (number == 1 and data[at] < 128):
            return -1 - at
        if data[at] < 128:
            out[count] = -(number >> 1) if number & 1 else number >> 1
            count += 1
            between = number == 0
            number = 0
            shift = 0
    return count


def _read_binary(data: bytes, name: str) -> array[int]:
    steps = zeros(len(data))
    count = _decode(bytes_of(data), len(data), ints_of(steps))
    if count < 0:
        advice = "; if it is binary LRAT, write it as text" if b"\0" in data else ""
        raise InputError(f"{name}: byte {-count}: not valid binary DRAT{advice}")
    return steps[:count]


def _layout(block: str) -> str | None:
    """The format of which the first step is one whole line, as every tool writes it."""
    for line in block.split("\n", 1000)[:1000]:
        words = line.partition("c")[0].partition("#")[0].split()
        if words[1:2] == ["d"] or (words.count("0") == 2 and words[0] not in ("0", "d")):
            return "lrat"
        if words:
            return "drat" if words.count("0") == 1 and words[-1] == "0" else None
    return None


def _lines_before(block: str, count: int) -> int:
    """How many lines of the block lie before its number of this index."""
    scanner = Scanner(HIGHEST, True)
    for index, line in enumerate(block.encode(errors="replace").split(b"\n")):
        scanner.scan(line + b"\n", 0)
        if len(scanner.numbers) > count:
            return index
    return 0


class _Text:
    """Reads the numbers once, and keeps track of the formats that they fit."""

    def __init__(self, name: str, formats: list[str]) -> None:
        self.name = name
        self.scanner = Scanner(HIGHEST, True)
        self.fits = {format: Grammar(format == "lrat") for format in formats}
        self.misfits: dict[str, tuple[int, str]] = {}
        self.layout: str | None = None

    def _followed(self, blocks: Iterable[str]) -> Iterator[str]:
        for block in blocks:
            line, start = self.scanner.line, len(self.scanner.numbers)
            if not start:
                self.layout = _layout(block)
            yield block
            numbers = self.scanner.numbers
            for format, grammar in list(self.fits.items()):
                if not grammar.follow(numbers):
                    cause = f"not {format.upper()}: {grammar.complaint(numbers[grammar.at])}"
                    self.misfits[format] = line + _lines_before(block, grammar.at - start), cause
                    del self.fits[format]

    def read(self, blocks: Iterable[str]) -> None:
        for words in other_words(self.scanner, self._followed(blocks)):
            # A cut may leave half a literal, and a proof sent to stdout has the answer after it.
            if words[0] != "c" and not words[0].startswith("#") and words not in (["-"], ["s", "UNSATISFIABLE"]):
                cause = f"{quote(words[0])} is not a literal or a clause number"
                cause += "; this is a formula, which goes before its proof" * (words[:2] == ["p", "cnf"])
                raise InputError(f"{self.name}: line {self.scanner.line}: {cause}")

    def choose(self, suffix: str) -> str:
        """Its layout and an empty clause each speak for a format. The extension only breaks a tie."""
        evidence = {format: (format == self.layout) + grammar.concludes for format, grammar in self.fits.items()}
        # A file laid out as one format, with nothing to speak for the other, is a damaged one of those.
        if not evidence or (self.layout in self.misfits and not any(evidence.values())):
            line, cause = self.misfits.get(self.layout or "") or max(self.misfits.values())
            raise InputError(f"{self.name}: line {line}: {cause}")
        named = [format.name for format in formats_of("proof") if format.has_extension(suffix)]
        return max([(evidence[f], f in named, f == self.layout, f == "drat", f) for f in evidence])[-1]


def read_proof(path: Path, format: str | None = None) -> tuple[array[int], bool]:
    """The proof's numbers, and whether it is LRAT."""
    formats = [allowed.name for allowed in formats_named("proof", format)]
    name = name_of(path)
    chunks = byte_chunks(path)
    head = next(chunks, b"")
    is_binary = head[:1] in (b"a", b"d") and b"\0" in head and head[:4] != b"d\0 \0"  # the last is UTF-16
    if is_binary and "binary-drat" not in formats:
        raise InputError(f"{name}: a binary file, not text; for binary DRAT, give --input-format binary-drat")
    if is_binary or formats == ["binary-drat"]:
        return _read_binary(b"".join([head, *chunks]), name), False
    text = _Text(name, [allowed for allowed in formats if allowed != "binary-drat"])
    text.read(text_blocks(chain([head], chunks), name))
    return text.scanner.numbers, text.choose(suffix_of(path)) == "lrat"
