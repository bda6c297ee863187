"""Name the parts of a formula in k that a textbook names: an angle, and a long polynomial."""

from collections.abc import Callable, Sequence

import sympy

from exactacf.printing.denominators import Row


def abbreviations(
    rows: Sequence[Row], show: Callable[[sympy.Expr], str], is_long: Callable[[sympy.Expr], bool]
) -> dict[sympy.Expr, str]:
    """Return LaTeX names for the angles of damped cosines and the polynomials of root sums."""
    formulas = [row[1] for row in rows if isinstance(row[1], sympy.Expr)]
    found = {node for f in formulas for node in f.atoms(sympy.cos, sympy.sin, sympy.RootSum)}
    if not found:
        return {}
    taken = {symbol.name.split("_")[0] for f in formulas for symbol in f.atoms(sympy.Symbol)}
    sums = {node for node in found if isinstance(node, sympy.RootSum)}
    angles = {angle for wave in found - sums for angle in wave.atoms(sympy.acos)}
    polynomials = {s.expr: f"({show(s.poly.gen)})" for s in sums if is_long(s.expr)}
    names = {}
    for stem, parts in (("omega", dict.fromkeys(angles, "")), ("chi", polynomials)):
        for index, part in enumerate(sympy.ordered(parts) if stem not in taken else (), start=1):
            subscript = f"_{{{index}}}" if len(parts) > 1 else ""
            names[part] = rf"\{stem}{subscript}{parts[part]}"
    return names
