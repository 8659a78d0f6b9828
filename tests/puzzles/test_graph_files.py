import json

import networkx as nx
import pytest

from satloom import InputError
from satloom.puzzles.graphs.generators import generate
from satloom.puzzles.graphs.reading import read_graph

from support import answers

PAW = nx.Graph([("1", "2"), ("2", "3"), ("3", "1"), ("3", "4")])
NAMED = nx.relabel_nodes(PAW, {"1": "São Paulo", "2": "a,b", "3": "Oslo", "4": "x"})


def simple(graph):
    result = nx.Graph(list(graph.edges()))
    result.add_nodes_from(graph.nodes)
    return result


@pytest.fixture
def read(tmp_path):
    def read(text, name="graph"):
        (tmp_path / name).write_text(text)
        return simple(read_graph(tmp_path / name))

    return read


@pytest.mark.filterwarnings("ignore:.*Windows-1252")
@pytest.mark.parametrize("row", answers("graphs/forms"))
def test_public_forms(row):
    graph = simple(read_graph(row["path"]))
    assert (len(graph), graph.number_of_edges()) == (int(row["nodes"]), int(row["edges"]))


FORMS = {
    "dimacs": "c paw\np edge 4 4\ne 1 2\ne 2 3\ne 3 1\ne 3 4\n",
    "edges": "# paw\n1 2\n2\t3 # here\n\n3 1\n3 4\n",
    "weights": "1 2 0.5\n2 3 1e3\n3 1 2\n3 4 -1\n",
    "attributes": "\n".join(nx.generate_edgelist(PAW)),
    "dashes": "1 -- 2\n2 -> 3\n3 - 1\n3 -- 4\n",
    "titled": "My little graph\n1 2\n2 3\n3 1\n3 4\n",
    "header": "left right\n1 2\n2 3\n3 1\n3 4\n",
    "csv": 'Id,Target,Source,Type\n1,São Paulo,"a,b",x\n2,"a,b",Oslo,x\n3,Oslo,São Paulo,x\n4,Oslo,x,x\n,,,\n',
    "semicolons": "sep=;\nfrom;to;weight\n1;2;0,5\n2;3;1\n3;1;1\n3;4;1\n",
    "tabs": "São Paulo\ta,b\na,b\tOslo\nOslo\tSão Paulo\nOslo\tx\n",
    "adjacency": "1: 2, 3\n2: 1 3\n3: 4\n4:\n",
    "matrix": "0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n",
    "matrix with a header": "a,b,c,d\n0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n",
    "matrix with gaps": ",a,b,c,d\na,,1,1,\nb,1,,1,\nc,1,1,,1\nd,,,1,\n",
    "matrix with numbers as labels": ",0,1,2,3\n0,0,1,1,0\n1,1,0,1,0\n2,1,1,0,1\n3,0,0,1,0\n",
    "matrix market": "%%MatrixMarket matrix coordinate pattern symmetric\n4 4 4\n2 1\n3 2\n3 1\n4 3\n",
    "graphml": "\n".join(nx.generate_graphml(NAMED)),
    "gexf": "\n".join(nx.generate_gexf(NAMED)),
    "gml": "\n".join(nx.generate_gml(NAMED)).replace("&#227;", "ã"),
    "pajek": "\n".join(nx.generate_pajek(NAMED)),
    "node-link": json.dumps(nx.node_link_data(NAMED, edges="edges")),
    "json pairs": json.dumps(list(NAMED.edges)),
    "json lists": json.dumps(nx.to_dict_of_lists(NAMED)),
    "graph6": nx.to_graph6_bytes(PAW).decode(),
    "sparse6": nx.to_sparse6_bytes(PAW, header=False).decode(),
    "dot": 'strict digraph "G" { // paw\n rankdir=LR; node [label=<<b>x</b>>]\n'
    ' a:n -> "b c" [w="]"]; subgraph s { c -> {a "b c" -1.5} } }',
}


@pytest.mark.filterwarnings("ignore:.*skipped as a title")
@pytest.mark.parametrize("form", FORMS)
def test_the_format_is_told_from_the_content(read, form):
    assert nx.is_isomorphic(read(FORMS[form]), PAW)


def test_a_long_edge_list(read):
    assert len(read("".join(f"{i} {i + 1}\n" for i in range(150_000)))) == 150_001


def test_three_weighted_edges_are_no_matrix(read):
    assert nx.is_isomorphic(read("0 1 1\n1 2 1\n2 3 1\n"), nx.path_graph(4))
    assert nx.is_isomorphic(read("0 1 0\n1 0 1\n0 1 0\n"), nx.path_graph(3))


@pytest.mark.parametrize(
    "text, warning",
    [("1 2\n2.0 3\n", "look alike"), ("Bari,Oslo\nOSLO,Bari\n", "look alike"), ("a,b\n#c,a\n", "comment")],
)
def test_what_may_be_a_slip_is_said_aloud(read, text, warning):
    with pytest.warns(match=warning):
        read(text)


def test_accents_typed_two_ways_are_one_node(read):
    assert len(read("```txt\nZ\u00fcrich a\nZu\u0308rich b\n```\n")) == 3


def test_an_unknown_header_is_said_aloud(read):
    with pytest.warns(match="'town' and 'neighbour' are read as an edge"):
        read("town,neighbour\na,b\nb,c\nc,a\n")


@pytest.mark.parametrize(
    "text, complaint",
    [
        ("\n", "empty"),
        ("p edge 2 1\ne 1 3\n", "line 2: the edge 1 3 is outside"),
        ("p edge 2 1\ne 1 x\n", "line 2: expected"),
        ("p edge 2000000000 1\n", "limit"),
        ("p cnf 2 1\n1 2 0\n", "solve cnf"),
        ("a b\nNew York Boston\nb c\n", "line 2: .*quotes"),
        ("0 1 1 0\n1 0 1\n1 1 0 1\n0 0 1 0\n", "line 2: .*square matrix"),
        (",a,b,c\na,0,1,1\nb,1,0,n/a\nc,1,1,0\n", "line 3: 'n/a' is not a number"),
        ("a,b,c,\n0,1,1,a\n1,0,1,b\n1,1,0,c\n", "line 2: 'a' is not a number"),
        ("graph { a -- }", "line 1: expected a name"),
        ('{"nodes": [], "edges": [{"source": 1}]}', "'target' is missing"),
        ('{"nodes": [1, "1"], "edges": []}', "differ only in their type"),
        ("<graphml><graph>", "not valid GraphML"),
    ],
)
def test_bad_files_are_named(read, text, complaint):
    with pytest.raises(InputError, match=f"graph: .*{complaint}"):
        read(text)


@pytest.mark.parametrize(
    "name", ["complete:1000000", "mycielski:99", "queen:5000", "gnp:5,2", "cycle", "cycle:x", "petersen:3"]
)
def test_a_generator_refuses_at_once(name):
    with pytest.raises(InputError, match="limit|write"):
        generate(name, 0)
