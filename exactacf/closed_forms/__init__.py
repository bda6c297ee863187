"""Formulas in the lag k. A model's own methods give most of them."""

from exactacf.closed_forms.general import general_formula

__all__ = ["general_formula"]
