"""Demands and routes bring their own limits, and each demand is answered by the right row."""

import json
import random
import shutil
from math import inf

import h5py
import pytest

import mpidsp
from mpidsp.cli.main import main
from mpidsp.errors import InputError
from mpidsp.verify import verify_result
from tests import launching
from tests.checkpoint.test_checkpoint import stop_after
from tests.formats.samples import SNDLIB
from tests.formats.test_side_files import OPTION, solve, unused, write
from tests.formats.test_workbooks import book

__all__ = ["solve"]

pytestmark = pytest.mark.filterwarnings("ignore::mpidsp.errors.InputWarning")

# From oak to elm: direct for 1 in 4 ms, by ash for 2 in 18 ms, and by fir for 6 in 6 ms.
CAP = "latency-cap.csv --undirected"
TIERS = (
    "id,from,to,Gbps,max_latency_ms\n"
    "bulk,oak,elm,1,\ngold,oak,elm,10,10\nloop,elm,elm,5,1\nrush,oak,elm,100,5\nalso,oak,elm,20,10\n"
)


@pytest.fixture
def graph(solve):
    return mpidsp.read_graph("latency-cap.csv", directed=False)


def capped(title, *cells):
    rows = "".join(f"oak;elm;{cell}\n" for cell in cells)
    return f"{CAP} --demands " + write("d.csv", f"from;to;{title}\n{rows}")


def test_a_demand_is_kept_within_its_limit(solve):
    assert solve(f"{CAP} --demands capped-demand.csv") == [7]
    assert "warning" not in solve.said
    assert unused(solve.account, "demands").keys() == {"via"}


@pytest.mark.parametrize(
    ("title", "cell", "cost"),
    [
        ("Max latency (ms)", "17,9", 7),
        ("Max latency (ms)", "18", 3),
        ("MAX_LATENCY", "6", 7),
        ("maxLatency", "5.999", inf),
        ("maxlatency", "6000 us", 7),
        ("Maximum latency [s]", "0.018", 3),
        ("Max. latency (s)", "17 ms", 7),
        ("max_latency;max_latency_unit", "0.01;s", 7),
        ("max_latency_ms;max_latency_s", "20;0.01", 7),
        ("max_hops", "1", inf),
        ("max_hops", "2 hops", 3),
        ("max_cost", "1", inf),
        ("max_latency_ms;max_cost", "10;5", inf),
        ("max_latency_ms", "inf", 3),
    ],
)
def test_titles_and_units(solve, title, cell, cost):
    assert solve(capped(title, cell)) == [cost]
    assert "warning" not in solve.said and not unused(solve.account, "demands")


def test_a_plain_cell_is_in_the_unit_of_the_sum(solve):
    assert solve(capped("max_latency", "20", "7000 us")) == [7, 3]


def test_empty_cells_are_no_limits(solve):
    assert solve(capped("max_latency", "", "n/a", "Unlimited", "10")) == [7, 3]
    solve(capped("max_latency_ms;max_price", ";") + " --engine summa --allow-shared")
    with mpidsp.open_result("out.h5") as result:
        assert result.attributes["version"] == 1 and not result.warnings


@pytest.mark.parametrize(
    ("cell", "fault"),
    [
        ("-1", "'-1', but must be 0 or more"),
        ("soon", "'soon', which is not a number"),
        ("3 km", "'3 km', which is no amount in ms"),
        ("#N/A", "'#N/A', which is not a number"),
    ],
)
def test_a_bad_limit_names_its_place(solve, cell, fault):
    line = capped("max_latency_ms", "10", cell)
    (advice,) = solve.advice(line)
    assert f"d.csv: line 3: the limit (max_latency_ms) is {fault}" in solve.said
    assert solve(f"{line} {advice}") == [3]
    assert solve(f"{line} --demands-option where=max_latency_ms=10") == [7]


