"""Find what separates the cells of a text file, and split its lines."""

import csv
import re
from collections.abc import Iterator

from exactacf.errors import InputError, quoted
from exactacf.reading.spelling import counts_up, is_gap, is_number, kind_of

#: The separator of plain columns: any run of blanks.
BLANKS = " "

_SAMPLE_LINES = 400
_QUOTED = re.compile(r'"[^"]*"')
_WORDS = re.compile(r'"[^"]*"|\d{4}-\d\d-\d\d \d\d:\d\d\S*|[^ \t]+')
_HAS_VALUE = re.compile(r"(?<![^\W\d])\d")

Rows = Iterator[tuple[int, list[str]]]


def split_text(text: str, decimal: str | None) -> tuple[str | None, Rows]:
    """Return the separator, None for one column, and each row with its line number."""
    if "```" in text:
        text = re.sub(r"(?m)^```\w*$", "", text)
    lines = text.split("\n")
    separator: str | None
    if stated := re.fullmatch(r'"?sep=([^"])"?', lines[0], re.IGNORECASE):
        separator, lines[0] = stated[1], ""
    else:
        separator = _separator([x for x in lines[:_SAMPLE_LINES] if x.strip()], decimal)
    if separator is None:
        return None, enumerate(([line.strip().strip('"')] for line in lines), start=1)
    if separator == BLANKS:
        return separator, enumerate(map(_words, lines), start=1)
    return separator, _delimited(lines, separator)


def _words(line: str) -> list[str]:
    return [word.strip('"') for word in _WORDS.findall(line.removeprefix("# "))]


def _delimited(lines: list[str], separator: str) -> Rows:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    start = 1
    try:
        for row in reader:
            if reader.line_num > start and _swallows_rows(lines, start, reader.line_num, separator):
                raise csv.Error("a quotation mark is not closed")
            yield start, row
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"Cannot split line {start}: {error}. Check its quotes.") from None


def _swallows_rows(lines: list[str], first: int, last: int, separator: str) -> bool:
    """Whether a cell over several lines holds what look like rows of the table."""
    return any(
        kind_of(line.partition(separator)[0].strip()) in ("number", "date")
        for line in lines[first:last]
    )


def _separator(lines: list[str], decimal: str | None) -> str | None:
    # Titles stand at the top, so the later lines with digits speak for the table.
    body = [line for line in lines if _HAS_VALUE.search(line)] or lines
    body = body[len(body) // 3 :]
    bare = [_QUOTED.sub("0", line) for line in body]

    def is_common(separator: str) -> bool:
        return 2 * sum(separator in line for line in bare) > len(bare)

    for separator in "\t;|":
        if is_common(separator):
            return separator
    for separator in (BLANKS, ","):
        if (choice := _numbers_or_columns(lines, body, separator, decimal)) != "":
            return choice
    words = [_words(line) for line in bare]
    are_values = [
        len(row) > 1 and all(kind_of(word) != "text" and word[-1:] != "," for word in row)
        for row in words
    ]
    names = [line for line in lines[: len(lines) - len(body)] if not _HAS_VALUE.search(line)]
    is_named_by_blanks = any(
        "," not in x and len(_words(x)) == len(words[0]) > 1 for x in names[-1:]
    )
    has_decimal_commas = is_named_by_blanks and all(is_number(x) for x in words[0] if "," in x)
    if is_common(",") and 2 * sum(are_values) <= len(words) and not has_decimal_commas:
        return ","
    return BLANKS if 2 * sum(len(row) > 1 for row in words) > len(words) else None


def _numbers_or_columns(
    lines: list[str], body: list[str], separator: str, decimal: str | None
) -> str | None:
    """Decide lines such as ``1,234`` and ``1 234``. Return "" if the lines are not like that."""
    body = [line.strip() for line in body]
    split = [line for line in body if separator in line]
    if 10 * sum(map(is_number, split)) <= 9 * len(split):
        return ""
    first = next(i for i, line in enumerate(lines) if is_number(line.strip()))
    above = [x for x in lines[:first] if not is_gap(x.strip()) and not x.strip()[0].isdigit()]
    header = _QUOTED.sub("0", above[-1].strip()) if above else None
    is_indexed = counts_up([line.partition(separator)[0] for line in body])
    is_ragged = len(split) < len(body)
    if separator == BLANKS:
        is_one_name = header is not None and (BLANKS not in header or is_ragged)
        return None if is_one_name and not is_indexed else BLANKS
    if header is not None and "," in header:
        return ","
    if decimal == "," or (header is not None and not is_indexed):
        return None
    if is_indexed and (decimal == "." or any("." in line for line in split)):
        return ","
    if decimal == "." and not any(re.search(r",\d{3}\b", line) for line in split):
        return ","
    if is_ragged and not is_indexed:
        return None
    raise InputError(
        f"{quoted(split[0])} may be one number or two columns. Put a line of column names above "
        'the values, or give decimal="," (--decimal ,) if the comma is a decimal mark.'
    )
