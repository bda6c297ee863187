"""How a quantity at a lag is written."""

#: The LaTeX and the plain text of each quantity, with a place for the lag.
LABELS = {
    "acf": (r"\rho({})", "rho({})"),
    "acvf": (r"\gamma({})", "gamma({})"),
    "pacf": (r"\operatorname{{pacf}}({})", "pacf({})"),
    "psi": (r"\psi_{{{}}}", "psi({})"),
    "pi": (r"\pi_{{{}}}", "pi({})"),
}
