"""Tells a graph file's format from its content, and reads it."""

from __future__ import annotations

import io
import json
import re
import warnings
from collections.abc import Callable
from typing import Any
from unicodedata import normalize

from satloom import limits
from satloom.cnf.dimacs import is_number
from satloom.errors import InputError, quote
from satloom.files.reading import Path, name_of, read_text, suffix_of, warn
from satloom.puzzles.graphs.dot import read_dot
from satloom.puzzles.graphs.edges import EdgeList
from satloom.puzzles.graphs.tables import Warn, read_table


def _dimacs(text: str, note: Warn) -> EdgeList:
    graph, size, declared = EdgeList(), None, 0
    for number, line in enumerate(text.split("\n"), 1):
        kind, *words = line.split() or ["c"]
        kind = kind.lower()
        if kind == "p" and size is None and len(words) == 3 and all(is_number(w) and len(w) < 30 for w in words[1:]):
            if words[0].lower() == "cnf":
                raise InputError(f"line {number}: this is a CNF formula; try solve cnf")
            size, declared = int(words[1]), int(words[2])
            limits.check_size(f"nodes on line {number}", size, limits.NODES)
            graph.nodes = dict.fromkeys([*range(1, size + 1), *graph.nodes])
        elif kind in ("e", "a") and len(words) >= 2 and all(is_number(w) and len(w) < 30 for w in words[:2]):
            u, v = int(words[0]), int(words[1])
            if size is not None and not (0 < u <= size and 0 < v <= size):
                raise InputError(f"line {number}: the edge {u} {v} is outside the header's nodes, 1 to {size}")
            graph.add_edge(u, v)
        elif kind[0] not in "c#%" and kind != "n" and (graph.nodes or kind in ("p", "e")):  # a title may come first
            raise InputError(f"line {number}: expected 'e NODE NODE' or one 'p edge NODES EDGES', not {quote(line)}")
    if size is None and not graph.nodes:
        raise InputError("no graph found: there is no 'p edge' line and no edge")
    if size is not None and declared not in (len(graph.edges()), len(graph.edges()) / 2, 2 * len(graph.edges())):
        note(f"the header declares {declared} edges, but there are {len(graph.edges())}")
    return graph


def _matrix_market(text: str) -> EdgeList:
    lines = [(n, line.split()) for n, line in enumerate(text.split("\n"), 1) if line.strip() and line[0] != "%"]
    if "coordinate" not in text[:100] or not lines or not is_number(lines[0][1][0][:30]):
        raise InputError("only Matrix Market files in coordinate form are read")
    size = int(lines[0][1][0][:30])
    limits.check_size("nodes", size, limits.NODES)
    graph = EdgeList(map(str, range(1, size + 1)))
    for number, words in lines[1:]:
        if len(words) < 2 or words[0] not in graph.nodes or words[1] not in graph.nodes:
            raise InputError(f"line {number}: expected two nodes from 1 to {size}")
        graph.add_edge(words[0], words[1])
    return graph


def _json(nx: Any, text: str) -> Any:
    data = json.loads(text)
    if isinstance(data, dict) and (key := next((key for key in ("edges", "links") if key in data), None)):
        ends = ("source", "target")
        nodes = [node if isinstance(node, dict) else {"id": node} for node in data.get("nodes", [])]
        edges = [edge if isinstance(edge, dict) else dict(zip(ends, edge[:2], strict=True)) for edge in data[key]]
        if any("id" not in node and "name" in node for node in nodes) and any(
            isinstance(e["source"], str) for e in edges
        ):
            nodes = [{"id": node["name"]} for node in nodes]
        return nx.node_link_graph(
            {"nodes": nodes, "edges": [{end: e[end] for end in ends} for e in edges]}, edges="edges"
        )
    if isinstance(data, dict) and "adjacency" in data:
        return nx.adjacency_graph(data)
    if isinstance(data, dict) and all(isinstance(others, list) for others in data.values()) and "nodes" not in data:
        return nx.Graph({node: list(map(str, others)) for node, others in data.items()})
    if isinstance(data, list) and all(isinstance(row, list) for row in data):
        return read_table("\n".join(",".join(map(json.dumps, row)) for row in data), ".csv", warn)
    raise InputError("the JSON is not a graph: expected 'nodes' and 'edges' (or 'links')")


