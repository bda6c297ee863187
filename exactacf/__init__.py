"""Exact and symbolic autocorrelation of ARMA processes.

>>> from exactacf import ARMA
>>> ARMA(ar=[1, "-1/4"], ma=[1]).acf(1)
7/8
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from exactacf.errors import (
    ExactACFError,
    InputError,
    LimitError,
    NonCausalError,
    NonInvertibleError,
    UnitRootError,
)

if TYPE_CHECKING:
    from exactacf.model.arma import ARMA
    from exactacf.model.table import LagTable
    from exactacf.printing import latex, text

__version__ = "0.1.0"

__all__ = [
    "ARMA",
    "ExactACFError",
    "InputError",
    "LagTable",
    "LimitError",
    "NonCausalError",
    "NonInvertibleError",
    "UnitRootError",
    "latex",
    "text",
]

# Loaded on first use, so that `exactacf --help` does not wait for SymPy.
_HOMES = {
    "ARMA": "exactacf.model.arma",
    "LagTable": "exactacf.model.table",
    "latex": "exactacf.printing",
    "text": "exactacf.printing",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'exactacf' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(_HOMES[name]), name)
    return value


def __dir__() -> list[str]:
    return sorted(__all__)
