"""Running the programs under scripts/."""

from tests.launching import ROOT, python


def script(name, *arguments, **more):
    return python(ROOT / "scripts" / f"{name}.py", *arguments, **more)


def table_rows(text):
    """The rows of a Markdown table, as lists of cells."""
    lines = [line for line in text.splitlines() if line.startswith("|")]
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines[2:]]
