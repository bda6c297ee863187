"""The command group, and how errors reach the user."""

import warnings
from typing import Any, NoReturn

import click

from exactacf import __version__
from exactacf.cli import asymptotics, check, code, derive, errata, fit, quantities, verify
from exactacf.cli.status import showing_progress
from exactacf.errors import ExactACFError

BAD_INPUT = 2
INTERRUPTED = 130


def _fail(message: str, status: int) -> NoReturn:
    click.echo(message, err=True)
    raise click.exceptions.Exit(status)


def _show_warning(message: Any, *_: Any, **__: Any) -> None:
    click.echo(f"Warning: {message}", err=True)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings(), showing_progress():
                warnings.showwarning = _show_warning
                return super().invoke(ctx)
        except ExactACFError as error:
            _fail(f"{type(error).__name__}: {error}", BAD_INPUT)
        except MemoryError:
            _fail("LimitError: The memory ran out. Ask for fewer lags or a lower order.", BAD_INPUT)
        except KeyboardInterrupt:
            _fail("Interrupted.", INTERRUPTED)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="exactacf")
def main() -> None:
    """Exact and symbolic autocorrelation of ARMA processes.

    \b
    The model is
      X_t = phi_1 X_{t-1} + ... + Z_t + theta_1 Z_{t-1} + ...

    \b
    Examples:
      exactacf acf --order 2,1 --lags 0..3 --format latex
      exactacf acf --ar 1,-1/4 --ma 1 --lags 0..10
      exactacf acf --ar 0.9 --lags 1000000000 --digits 50
      exactacf acf --order 1,1 --lags k
      exactacf verify statsmodels

    Exit status: 0 done, 1 a verification failed, 2 bad input.
    """


for _module in (quantities, check, derive, errata, code, asymptotics, verify, fit):
    for _command in _module.COMMANDS:
        main.add_command(_command)
