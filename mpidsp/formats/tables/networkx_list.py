"""The edge list that NetworkX writes by default, with lines like: a b {'weight': 3}"""

import ast
import re
import warnings
from typing import Any

from ...errors import InputError
from ...graph import Graph
from ..building.records import Records
from ..parsing.numerals import shown
from ..parsing.options import ReadOptions

_LONGEST = 2**16  # characters of attributes that are handed to Python's parser


def from_text(text: str, options: ReadOptions) -> Graph:
    options.refuse(
        ["tail_column", "head_column", "header", "decimal", "sheet"], "a NetworkX edge list"
    )
    records = Records("line {}".format, declares_vertices=False)
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip() or line.startswith("#"):
            continue
        fields = line.split(None, 2)
        attributes = _dictionary(fields[2]) if len(fields) == 3 else None
        if attributes is None:
            raise InputError(f"expected two vertices and {{...}}: {shown(line)}", f"line {number}")
        records.add_edge(fields[0], fields[1], attributes, number)
    return records.graph(options)


def _dictionary(text: str) -> dict[Any, Any] | None:
    text = re.sub(r"np\.(?:float|int)\d+\(([^()]*)\)", r"\1", text.strip())
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about odd escapes in strings
            value = ast.literal_eval(text) if len(text) <= _LONGEST else None
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return None
    return value if isinstance(value, dict) else None
