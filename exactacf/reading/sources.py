"""From a file's bytes to its text, or to the rows of a worksheet."""

import codecs
import datetime
import io
import os
import re
import sys
import warnings
import zipfile
from typing import Any

from exactacf.errors import ExactACFError, InputError, LimitError, quoted
from exactacf.extras import require
from exactacf.reading.spelling import is_number

FILE_BYTES = 500_000_000

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SAVE_AGAIN = "Save it as CSV or xlsx."


def _check_size(size: int) -> None:
    if size > FILE_BYTES:
        raise LimitError(
            f"The file is past the limit of {FILE_BYTES // 10**6} MB. Save only the columns needed."
        )


def read_bytes(source: Any) -> bytes:
    """Return the content of a file, or of standard input for ``"-"``."""
    if not isinstance(source, str | os.PathLike):
        raise InputError(f'Give the path of a file, or "-", not {quoted(source)}.')
    try:
        if source == "-":
            content = getattr(sys.stdin, "buffer", sys.stdin).read(FILE_BYTES + 1)
        else:
            with open(os.path.expanduser(source), "rb") as stream:
                _check_size(os.fstat(stream.fileno()).st_size)
                content = stream.read(FILE_BYTES + 1)
    except ExactACFError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {os.fspath(source)}: {cause}. Check the path.") from None
    _check_size(len(content))
    return content.encode() if isinstance(content, str) else content


def decode(content: bytes, encoding: str | None) -> str:
    """Return the text. What is not Unicode is read as Windows-1252.

    The Windows code pages spell numbers alike, so a wrong guess can spoil only a name.
    """
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"This is an old or password-protected Excel file. {_SAVE_AGAIN}")
    if encoding is None:
        encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and b"\0" in (start := content[:4000]):
        encoding = "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeError:
        if encoding is not None:
            raise InputError(
                f"The file is not {encoding} text. Give its encoding (--encoding), or save it as "
                "CSV or xlsx."
            ) from None
        text = content.decode("cp1252", errors="replace")
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"{quoted(encoding)} is no text encoding. Give one such as utf-8 or cp1251."
        ) from None
    if "\0" in text:
        raise InputError(f"The file is not text. {_SAVE_AGAIN}")
    text = text.removeprefix("\ufeff").removesuffix("\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def is_workbook(content: bytes) -> bool:
    """Whether the content is a zip archive, as xlsx is."""
    return content.startswith(b"PK\x03\x04")


def _cell_text(value: Any, mark: str) -> str:
    if isinstance(value, float):  # the exponent keeps 1.234 from passing for thousands
        return re.sub(r"\.\d{3}$", r"\g<0>e0", repr(value)).replace(".", mark)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return "" if value is None else str(value)


def worksheet_rows(content: bytes, sheet: str | None, mark: str) -> list[list[str]]:
    """Return the rows of the named sheet, or of the only one that has numbers."""
    openpyxl = require("openpyxl", "data")
    try:
        _check_size(sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).filelist))
        with warnings.catch_warnings(action="ignore"):  # about styles that it does not keep
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            for page in book.worksheets:
                page.reset_dimensions()  # some writers state a wrong size, which would cut rows
            rows = _choose(book.worksheets, sheet).values
            return [[_cell_text(value, mark) for value in row] for row in rows]
    except (ExactACFError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever zip and XML readers raise
        raise InputError(f"The file is not a readable xlsx workbook. {_SAVE_AGAIN}") from error


def _has_numbers(page: Any) -> bool:
    return any(is_number(str(value)) for row in page.values for value in row if value is not None)


def _choose(pages: list[Any], sheet: str | None) -> Any:
    if sheet is None:
        found = [page for page in pages if _has_numbers(page)] or pages[:1]
    else:
        found = [p for p in pages if p.title.strip().casefold() == str(sheet).strip().casefold()]
    if len(found) != 1:
        cause = "several sheets" if sheet is None else f"no sheet {quoted(sheet)}"
        titles = ", ".join(quoted(page.title) for page in found or pages)
        raise InputError(f"The workbook has {cause}. Give sheet (--sheet), one of: {titles}.")
    return found[0]
