"""The nodes and edges of a DOT file, as Graphviz itself reads them."""

from __future__ import annotations

import re
from contextlib import closing

from satloom import limits
from satloom.files.identify import CERTAIN, Misfit, Reading
from satloom.puzzles.graphs.edges import EdgeList
from satloom.puzzles.graphs.graphviz import parsed
from satloom.puzzles.graphs.source import GraphSource

OPENING = r'(?is)(strict\s+)?(di)?graph\b(?>\s|"[^"]*"|[\w.+-]|/\*.*?\*/|//[^\n]*){0,300}+\{(?!\}\n.)'
ENDING = re.compile(r"\}(?>[\s;]+|(?://|#)[^\n]*|/\*.*?\*/)*+\Z", re.DOTALL)
FAN = re.compile(r"\{([^{}]*+)\}\s*-[->]\s*(?=\{([^{}]*+)\})")
LAST = "satloom: the end of the graph"


def dot(source: GraphSource) -> Reading[EdgeList]:
    if not re.match(OPENING, source.head):
        raise Misfit(0, "it does not open with 'graph {' or 'digraph {'")
    from satloom.processes import spares  # a child can be stopped, and has a stderr of its own

    text = source.text
    fanned = sum(len(starts.split()) * len(stops.split()) for starts, stops in FAN.findall(text))
    limits.check_size("edges", fanned // 2, limits.EDGES)
    # Graphviz stops after one graph, so a last node shows whether that was the whole file.
    if end := ENDING.search(text):
        text = f'{text[: end.start()]} charset="UTF-8" "{LAST}" }}'
    with closing(spares.take("pygraphviz")) as child:
        nodes, edges, complaint = child.call(parsed, text)
    if complaint or nodes[-1:] != [LAST]:
        cause = " ".join(complaint.split(":", 1)[-1].split()) or "more follows the end of its graph; give one at a time"
        raise Misfit(0, f"not valid DOT: {cause[:200]}", CERTAIN)
    return Reading(CERTAIN, lambda: EdgeList(edges, nodes[:-1]))
