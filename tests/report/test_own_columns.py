"""The user's own columns of demands and routes, from the input to every export."""

import csv
import json

import h5py
import pandas as pd
import pytest

from tests.report.commands import EUROPE, command, solved
from tests.report.test_workbook import exported, pick

DEMANDS = """id,source,sink,Customer,status
D1,Rome,Palermo,=1+1,live
D2,Lisbon,Porto,007,live
D3,Rome,Rome,Nobody,live
D4,Lisbon,Porto,,live
D5,Lisbon,Madrid,Gone,ceased
"""


def written(tmp_path, text):
    (path := tmp_path / "given.csv").write_text(text)
    return path


def text_of(result, ending):
    status, said = command("export", result, path := result.with_suffix(ending))
    assert status == 0, said
    return path.read_text()


@pytest.mark.parametrize("options", [{}, {"paths": "compact"}, {"limit": {"hops": 20}}])
def test_every_export_ends_with_them(tmp_path, options):
    given = written(tmp_path, DEMANDS)
    result = solved(tmp_path, demands=given, demands_options={"where": "status=live"}, **options)
    heading, *lines = csv.reader(text_of(result, ".csv").splitlines())
    assert heading[-2:] == ["Customer", "own_status"]
    assert [line[-2:] for line in lines] == [["007; ", "live"], ["'=1+1", "live"]]
    rows = json.loads(text_of(result, ".json"))["pairs"]
    features = [each["properties"] for each in json.loads(text_of(result, ".geojson"))["features"]]
    wanted = [("Porto", "007; ", "protected"), ("Palermo", "=1+1", "too few paths")]
    for found in (rows, features[1:3], exported(result)["Routes"]):
        assert pick(found, "sink", "Customer", "status") == wanted
    assert command("verify", EUROPE, result)[0] == 0


def test_a_title_is_no_formula_and_not_mistaken_for_ours(tmp_path):
    given = written(tmp_path, "source,sink,=1+1,Status\nRome,Palermo,x,live\n")
    result = solved(tmp_path, demands=given)
    assert next(csv.reader(text_of(result, ".csv").splitlines()))[-2:] == ["'=1+1", "own_Status"]
    exposed = exported(result)["Exposed"]
    assert pick(exposed, "Own Status", "Status") == [("live", "no separate backup")]


def test_they_follow_their_routes_and_gather_the_hops(tmp_path):
    hops = "name,seq,site,owner\nB,1,Rome,Bank\nB,2,Naples,\nA,1,Lisbon,Port\nA,2,Porto,City\n"
    result = solved(tmp_path, existing=written(tmp_path, hops))
    rows = json.loads(text_of(result, ".json"))["pairs"]
    assert pick(rows, "name", "owner") == [("A", "Port; City"), ("B", "Bank")]


def test_the_answers_in_an_export_are_not_the_users_own(tmp_path):
    first = text_of(solved(tmp_path), ".csv")
    again = text_of(solved(tmp_path, demands=written(tmp_path, first)), ".csv")
    assert again == first


def test_a_frame_may_have_them_and_damage_is_told(tmp_path):
    demands = pd.DataFrame({"source": ["Rome"], "sink": ["Paris"], "owner": ["Acme"]})
    result = solved(tmp_path, demands=demands)
    assert json.loads(text_of(result, ".json"))["pairs"][0]["owner"] == "Acme"
    with h5py.File(result, "r+") as file:
        del file["traffic/own_row"]
    status, said = command("export", result, tmp_path / "out.csv")
    assert status and "/traffic/own_text does not fit" in said
