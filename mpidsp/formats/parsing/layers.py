"""Which of the networks in one file is read, and the account of the others."""

from collections import Counter
from collections.abc import Iterable, Sequence

from ...errors import InputError, option
from ...graph.account import Entry
from . import headings


def choose(
    names: Sequence[str], wanted: str | None, notes: list[str], default: int | None = None
) -> int:
    """The position of the layer with this name or number from 1, else of the only one."""
    titles = _titles(names)
    listed, flag = headings.listing(titles), option("layer")
    if not titles:
        raise InputError("the file has no links")
    if wanted is not None:
        found = headings.find(wanted, titles)
        if found is not None and titles.count(found) == 1:
            return titles.index(found)
        if wanted in map(str, range(1, len(titles) + 1)):
            return int(wanted) - 1
        raise InputError(
            f"{'several layers are' if found else 'no layer of links is'} called {wanted!r}; "
            f"{flag} can be {listed}, or a number from 1"
        )
    if len(titles) > 1:
        if default is None:
            raise InputError(f"the file has several layers of links; choose with {flag}: {listed}")
        notes.append(
            f"the file's default layer {titles[default]!r} is read; {flag} can be {listed}"
        )
    return default or 0


def entries(names: Sequence[str], chosen: int) -> list[Entry]:
    """The account of the layers that `choose` had, if it had a choice."""
    titles = _titles(names)
    counts = Counter(titles)
    found = [
        Entry("layers", title, advice=option("layer", title if counts[title] == 1 else str(number)))
        for number, title in enumerate(titles, 1)
    ]
    found[chosen] = Entry("layers", titles[chosen], ("links",))
    return found if len(found) > 1 else []


def passed_over(names: Iterable[str]) -> list[Entry]:
    """The account of parts of a file that no option can choose."""
    return [Entry("layers", name) for name in dict.fromkeys(names)]


def _titles(names: Sequence[str]) -> list[str]:
    return [name or str(number) for number, name in enumerate(names, 1)]
