"""Report the progress of long loops to whoever listens. By default nobody does."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
Listener = Callable[[str, int, int], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Call ``listener(description, done, total)`` as tracked loops advance."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def track(items: Iterable[T], description: str, total: int) -> Iterable[T]:
    """Return the items, counted as they are taken if somebody listens."""
    listener = _listener.get()
    return items if listener is None else _counted(items, description, total, listener)


def _counted(items: Iterable[T], description: str, total: int, listener: Listener) -> Iterator[T]:
    for done, item in enumerate(items):
        listener(description, done, total)
        yield item
