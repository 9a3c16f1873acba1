"""Risk groups from columns, files, Python and drawn routes."""

import json
import math

import numpy as np
import pytest

import mpidsp
from mpidsp import Graph, read_graph
from mpidsp.errors import InputError
from mpidsp.formats import write_graph
from mpidsp.results.inputs import input_files, recorded_options

LINKS = """id,from,to,cost,srlg,bridge,status
L1,A,B,1,own,,up
L2,B,C,1,,x,up
L3,A,C,2,own,x,up
L4,B,A,5,,,up
L5,C,D,1,,,planned
"""


def members(graph):
    found, groups = {}, graph.details.groups
    for group, edge in groups.edges.tolist() if groups else ():
        found.setdefault(groups.name[group], []).append(edge)
    for group, vertex in groups.vertices.tolist() if groups else ():
        found.setdefault(groups.name[group], []).append(graph.vertices.id(vertex))
    return found


@pytest.fixture
def read(tmp_path):
    def read(text=None, links=LINKS, **options):
        (tmp_path / "links.csv").write_text(links)
        if text is not None:
            (tmp_path / "groups.txt").write_text(text)
            options["groups"] = tmp_path / "groups.txt"
        return read_graph(tmp_path / "links.csv", **{"directed": True} | options)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "g,L1,L4\nh,L2\n",
        "g L1 L4\nh L2\n",
        "g: L1, L4\nh: L2\n",
        "g,L1;L4\nh,L2\n",
        "L1,g\nL2,h\nL4,g\n",
        'SRLG,Description,Members\ng,A,"L1, L4"\nh,B,#1\n',
        "Group;Link 1;Link 2\ng;L1;L4\nh;L2;\n",
        "Group,Link,Link\ng,L1,L4\nh,L2,\n",
        "link,duct,duct\nL1,g,\nL2,,h\nL4,,g\n",
        ",g: L1,L4\n,h: L2\n",
        "group,link\ng,L1\n,L4\nh,L2\n",
        "group,links\ng,L1,L4\nh,L2\n",
        "link,groups\nL1,g\nL2,h\nL3,\nL4,g\n",
        "id,from,to,duct\nL1,A,B,g\nL2,B,C,h\nL4,B,A,g\n",
        "group,from,to\ng,A,B\nh,C,B\n",
        'name,links\ng,A-B\nh,"(B, C)"\n',
        '{"g": [["A", "B"]], "h": {"links": ["L2"]}}',
    ],
)
def test_layouts(read, text):
    assert members(read(text)) == {"g": [0, 3], "h": [1]}


def test_sites_and_several_groups_of_a_link(read):
    assert members(read("g,L1,C\n")) == {"g": [0, "C"]}
    assert members(read("link,srlg\nL1,1;2\nL2,2\n")) == {"1": [0], "2": [0, 1]}
    numbers = "from,to\n0,1\n1,2\n"
    assert members(read("group,type,member\ng,link,1\ng,node,2\n", numbers)) == {"g": [1, "2"]}
    assert members(read("g,link:1,site:2\n", numbers)) == {"g": [1, "2"]}
    with pytest.raises(InputError, match="line 1: '1' is both a link and a site"):
        read("g,1\n", numbers)


@pytest.mark.parametrize(
    "text, message",
    [
        ("g,L1\nh,L9\n", "line 2: unknown link 'L9'"),
        ("duct1,L8,L9\nh,L1\n", "line 1: unknown link 'L8'"),
        ("group,from,to\ng,A,D\n", "line 2: there is no link between 'A' and 'D'"),
        ("g,A,B\n", "line 1: these may be two sites or the ends"),
        ("group,links\n", "the file puts nothing"),
        ('{"g": ["L9"]}', "group 'g': unknown link"),
    ],
)
def test_faults(read, text, message):
    with pytest.raises(InputError, match="groups.txt: " + message):
        read(text)


def test_sources_replace_and_add_up(read):
    assert members(graph := read(groups="bridge")) == {"x": [1, 2]}
    assert any("'srlg' is not read as risk groups" in each for each in graph.warnings)
    assert members(read(groups=["srlg", "bridge"])) == {"srlg own": [0, 2], "bridge x": [1, 2]}
    assert members(read(groups=["own", {"g": ["L2"]}])) == {"own": [0, 2], "g": [1]}
    assert members(read(groups=["a", "a", "", "b", "a;b"])) == {"a": [0, 1, 4], "b": [3, 4]}
    with pytest.raises(InputError, match="neither a column nor a file; the columns are"):
        read(groups="ducts.csv")


def test_members_that_were_left_out_or_paired(read):
    assert members(read("g,L1,L5,C>D,#4\n", where="status=up")) == {"g": [0]}
    both_ways = "from,to\nA,B\nB,A\nB,C\nC,B\n"
    assert members(read("g,1,3\n", both_ways, directed=False)) == {"g": [0, 2]}
    mixed = "from,to,oneway\nA,B,no\nB,C,yes\n"
    assert members(read("g,0\n", mixed, directed=None)) == {"g": [0, 2]}