def test_a_limit_on_no_sum_of_the_graph_stays_unused(solve):
    line = capped("max_delay;max_cost;Maxwell", "10;6;1")
    assert solve(line) == [3]
    (warning,) = (each for each in solve.said.splitlines() if "warning" in each)
    assert "'max_delay' is not applied" in warning
    assert unused(solve.account, "demands").keys() == {"max_delay", "Maxwell"}
    naming, confirming = OPTION.findall(warning)
    assert solve(f"{line} {naming.replace('SUM', 'latency')}") == [7]
    assert solve(f"{line} {confirming}") == [3] and "warning" not in solve.said
    assert "no numbers called 'SUM'" in solve(f"{line} {naming}", status=2)


def test_a_limit_on_a_column_of_text_stays_unused(solve):
    write("g.csv", "from,to,km,grade\noak,elm,1,gold\noak,elm,2,silver\n")
    line = capped("max_grade", "gold").replace("latency-cap", "g")
    assert solve(line) == [3] and "'max_grade' is not applied" in solve.said


def test_check_accounts_for_the_column_that_demands_limit(solve, capsys):
    assert main(f"check {CAP} --demands capped-demand.csv".split()) == 0
    assert ["latency_ms", "limit"] in map(str.split, capsys.readouterr().out.splitlines())


def test_a_named_limit_adds_to_the_usual_ones(solve):
    line = capped("SLA: (s);max_cost", "0.01;5") + " --column 'demand-limit=SLA: (s):latency'"
    assert solve(line) == [inf]
    assert solve(f"{line} --column demand-limit=") == [7]
    assert solve(capped("latency", "10") + " --column demand-limit=latency") == [7]
    assert solve(capped("SLA", "0.01") + " --column demand-limit=SLA:latency_s") == [7]
    write("d.csv", "oak,elm,10\n")
    assert solve(f"{CAP} --demands d.csv --column demand-limit=3:latency") == [7]
    assert solve.demands is None


def test_a_sum_without_a_unit_takes_that_of_its_limits(solve):
    with open("latency-cap.csv") as links:
        write("bare.csv", links.read().replace("latency_ms", "latency"))
    line = capped("Max latency (ms)", "0.01 s").replace("latency-cap", "bare")
    assert solve(line) == [7]
    (warning,) = (each for each in solve.said.splitlines() if "warning" in each)
    assert solve(f"{line} {OPTION.findall(warning)[0]}") == [7] and "warning" not in solve.said
    line = capped("max_latency", "1O").replace("latency-cap", "bare")
    assert "'1O', which is not a number" in solve(line, status=2)


def test_a_gap_in_the_links_column_is_named(solve):
    with open("latency-cap.csv") as links:
        write("gap.csv", links.read().replace("1,4", "1,"))
    line = "gap.csv --undirected --demands capped-demand.csv"
    advice = solve.advice(line)[-1]
    assert "line 2" in solve.said and "; --skip-bad-rows leaves" in solve.said
    assert solve(f"{line} {advice}") == [3]


def test_limits_in_objects_frames_and_workbooks(solve, graph):
    records = [{"from": "oak", "to": "elm", "Max latency (ms)": cap} for cap in (None, 10, 5.5)]
    files = [
        write("d.json", json.dumps(records)),
        write("d.xlsx", book(Demands=[[*records[0]], *([*each.values()] for each in records)])),
    ]
    frames = [pytest.importorskip(name).DataFrame(records) for name in ("pandas", "polars")]
    for given in (records, *files, *frames):
        assert mpidsp.solve(graph, demands=given).cost.tolist() == [inf, 7, 3]


def test_a_format_of_its_own_has_limits_only_on_request(solve):
    ring = SNDLIB.replace("  L2 ( B C )", "  L3 ( Köln C ) 0 0 0 1 ( )\n  L2 ( B C )")
    line = write("net.txt", ring.replace("UNLIMITED", "1")) + " --demands net.txt"
    assert solve(line) < [inf] and "max_path_length" in unused(solve.account, "demands")
    assert solve(f"{line} --column demand-limit=max_path_length:hops") == [inf]


