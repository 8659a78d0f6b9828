"""The nodes and edges of a Graphviz file. networkx's reader needs another package, and drops subgraphs."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise, product

from satloom import limits
from satloom.errors import quote
from satloom.files.identify import CERTAIN, Misfit, Reading
from satloom.puzzles.graphs.edges import EdgeList
from satloom.puzzles.graphs.source import Source

SKIPPED = r"\s+|//[^\n]*|/\*.*?\*/|(?<![^\n])[ \t]*#[^\n]*"
TOKEN = re.compile(rf'{SKIPPED}|("(?>[^"\\]|\\.)*+"|--|->|-?\.?\d[\w.]*|(?:\w|[^\0-\x7f])+|.)', re.DOTALL)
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


class _Subgraph:
    """Opening one of the same name again, within the same parent, adds to it."""

    def __init__(self) -> None:
        self.nodes: dict[str, None] = {}
        self.parts: dict[str, _Subgraph] = {}


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.edges: list[tuple[str, str]] = []
        self.stream = _tokens(text)
        self.token, self.at = next(self.stream)

    def error(self, expected: str) -> Misfit:
        found = quote(self.token) if self.token else "the end of the file"
        return Misfit(self.text.count("\n", 0, self.at) + 1, f"expected {expected} in DOT, found {found}", CERTAIN)

    def accept(self, *options: str) -> bool:
        if self.token.lower() not in options:
            return False
        self.token, self.at = next(self.stream)
        return True

    def name(self) -> str:
        parts: list[str] = []
        while not parts or self.accept("+"):
            token = self.token
            if not re.match(r'".|<.' if parts else r'".|<.|-?\.?\w|[^\0-\x7f]', token, re.DOTALL):
                raise self.error("a name")
            self.accept(token.lower())
            parts.append(token[1:-1].replace('\\"', '"').replace("\\\n", "") if token[0] in '"<' else token)
        return "".join(parts)

    def skip_attributes(self) -> None:
        while self.accept("["):
            while not self.accept("]"):
                if not self.accept("=", ",", ";"):
                    self.name()

    def block(self, graph: _Subgraph, depth: int) -> None:
        if depth > MOST_DEPTH or not self.accept("{"):
            raise self.error("'{'" if depth <= MOST_DEPTH else f"at most {MOST_DEPTH} nested subgraphs")
        while not self.accept("}"):
            if self.accept("graph", "node", "edge") or self.accept(";"):
                self.skip_attributes()
                continue
            ends = [self.endpoint(graph, depth)]
            while self.accept("--", "->"):
                ends.append(self.endpoint(graph, depth))
            for starts, stops in pairwise(ends):
                limits.check_size("edges", (len(self.edges) + len(starts) * len(stops)) // 2, limits.EDGES)
                self.edges += product(starts, stops)
            self.skip_attributes()

    def endpoint(self, graph: _Subgraph, depth: int) -> dict[str, None]:
        names: dict[str, None] = {}
        if self.accept("subgraph") or self.token == "{":
            name = None if self.token == "{" else self.name()
            part = _Subgraph() if name is None else graph.parts.setdefault(name, _Subgraph())
            if self.token == "{":
                self.block(part, depth + 1)
            names = part.nodes
        else:
            while not names or self.accept(","):
                names[self.name()] = None
                if self.accept("="):  # an attribute of the graph
                    self.name()
                    return {}
                while self.accept(":"):  # a port
                    self.name()
        graph.nodes.update(names)
        return names


def dot(source: Source) -> Reading[EdgeList]:
    if not re.match(
        r'(?is)(strict\s+)?(di)?graph\b(?>\s|"[^"]*"|[\w.+-]|/\*.*?\*/|//[^\n]*){0,300}+\{(?!\}\n.)', source.head
    ):
        raise Misfit(0, "it does not open with 'graph {' or 'digraph {'")
    parser, graph = _Parser(source.text), _Subgraph()
    parser.accept("strict")
    parser.accept("graph", "digraph")
    if parser.token != "{":
        parser.name()
    parser.block(graph, 0)
    parser.accept(";")
    if parser.token:
        raise parser.error("one graph only")
    return Reading(CERTAIN, lambda: EdgeList(parser.edges, graph.nodes))
