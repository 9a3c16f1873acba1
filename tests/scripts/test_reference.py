"""The pages of reference are those that the code gives, and leave nothing unexplained."""

import inspect
import re

import pytest

import mpidsp
from mpidsp.engines import ENGINES
from scripts.reference.__main__ import DOCS, PAGES
from scripts.reference.markdown import RENEW


@pytest.mark.parametrize("name", PAGES)
@pytest.mark.parametrize("width", ["30", "300"])
def test_a_page_is_up_to_date(name, width, monkeypatch):
    monkeypatch.setenv("COLUMNS", width)
    is_current = (DOCS / name).read_text("utf-8") == PAGES[name]()
    assert is_current, f"docs/{name} is out of date: run `{RENEW}` in the checkout's root"


@pytest.mark.parametrize("name", PAGES)
def test_every_entry_has_a_meaning(name):
    assert re.findall(r"^\| (.*) \|  \|$", PAGES[name](), re.M) == []


@pytest.mark.parametrize("function", [mpidsp.solve, mpidsp.verify_result])
def test_a_docstring_explains_every_argument(function):
    explained = re.findall(r"^    ([a-z_]+): ", inspect.getdoc(function), re.M)
    assert explained == list(inspect.signature(function).parameters)


def test_solve_names_every_engine():
    assert [name for name in ENGINES if f'"{name}"' not in mpidsp.solve.__doc__] == []
