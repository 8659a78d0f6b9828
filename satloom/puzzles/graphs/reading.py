"""Reads a graph file, in whichever format its whole content bears out."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Any
from unicodedata import normalize

from satloom.errors import InputError, quote
from satloom.files.formats import Format, formats_named
from satloom.files.identify import identify
from satloom.files.reading import Path, name_of, suffix_of, warn
from satloom.keywords import spell_checked
from satloom.puzzles.graphs import adjacency, borrowed, documents, edge_rows, links, markup, numbered, sections
from satloom.puzzles.graphs.colons import colon_list
from satloom.puzzles.graphs.dot import dot
from satloom.puzzles.graphs.edges import EdgeList
from satloom.puzzles.graphs.market import matrix_market
from satloom.puzzles.graphs.matrices import matrix
from satloom.puzzles.graphs.metis import metis
from satloom.puzzles.graphs.pajek import pajek
from satloom.puzzles.graphs.source import Source

if TYPE_CHECKING:
    import networkx

RECOGNISERS = {
    "dimacs-binary": numbered.dimacs_binary,
    "dimacs": numbered.dimacs,
    "pace": numbered.pace,
    "matrix-market": matrix_market,
    "pajek": pajek,
    "dot": dot,
    "graphml": markup.graphml,
    "gexf": markup.gexf,
    "gml": borrowed.gml,
    "graph6": borrowed.graph6,
    "facts": sections.facts,
    "tgf": sections.tgf,
    "sections": sections.headed,
    "node-link": documents.node_link,
    "dict": documents.neighbour_dict,
    "edge-list": edge_rows.edge_list,
    "edge-table": edge_rows.edge_table,
    "indexed-edges": edge_rows.indexed_edges,
    "sized-edges": edge_rows.sized_edges,
    "links": links.links,
    "pairs": links.pairs,
    "adjacency-list": adjacency.adjacency_list,
    "colon-list": colon_list,
    "multiline-list": adjacency.multiline_list,
    "neighbour-table": adjacency.neighbour_table,
    "matrix": matrix,
    "metis": metis,
}


def _lookalikes(graph: EdgeList) -> list[str]:
    if isinstance(graph.nodes, range):
        return []
    names = list(map(str, graph.nodes))
    if len(set(names)) < len(names):
        raise InputError("two nodes differ only in their type, as 1 and '1' do")
    spellings: dict[str, str] = {}
    for name in names:
        key = normalize("NFKC", name).strip(" .,;").removesuffix(".0").lstrip("0")
        first = spellings.setdefault(key.casefold() if len(key) > 2 else key, name)
        if first != name:
            return [f"{quote(first)} and {quote(name)} look alike, but are two nodes"]
    short = Counter(name.casefold() for name in names if len(name) < 3)
    twins = [name for name in names if short.get(name.casefold(), 0) > 1]
    if len(twins) == 2 < len(names):  # several such pairs, as in a bipartite graph, are meant
        return [f"{quote(twins[0])} and {quote(twins[1])} look alike, but are two nodes"]
    return []


def read_edges(path: Path, format: str | None = None) -> tuple[EdgeList, Format]:
    formats, name = formats_named("graph", format), name_of(path)
    try:
        found, graph, notes = identify(Source(path), formats, RECOGNISERS, suffix_of(path))
        notes = [*notes, *_lookalikes(graph)]
    except RecursionError:
        raise InputError(f"{name}: its brackets are nested too deeply") from None
    except InputError as error:
        raise InputError(str(error) if str(error).startswith(f"{name}: ") else f"{name}: {error}") from None
    for note in notes:
        warn(f"{name}: {note}")
    return graph, found


@spell_checked
def read_graph(path: Path, format: str | None = None) -> networkx.Graph[Any]:
    """The simple undirected graph in a file. `graph.graph["format"]` names the format that it was read in."""
    import networkx

    edges, found = read_edges(path, format)
    graph: networkx.Graph[Any] = networkx.Graph(format=found.name)
    graph.add_nodes_from(edges.nodes)
    graph.add_edges_from((u, v) for u, v in edges.edges())
    return graph
