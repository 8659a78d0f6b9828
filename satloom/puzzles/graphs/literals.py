"""JSON, and what Python, numpy and mathematicians write in brackets. Tuples and sets become lists."""

from __future__ import annotations

import re
from typing import Any

from satloom.errors import quote
from satloom.files.identify import Misfit
from satloom.files.reading import tidy
from satloom.puzzles.graphs.words import is_count

TOKEN = r"""(?x)\s+ | (?:\#|//).* | ([\[\](){},:;=] | "(?>[^"\\\n]|\\.)*+" | '(?>[^'\\\n]|\\.)*+'
    | [A-Za-z_][\w.]*+(?=\() | [^\s\[\](){},:;="'\#][^\s\[\](){},:;="]*+ | .)"""
CLOSERS = {"(": ")", "[": "]", "{": "}"}
CONSTANTS = {"None": None, "null": None, "True": True, "true": True, "False": False, "false": False}
MOST_DEPTH = 100


def name_in(value: Any) -> str:
    """A value as a node's name, or a cell."""
    if isinstance(value, list):
        return f"({', '.join(map(name_in, value))})"
    return "" if value is None else value if isinstance(value, str) and value.isascii() else tidy(str(value))


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.stream = (found for found in re.finditer(TOKEN, text) if found[1])
        self.advance()

    def advance(self) -> None:
        self.found = next(self.stream, None)
        self.token = self.found[1] if self.found else ""

    def error(self, expected: str) -> Misfit:
        line = self.text.count("\n", 0, self.found.start() if self.found else len(self.text.rstrip())) + 1
        found = quote(self.token) if self.token else "the end of the file"
        return Misfit(line, f"not valid JSON or Python: expected {expected}, found {found}")

    def value(self, depth: int) -> Any:
        token, found = self.token, self.found
        if not found or token in ")]},:;=\"'":
            raise self.error("a value")
        if depth > MOST_DEPTH:
            raise self.error(f"at most {MOST_DEPTH} nested brackets")
        self.advance()
        if token in CLOSERS:
            return self.items(CLOSERS[token], depth + 1)
        if token[0] in "\"'":
            return self.string(token)
        if self.token == "(" and self.text[found.end()] == "(":  # np.int64(3), EdgeView([...]), set()
            arguments = self.value(depth + 1)
            return arguments[0] if isinstance(arguments, list) and len(arguments) == 1 else arguments
        return int(token) if is_count(token) and str(int(token)) == token else CONSTANTS.get(token, token)

    def string(self, token: str) -> str:
        if "\\" not in token:
            return token[1:-1]
        try:
            return (
                re.sub(r"\\([^\\'\"nrtxuU])", r"\1", token[1:-1])
                .encode("latin-1", "backslashreplace")
                .decode("unicode_escape")
            )
        except UnicodeDecodeError:
            raise self.error("a string with valid escapes before this") from None

    def items(self, closer: str, depth: int) -> Any:
        items: list[Any] = []
        entries: dict[str, Any] = {}
        while self.token != closer:
            item = self.value(depth)
            if self.token == ":" and closer == "}" and not items:
                self.advance()
                _enter(entries, name_in(item), self.value(depth))
            elif entries:
                raise self.error("':'")
            else:
                items.append(item)
            if self.token == ",":
                self.advance()
        self.advance()
        return items if items or closer != "}" else entries


def _enter(entries: dict[str, Any], key: str, value: Any) -> None:
    """A key that comes twice keeps both its lists."""
    old = entries.get(key)
    if isinstance(old, dict) and isinstance(value, dict):
        value = old | value
    entries[key] = old + value if isinstance(old, list) and isinstance(value, list) else value


def _merged(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries = dict(pairs)
    if len(entries) < len(pairs):
        entries = {}
        for key, value in pairs:
            _enter(entries, key, value)
    return entries


def read_values(text: str) -> list[Any]:
    """The values, one after another. Several `name = value` make one dict."""
    import json

    try:
        return [json.loads(text, parse_float=str, parse_constant=str, object_pairs_hook=_merged)]
    except (ValueError, RecursionError):
        parser = _Parser(text)
    values: list[Any] = []
    named: dict[str, Any] = {}
    while parser.token:
        value = parser.value(0)
        if parser.token == "=" and not values:
            parser.advance()
            named[name_in(value)] = parser.value(0)
        elif named or not isinstance(value, list | dict):
            raise parser.error(f"brackets around {quote(value)}")
        else:
            values.append(value)
        if parser.token in (",", ";"):
            parser.advance()
    return values or (list(named.values()) if len(named) == 1 else [named])
