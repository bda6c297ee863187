"""The order in which a textbook writes symbols."""

import re
from functools import lru_cache

import sympy

_FAMILIES = ("sigma", "phi", "alpha", "Phi", "theta", "beta", "Theta")
_INDEXED = re.compile(r"(.*?)_?([0-9]{1,9})?", re.DOTALL)

SymbolKey = tuple[int, int, str, int, str]


def split_name(name: str) -> tuple[str, str]:
    """Return the stem of a name and its numeric index.

    >>> split_name("phi_12"), split_name("a")
    (('phi', '12'), ('a', ''))
    """
    match = _INDEXED.fullmatch(name)
    return (match[1], match[2]) if match and match[1] and match[2] else (name, "")


@lru_cache(maxsize=4096)
def symbol_key(generator: sympy.Expr) -> SymbolKey:
    """Sort constants first, then symbols (phi_2 before phi_10 before theta_1), then functions."""
    if not generator.is_Symbol:
        return (0 if generator.is_number else 2, 0, str(generator), 0, "")
    stem, index = split_name(generator.name)
    family = _FAMILIES.index(stem) if stem in _FAMILIES else len(_FAMILIES)
    return (1, family, stem, int(index or 0), generator.name)
