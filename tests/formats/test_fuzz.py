"""Damaged files give a graph or an InputError, never another exception and never a hang."""

import csv
import io
import random
import re
import warnings
from contextlib import suppress
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mpidsp import read_graph
from mpidsp.errors import InputError
from mpidsp.formats import ReadOptions
from mpidsp.formats.parsing.roles import ROLES
from mpidsp.formats.parsing.text_table import TextTable
from mpidsp.graph import Edges, Vertices
from mpidsp.inputs import group_members
from mpidsp.inputs.demands import read_demands
from mpidsp.inputs.routes import read_routes
from mpidsp.inputs.side_file import SideFile
from tests.formats.helpers import edges, put, read
from tests.formats.samples import FILES

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=150)
ROUNDS = 100

PIECES = [
    *"\n\n\t ,;\"'#%~:()[]{}<>&|-.0123²٣\x0c\x85\u2028\xa0x",
    *("", "-1", "1e999", "nan", "inf", "1,5", "9" * 25, "9" * 5000, "null", "[]", "{}", "true"),
    *("&#0;", "&#99999999999;", "\\ud800", "EOF", "-0", "+1", "1.0", '""', "id", "sep=\t\n"),
]
OPTIONS = [
    *[{}] * 6,
    *({"cost": name} for name in ("hops", "geo", "3")),
    *({"directed": False}, {"header": True}, {"header": False}, {"format": "matrix"}),
    *({"no_edge": 0}, {"decimal": ","}, {"tail_column": "2", "head_column": "1"}),
]


def mutated(text, chance):
    """The text after a few edits to its words or its lines."""
    for _ in range(chance.randint(1, 4)):
        parts = re.findall(chance.choice([r"\w+|\W", r"\w+|\W", r".*\n?", r'"[^"]*"|[^"]']), text)
        if not parts:
            break
        at = chance.randrange(len(parts))
        piece = chance.choice(chance.choice([PIECES, PIECES, parts]))
        edit = chance.choice(["replace"] * 4 + ["insert", "insert", "drop", "drop", "cut", "all"])
        if edit == "all":
            parts = [piece[:30] if part == parts[at] else part for part in parts]
        elif edit == "cut":
            del parts[at:]
        else:
            parts[at : at + (edit != "insert")] = [] if edit == "drop" else [piece]
        text = "".join(parts)
    return text


