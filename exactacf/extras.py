"""Import optional dependencies, with the install command when one is missing."""

from importlib import import_module
from typing import Any

from exactacf.errors import ExactACFError


class MissingExtraError(ExactACFError, ImportError):
    """An optional dependency is not installed."""


def require(module: str, extra: str) -> Any:
    """Return the module, which the named extra installs."""
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"This needs {module.partition('.')[0]}, which could not be imported ({error}). "
            f'Install the {extra} extra: in a clone of exactacf, run pip install ".[{extra}]".'
        ) from error
