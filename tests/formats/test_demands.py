import gzip

import pytest

from mpidsp.errors import InputError
from mpidsp.formats import ReadOptions, write_graph
from mpidsp.graph import Vertices
from mpidsp.inputs.demands import read_demands
from mpidsp.inputs.side_file import SideFile
from tests.formats.helpers import put, read
from tests.formats.samples import DIMACS, NODE_LINK, SNDLIB, SNDLIB_XML

CITIES = Vertices(3, ["Köln", "B", "C"], ["", "Bonn", "New York"])


def demands(folder, content, vertices=CITIES, **options):
    side = SideFile("demands", ReadOptions.of(options))
    return read_demands(put(folder, content, "demands.txt"), vertices, side)[0].tolist()


@pytest.mark.parametrize(
    "content",
    [
        "C,Köln\nKöln,B\n",
        "source,sink\nC,Köln\nKöln,B\n",
        "From,To\nnew york , KÖLN\n\n,\nköln,Bonn\n",
        "Demands for May\nhere\tthere\tGbps\nNew York\tKöln\t5\nKöln\tB\t1\n",
        "Demands, May\nid;volume;destination;origin\n1;2,5;Köln;C\n2;1;B;Köln\n",
        "# pairs\nC Köln 10\nKöln B 20\n",
        "C,Köln\r\nKöln,B\r\n".encode("utf-16"),
        "C,Köln\nKöln,B\n".encode("cp1252"),
        gzip.compress("C,Köln\nKöln,B\n".encode(), mtime=0),
        ",C,Köln,B\nC,9,1,0\nKöln,,0,2\nB,0,0,0\n",
    ],
)
def test_tables(tmp_path, content):
    assert demands(tmp_path, content) == [[2, 0], [0, 1]]


def test_indices(tmp_path):
    assert demands(tmp_path, "0 1\n2.0 0\n", Vertices(3)) == [[0, 1], [2, 0]]
    assert demands(tmp_path, "0 1 2\n", Vertices(3), tail_column=3, head_column=1) == [[2, 0]]


def test_files_that_hold_a_network_too(tmp_path):
    assert demands(tmp_path, SNDLIB) == demands(tmp_path, SNDLIB_XML) == [[2, 0]]
    assert demands(tmp_path, NODE_LINK, Vertices(3)) == [[0, 2]]
    write_graph(read(tmp_path, SNDLIB), tmp_path / "graph.h5")
    assert read_demands(tmp_path / "graph.h5", Vertices(2, ["C", "Köln"]))[0].tolist() == [[0, 1]]


def test_tntp_trips_skip_empty_flows(tmp_path):
    text = (
        "<NUMBER OF ZONES> 3\n<END OF METADATA>\n\nOrigin \t1\n 1 : 4.0; 2 :  0.0;\n 3 : 1e2;\n"
        "~ a remark\nOrigin 2\nOrigin 3\n2:5\n"
    )
    assert demands(tmp_path, text, Vertices(3, ["1", "2", "3"])) == [[0, 2], [2, 1]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("from,to\nC,B\n\nB,Bon\nX,B\n", "line 4: unknown sink 'Bon'; the nearest are 'Bonn'"),
        ("Kolln,B\nC,B\n", "line 1: unknown source 'Kolln'"),
        ("Kolln,Bon\nC,B\n", "line 1: unknown source 'Kolln'"),
        ("from,to\nC,\n", "line 2: the sink is empty"),
        ("here,there\nC,B\n", "if this is a header, use demands_options={'header': True}"),
        ("from,to\n", "the file has no demands"),
        (DIMACS, "a DIMACS file has no demands"),
        ("<NUMBER OF ZONES> 3\nOrigin 1\n2 : 5; 3\n", "line 3: expected `destination : flow;`"),
        ("from,to\nC,Köln\n".encode("cp850"), "use demands_options={'encoding': "),
    ],
)
def test_faults(tmp_path, content, message):
    with pytest.raises(InputError) as caught:
        demands(tmp_path, content, Vertices(3, ["Köln", "B", "C"], ["", "Bonn", ""]))
    assert str(caught.value).startswith(f"{tmp_path / 'demands.txt'}: ")
    assert message in str(caught.value)
