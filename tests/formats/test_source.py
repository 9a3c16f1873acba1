"""What all formats share: encodings, compression, detection, options and limits."""

import bz2
import gzip
import json
import lzma
import os
import pickle
import subprocess
import sys
import threading

import pytest

from mpidsp import limits, read_graph
from mpidsp.formats import reads_in_parts, write_graph
from tests.formats.helpers import edges, put, read, refusal, refused
from tests.formats.samples import CSV, CSV_EDGES, DIMACS, FILES, GRAPHML

SAVED = {
    "UTF-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old Mac line ends": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", " \n\n")).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}


def facts(graph):
    vertices = graph.vertices
    demands = None if graph.demands is None else graph.demands.tolist()
    columns = [repr(column) for column in (vertices.x, vertices.y, vertices.transit)]
    return (
        edges(graph),
        vertices.name,
        vertices.label,
        columns,
        graph.directed,
        graph.cost_name,
        demands,
    )


@pytest.mark.parametrize("name", FILES)
def test_the_way_a_file_is_saved_or_named_makes_no_difference(tmp_path, name):
    clean = facts(read(tmp_path, FILES[name], name))
    for form, save in SAVED.items():
        assert facts(read(tmp_path, save(FILES[name]), "download")) == clean, form


@pytest.mark.parametrize("name", FILES)
def test_a_graph_survives_pickling_and_conversion(tmp_path, name):
    graph = read(tmp_path, FILES[name], name)
    write_graph(pickle.loads(pickle.dumps(graph)), tmp_path / "graph.h5")
    assert facts(read_graph(tmp_path / "graph.h5")) == facts(graph)
    assert reads_in_parts(tmp_path / "graph.h5")
    assert not reads_in_parts(tmp_path / name)


def test_a_code_page_is_named_and_can_be_chosen(tmp_path):
    content = "from,to\nŁódź,Kraków\n".encode("cp1250")
    assert "line 2 is not UTF-8" in read(tmp_path, content).warnings[0]
    graph = read(tmp_path, content, encoding="cp1250", directed=True)
    assert (graph.vertices.name, graph.warnings) == (["Łódź", "Kraków"], ())
    assert refused(tmp_path, content, encoding="utf-8", directed=True).startswith(
        "line 2: this is not valid"
    )
    assert "unknown encoding" in refused(tmp_path, content, encoding="hex")
    declared = GRAPHML.replace("utf-8", "ISO-8859-2").replace("Köln", "Łódź").encode("iso-8859-2")
    assert read(tmp_path, declared).vertices.name[1] == "Łódź"


def test_the_options_are_recorded_to_read_the_graph_again(tmp_path):
    path = put(tmp_path, CSV)
    graph = read_graph(path, cost="hops", directed=False, no_edge=None, keep_both_ways=False)
    assert json.loads(graph.read_options) == {"cost": "hops", "directed": False}
    assert graph.origin == str(path)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weight": "km"}, "unknown option 'weight'"),
        ({"directed": "no"}, "must be True or False"),
        ({"format": "excel"}, "unknown format 'excel'"),
        ({"dataset": "A"}, "`dataset` does not apply to a DIMACS file"),
        ({"header": False}, "header=False does not apply"),
        ({"no_edge": 0}, "`no_edge` does not apply"),
        ({"keep_both_ways": True}, "add directed=False"),
    ],
)
def test_options_without_effect_are_refused(tmp_path, options, message):
    assert message in refused(tmp_path, DIMACS, **options)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"PK\x03\x04...", "the workbook is damaged"),
        (b"MATLAB 5.0 MAT-file", "-v7.3"),
        (b"<!DOCTYPE html><html>", "web page"),
        (b"<?xml version='1.0'?><osm/>", "neither GraphML nor"),
        (b"version https://git-lfs.example/spec\n", "Git LFS"),
        (bytes(range(256)), "a zero byte"),
        (gzip.compress(CSV.encode(), mtime=0)[:-12], "damaged or cut short"),
    ],
)
def test_other_files_are_called_what_they_are(tmp_path, content, message):
    assert message in refused(tmp_path, content)


def test_missing_files_and_folders(tmp_path):
    assert refusal(tmp_path / "absent.csv") == "no such file"
    assert "folder" in refusal(tmp_path)
    assert not reads_in_parts(tmp_path / "absent.h5")


def test_a_pipe_is_read_once(tmp_path):
    path = tmp_path / "pipe"
    os.mkfifo(path)
    writer = threading.Thread(target=path.write_bytes, args=[CSV.encode()], daemon=True)
    writer.start()
    assert not reads_in_parts(path)
    assert edges(read_graph(path)) == CSV_EDGES
    writer.join()


def test_limits(tmp_path, monkeypatch):
    assert "limit is 100,000 columns" in refused(tmp_path, "1," * 200_000)
    monkeypatch.setattr(limits, "ALWAYS_EXPANDED", 1000)
    assert "expands to more than 500 times" in refused(tmp_path, gzip.compress(b"\n" * 10**7))
    monkeypatch.setattr(limits, "TEXT_BYTES", 10)
    assert "the limit for text" in refused(tmp_path, CSV)


def test_a_graph_file_loads_no_text_parser(tmp_path):
    write_graph(read(tmp_path, CSV), tmp_path / "graph.h5")
    code = "import sys, mpidsp; mpidsp.read_graph(sys.argv[1]); print(*sys.modules)"
    command = [sys.executable, "-c", code, tmp_path / "graph.h5"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "mpidsp.formats.hdf5.reader" in loaded
    assert not {"mpi4py", "scipy", "pyexpat", "mpidsp.formats.parsing.text_table"} & set(loaded)


def test_a_file_that_is_only_partly_utf8_keeps_one_vertex(tmp_path):
    graph = read(tmp_path, "Köln,Ulm\n".encode() + "Bonn,Köln\n".encode("cp1252"))
    assert graph.vertices.name == ["Köln", "Ulm", "Bonn"]
    assert graph.warnings[0].startswith("line 2 is not UTF-8")
