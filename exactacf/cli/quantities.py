"""The commands acf, acvf, pacf, psi and pi."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from exactacf import progress
from exactacf.cli.options import digits_option, model_options, read_lag_text
from exactacf.cli.output import Output, as_csv, as_json, model_fields, output_options

if TYPE_CHECKING:
    from exactacf.model.arma import ARMA

_SUMMARIES = {
    "acf": "The autocorrelations rho(k).",
    "acvf": "The autocovariances gamma(k). Lag 0 is the variance.",
    "pacf": "The partial autocorrelations.",
    "psi": "The weights of X_t = sum psi_j Z_{t-j}.",
    "pi": "The weights of Z_t = sum pi_j X_{t-j}.",
}
_EXAMPLES = """

\b
Examples:
  exactacf {0} --order 1,1 --lags 0..3 --format latex
  exactacf {0} --ar 0.4,-1/3 --ma -0.7,0.5 --lags 0..20 --digits 12
  exactacf {0} --ma 0.4 --seasonal-ma 0.6 --period 12 --lags 1,11..13
"""


def _command(quantity: str) -> click.Command:
    @click.command(quantity, help=_SUMMARIES[quantity] + _EXAMPLES.format(quantity))
    @model_options
    @click.option(
        "--lags", default="0..10", show_default=True, help="Lags, as in 3, 0..10 or 1,12..14."
    )
    @digits_option
    @output_options("text", "latex", "json", "csv")
    def command(model: ARMA, lags: str, digits: int | None, out: Output) -> None:
        table = getattr(model, quantity)(read_lag_text(lags), digits=digits)
        show = out.show(model)

        def values() -> list[str]:
            tracked = progress.track(table.lags, "Printing", len(table))
            return [show(table._printable(lag)) for lag in tracked]

        out.emit(
            table,
            json=lambda: as_json(
                "table",
                {
                    "quantity": quantity,
                    "model": model_fields(model, show),
                    "digits": digits,
                    "lags": list(table.lags),
                    "values": values(),
                },
            ),
            csv=lambda: as_csv([("lag", quantity), *zip(table.lags, values(), strict=True)]),
        )

    return command


COMMANDS = [_command(quantity) for quantity in _SUMMARIES]