def _gml(nx: Any, text: str) -> Any:
    text = text.encode("ascii", "xmlcharrefreplace").decode()
    if not re.search(r"\bmultigraph\s", text):  # or a repeated edge is an error
        text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1)
    graph = nx.parse_gml(text, label=None)
    labels = dict(graph.nodes(data="label"))
    return nx.relabel_nodes(graph, labels) if len(set(labels.values()) - {None}) == len(labels) else graph


def _xml(nx: Any, text: str) -> Any:
    data = io.BytesIO(re.sub(r"^\s*<\?xml.*?\?>", "", text).encode())
    if "<gexf" in text:
        return nx.read_gexf(data)
    graphs = list(nx.readwrite.graphml.GraphMLReader()(path=data))
    if len(graphs) > 1:
        raise InputError(f"holds {len(graphs)} graphs; give one at a time")
    data.seek(0)
    return graphs[0] if graphs else nx.read_graphml(data)


def _graph6(nx: Any, text: str) -> Any:
    first, *others = text.split()
    if others:
        raise InputError(f"holds {len(others) + 1} graphs; give one at a time")
    if not first.startswith((":", ">>sparse6")):
        return nx.from_graph6_bytes(first.encode())
    digits = [byte - 63 for byte in first.removeprefix(">>sparse6<<").encode()[1:9]]
    limits.check_size("nodes", nx.readwrite.graph6.data_to_n(digits)[0], limits.NODES)
    return nx.from_sparse6_bytes(first.encode())


def _pajek(nx: Any, text: str) -> Any:
    return nx.parse_pajek(text)


def _with_networkx(reader: Callable[[Any, str], Any], kind: str, text: str) -> Any:
    import networkx as nx

    try:
        with warnings.catch_warnings(action="ignore", category=FutureWarning):
            return reader(nx, text)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # its readers let all kinds through
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise InputError(f"not valid {kind}: {' '.join(cause.split())[:200]}") from None


def parse_graph(text: str, suffix: str, note: Warn) -> Any:
    head = re.sub(r"(?s:/\*.*?\*/)|(?m:^\s*(//|#).*)", "", text[:20_000]).strip()
    if suffix == ".col" or re.search(r"(?im)^\s*p\s+(edges?|col|cnf)\s+\d+\s+\d+\s*$", head):
        return _dimacs(text, note)
    if suffix in (".dot", ".gv") or re.match(r'(?i)(strict\s+)?(di)?graph\b\s*("[^"]*"|[\w.]+)?\s*\{', head):
        return read_dot(text)
    if head.startswith("%%MatrixMarket"):
        return _matrix_market(text)
    formats = [
        (
            _xml,
            "GraphML or GEXF",
            suffix in (".graphml", ".gexf", ".xml") or re.match(r"<(\?xml|!|graphml|gexf)", head),
        ),
        (_json, "JSON", suffix == ".json" or re.match(r'\{\s*["}]|\[\s*\[', head)),
        (_gml, "GML", suffix == ".gml" or re.search(r"(?m)^\s*graph\s*\[", head)),
        (_graph6, "graph6", suffix in (".g6", ".s6", ".graph6") or re.fullmatch(r"(>>\w+6<<)?:?[?-~]+", head)),
        (_pajek, "Pajek", re.search(r"(?im)^\*vertices\s", head)),
    ]
    for reader, kind, matches in formats:
        if matches:
            return _with_networkx(reader, kind, text)
    return read_table(text, suffix, note)


def _check_names(graph: Any, file: str) -> None:
    names = set(map(str, graph.nodes))
    if len(names) < len(graph.nodes):
        raise InputError("two nodes differ only in their type, as 1 and '1' do")
    spellings: dict[str, str] = {}
    for name in map(str, graph.nodes):
        key = normalize("NFKC", name).strip(" .").removesuffix(".0").lstrip("0")
        first = spellings.setdefault(key.casefold() if len(key) > 2 else key, name)
        if first != name:
            warn(f"{file}: {quote(first)} and {quote(name)} look alike, but are two nodes")
            return


def read_graph(path: Path) -> Any:
    name, text = name_of(path), read_text(path)
    try:
        graph = parse_graph(text, suffix_of(path), lambda message: warn(f"{name}: {message}"))
        _check_names(graph, name)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return graph
