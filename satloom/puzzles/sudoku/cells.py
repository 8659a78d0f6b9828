# cython: infer_types=True, cdivision=True
"""The steps that a batch takes for every puzzle, around the search."""

from __future__ import annotations

from array import array

import cython

from satloom.cnf.flat import zeros

if not cython.compiled:
    from satloom.native import Bytes, Word, bit, bytes_of, c_int, ints_of


def given_literals(cells: bytes, variables: array[int], size: int) -> array[int]:
    """`variables` lists those of each cell's digits in turn."""
    n = c_int(size)
    literals = zeros(n * n - cells.count(0))
    out, digits, numbers = ints_of(literals), bytes_of(cells), ints_of(variables)
    for cell in range(n * n):
        if digits[cell]:
            out[0] = numbers[cell * n + digits[cell] - 1]
            out += 1
    return literals


def filled_cells(assignment: bytes, variables: array[int], size: int) -> bytes:
    n = c_int(size)
    cells = bytearray(n * n)
    out, values, numbers = bytes_of(cells), bytes_of(assignment), ints_of(variables)
    for cell in range(n * n):
        digit = c_int(0)
        for i in range(n):
            digit += (i + 1) * values[numbers[cell * n + i]]
        out[cell] = digit
    return bytes(cells)


def _has_repeat(digits: Bytes, height: int, width: int) -> bool:
    n = height * width
    for house in range(n):
        in_row: Word = 0
        in_column: Word = 0
        in_box: Word = 0
        corner = house // height * height * n + house % height * width
        for i in range(n):
            first = _mark(digits, house * n + i)
            second = _mark(digits, i * n + house)
            third = _mark(digits, corner + i // width * n + i % width)
            if in_row & first or in_column & second or in_box & third:
                return True
            in_row |= first
            in_column |= second
            in_box |= third
    return False


def _mark(digits: Bytes, cell: int) -> Word:
    return bit(digits[cell]) if digits[cell] else 0


def completes(solution: bytes, givens: bytes, box: tuple[int, int]) -> bool:
    """The rules: every cell has a digit, the givens stay, and no house repeats a digit."""
    n = c_int(box[0] * box[1])
    if not len(solution) == len(givens) == n * n:
        return False
    digits, given = bytes_of(solution), bytes_of(givens)
    for cell in range(n * n):
        if not 1 <= digits[cell] <= n or (given[cell] and given[cell] != digits[cell]):
            return False
    return not _has_repeat(digits, box[0], box[1])
