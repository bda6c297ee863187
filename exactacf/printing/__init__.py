"""Print results as a textbook does, in LaTeX or plain text."""

from exactacf.printing.render import latex, text

__all__ = ["latex", "text"]
