"""The ``exactacf`` command. Its modules import the mathematics only when a command runs."""

from exactacf.cli.app import main

__all__ = ["main"]
