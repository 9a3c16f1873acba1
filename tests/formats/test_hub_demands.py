"""With hubs, demands give the sinks, with their ids, volumes and limits."""

from math import inf

import pytest

import mpidsp
from mpidsp.cli.main import main
from mpidsp.errors import InputError
from mpidsp.verify import verify_result
from tests.checkpoint.test_checkpoint import stop_after
from tests.formats.test_side_files import solve, unused, write
from tests.formats.test_workbooks import book
from tests.report.test_workbook import exported

__all__ = ["solve"]

pytestmark = pytest.mark.filterwarnings("ignore::mpidsp.errors.InputWarning")

# From the hubs H and K, A costs 3 and New York 8. Z hangs from A.
LINKS = "from,to,km\nH,A,1\nK,A,2\nA,New York,1\nK,New York,6\nA,Z,1\n"
HUBS = "hubs.csv --undirected --hubs K,H --demands"


@pytest.fixture
def graph(solve):
    return mpidsp.read_graph(write("hubs.csv", LINKS), directed=False)


@pytest.mark.parametrize(
    ("text", "volumes"),
    [
        ("New York\nA\n", None),
        ("Site\nNew York\nA\n", None),
        ("site,Gbps\nNew York,10\nA,4\n", [10, 4]),
        ("New York,10\nA,4\n", [10, 4]),
        ("Plan for May\nid;Gbps;Standort\nd1;10;New York\nd2;4,5;A\nTotal;14,5;\n", [10, 4.5]),
        ("name,volume\nNew York,10\nA,\n", [10]),
        ("from,to,Gbps\nK,New York,10\nA,H,4\nTotal,,14\n", [10, 4]),
        ("from,to,Gbps\nNew York,,10\n,A,4\n", [10, 4]),
        ("hub,customer,Gbps\nH,New York,10\n,A,4\n", [10, 4]),
        ("K,New York,10\nH,A,4\n", [10, 4]),
        ('["New York", [null, "A"]]', None),
        ('[{"site": "New York", "Gbps": 10}, {"site": "A", "Gbps": 4}]', [10, 4]),
        ('[{"from": "H", "to": "New York", "Gbps": 10}, {"to": "A", "Gbps": 4}]', [10, 4]),
    ],
)
def test_tables_of_sinks(solve, graph, text, volumes):
    name = "d.json" if text.startswith("[") else "d.csv"
    assert solve(f"{HUBS} {write(name, text)}") == [3, 8]
    assert volumes == (solve.demands and [each for each in solve.demands.volume if each > 0])
    assert not unused(solve.account, "demands")


def test_a_clean_table_is_quiet(solve, graph):
    sheets = book(Demands=[["Site"], ["New York"], ["A"], ["H"]])
    assert solve(f"{HUBS} {write('d.xlsx', sheets)}") == [3, 8]
    assert "warning" not in solve.said and "1 of the demands: the sink is a hub" in solve.said


def test_sinks_from_python(graph):
    frame = pytest.importorskip("pandas").DataFrame({"node": ["New York", "A"]})
    for given in (["New York", "A"], [("H", "A"), ("New York", None)], frame):
        assert mpidsp.solve(graph, hubs=["H", "K"], demands=given).cost.tolist() == [3, 8]


def test_sites_with_numbers_for_names(solve):
    write("n.csv", "from,to,km\n1,3,1\n2,3,2\n3,4,1\n2,4,6\n")
    line = "n.csv --undirected --hubs 1,2 --demands d.csv"
    write("d.csv", "id,site,Gbps,max_hops\n1,4,3,2\n2,3,4,\n")
    assert solve(line) == [3, 8] and solve.demands.volume.tolist() == [3, 4]
    write("d.csv", "4,3\n3,4\n")
    advice = solve.advice(line)[0]
    assert solve(f"{line} {advice.replace('NAME', '1')}") == [3, 8]
    assert solve.demands.volume.tolist() == [3, 4]
    write("d.csv", "a1,b2,c3\n1,4,3\n2,3,4\n")
    (advice,) = solve.advice(line)
    assert solve(f"{line} {advice.replace('NAME', 'b2')}") == [3, 8]


