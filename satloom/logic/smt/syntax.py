"""S-expressions."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from satloom.errors import InputError, quote

TOKEN = re.compile(r'[()\n]|;[^\n]*|\|[^|]*\||"(?:[^"]|"")*+"|[^\s()|";]+|["|]')


class Group(list[Any]):
    """A list in parentheses. Its atoms are strings, as written."""

    __slots__ = ("line",)
    line: int


def refuse(place: Group, cause: str) -> InputError:
    return InputError(f"line {place.line}: {cause}")


def read_commands(blocks: Iterable[str]) -> Iterator[Group]:
    """Each command as soon as it is closed."""
    stack: list[Group] = []
    line, rest = 1, ""
    for block in blocks:
        text, rest = rest + block, ""
        for found in TOKEN.finditer(text):
            token = found[0]
            if token == "(":
                stack.append(Group())
                stack[-1].line = line
            elif token == "\n":
                line += 1
            elif token in ('"', "|"):  # it may be closed in the next block
                rest = text[found.start() :]
                break
            elif token[0] == ";":
                continue
            elif not stack:
                raise InputError(f"line {line}: expected '(' to start a command, not {quote(token)}")
            elif token != ")":
                stack[-1].append(token)
                line += token.count("\n")
            elif len(stack) > 1:
                stack[-2].append(stack.pop())
            else:
                yield stack.pop()
    if rest:
        raise InputError(f"line {line}: this {rest[0]} is never closed")
    if stack:
        raise refuse(stack[0], "this '(' is never closed")


def symbol(token: str) -> str:
    return token[1:-1] if token[0] == "|" else token


def text_of(expression: Group | str) -> str:
    parts: list[str] = []
    stack = [expression]
    while stack:
        item = stack.pop()
        if parts and parts[-1] != "(" and item != ")":
            parts.append(" ")
        parts.append(item if isinstance(item, str) else "(")
        if not isinstance(item, str):
            stack += [")", *reversed(item)]
    return "".join(parts)


def value_text(value: bool | int | Fraction) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    size = f"{abs(value)}.0" if value.denominator == 1 else f"(/ {abs(value.numerator)}.0 {value.denominator}.0)"
    return f"(- {size})" if value < 0 else size
