"""Running the programs under scripts/."""

from tests.launching import ROOT, python

# One node needs no network, and UCX would listen on every interface.
ONE_NODE = {"UCX_TLS": "self,sm"}


def script(name, *arguments, env=None, **more):
    return python(ROOT / "scripts" / f"{name}.py", *arguments, env=ONE_NODE | (env or {}), **more)


def table_rows(text):
    """The rows of a Markdown table, as lists of cells."""
    lines = [line for line in text.splitlines() if line.startswith("|")]
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines[2:]]
