"""Find a table's header and its rows of data among the lines of a file."""

import re
from itertools import chain, islice, pairwise
from typing import NamedTuple

from exactacf.errors import InputError
from exactacf.reading.spelling import counts_up, is_gap, kind_of, usual_kind
from exactacf.reading.splitting import BLANKS, Rows

_SAMPLE_ROWS = 400
_UNIT = re.compile(r"|\(.*\)|\[.*\]")
_SPOILED_NUMBER = re.compile(r"(\W*|\w+\.? )[-+]?[\d.,]*\d\W*|\W*\d+[.,]\d+.*")

Row = tuple[int, list[str]]


class Layout(NamedTuple):
    """The parts of a table. ``headers`` has the row of names first, then any units or groups."""

    headers: list[list[str]]
    columns: list[list[str]]
    line_numbers: list[int]
    empty_rows: list[int]


def arrange(rows: Rows, separator: str | None) -> Layout:
    """Return the table in the rows, without the titles above it."""
    sample: list[Row] = []
    while sum(any(row) for _, row in sample) < _SAMPLE_ROWS and (more := [*islice(rows, 1000)]):
        sample += [(line, [cell.strip() for cell in row]) for line, row in more]
        if not any(any(row) for _, row in sample):
            sample.clear()
    filled = [(line, row) for line, row in sample if any(row)]
    if not filled:
        raise InputError("The file is empty. Check that it was saved with its data.")
    start = _first_data_row(filled)
    body = [row for _, row in filled[start:]]
    lengths = [_filled_length(row) for row in body]
    headers = _headers(filled[:start], max(set(lengths), key=lengths.count), separator)
    width = max(map(_filled_length, headers[:1] or body))
    if headers and set(lengths) == {width + 1} and separator != ",":
        if counts_up([row[0] for row in body]):  # R writes no name above its row numbers
            headers, width = [["", *row] for row in headers], width + 1
    elif separator not in (",", BLANKS):  # with those two, a cell too many may be a split number
        width = max(width, *lengths)
    first_line = filled[start][0]
    rest = chain((item for item in sample if item[0] >= first_line), rows)
    padding = len(body[0]) if len(set(map(len, body))) == 1 else width
    columns, lines, empty = _collect(rest, width, max(width, padding), separator)
    headers = [(row + [""] * width)[:width] for row in headers]
    if not headers and separator == "," and len(set(map(len, body))) > 1:
        line, row = next(item for item in filled[start:] if len(item[1]) != len(body[0]))
        raise _misfit(line, len(row), len(body[0]), separator)
    kept = [i for i in range(width) if any(columns[i]) or (headers and headers[0][i])]
    if len(kept) == 1 and any(b - a != 2 for a, b in pairwise(lines)):
        # In one column a blank line is how an empty cell is saved, unless all are double-spaced.
        above = [filled[start - 1][0]] if headers else []
        empty = [a + 1 for a, b in pairwise(above + lines) if b - a > 1]
    return Layout(
        [[row[i] for i in kept] for row in headers], [columns[i] for i in kept], lines, empty
    )


def _filled_length(row: list[str]) -> int:
    return max((place + 1 for place, cell in enumerate(row) if cell), default=0)


def _cell(row: list[str], place: int) -> str:
    return row[place] if place < len(row) else ""


def _first_data_row(filled: list[Row]) -> int:
    rows = [row for _, row in filled[:_SAMPLE_ROWS]]
    later = [row for row in rows if {"number", "date"} & set(map(kind_of, row[:50]))]
    later = later[len(later) // 3 :][:60]
    columns = [[_cell(row, i) for row in later] for i in range(max(map(len, later), default=0))]
    kinds = {i: k for i, k in enumerate(map(usual_kind, columns)) if k in ("number", "date")}
    if not kinds:
        raise InputError(
            "The file has no rows of numbers. Check that it was saved with its data, as CSV, TSV, "
            "plain columns or xlsx, and without units or currency signs in the cells."
        )
    lead = min(kinds)
    start = next(i for i, row in enumerate(rows) if kind_of(_cell(row, lead)) == kinds[lead])
    is_indexed = len(kinds) > 1 and (kinds[lead] == "date" or counts_up(columns[lead]))
    # A spoiled first row must not pass for the header, or its value would be lost in silence.
    while start:
        cells = [_cell(rows[start - 1], i) for i in kinds]
        has_header_above = start > 1 and filled[start - 2][0] == filled[start - 1][0] - 1
        if is_indexed and not has_header_above and all(x.isdecimal() for x in cells[1:]):
            break  # names such as 0 or 2024
        has_value = any(kind_of(cell) in ("number", "date") for cell in cells)
        is_lost = not is_indexed and any(cells) and all(map(is_gap, cells))
        is_spoiled = has_header_above and all(map(_SPOILED_NUMBER.fullmatch, cells))
        if not (has_value or is_lost or is_spoiled):
            break
        start -= 1
    return start


def _headers(above: list[Row], width: int, separator: str | None) -> list[list[str]]:
    """Return the unbroken run of rows above the data, with the likeliest row of names first."""
    run = above[-1:]
    for item in reversed(above[:-1]):
        if item[0] != run[-1][0] - 1 or width == 1:
            break
        run.append(item)
    rows = [row for _, row in run]
    if separator == BLANKS:
        if width == 1:
            return [[" ".join(row)] for row in rows]
        rows = [row for row in rows if len(row) in (width, width - 1)]
    elif width > 1:  # one cell alone is a title, unless it stands above the only column filled
        rows = [row for row in rows if _filled_length(row) > 1]
    return sorted(rows, key=lambda row: -len({x for x in row[:width] if not _UNIT.fullmatch(x)}))


def _collect(
    rows: Rows, width: int, longest: int, separator: str | None
) -> tuple[list[list[str]], list[int], list[int]]:
    """Return the columns, the line of each row, and the lines of bare separators among them."""
    cells: list[str] = []
    lines, empty = [], []
    for line, row in rows:
        if not "".join(row).strip():
            if len(row) > 1:
                empty.append(line)
            continue
        if len(row) != width:
            is_shifted = separator == BLANKS or (separator == "," and len(row) > longest)
            if is_shifted or "".join(row[width:]).strip():
                raise _misfit(line, len(row), width, separator)
            row = (row + [""] * width)[:width]
        cells += row
        lines.append(line)
    columns = [[*map(str.strip, cells[place::width])] for place in range(width)]
    return columns, lines, [line for line in empty if line < lines[-1]]


def _misfit(line: int, found: int, width: int, separator: str | None) -> InputError:
    fix = "Fill the gap, or remove the line if it is no part of the table."
    if found > width:
        fix = "Quote any number with a comma in it." if separator == "," else "Check its cells."
    return InputError(f"Line {line} has {found} cell(s), and the table {width} column(s). {fix}")