def test_one_end_must_be_a_hub(solve, graph):
    line = f"{HUBS} " + write("d.csv", "from,to,Gbps\nH,A,1\nZ,New York,2\n")
    alone, skipping = solve.advice(line)
    assert "d.csv: line 3: neither 'Z' nor 'New York' is a hub" in solve.said
    assert solve(f"{line} {alone.replace('NAME', 'to')}") == [3, 8]
    assert solve(f"{line} {skipping}") == [3] and solve.demands.volume.tolist() == [1]
    write("d.csv", "Gbps,site\n1,A\n2,\n3,Z\n")
    assert "line 3: the sink is empty" in solve(line, status=2)
    assert "drop --source" in solve(f"{line} --source A", status=2)
    assert "lists its own rows" in solve(f"{line} --sinks A", status=2)


def test_a_header_of_unknown_words(solve, graph):
    line = f"{HUBS} " + write("d.csv", "Kunde\nA\n")
    assert solve(f"{line} {solve.advice(line)[0]}") == [3]


def test_a_demand_to_a_hub_is_turned_with_a_warning_if_that_matters(solve, graph):
    write("d.csv", "from,to\nA,H\n")
    assert solve(f"{HUBS} d.csv") == [3] and "warning" not in solve.said
    assert solve(f"{HUBS} d.csv".replace("undirected", "directed")) == [3]
    assert "solved the other way (1 in all), as at line 2" in solve.said


DEMANDS = "id,site,Gbps\nny,New York,10\nz1,Z,4\na,A,1\nz2,Z,3\nh,H,9\n"


@pytest.mark.parametrize("engine", ["summa", "cannon", "frontier", "sparse", "stepping", "risks"])
def test_every_engine(graph, engine):
    options = {"engine": engine, "shortest_first": engine == "risks"}
    result = mpidsp.solve(graph, hubs="H,K", demands=write("d.csv", DEMANDS), **options)
    assert result.cost.tolist() == [3, 8, inf]
    assert result.to_pandas().volume.tolist() == [1, 10, 7]
    assert result.pair(route="ny").names == [["H", "A", "New York"], ["K", "New York"]]
    assert verify_result(graph, result, all_rows=True).ok


def test_failures_are_ranked_by_volume(solve, graph, tmp_path):
    write("hubs.csv", LINKS + "New York,Y,1\n")
    solve(f"{HUBS} {write('d.csv', DEMANDS + 'y,Y,30')} --paths compact")
    failures = exported(tmp_path / "out.h5")["Failures"]
    assert [(row["to"], row["volume_cut_off"]) for row in failures] == [("Y", 30), ("Z", 7)]


def test_resuming(graph, tmp_path):
    options = {"hubs": "H,K", "demands": write("d.csv", DEMANDS), "engine": "summa"}
    stop_after(1, graph, tmp_path / "saved", **options)
    result = mpidsp.solve(graph, checkpoint=tmp_path / "saved", **options)
    assert "resumed from" in result.attributes["notes"]
    assert result.cost.tolist() == [3, 8, inf] and result.demands.row.tolist() == [1, 2, 0, 2, -1]


def test_resuming_with_limits(graph, tmp_path):
    demands = [{"id": km, "site": "New York", "max_km": km} for km in range(99, -1, -1)]
    options = {"hubs": "H,K", "demands": demands}
    stop_after(1, graph, tmp_path / "saved", **options)
    result = mpidsp.solve(graph, checkpoint=tmp_path / "saved", **options)
    assert "resumed from" in result.attributes["notes"]
    assert result.cost.tolist() == [inf] * 6 + [8] * 94
    assert result.demands.row.tolist() == list(range(99, -1, -1))
    assert verify_result(graph, result, all_rows=True).ok


def test_the_graphs_own_demands(graph):
    write("d.csv", "from,to,Gbps\nH,A,1\nNew York,K,2\n")
    assert main(["convert", "hubs.csv", "g.h5", "--undirected", "--demands", "d.csv"]) == 0
    stored = mpidsp.read_graph("g.h5")
    result = mpidsp.solve(stored, hubs="H,K", demands=True)
    assert result.to_pandas().volume.tolist() == [1, 2] and result.cost.tolist() == [3, 8]
    with pytest.raises(InputError, match="item 1: neither 'New York' nor 'K' is a hub"):
        mpidsp.solve(stored, hubs="H,Z", demands=True)
