"""A program that turns a workbook's bytes into its sheets' cells, as JSON.

Calamine allocates the whole rectangle around a sheet's cells, or whatever size a damaged file
declares, and aborts when it cannot. So it runs in this process of its own, with limited memory.
Nothing of mpidsp is imported, so that it starts quickly.

Arguments: the bytes of memory, the bytes that a zip may expand to, and the most cells in a sheet.
"""

import io
import json
import re
import resource
import sys
import zipfile
from contextlib import suppress
from typing import Any

UNCALCULATED = "#UNCALCULATED!"

_CELL = rb"<((?:\w+:)?c)\b([^<>]*)>(<(?:\w+:)?f\b[^<>]*(?:/>|>[^<]*</(?:\w+:)?f>))"
_NO_VALUE = rb"(?:<(?:\w+:)?v ?/>|<(?:\w+:)?v>%s</(?:\w+:)?v>)?(?=</(?:\w+:)?c>)"
_ODS_ERROR = rb'<table:table-cell\b[^<>]*calcext:value-type="error"[^<>]{0,1000}>'
_ODS_VALUE = (
    rb' (?:office:(?:string-)?value|calcext:value-type)="[^"]*"|(?<= office:value-type=")\w+'
)


class Refused(Exception):
    """The message is for the user."""


def sheets_in(content: bytes, expansion: int, most_cells: int) -> list[dict[str, Any]]:
    import python_calamine as calamine

    if content.startswith(b"PK"):
        content = _unpacked(content, expansion)
    elif "EncryptedPackage".encode("utf-16-le") in content:
        raise calamine.PasswordError
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = []
    for about in book.sheets_metadata:
        if about.typ != calamine.SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        height, width = (last + 1 for last in sheet.end or (-1, -1))
        if height * width > most_cells:
            raise Refused(
                f"sheet {about.name!r} reaches row {height:,} and column {width:,}, which is too "
                "far for so small a file; delete the stray cells, or save the sheet as CSV"
            )
        sheets.append(
            {
                "name": about.name,
                "hidden": about.visible != calamine.SheetVisibleEnum.Visible,
                "rows": sheet.to_python(skip_empty_area=False) if height else [],
                "merged": sheet.merged_cell_ranges or [],
            }
        )
    return sheets


def _unpacked(content: bytes, expansion: int) -> bytes:
    """The same zip, uncompressed. No part is read beyond the size that the directory declares."""
    unpacked = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as packed, zipfile.ZipFile(unpacked, "w") as plain:
        parts = {part.filename: part for part in packed.infolist()}
        if not any(re.search(r"(?i)workbook\d*\.(xml|bin)$|^content\.xml$", n) for n in parts):
            raise Refused("this is a zip archive, but no workbook; unpack it")
        if sum(part.file_size for part in parts.values()) > expansion:
            raise Refused(
                f"it expands to more than {expansion:,} bytes, the limit for a file of its size; "
                "if it is a real graph, save the sheet as CSV"
            )
        if any(part.flag_bits & 1 for part in parts.values()):
            raise Refused("this zip archive is protected by a password; unpack it")
        data = {}
        for name, part in parts.items():
            with packed.open(part) as file:
                data[name] = file.read(part.file_size + 1)
        is_stale = b'fullCalcOnLoad="1"' in data.get("xl/workbook.xml", b"")
        for name, stored in data.items():
            plain.writestr(name, _errors_as_text(stored, is_stale) if ".xml" in name else stored)
    return unpacked.getvalue()


def _errors_as_text(xml: bytes, is_stale: bool) -> bytes:
    """Calamine would give an error such as #REF!, or a formula without a value, as an empty cell.

    A program that cannot calculate may also store 0, and ask for the workbook to be recalculated.
    """

    def uncalculated(cell: re.Match[bytes]) -> bytes:
        if b't="str"' in cell[2]:  # its value is the empty text
            return cell[0]
        attributes = re.sub(rb' t="\w+"', b"", cell[2])
        return b'<%s%s t="str"><v>%s</v>' % (cell[1], attributes, UNCALCULATED.encode())

    def as_string(cell: re.Match[bytes]) -> bytes:
        return re.sub(_ODS_VALUE, lambda part: b"" if b"=" in part[0] else b"string", cell[0])

    if b"f>" in xml:
        xml = re.sub(_CELL + _NO_VALUE % (b"0?" if is_stale else b""), uncalculated, xml)
    if b'value-type="error"' in xml:
        xml = re.sub(_ODS_ERROR, as_string, xml)
    return re.sub(rb' t="e"(?=[^<>]{0,200}>)', b' t="str"', xml)


def main() -> None:
    memory, expansion, most_cells = map(int, sys.argv[1:])
    seconds = expansion // 2**20
    limits = {resource.RLIMIT_CORE: 0, resource.RLIMIT_DATA: memory, resource.RLIMIT_CPU: seconds}
    for limit, size in limits.items():
        with suppress(ValueError, OSError):  # a lower limit is in force
            resource.setrlimit(limit, (size, size))
    answer: Any
    try:
        answer = sheets_in(sys.stdin.buffer.read(), expansion, most_cells)
    except Refused as error:
        answer = str(error)
    except MemoryError:
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        answer = f"the workbook is damaged or cut short, or this is no workbook ({error})"
        if "password" in repr(error).lower():
            answer = "the workbook is protected by a password; save a copy without one"
        elif "cell limit" in str(error).lower():
            answer = "a sheet has a stray cell far from the rest; delete it, or save as CSV"
    sys.stdout.write(json.dumps(answer, default=str))


if __name__ == "__main__":
    main()