def check(path, options):
    """Read the file as a graph and as demands. What is accepted must be sound."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with suppress(InputError):
            pairs, _ = read_demands(path, Vertices(3, ["Köln", "Bonn", "1"]))
            assert pairs.shape[1] == 2
            assert pairs.max() < 3
        try:
            graph = read_graph(path, **options)
        except InputError as error:
            check_refusal(error, path)
            return
    assert graph.vertices.name is None or len(set(graph.vertices.name)) == graph.n
    "".join(graph.vertices.name or ()).encode()
    if isinstance(graph.links, Edges) or path.suffix != ".npy":
        assert all(cost >= 0 for *_, cost in edges(graph))


@pytest.mark.parametrize("name", FILES)
def test_damaged_text(tmp_path, name):
    chance = random.Random(name)
    for _ in range(ROUNDS):
        check(put(tmp_path, mutated(FILES[name], chance), name), chance.choice(OPTIONS))


SIDE_LINKS = "id,from,to,km\nL1,A,B,1\nL2,B,C,1\nL3,A,D,2\nL4,D,C,2\n5,A,C,9\nL6,C,1,1\n"
ROUTES = [
    "A > B > C\nL3 L4\n#0 #1\n",
    "s,A,B,C\nt,A,D\n",
    'Title\n\nname,from,to,route,backup,Phase\ns,A,C,"A, B, C",L3;L4,Live\nt,A,D,L3,-,Old\n',
    "service,role,seq,from,to,link\ns,working,1,A,B,L1\n,working,2,B,C,L2\n,backup,1,A,C,5\n",
    "Node 1;Node 2;Node 3;path1_edges\nA;B;C;0 1\n",
    '{"pairs": [{"name": "s", "paths": [{"ids": ["A", "C"], "edges": [4], "cost": 9}]}]}',
    '[["A", "B"], [["A", "C"], "L1 L2"], {"route": {"links": ["L3"]}, "backup": null}]',
]
GROUPS = [
    "g,L1,L4\nh,site:B,link:5\n",
    "duct 1: L1, A-D\nduct 2: #1 L4\n",
    "L1,g;h\nL2,g\n",
    "group,type,member,Phase\ng,link,L1,Live\n,node,B,\nh,link,5,Old\n",
    "from;to;Duct;Bridge risk\nA;B;g|h;x\nD;C;g;\n",
    '{"groups": {"g": [["A", "B"], 1, "L3"], "h": {"links": ["L2"], "sites": "B", "by": 7}}}',
]
DEMANDS = [
    "id,from,to,Gbps,Phase\nD1,A,C,10G,Live\nD2,B,1,n/a,Old\n",
    "A C 7\n1 B 2,5\n",
    ",A,B\nA,0,3\nB,4,0\n",
    '[{"from": "A", "to": "C", "volume": 2, "Phase": "Live"}, {"from": "B", "to": "D"}]',
]
SIDE_OPTIONS = [
    *[{}] * 6,
    *({"header": True}, {"header": False}, {"skip_bad_rows": True}, {"delimiter": "space"}),
    *({"where": "Phase=Live"}, {"separator": "-"}, {"alias": ["site:B=", "link:L1=L3"]}),
]


def side_options(table, chance):
    roles = chance.sample(ROLES[table], chance.choice([0, 0, 1, 2]))
    return chance.choice(SIDE_OPTIONS) | {"column": [f"{r}={chance.randint(1, 4)}" for r in roles]}


def check_refusal(error, path):
    assert str(error).startswith(f"{path}: ")
    assert len(str(error)) < 1000


@pytest.mark.parametrize("text", ROUTES)
def test_damaged_routes(tmp_path, text):
    graph, chance = read(tmp_path, SIDE_LINKS, directed=False), random.Random(text)
    assert read_routes(put(tmp_path, text, "routes.txt"), graph)
    for _ in range(ROUNDS):
        path = put(tmp_path, mutated(text, chance), "routes.txt")
        side = SideFile("routes", ReadOptions.of(side_options("routes", chance)))
        try:
            services = read_routes(path, graph, side)
        except InputError as error:
            check_refusal(error, path)
            continue
        for vertices, numbers in filter(None, (r for each in services for r in each[1:])):
            assert len(set(vertices)) == len(vertices) == len(numbers) + 1
            hops = zip(pairwise(vertices), numbers, strict=True)
            assert all(edge in graph.link_table.between(*hop) for hop, edge in hops)


@pytest.mark.parametrize("text", GROUPS)
def test_damaged_groups(tmp_path, text):
    graph, chance = read(tmp_path, SIDE_LINKS, directed=False), random.Random(text)
    assert any(group_members.read(put(tmp_path, text, "groups.txt"), graph, SideFile("groups")))
    for _ in range(ROUNDS):
        path = put(tmp_path, mutated(text, chance), "groups.txt")
        side = SideFile("groups", ReadOptions.of(side_options("groups", chance)))
        try:
            links, sites = group_members.read(path, graph, side)
        except InputError as error:
            check_refusal(error, path)
            continue
        assert all(0 <= member.number < len(graph.links) for member in links)
        assert all(0 <= member.number < graph.n for member in sites)


@pytest.mark.parametrize("text", DEMANDS)
def test_damaged_demands(tmp_path, text):
    graph, chance = read(tmp_path, SIDE_LINKS), random.Random(text)
    for _ in range(ROUNDS):
        path = put(tmp_path, mutated(text, chance), "demands.txt")
        side = SideFile("demands", ReadOptions.of(side_options("demands", chance)))
        try:
            pairs, (ids, volumes, *_) = read_demands(path, graph.vertices, side)
        except InputError as error:
            check_refusal(error, path)
            continue
        assert 0 <= pairs.min() <= pairs.max() < graph.n
        assert all(
            len(each) == len(pairs) for each in (side.rows, ids, volumes) if each is not None
        )


@pytest.mark.parametrize(
    ("header", "message"),
    [("node " + "9" * 5000, "none of the columns"), (",".join(["hop"] * 3000), "the limit is")],
    ids=["a huge number", "too many titles"],
)
def test_wide_headers_of_routes(tmp_path, header, message):
    with pytest.raises(InputError, match=message):
        read_routes(put(tmp_path, f"name,{header}\ns,A\n", "r.csv"), read(tmp_path, SIDE_LINKS))


def test_damaged_npy_headers(tmp_path):
    np.save(buffer := io.BytesIO(), np.ones((2, 2)))
    chance, text = random.Random(0), buffer.getvalue().decode("latin-1")
    for _ in range(200):
        content = mutated(text, chance).encode("latin-1", "replace")
        check(put(tmp_path, content, "graph.npy"), {})


class SlowTable(TextTable):
    def _load(self, *_):
        return None


def outcome(action):
    try:
        return repr(action())
    except InputError as error:
        return str(error)


FIELDS = ["1", "20", "07", "+3", "-0", "1.5", "2,5", "1e3", "inf", "a", "a b", " ", "", "#"]
FIELDS += ['"a"', '"1"', '"a,b"', '"a\nb"', '""', '"', ' "c"', "\xa0", "\x0c", "1_0", "1e999", "٣"]


def compare_readers(rows, delimiter, width):
    assert "_load" in vars(TextTable), (
        "SlowTable overrides nothing, so both readers would be the same"
    )
    text = "\n".join((delimiter or " ").join(row) for row in rows)
    fast, slow = (
        kind(text, delimiter, width=width, decimal=None) for kind in (TextTable, SlowTable)
    )

    def decoded(table):
        codes, words = table.coded([1, 0])
        return [[words[code] for code in row] for row in codes]

    for action in (
        lambda table: table.words(1),
        lambda table: table.numbers(1, "it").tolist(),
        decoded,
    ):
        assert outcome(lambda: action(fast)) == outcome(lambda: action(slow))  # noqa: B023
    if outcome(lambda: fast.integers([1, 0])).startswith("array"):
        assert fast.integers([1, 0]).astype(str).tolist() == decoded(slow)


@SEEDED
@given(
    st.integers(2, 3).flatmap(
        lambda width: st.lists(
            st.lists(st.sampled_from(FIELDS), min_size=width, max_size=width), max_size=3
        )
    ),
    st.sampled_from([",", ";", "\t", None]),
    st.sampled_from([None, 2, 3]),
)
def test_the_compiled_reader_agrees_with_the_plain_one(rows, delimiter, width):
    compare_readers(rows, delimiter, width)


NAMES = st.sampled_from(["Ulm", "New York", "a", "b", "7", "12", "Washington, DC", "x;y", 'O"Hare'])


@SEEDED
@given(
    rows=st.lists(st.tuples(NAMES, NAMES, st.sampled_from([1, 2.5, 40, 1234.5])), min_size=4),
    delimiter=st.sampled_from(",;\t|"),
    header=st.sampled_from([[], ["from", "to", "cost"], ["Start Node", "End Node", "km"]]),
)
def test_what_a_csv_writer_writes_comes_back(tmp_path_factory, rows, delimiter, header):
    writer = csv.writer(text := io.StringIO(), delimiter=delimiter)
    writer.writerows([header, *rows])
    assert edges(read(tmp_path_factory.getbasetemp(), text.getvalue())) == rows


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("toy.atsp", FILES["toy.atsp"].replace("EXPLICIT", "9" * 5000)),
        ("links.csv", 'title\nwords\n""'),
    ],
    ids=["a huge keyword", "an empty field alone on a line"],
)
def test_what_fuzzing_found(tmp_path, name, text):
    check(put(tmp_path, text, name), {})


def test_a_short_row_after_an_empty_quoted_field():
    compare_readers([["a", "b", "c"], ['""', "1", " "]], None, 3)


def test_a_name_with_a_semicolon_does_not_decide_the_delimiter(tmp_path):
    assert edges(read(tmp_path, "Ulm,Jena,1\nUlm,x;y,2\n")) == [
        ("Ulm", "Jena", 1),
        ("Ulm", "x;y", 2),
    ]


def test_a_header_of_nothing(tmp_path):
    check(put(tmp_path, '""'), {"header": True})
