"""From bytes to text, by the file's mark, the user's word, UTF-8, or the file's declaration."""

import codecs
import re
from unicodedata import normalize

from ...errors import InputError, option
from .numerals import line_at

_MARKS = (  # UTF-32 first, since its mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_INVISIBLE = "\ufeff\u200b"  # marks left inside by joining files; zero-width spaces from web pages
_WINDOWS = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
_SAMPLE = 4096


def decode(content: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, with composed accents and line feeds as its only line ends; and warnings."""
    warnings: list[str] = []
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if known := marked or encoding or _unmarked_utf16(content[:_SAMPLE]):
        text = _strictly(content, known)
    else:
        _refuse_binary(content[:_SAMPLE].decode("latin-1"))
        try:
            text = content.decode()
        except UnicodeDecodeError as error:
            text = _legacy(content, error.start, warnings)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    for character in _INVISIBLE:
        text = text.replace(character, "")
    text = text.removesuffix("\x1a")  # DOS marks the end of a file
    _refuse_binary(text)
    return normalize("NFC", text), warnings


def _unmarked_utf16(sample: bytes) -> str | None:
    """Digits and separators leave every other byte zero."""
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if 4 * max(even, odd) <= len(sample) or 8 * min(even, odd) > max(even, odd):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _strictly(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        before = content[: error.start].decode(encoding, "replace")
        raise InputError(
            f"{line_at(before, len(before))}: this is not valid {encoding}; "
            f"name its encoding with {option('encoding')}"
        ) from None
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}; examples are cp1252 and utf-16") from None


def _legacy(content: bytes, first: int, warnings: list[str]) -> str:
    """A code page cannot be told from the bytes. It affects only the spelling of names."""
    declared = re.match(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)", content)
    if declared and not declared[1].lower().startswith(b"utf"):
        return _strictly(content, declared[1].decode())
    # Byte by byte, since a file that was joined or edited may be UTF-8 for the rest.
    text = content.decode(errors="surrogateescape").translate(_WINDOWS)
    first = len(content[:first].decode())
    before = re.split(r'[\s,;|"<>]', text[max(first - 20, 0) : first])[-1]
    after = re.split(r'[\s,;|"<>]', text[first + 1 : first + 20])[0]
    warnings.append(
        f"{line_at(text, first)} is not UTF-8, so it is read as Windows-1252, which gives "
        f"{before + text[first] + after!r}; if that is misspelt, use {option('encoding')}"
    )
    return text


def _refuse_binary(text: str) -> None:
    if (offset := text.find("\0")) >= 0:
        raise InputError(
            f"{line_at(text, offset)}: a zero byte; the file is damaged, or is neither text nor "
            "HDF5 nor .npy"
        )