def test_python():
    edges = [0, 1, 0], [1, 2, 2]
    for groups in (
        {"g": {0, 2}},
        {"g": [(1, 0), (0, 2)]},
        [["g"], None, "g"],
        np.array(["g", "", "g"]),
    ):
        assert members(Graph.from_edges(*edges, groups=groups)) == {"g": [0, 2]}
    graph = Graph.from_edges(*edges, link_ids="abc", groups={"g": ["b"]})
    assert members(graph.with_groups(["own", {"h": ["c"]}])) == {"g": [1], "h": [2]}
    assert members(Graph.from_matrix(np.ones((3, 3)), groups={"g": [(0, 2)]})) == {"g": [2, 6]}
    with pytest.raises(InputError, match="groups of 2 edges, but there are 3"):
        Graph.from_edges(*edges, groups=[["g"], []])
    network = pytest.importorskip("networkx").Graph([(0, 1, {"pipe": ["p", "q"]}), (1, 2)])
    assert members(Graph.from_networkx(network, groups="pipe")) == {"p": [0], "q": [0]}
    frame = pytest.importorskip("pandas").DataFrame(
        {"u": edges[0], "v": edges[1], "pipe": [*"ppq"]}
    )
    assert members(Graph.from_frame(frame, groups="pipe")) == {"p": [0, 1], "q": [2]}


def test_files_are_recorded_and_found_again(read, tmp_path):
    graph = read("g,L1,L3\n")
    write_graph(graph, tmp_path / "g.h5")
    again = read_graph(tmp_path / "g.h5", groups=["own", {"h": ["L2"]}])
    assert members(again) == {"g": [0, 2], "h": [1]}
    assert members(read_graph(again.origin, **json.loads(again.read_options))) == members(again)
    assert mpidsp.solve(again, source="A", sinks=["C"], srlg=True).found.tolist() == [1]
    attributes = {"graph": graph.origin, "read_options": graph.read_options}
    assert str(tmp_path / "groups.txt") in input_files(attributes, None)
    (moved := tmp_path / "moved").mkdir()
    (tmp_path / "groups.txt").rename(moved / "groups.txt")
    options = recorded_options(attributes, str(moved / "links.csv"))
    assert options["groups"] == [str(moved / "groups.txt")]


@pytest.fixture(params=[None, (8, 47), (180, -17), (20, 85)], ids=str)
def close(request, read):
    """The groups of links drawn in metres, around some place on the earth or in a projection."""
    pytest.importorskip("shapely")
    geod = pytest.importorskip("pyproj").Geod(a=6371000, f=0)

    def point(x, y):
        if request.param is None:
            return f"{500000 + x} {5000000 + y}"
        lon, lat, _ = geod.fwd(*request.param, math.degrees(math.atan2(x, y)), math.hypot(x, y))
        return f"{lon:.9f} {lat:.9f}"

    def close(metres, **links):
        rows = (
            f'{ends[0]},{ends[1]},1,"LINESTRING ({", ".join(point(*p) for p in line)})"\n'
            for ends, line in links.items()
        )
        graph = read(links="from,to,cost,wkt\n" + "".join(rows), corridor=metres)
        return list(members(graph).values())

    return close


def test_corridor_distance(close):
    links = {"AB": [(-900, 0), (900, 0)], "CD": [(-500, 800), (0, 50), (500, 800)]}
    assert (close(49.5, **links), close(50.5, **links)) == ([], [[0, 1]])


def test_corridor_crossings_do_not_chain(close):
    far = {"CD": [(1e5, -3e5), (1e5, 4e5)], "EF": [(-1e5, -10), (-1e5, 10)]}
    assert close(0, AB=[(-9e5, 0), (7e5, 0)], **far) == [[0, 1], [0, 2]]


def test_corridor_beside_a_site(close):
    east = [(0, 0), (5000, 0)]
    for degrees, expected in ((11, [[0, 1]]), (12, []), (90, [])):
        end = 5000 * math.cos(math.radians(degrees)), 5000 * math.sin(math.radians(degrees))
        assert close(50, AB=east, CA=[end, (0, 0)]) == expected
    for metres, expected in ((150, []), (300, [[0, 1]])):
        assert close(50, AB=east, AC=[(0, 0), (10, 10), (metres, 10), (metres, 900)]) == expected
    assert close(50, AB=[(0, 0), (90, 0)], BA=[(90, 0), (40, 9), (0, 0)]) == [[0, 1]]
    assert close(50, AB=east, AC=[(0, 0), (3000, 5)], AD=[(0, 0), (2000, -5)]) == [[0, 1, 2]]


def test_corridor_without_routes():
    pytest.importorskip("shapely")
    square = {"x": [8, 9, 9, 8], "y": [47, 47, 48, 48]}
    graph = Graph.from_matrix(np.ones((4, 4)), directed=False, corridor=10, **square)
    assert members(graph) == {"corridor 1 (0-2 + 1-3)": [2, 7]}
    assert "6 of the 6 links have no drawn route" in graph.warnings[0]
    with pytest.raises(InputError, match="coordinates of a drawing"):
        Graph.from_edges([0, 1], [1, 2], x=[0, 400, 800], y=[0, 300, 0], corridor=10)
    with pytest.raises(InputError, match="0 > 1 has neither"):
        Graph.from_edges([0, 1], [1, 2], corridor=10)


def test_groups_of_an_rfc_8345_topology_steer_a_solve(tmp_path):
    def link(ends, group):
        return {
            "link-id": ends,
            "source": {"source-node": ends[0]},
            "destination": {"dest-node": ends[1]},
            "ietf-te-topology:te": {"te-link-attributes": {"te-srlgs": {"value": [group]}}},
        }

    hops = {"AB": 7, "AC": 7, "CB": 1, "AD": 2, "DE": 3, "EB": 4}
    network = {
        "network-id": "n",
        "node": [{"node-id": name} for name in "ABCDE"],
        "ietf-network-topology:link": [link(*each) for each in hops.items()],
    }
    (path := tmp_path / "n.json").write_text(
        json.dumps({"ietf-network:networks": {"network": [network]}})
    )
    result = mpidsp.solve(read_graph(path), source="A", sinks=["B"], srlg=True)
    assert next(iter(result)).names == [["A", "B"], ["A", "D", "E", "B"]]
