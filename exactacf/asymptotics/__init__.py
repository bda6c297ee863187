"""Large-sample theory without truncated sums: as formulas, exact rationals or certified digits.

Covariances are n times the covariance, for lags 1..max_lag.
"""

from exactacf.asymptotics.bartlett import bartlett_covariance, cumulative_acf_variance
from exactacf.asymptotics.information import (
    estimate_covariance,
    information_matrix,
    parameter_labels,
)
from exactacf.asymptotics.portmanteau import portmanteau_p_value, portmanteau_weights
from exactacf.asymptotics.residuals import residual_acf_covariance, residual_standard_errors
from exactacf.asymptotics.results import doubles

__all__ = [
    "bartlett_covariance",
    "cumulative_acf_variance",
    "doubles",
    "estimate_covariance",
    "information_matrix",
    "parameter_labels",
    "portmanteau_p_value",
    "portmanteau_weights",
    "residual_acf_covariance",
    "residual_standard_errors",
]