@pytest.mark.parametrize("clash", ["--allow-shared", "-k 3", "--engine sparse", "--paths compact"])
def test_a_clash_with_the_demands_limits_names_a_way_out(solve, clash):
    line = f"{CAP} --demands capped-demand.csv {clash}"
    assert solve.advice(line) == ["--column demand-limit="]
    assert "a demand's own limit" in solve.said
    assert solve(f"{line} --column demand-limit=") == [9 if clash == "-k 3" else 3]
    solve(f"{line} --column demand-limit=max_latency_ms", status=2)
    assert "in place of --column demand-limit=max_latency_ms" in solve.said


def test_options_that_need_limits_wait_for_the_demands(solve):
    for more in ("--engine risks", "--effort 2"):
        assert solve(f"{CAP} --demands capped-demand.csv {more}") == [7]
        solve(f"{capped('note', 'x')} {more}", status=2)


def test_demands_with_different_limits_have_different_rows(solve, graph):
    assert solve(f"{CAP} --demands {write('d.csv', TIERS)}") == [inf, 7, 3]
    with mpidsp.open_result("out.h5") as result:
        demands = result.demands
        assert demands.row.tolist() == [2, 1, -1, 0, 1]
        assert demands.of_row(1) == [("gold", 10), ("also", 20)]
        assert result.to_pandas().volume.tolist() == [100, 30, 1]
        assert [result.pair(route=name).cost for name in ("bulk", "also")] == [3, 7]
        assert result.pair("elm", "oak", route="gold").cost == 7
        with pytest.raises(InputError, match="3 rows, such as those of 'rush', 'gold', 'bulk'"):
            result.pair("elm", "oak")
        with pytest.raises(InputError, match="is that of a demand called 'loop'"):
            result.pair(route="loop")
        assert verify_result(graph, result, all_rows=True).ok
    assert main(["export", "out.h5", "gold.json", "--route", "gold"]) == 0
    with open("gold.json") as file:
        assert [(row["cost"], row["volume"]) for row in json.load(file)["pairs"]] == [(7, 30)]


def test_demands_share_a_row_where_the_option_is_lower(solve):
    assert solve(f"{CAP} --demands {write('d.csv', TIERS)} --limit latency=8") == [inf, 7]
    assert solve.demands.row.tolist() == [1, 1, -1, 0, 1]


def test_rows_without_ids_are_not_picked_at_random(graph):
    demands = [{"from": "oak", "to": "elm", "max_hops": hops} for hops in (1, 2)]
    with pytest.raises(InputError, match=r"2 rows; take all from `explained"):
        mpidsp.solve(graph, demands=demands).pair("elm")


def test_each_demand_gets_what_it_would_get_alone(graph):
    chance, sites = random.Random(1), graph.vertices.name
    choices = {"from": sites, "to": sites, "max_latency": [None, 6, 13, 18], "max_hops": [None, 2]}
    demands = [
        {"id": str(i)} | {title: chance.choice(each) for title, each in choices.items()}
        for i in range(40)
    ]
    result = mpidsp.solve(graph, demands=demands, limit="latency=15")
    for each in (each for each in demands if each["from"] != each["to"]):
        limit = {"latency": min(each["max_latency"] or 15, 15), "hops": each["max_hops"] or 9}
        alone = mpidsp.solve(graph, each["from"], each["to"], limit=limit).pair(each["to"])
        assert result.pair(route=each["id"]).names == alone.names


@pytest.mark.parametrize("rows", [[0, 1], [0, 1, 2, 3, 1], [0, 1, 0.5, 0, 1]])
def test_damaged_rows_of_demands(solve, rows):
    solve(f"{CAP} --demands {write('d.csv', TIERS)}")
    with h5py.File("out.h5", "r+") as file:
        del file["traffic/row"]
        file["traffic/row"] = rows
    with pytest.raises(InputError, match="traffic/row"), mpidsp.open_result("out.h5") as result:
        result.pair(route="gold")


