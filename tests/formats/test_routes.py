"""Files of routes in service, as planners and `export` write them."""

import pytest

import mpidsp
from mpidsp.errors import InputError
from mpidsp.inputs.routes import read_routes

LINKS = """id,from,to,cost,srlg
L1,A,B,1,duct
L2,B,New York,1,
L3,A,=C-1,2,duct
L4,=C-1,New York,2,
L5,A,B,5,
"""
ROUTE, BACKUP, DEAR = ([0, 1, 2], [0, 1]), ([0, 3, 2], [2, 3]), ([0, 1, 2], [4, 1])


@pytest.fixture
def graph(tmp_path):
    (tmp_path / "links.csv").write_text(LINKS)
    return mpidsp.read_graph(tmp_path / "links.csv", directed=False)


@pytest.fixture
def read(tmp_path, graph):
    def read(text):
        (tmp_path / "routes.csv").write_text(text)
        return read_routes(tmp_path / "routes.csv", graph)

    return read


@pytest.mark.parametrize(
    "text, expected",
    [
        ("A > B > New York\n", ("", ROUTE, None)),
        ("A B New York\n", ("", ROUTE, None)),
        ("A-=C-1-New York\n", ("", BACKUP, None)),
        ("A,B,New York\n", ("", ROUTE, None)),
        ("s,A,B,New York\n", ("s", ROUTE, None)),
        ("L5 L2\n", ("", DEAR, None)),
        ("#4 #1\n", ("", DEAR, None)),
        ("route\nA;B;New York\n", ("", ROUTE, None)),
        ("name,route\ns,A,B,New York\n", ("s", ROUTE, None)),
        ('Route,Path,Hops\ns,"A, B, New York",2\n', ("s", ROUTE, None)),
        ("route,path\nA-B,A > B > New York\n", ("A-B", ROUTE, None)),
        ("Service,Node 1,Node 2,Node 3,Node 4\ns,A,B,New York,\n", ("s", ROUTE, None)),
        ("Service,Node,Node,Node\ns,A,B,New York\n", ("s", ROUTE, None)),
        ("id,from,to,links\ns,A,New York,L2;L5\n", ("s", DEAR, None)),
        ("id,from,to,via\ns,A,New York,B\n", ("s", ROUTE, None)),
        ("id,from,to,links\ns,B,A,L5\n", ("s", ([1, 0], [4]), None)),
        ("Circuit;Working path;Protection path\ns;A>B>New York;L4 L3\n", ("s", ROUTE, BACKUP)),
        ("s\tA > B > New York\tNew York > =C-1 > A\n", ("s", ROUTE, BACKUP)),
        ("Routes of 2024\n\nname,primary,backup\ns,\"['L5', 'L2']\",-\n", ("s", DEAR, None)),
        ("service,seq,link\ns,10,L2\ns,9,L5\n", ("s", DEAR, None)),
        ("route,hop,site\ns,1,A\n,2,B\n,3,New York\n", ("s", ROUTE, None)),
        ("service,seq,from,to\ns,1,A,B\ns,2,B,New York\n", ("s", ROUTE, None)),
        (
            "service,role,seq,link\ns,working,1,L1\ns,working,2,L2\ns,backup,1,L3\ns,backup,2,L4\n",
            ("s", ROUTE, BACKUP),
        ),
    ],
)
def test_layouts(read, text, expected):
    assert read(text) == [expected]


@pytest.mark.parametrize(
    "text, message",
    [
        ("A > B\nA > X > B\n", "line 2: the route: item 2: unknown vertex 'X'"),
        ("L1 L9\n", "item 2: unknown link 'L9'"),
        ("A > New York\n", "hop 1, A > New York: the graph has no such link"),
        ("A > B > A\n", "hop 2 comes back to A"),
        ("route\nA\n", "it has no hop"),
        ("name,route\ns,\nt,A>B\n", "line 2: the route of 's': it has no hop"),
        ("route,backup\nA > B,A > =C-1\n", "the backup: its ends are A > =C-1, but must be A > B"),
        ("service,seq,link\ns,1,L1\ns,2,L4\n", "line 3: .* hop 2: the link 'L4'"),
        ("service,seq,link\ns,1,L1\ns,1,L2\n", "line 3: 's' has a hop 1 already"),
        ("from,to\nA,B\n", "none of the columns"),
        ("name,route\n", "there are no routes"),
    ],
)
def test_faults_name_their_place(read, text, message):
    with pytest.raises(InputError, match="routes.csv: .*" + message):
        read(text)


def test_warnings(graph, tmp_path):
    (tmp_path / "routes.csv").write_text("route,backup\nA > B > New York,L3 L4\nL1 L2,L5 L2\n")
    warnings = mpidsp.solve(graph, existing=tmp_path / "routes.csv").warnings
    assert "takes the cheapest (1 in all), as at line 2, hop 1, A > B" in warnings[0]
    assert "of the 2 routes that have a backup, 1 share a link and 1 share a risk" in warnings[1]


def test_direction_and_transit():
    graph = mpidsp.Graph.from_edges([0, 1], [1, 2], transit=[1, 0, 1])
    with pytest.raises(InputError, match=r"item 0: .* only the other way"):
        read_routes([[1, 0]], graph)
    with pytest.raises(InputError, match="passes 1, not for transit"):
        read_routes([[0, 1, 2]], graph)


@pytest.mark.filterwarnings("ignore::mpidsp.errors.InputWarning")
@pytest.mark.parametrize("kind", ["csv", "json", "pairs"])
@pytest.mark.parametrize("source", ["A", "=C-1", 0])
def test_exports_are_read_back(tmp_path, graph, kind, source):
    from mpidsp.report.export import export

    if source == 0:
        inf = float("inf")
        costs = [[0, 1, 3, inf], [1, 0, 1, inf], [3, 1, 0, inf], [inf] * 4]
        graph = mpidsp.Graph.from_matrix(costs, directed=False)
    given = result = mpidsp.solve(graph, source=source)
    if kind != "pairs":
        export(result, given := tmp_path / f"out.{kind}")
    found = [[each.route, each.backup] for each in read_routes(given, graph)]
    assert found == [list(zip(p.paths, p.edges, strict=True)) for p in result if p.paths]


@pytest.mark.filterwarnings("ignore::mpidsp.errors.InputWarning")
@pytest.mark.parametrize("kind", ["csv", "json"])
def test_an_audit_is_read_back_with_its_names(tmp_path, graph, kind):
    from mpidsp.report.export import export

    result = mpidsp.solve(graph, existing={"A-B": ("L5 L2", "L1 L2")})
    export(result, path := tmp_path / f"out.{kind}")
    assert read_routes(path, graph) == [("A-B", DEAR, BACKUP)]


def test_python_and_frames(graph):
    route, backup = ["A", "B", "New York"], ["A", "=C-1", "New York"]
    expected = [("", ROUTE, None), ("", ROUTE, BACKUP)]
    assert read_routes(iter([route, (route, backup)]), graph) == expected
    frame = pytest.importorskip("pandas").DataFrame(
        {"route": [route] * 2, "backup": [None, backup]}
    )
    assert read_routes(frame, graph) == expected
