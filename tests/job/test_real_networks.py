"""Backbones from TopoHub (Jurkiewicz; MIT licence), with lengths in km."""

import warnings
from fractions import Fraction

import pytest
import topohub

import mpidsp
from tests.oracle import Case, check_result


def backbone(name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ResourceWarning)
        network = topohub.get(name)
    index = {node["id"]: i for i, node in enumerate(network["nodes"])}
    edges = [
        (index[link["source"]], index[link["target"]], round(100 * link["dist"]))
        for link in network["edges"]
    ]
    return Case(len(index), edges, directed=False, unit=Fraction(1, 100))


@pytest.mark.parametrize(
    ("name", "engine", "every"),
    [("backbone/europe", "summa", 40), ("backbone/world", "sparse", 400)],
)
def test_backbone(name, engine, every):
    case = backbone(name)
    result = mpidsp.solve(case.graph(), sinks=range(1, case.n, every))
    assert (result.attributes["engine"], result.attributes["cost_resolution"]) == (engine, 0.01)
    assert 2 in result.found
    check_result(case, result)
