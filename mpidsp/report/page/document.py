"""Puts the data, BokehJS and our own files together as one page.

Users' text is in the page only as compressed data, so no name can end an element or start one. The
Content-Security-Policy allows the two scripts by their hashes, and no request.
"""

import gzip
import json
import os
from base64 import b64encode
from collections.abc import Sequence
from hashlib import sha256
from importlib.resources import files
from importlib.util import find_spec
from string import Template

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...graph import Graph
from ...results.data import ResultData
from ...results.inputs import input_files
from ...storage.atomic import PathLike, check_output, replacing, writing
from . import layers
from .content import content

_SCRIPTS = ("data.js", "table.js", "map.js", "page.js")


def check_page(path: PathLike, result: ResultData, *inputs: PathLike | None) -> None:
    """Refuse a page that cannot be made, before any work is done."""
    if os.path.splitext(path)[1].lower() not in (".html", ".htm"):
        raise InputError(f"{path}: the name must end in .html")
    if find_spec("bokeh") is None:
        raise InputError("a report needs Bokeh, the extra `report`: run `pip install bokeh`")
    check_output(path, result.path, *input_files(result.attributes, result.path), *inputs)


def write_page(
    graph: Graph,
    result: ResultData,
    path: PathLike,
    runs: Sequence[range],
    unprotected: bool = False,
) -> list[str]:
    """Report some rows of a result on the graph that was solved. Returns what did not fit."""
    check_page(path, result, graph.origin)
    from bokeh.resources import Resources

    words, arrays = content(graph, result, runs, unprotected)
    text = json.dumps(words | {"plot": layers.plot()}, separators=(",", ":"), allow_nan=False)
    data = {name: _typed(values) for name, values in arrays.items()}
    bokeh = "\n".join(Resources("inline", components=["bokeh"], log_level="warn").js_raw)
    script = "\n".join(['"use strict";', *map(_own, _SCRIPTS)])
    page = Template(_own("page.html")).substitute(
        hashes=" ".join(
            f"'sha256-{_base64(sha256(s.encode()).digest())}'" for s in (bokeh, script)
        ),
        style=_own("page.css"),
        legend=layers.legend(result),
        data=json.dumps({"words": _packed(text.encode()), "arrays": data}),
        bokeh=bokeh,
        script=script,
    )
    with replacing(path) as partial, writing(path), open(partial, "wb") as file:
        file.write(page.encode())
    return words["shortened"]


def _own(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")


def _typed(values: Array) -> tuple[str, str]:
    """The name of a JavaScript array type, and the values."""
    values = values if values.dtype.kind == "f" else values.astype(np.int32)
    little_endian = values.astype(values.dtype.newbyteorder("<"))
    return f"{values.dtype.name.title()}Array", _packed(little_endian.tobytes())


def _packed(raw: bytes) -> str:
    return _base64(gzip.compress(raw, 6, mtime=0))


def _base64(raw: bytes) -> str:
    return b64encode(raw).decode()
