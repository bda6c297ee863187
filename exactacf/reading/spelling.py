"""How cells spell numbers, dates and gaps."""

import re
import unicodedata
from itertools import pairwise

_MINUS_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'"})
_GAP = re.compile(
    r"|[-.?—]+|n\.?/?a\.?|<na>|[-+]?(nan|inf|infinity|∞)|null|none|nil|missing|#[a-z/0]+[!?]?|#+",
    re.IGNORECASE,
)
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DATE = re.compile(
    r"(\d{1,4}([-/.])\d{1,2}\2\d{1,4}|\d{4}[-/]\d\d?|\d\d?[-/]\d{4}|\d{4}[- ]?[QMW]\d\d?"
    rf"|Q\d[- ]\d{{4}}|(\d{{1,4}}[-. ]+)?{_MONTH}[- ]\d{{1,4}}(,? \d{{4}})?|\d{{4}}[- ]{_MONTH})"
    r"([ T]\d\d?:\d\d.*)?",
    re.IGNORECASE,
)


def _number_pattern(mark: str, separators: str) -> re.Pattern[str]:
    # The groups of two are lakhs and crores.
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[{separators}])(\d{{2,3}}(?P=group))*\d{{3}}"
    return re.compile(
        rf"[-+]?((\d+|{grouped})([{mark}]\d*)?|[{mark}]\d+)(?P<exponent>[eEdD][-+]?\d+)?", re.ASCII
    )


_NUMBERS = {".": _number_pattern(".", ", '"), ",": _number_pattern(",", ". '")}


def plain_number(cell: str, mark: str) -> str | None:
    """Return the number as Python spells it, or None if it is none with this decimal mark.

    >>> plain_number("−1.234,50", ","), plain_number("1,5", ".")
    ('-1234.50', None)
    """
    if not cell.isascii():
        # Only other widths and spaces are mapped: full NFKC would turn 10² into 102.
        cell = "".join(
            unicodedata.normalize("NFKC", c) if c.isspace() or "！" <= c <= "～" else c
            for c in cell.translate(_MINUS_SIGNS)
        )
    match = _NUMBERS[mark].fullmatch(cell)
    if match is None:
        return None
    if match["group"]:
        if match["exponent"]:
            return None
        cell = cell.replace(match["group"], "")
    return cell.replace(",", ".").lower().replace("d", "e")


def is_number(cell: str) -> bool:
    """Whether the cell is a number with either decimal mark."""
    return any(plain_number(cell, mark) for mark in _NUMBERS)


def is_gap(cell: str) -> bool:
    """Whether the cell is empty, or says that a value is missing."""
    return bool(_GAP.fullmatch(cell))


def kind_of(cell: str) -> str:
    """Return "number", "date", "gap" or "text"."""
    if is_number(cell):
        return "number"
    return "date" if _DATE.fullmatch(cell) else "gap" if is_gap(cell) else "text"


def usual_kind(cells: list[str]) -> str:
    """Return the kind of most cells that are not gaps, judged from a sample."""
    kinds = [kind_of(cell) for cell in cells[:: len(cells) // 200 + 1]]
    return max(("number", "date", "text"), key=kinds.count) if set(kinds) - {"gap"} else "gap"


def counts_up(cells: list[str]) -> bool:
    """Whether most cells are whole numbers one above the cell before."""
    whole = [int(cell) for cell in cells if re.fullmatch(r"\d{1,18}", cell)]
    rises = sum(b == a + 1 for a, b in pairwise(whole))
    return rises >= max(1, 0.8 * (len(cells) - 1))
