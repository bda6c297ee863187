"""Write the table of formulas. Run ``python docs/make_formulas.py`` after changing the printer."""

from itertools import product
from pathlib import Path

from exactacf import ARMA, latex
from exactacf.files import write_whole

PAGE = Path(__file__).with_name("formulas.md")
HIGHEST_ORDER = 3

_INTRODUCTION = r"""# Formulas up to ARMA(3,3)

Each section gives the variance, and the autocorrelations up to the lag from which

$$\rho(k) = \phi_1 \rho(k-1) + \dots + \phi_p \rho(k-p)$$

takes over. The page is made by `python docs/make_formulas.py`. For one of them as LaTeX, run
`exactacf acf --order P,Q --lags 1..3 --format latex`.
"""


def page() -> str:
    """Return the page as Markdown."""
    sections = [_INTRODUCTION]
    for p, q in product(range(HIGHEST_ORDER + 1), repeat=2):
        model = ARMA.symbolic(p, q)
        last = max(p - 1, q, 1)
        tables = (model.acvf([0]), model.acf(range(1, last + 1)))
        displays = (latex(table, width=44).replace("{align*}", "{aligned}") for table in tables)
        sections += [f"## ARMA({p},{q})\n", *(f"$$\n{display}\n$$\n" for display in displays)]
    return "\n".join(sections)


if __name__ == "__main__":
    write_whole(PAGE, page())
