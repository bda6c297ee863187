"""MkDocs hook: set the mathematics as MathML when the site is built, so it needs no script."""

import html
import logging
import re
from typing import Any

from latex2mathml.converter import convert

_MATH = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)
_LOG = logging.getLogger("mkdocs.hooks.mathml")


def _as_mathml(match: re.Match[str]) -> str:
    source = html.unescape(match[2]).replace("{aligned}", "{align*}")
    mathml = convert(source, display="inline" if match[1] == "span" else "block")
    if unknown := re.search(r">(\\[A-Za-z]+)<", mathml):
        _LOG.warning("%s is not rendered in: %s", unknown[1], source)
    return mathml if match[1] == "span" else f'<div style="overflow-x: auto">{mathml}</div>'


def on_page_content(content: str, **_: Any) -> str:
    """Return the page with each formula converted."""
    return _MATH.sub(_as_mathml, content)
