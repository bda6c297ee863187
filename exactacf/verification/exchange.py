"""The JSON-lines exchange with an implementation: one request, one reply."""

import json
import math
from typing import Any, Literal, NamedTuple

from exactacf.errors import quoted

VERSION = 1
_MESSAGE_LENGTH = 300
_MESSAGES = ("refused", "unsupported", "error")

#: After "crash" and "hang" the implementation is started afresh; "error" is its own report.
AnswerKind = Literal["values", "refused", "unsupported", "error", "crash", "hang", "not run"]


class Call(NamedTuple):
    """The arguments as the implementation gets them, in its own sign convention."""

    quantity: str
    ar: tuple[float, ...]
    ma: tuple[float, ...]
    max_lag: int


class Answer(NamedTuple):
    """What came of a call. ``name`` is what the implementation calls itself, if it says."""

    kind: AnswerKind
    values: tuple[float, ...] = ()
    message: str = ""
    name: str = ""


def plain(text: str) -> str:
    """Return foreign text as one short line, with control characters spelled out."""
    line = " ".join(text[: 10 * _MESSAGE_LENGTH].split())
    line = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in line)
    return line if len(line) <= _MESSAGE_LENGTH else f"{line[: _MESSAGE_LENGTH - 3]}..."


def request_line(call: Call, number: int) -> str:
    """Return a request. The hexadecimal copies are for languages that misround decimals."""
    exact = {f"{part}_hex": [c.hex() for c in getattr(call, part)] for part in ("ar", "ma")}
    return json.dumps({"version": VERSION, "id": number, **call._asdict(), **exact})


def reply_line(answer: Answer, number: int) -> str:
    """Return the reply that ``read_reply`` turns back into the answer."""
    content = answer.values if answer.kind == "values" else answer.message
    return json.dumps({"id": number, answer.kind: content})


def _number(value: Any) -> float:
    if value is None or value == "NA":
        return math.nan
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError
    return float.fromhex(value) if isinstance(value, str) and "0x" in value else float(value)


def read_reply(line: bytes, number: int) -> Answer:
    """Return the answer in a line, or a crash if the line breaks the exchange."""
    text = line.decode("utf-8-sig", errors="replace").strip()

    def broken(reason: str) -> Answer:
        return Answer("crash", message=plain(f"The reply {reason}: {quoted(text[:200], 120)}"))

    try:
        reply = json.loads(text)
    except (ValueError, RecursionError):
        return broken("is not JSON")
    if not isinstance(reply, dict) or reply.get("id") != number:
        return broken('is not an object with the "id" of the request')
    name = plain(reply["name"]) if isinstance(reply.get("name"), str) else ""
    kind: Any
    for kind in _MESSAGES:
        if reply.get(kind) not in (None, False):
            return Answer(kind, message=plain(str(reply[kind])), name=name)
    if not isinstance(reply.get("values"), list):
        return broken('has no list of "values"')
    try:
        return Answer("values", tuple(map(_number, reply["values"])), name=name)
    except (ValueError, OverflowError):
        return broken("has a value that is no number")
