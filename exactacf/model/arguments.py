"""Check the model that a function is given."""

from typing import Any

from exactacf.errors import InputError, quoted
from exactacf.model.arma import ARMA


def require_model(model: Any) -> ARMA:
    """Return the argument if it is a model."""
    if not isinstance(model, ARMA):
        raise InputError(
            f"{quoted(model)} is not a model. Build one with ARMA(ar=..., ma=...), or take a "
            "fit's .model."
        )
    return model
