import pytest


@pytest.fixture(autouse=True)
def stored_lists_are_spread(monkeypatch):
    """However short they are."""
    monkeypatch.setattr("mpidsp.verify.matching.SPREAD_FROM", 0)
