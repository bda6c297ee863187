"""Published formulas, and your own, checked against the engine."""

from exactacf.literature.catalogue import Errata, errata
from exactacf.literature.entry import Entry
from exactacf.literature.own_formula import check_formula
from exactacf.literature.verdict import Counterexample, Verdict

__all__ = ["Counterexample", "Entry", "Errata", "Verdict", "check_formula", "errata"]