ROUTES = [
    "name,route,max_latency_ms\nb,elm>oak,5\na,oak>elm,10\nc,oak>elm,\n",
    "name,seq,site,Max latency\nb,1,elm,9\nb,2,oak,5\na,1,oak,10\n,2,elm,\nc,1,oak,\nc,2,elm,\n",
    json.dumps(
        [
            {"name": "b", "route": ["elm", "oak"], "max_latency": "5 ms"},
            {"name": "a", "route": ["oak", "elm"], "max_latency": 10},
            {"name": "c", "route": ["oak", "elm"]},
        ]
    ),
]


@pytest.mark.parametrize("text", ROUTES)
def test_routes_in_service_have_limits(solve, graph, text):
    line = f"{CAP} --existing {write('routes.txt', text)}"
    assert solve(line) == [7, 3, inf]
    with mpidsp.open_result("out.h5") as result:
        assert verify_result(graph, result, all_rows=True).ok
    assert solve(f"{line} --existing-option where=name!=b") == [7, 3]
    (advice,) = solve.advice(f"{line} --allow-shared")
    assert solve(f"{line} --allow-shared {advice}") == [3, 3, 3]


def test_convert_keeps_the_limits(solve):
    write("d.csv", TIERS)
    assert main(["convert", "latency-cap.csv", "g.h5", "--undirected", "--demands", "d.csv"]) == 0
    stored = mpidsp.read_graph("g.h5")
    assert mpidsp.solve(stored, demands=True).cost.tolist() == [inf, 7, 3]
    assert mpidsp.solve(stored, demands=True, column={"demand-limit": None}).cost.tolist() == [3]
    assert solve("g.h5 --demands g.h5") == [inf, 7, 3]
    assert solve("g.h5 --demands g.h5 --demands-option where=id=gold") == [7]
    write("s.csv", "from,to,cost,latency_s\noak,elm,1,0.004\noak,elm,2,0.018\noak,elm,6,0.01\n")
    assert solve("s.csv --undirected --demands g.h5") == [inf, 7, 3]

    shutil.copy("g.h5", "bad.h5")
    with h5py.File("bad.h5", "r+") as file:
        assert file.attrs["version"] == 4
        file["traffic/limit"][3] = -1
    assert "/traffic/limit[3] is negative" in solve("bad.h5", status=2)


def test_limits_that_come_late_choose_the_engine(solve, capsys):
    assert main(["convert", "latency-cap.csv", "g.h5", "--undirected"]) == 0
    line = "g.h5 --demands capped-demand.csv"
    assert solve(line) == [7]
    assert solve(f"{line} --avoid-edge L1") == [inf]
    assert main([*line.split(), "--dry-run"]) == 0
    assert "risks" in capsys.readouterr().out


def test_resuming_with_the_demands_limits(graph, tmp_path):
    demands = write("d.csv", TIERS + "back,elm,oak,1,10\n")
    stop_after(1, graph, tmp_path / "saved", demands=demands)
    write("e.csv", TIERS + "back,elm,oak,1,11\n")
    with pytest.raises(InputError, match="the demands' limits"):
        mpidsp.solve(graph, demands="e.csv", checkpoint=tmp_path / "saved")
    result = mpidsp.solve(graph, demands=demands, checkpoint=tmp_path / "saved")
    assert result.cost.tolist() == [inf, 7, 3, 7] and "resumed from" in result.attributes["notes"]

    stop_after(1, graph, tmp_path / "plain", demands=demands, column="demand-limit=")
    with pytest.raises(InputError, match="checkpoint"):
        mpidsp.solve(graph, demands=demands, checkpoint=tmp_path / "plain")


def test_ranks_share_the_limits_and_refuse_different_ones(solve):
    script = """
import mpidsp
from mpi4py import MPI
graph = mpidsp.read_graph("latency-cap.csv", directed=False)
assert mpidsp.solve(graph, demands="d.csv").cost.tolist() == [float("inf"), 7, 3]
try:
    mpidsp.solve(graph, demands=[{"from": "oak", "to": "elm", "max_hops": MPI.COMM_WORLD.rank}])
except mpidsp.InputError as error:
    print(error)
"""
    write("d.csv", TIERS)
    done = launching.python("-c", script, ranks=2)
    assert done.returncode == 0 and done.stdout.count("the demands' limits") == 2, done.stderr
