"""The errors that exactacf raises. Each message names the cause and the fix."""


class ExactACFError(ValueError):
    """The base of every error that exactacf raises on purpose."""


class InputError(ExactACFError):
    """An argument cannot be read, or makes no sense."""


class UnitRootError(ExactACFError):
    """The AR polynomial has a root on the unit circle, so no stationary solution exists."""


class NonCausalError(ExactACFError):
    """The AR polynomial has a root inside the unit circle."""


class NonInvertibleError(ExactACFError):
    """The MA polynomial has a root on or inside the unit circle."""


class LimitError(ExactACFError):
    """The request is past a stated limit of size or precision."""


def quoted(value: object, width: int = 60) -> str:
    """Return a short ``repr`` of a user's value, for a message."""
    try:
        shown = repr(value)
    except (ValueError, RecursionError):  # Python refuses to print very long integers
        return f"a very large {type(value).__name__}"
    return shown if len(shown) <= width else f"{shown[: width - 3]}..."
