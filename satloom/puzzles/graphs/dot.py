"""The nodes and edges of a Graphviz file. networkx's reader needs another package, and drops subgraphs."""

from __future__ import annotations

import re
from collections.abc import Iterator

from satloom.errors import InputError, quote
from satloom.puzzles.graphs.edges import EdgeList

SKIPPED = r"\s+|//[^\n]*|/\*.*?\*/|(?<![^\n])[ \t]*#[^\n]*"
TOKEN = re.compile(rf'{SKIPPED}|("(?:[^"\\]|\\.)*+"|--|->|-?\.?\d[\w.]*|(?:\w|[^\0-\x7f])+|.)', re.DOTALL)
MOST_DEPTH = 200


def _tokens(text: str) -> Iterator[tuple[str, int]]:
    at = 0
    while found := TOKEN.match(text, at):
        at = found.end()
        if found[1] == "<":  # an HTML string
            depth = 1
            while depth and at < len(text):
                depth += (text[at] == "<") - (text[at] == ">")
                at += 1
        if found[1]:
            yield text[found.start() : at], found.start()
    yield "", at


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.graph = text, EdgeList()
        self.stream = _tokens(text)
        self.token, self.at = next(self.stream)

    def error(self, expected: str) -> InputError:
        found = quote(self.token) if self.token else "the end of the file"
        return InputError(f"line {self.text.count(chr(10), 0, self.at) + 1}: expected {expected} in DOT, found {found}")

    def accept(self, *options: str) -> bool:
        if self.token.lower() not in options:
            return False
        self.token, self.at = next(self.stream)
        return True

    def name(self) -> str:
        token = self.token
        if not re.match(r'".|<.|-?\.?\w|[^\0-\x7f]', token, re.DOTALL):
            raise self.error("a name")
        self.accept(token.lower())
        name = token[1:-1].replace('\\"', '"').replace("\\\n", "") if token[0] in '"<' else token
        return name

    def skip_attributes(self) -> None:
        while self.accept("["):
            while not self.accept("]"):
                if not self.accept("=", ",", ";", "+"):
                    self.name()

    def block(self, depth: int) -> list[str]:
        if self.token != "{":
            self.name()
        if depth > MOST_DEPTH or not self.accept("{"):
            raise self.error("'{'" if depth <= MOST_DEPTH else f"at most {MOST_DEPTH} nested subgraphs")
        members: list[str] = []
        while not self.accept("}"):
            if not self.accept(";", "graph", "node", "edge"):
                ends = self.endpoint(depth)
                members += ends
                while self.accept("--", "->"):
                    starts, ends = ends, self.endpoint(depth)
                    members += ends
                    for u in starts:
                        for v in ends:
                            self.graph.add_edge(u, v)
            self.skip_attributes()
        return list(dict.fromkeys(members))

    def endpoint(self, depth: int) -> list[str]:
        if self.accept("subgraph") or self.token == "{":
            return self.block(depth + 1)
        names: list[str] = []
        while not names or self.accept(","):
            names.append(self.name())
            if self.accept("="):  # an attribute of the graph
                self.name()
                return []
            self.graph.add_node(names[-1])
            while self.accept(":"):  # a port
                self.name()
        return names


def read_dot(text: str) -> EdgeList:
    parser = _Parser(text)
    parser.accept("strict")
    if not parser.accept("graph", "digraph"):
        raise parser.error("'graph' or 'digraph'")
    parser.block(0)
    parser.accept(";")
    if parser.token:
        raise parser.error("one graph only")
    return parser.graph
