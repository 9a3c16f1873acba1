"""The rows of a workbook that are hidden or struck through, which calamine does not tell.

Only the XML of .xlsx, .xlsm and .ods is looked at, and only after calamine has read it.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from xml.etree.ElementTree import Element, ParseError, fromstring, iterparse

Marks = Iterator[tuple[str, str, int]]
"""A sheet's name, "hidden" or "struck", and the number of a row."""

_ON = ("1", "true")
_MOST_REPEATS = 2**10  # a longer run of equal rows is the empty rest of a sheet
_DAMAGE = (zipfile.BadZipFile, zlib.error, ParseError, LookupError, ValueError, OverflowError)


def marked_rows(content: bytes) -> dict[str, dict[str, list[int]]]:
    """By sheet, and then by mark."""
    marked: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    with suppress(*_DAMAGE), zipfile.ZipFile(io.BytesIO(content)) as archive:
        is_ods = "content.xml" in archive.namelist()
        for sheet, mark, row in (
            _in_ods(archive.read("content.xml")) if is_ods else _in_xlsx(archive)
        ):
            marked[sheet][mark].append(row)
    return marked


def _in_xlsx(archive: zipfile.ZipFile) -> Marks:
    struck = _struck_styles(archive)
    relations = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = {each.get("Id"): posixpath.join("/xl", each.get("Target", "")) for each in relations}
    for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        xml, name = archive.read(parts[_get(sheet, "id")].lstrip("/")), _get(sheet, "name")
        if not struck and not re.search(rb"""hidden=["'][1t]""", xml):
            continue
        number = 0
        for row in _elements(xml, "row"):
            number = int(row.get("r", number + 1))
            if row.get("hidden") in _ON:
                yield name, "hidden", number
            if any(len(cell) and cell.get("s", "0") in struck for cell in row):
                yield name, "struck", number


def _struck_styles(archive: zipfile.ZipFile) -> set[str]:
    """The numbers of the cell formats whose font has a line through it."""
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = fromstring(archive.read("xl/styles.xml"))
    fonts = {
        str(number)
        for number, font in enumerate(styles.iterfind("{*}fonts/{*}font"))
        if any(line.get("val", "1") in _ON for line in font.iterfind("{*}strike"))
    }
    formats = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(number) for number, format in formats if format.get("fontId") in fonts}


def _in_ods(xml: bytes) -> Marks:
    if not re.search(rb'visibility="(collapse|filter)|line-through-style="(?!none)', xml):
        return
    root = fromstring(xml)
    struck = {
        _get(style, "name")
        for style in root.iterfind(".//{*}style")
        if any(_get(part, "text-line-through-style") not in ("", "none") for part in style)
    }
    for sheet in root.iterfind(".//{*}table"):
        name, last = _get(sheet, "name"), 0
        for row in sheet.iterfind(".//{*}table-row"):
            first, last = last + 1, last + int(_get(row, "number-rows-repeated") or 1)
            numbers = range(first, last + 1)[:_MOST_REPEATS]
            if not any(map(len, row)):
                continue
            if _get(row, "visibility") in ("collapse", "filter"):
                yield from ((name, "hidden", number) for number in numbers)
            if any(len(cell) and _get(cell, "style-name") in struck for cell in row):
                yield from ((name, "struck", number) for number in numbers)


def _elements(xml: bytes, name: str) -> Iterator[Element]:
    """One at a time, so that a long sheet takes little memory."""
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag.rpartition("}")[2] == name:
            yield element
            element.clear()


def _get(element: Element, name: str) -> str:
    """An attribute, in whatever namespace."""
    return next((value for key, value in element.items() if key.rpartition("}")[2] == name), "")
