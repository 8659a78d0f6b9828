# cython: infer_types=True, cdivision=True
"""Reads a proof file: DRAT in text or binary, or LRAT."""

from __future__ import annotations

from array import array
from itertools import chain

import cython

from satloom.cnf.dimacs import other_words
from satloom.cnf.flat import zeros
from satloom.cnf.text import Scanner
from satloom.errors import InputError, quote
from satloom.files.reading import Path, byte_chunks, name_of, suffix_of, text_blocks

if not cython.compiled:
    from satloom.native import DELETE, Bytes, Ints, Long, bytes_of, c_long, ints_of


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


def _looks_like_lrat(first_block: str) -> bool:
    for line in first_block.split("\n", 1000)[:1000]:
        words = line.split()
        if words and words[0] != "c":
            return words[1:2] == ["d"] or (words[0] not in ("0", "d") and words.count("0") == 2)
    return False


def read_proof(path: Path) -> tuple[array[int], bool]:
    """The proof's numbers, and whether it is LRAT."""
    name, suffix = name_of(path), suffix_of(path)
    chunks = byte_chunks(path)
    head = next(chunks, b"")
    if head[:1] == b"a" and b"\0" in head or (head[:1] == b"d" and b"\0" in head and head[:4] != b"d\0 \0"):
        if suffix == ".lrat":
            raise InputError(f"{name}: binary LRAT is not read; write it as text")
        data = b"".join([head, *chunks])
        steps = zeros(len(data))
        count = _decode(bytes_of(data), len(data), ints_of(steps))
        if count < 0:
            raise InputError(f"{name}: byte {-count}: not valid binary DRAT")
        return steps[:count], False
    blocks = text_blocks(chain([head], chunks), name)
    first = next(blocks, "\n")
    scanner = Scanner(2**31 - 2, True)
    for words in other_words(scanner, chain([first], blocks)):
        if words[0] != "c" and not words[0].startswith("#") and words != ["-"]:  # a cut may leave half a literal
            raise InputError(f"{name}: line {scanner.line}: {quote(words[0])} is not a literal or a clause number")
    return scanner.numbers, suffix == ".lrat" or _looks_like_lrat(first)
