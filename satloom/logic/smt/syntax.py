"""S-expressions."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import islice
from typing import Any

from satloom.errors import InputError, quote
from satloom.limits import check_time

# The standard bans backslashes between bars; z3 and pySMT use them to escape a bar.
TOKEN = re.compile(r'([^\s()|";]+)|[()\n]|;[^\n]*|\|(?>[^|\\]++|\\.)*+\||"(?>[^"]++|"")*+"|["|]', re.DOTALL)
NUMERAL = re.compile(r"-?[0-9]+(\.[0-9]+)?")


class Group(list[Any]):
    """A list in parentheses. Its atoms are strings, as written."""

    __slots__ = ("line",)
    line: int


class Unsupported(InputError):
    """Good SMT-LIB that needs more than linear real arithmetic. In a definition, it matters only once that is used."""


def refuse(place: Group, cause: str) -> InputError:
    return InputError(f"line {place.line}: {cause}")


def unsupported(place: Group, cause: str) -> Unsupported:
    return Unsupported(f"line {place.line}: {cause}")


def group_at(line: int, *items: Any) -> Group:
    group = Group(items)
    group.line = line
    return group


def read_commands(blocks: Iterable[str], deadline: float | None = None) -> Iterator[Group]:
    """Each command as soon as it is closed."""
    stack: list[Group] = []
    line, rest = 1, ""
    for block in blocks:
        text, rest = rest + block, ""
        for count, found in enumerate(TOKEN.finditer(text)):
            if not count & 1023:
                check_time(deadline)
            token = found[0]
            if found.lastindex and stack:  # a plain word
                stack[-1].append(token)
            elif token == "(":
                group = Group()
                group.line = line
                stack.append(group)
            elif token == ")" and stack:
                group = stack.pop()
                if stack:
                    stack[-1].append(group)
                else:
                    yield group
            elif token in ('"', "|"):  # it may be closed in the next block
                rest = text[found.start() :]
                break
            elif token[0] in "\n;":
                line += token == "\n"
            elif stack:
                stack[-1].append(token)
                line += token.count("\n")
            else:
                raise InputError(f"line {line}: expected '(' to start a command, not {quote(token)}")
    if rest:
        raise InputError(f"line {line}: this {rest[0]} is never closed")
    if stack:
        raise refuse(stack[0], "this '(' is never closed")


def symbol(token: str) -> str:
    return token[1:-1] if token[0] == "|" else token


def is_pairs(items: Any) -> bool:
    return isinstance(items, Group) and all(
        isinstance(p, Group) and len(p) == 2 and isinstance(p[0], str) for p in items
    )


def _pieces(expression: Group | str) -> Iterator[str]:
    stack, gap = [iter([expression])], ""
    while stack:
        for item in stack[-1]:
            if isinstance(item, str):
                yield gap + item
                gap = " "
            else:
                yield gap + "("
                stack.append(iter(item))
                gap = ""
                break
        else:
            stack.pop()
            gap = " "
            if stack:
                yield ")"


def text_of(expression: Group | str, deadline: float | None = None) -> str:
    pieces, parts = _pieces(expression), []
    while part := "".join(islice(pieces, 10_000)):
        check_time(deadline)
        parts.append(part)
    return "".join(parts)


def brief(expression: Group | str) -> str:
    """For a message, so only its start is looked at."""
    return quote("".join(islice(_pieces(expression), 100)))


def value_text(value: bool | int | Fraction, sort: str) -> str:
    if sort == "Bool":
        return "true" if value else "false"
    size = str(abs(value.numerator)) + ("" if sort == "Int" else ".0")
    size = size if value.denominator == 1 else f"(/ {size} {value.denominator}.0)"
    return f"(- {size})" if value < 0 else size


def error_text(message: str) -> str:
    return '(error "' + message.replace('"', '""') + '")'


def whole_number(command: Group, token: str) -> int:
    if not (token.isascii() and token.isdigit() and len(token) < 19):
        raise refuse(command, f"{command[0]} takes a number, not {quote(token)}")
    return int(token)
