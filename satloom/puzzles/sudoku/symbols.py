"""Turns a grid's written cells into digits, working out which alphabet they are in."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from satloom.puzzles.sudoku.grid import numerals

BLANKS = ".0_-*xX?·•□"
CHARACTERS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"


def is_blank(token: str) -> bool:
    return not token.strip(BLANKS)


def alphabet(tokens: Sequence[str], size: int, warn: Callable[[str], None]) -> Sequence[str]:
    """1 to 9 or more; or 1-9A-G, 0-F or A-P and their like. The tokens are in upper case."""
    if size <= 9:
        return numerals(size)
    used = set(tokens)
    # 0 and X are symbols, not blanks, where something else marks the blanks or nothing is blank.
    marked = any(is_blank(token) for token in used - {"0", "X"})
    has_zero = "0" in used and tokens.count("0") <= size and (marked or "X" in used or tokens.count("0") == size)
    letters = {token for token in used if token.isalpha()} - (set() if size >= 24 and marked else {"X"})
    digits = {token for token in used if token.isdigit() and token.strip("0")}
    if not letters and (size > 36 or any(len(token) > 1 for token in digits) or not has_zero):
        return ["0", *numerals(size - 1)] if has_zero and str(size) not in used else numerals(size)
    if not digits and not has_zero and size <= 26:
        return CHARACTERS[10 : 10 + size]
    if size >= 36 or (has_zero and CHARACTERS[size] not in used):
        return CHARACTERS[:size]
    if CHARACTERS[size] not in used and "0" not in used:
        warn(f"neither 0 nor {CHARACTERS[size]} is given, so the symbols are taken to be 1 to {CHARACTERS[size]}")
    return CHARACTERS[1 : size + 1]
