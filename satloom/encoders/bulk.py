# cython: infer_types=True, cdivision=True
"""The loops that write most of the clauses. Their literals may be the constants, which `without_constants` removes."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

import cython

from satloom.cnf.flat import zeros

if not cython.compiled:
    from satloom.native import c_int, c_long, ints_of, longs_of

ALWAYS = 1 << 30  # a literal past every variable, that is true; its negation is false


def without_constants(flat: array[int]) -> int:
    """Drop the true clauses and the false literals, in place. Returns how many clauses are left."""
    lits, true = ints_of(flat), c_int(ALWAYS)
    kept, start, clauses = c_long(0), c_long(0), c_long(0)
    is_true = False
    for i in range(c_long(len(flat))):
        lits[kept] = lits[i]
        if lits[i] == true:
            is_true = True
        elif lits[i]:
            kept += lits[i] != -true
        elif is_true:
            kept, is_true = start, False
        else:
            kept += 1
            start = kept
            clauses += 1
    del flat[kept:]
    return clauses


def rows(columns: Sequence[Sequence[int] | int], count: int) -> array[int]:
    """A clause for each row of the columns. A single literal stands for a column full of it."""
    flat = zeros(count * (len(columns) + 1))
    for at, column in enumerate(columns):
        full = array("i", [column]) * count if isinstance(column, int) else array("i", column[:count])
        flat[at :: len(columns) + 1] = full
    return flat


def widened(flat: array[int], clauses: int, literal: int) -> array[int]:
    """Each clause with one more literal at its end."""
    result = zeros(len(flat) + clauses)
    lits, out, last = ints_of(flat), ints_of(result), c_int(literal)
    for i in range(c_long(len(flat))):
        out[0] = lits[i] or last
        out += 1 if lits[i] else 2
    return result


def filled(pattern: array[int], literals: Sequence[int]) -> array[int]:
    """The pattern's clauses, with the nth of the literals in place of the variable n."""
    flat, given = pattern[:], array("i", literals)
    out, lits = ints_of(flat), ints_of(given)
    for i in range(c_long(len(flat))):
        if out[i]:
            out[i] = lits[out[i] - 1] if out[i] > 0 else -lits[-out[i] - 1]
    return flat


def sum_clauses(values: Sequence[Sequence[int]], literals: Sequence[Sequence[int]]) -> array[int]:
    """Of three order encodings, each ascending values with the literals for reaching them: the third reaches the
    others' sum.

    Its last value stands for all above.
    """
    numbers, bound_literals = [array("q", one) for one in values], [array("i", one) for one in literals]
    left, right, total = longs_of(numbers[0]), longs_of(numbers[1]), longs_of(numbers[2])
    lefts, rights, totals = ints_of(bound_literals[0]), ints_of(bound_literals[1]), ints_of(bound_literals[2])
    width, last = c_long(len(numbers[1])), c_long(len(numbers[2]) - 1)
    flat = zeros(4 * len(numbers[0]) * width)
    out = ints_of(flat)
    size = c_long(0)
    for i in range(c_long(len(numbers[0]))):
        k = c_long(0)
        for j in range(width):
            while k < last and total[k] < left[i] + right[j]:
                k += 1
            out[size], out[size + 1], out[size + 2] = -lefts[i], -rights[j], totals[k]
            size += 4
            if k == last:
                break
    del flat[size:]
    return flat


def support_clauses(xs: Sequence[int], ys: Sequence[int], results: array[int], zs: Sequence[int]) -> array[int]:
    """`results` has the place in `zs` for each x and y, row by row. Then each x and z need a y that joins them."""
    arrays = array("i", xs), array("i", ys), array("i", zs), zeros(len(zs) + 1)
    x, y, z, ends = ints_of(arrays[0]), ints_of(arrays[1]), ints_of(arrays[2]), ints_of(arrays[3])
    width, depth = c_int(len(ys)), c_int(len(zs))
    flat = zeros(len(xs) * (3 * depth + width))
    out, row = ints_of(flat), ints_of(results)
    for i in range(c_int(len(xs))):
        for k in range(depth + 1):
            ends[k] = 0
        for j in range(width):
            ends[row[j] + 1] += 1
        for k in range(depth):
            out[ends[k]], out[ends[k] + 1] = -x[i], -z[k]
            ends[k + 1] += ends[k] + 3
            ends[k] += 2
        for j in range(width):
            out[ends[row[j]]] = y[j]
            ends[row[j]] += 1
        out += 3 * depth + width
        row += width
    return flat


def transposed(runs: Sequence[tuple[int, int, int]]) -> list[array[int]]:
    """Each run puts so many consecutive literals, from a first, in consecutive columns. Gives those that have any."""
    height, width = c_long(len(runs)), c_long(max([column + size for column, _, size in runs]))
    cells, sizes = array("q", [0]) * (height * width), zeros(width)
    data, counts = longs_of(cells), ints_of(sizes)
    for column, first, size in runs:
        start, literal = c_long(column), c_long(first)
        for at in range(start, start + c_long(size)):
            data[at * height + counts[at]] = literal + at - start
            counts[at] += 1
    return [cells[at * height : at * height + counts[at]] for at in range(width) if counts[at]]


def concatenated(runs: Sequence[Sequence[int]]) -> array[int]:
    """Of runs of consecutive numbers."""
    numbers = array("q", [0]) * sum(map(len, runs))
    data, end = longs_of(numbers), c_long(0)
    for run in runs:
        first, size = c_long(run[0]), c_long(len(run))
        for at in range(size):
            data[end + at] = first + at
        end += size
    return numbers
