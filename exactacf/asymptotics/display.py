"""A matrix with its name and labels, as the command line shows it."""

from collections.abc import Sequence

import sympy

from exactacf.asymptotics.results import LabelledMatrix
from exactacf.printing.blocks import Block, Equations, Math, Paragraph
from exactacf.printing.notebook import Displayable

_NAMES = {
    "bartlett_covariance": ("W", "n times the covariance of the sample ACF"),
    "cumulative_acf_variance": ("v", "n times the variance of r(1) + ... + r(h)"),
    "information_matrix": ("I", "The information per observation"),
    "estimate_covariance": ("V", "n times the covariance of the estimates"),
    "residual_acf_covariance": ("C", "n times the covariance of the residual ACF"),
    "residual_standard_errors": ("s", "The standard errors of the residual ACF"),
    "portmanteau_weights": ("w", "The weights of the portmanteau statistic"),
}


class MatrixReport(Displayable):
    """A caption, then the matrix; a column is set as one equation a row."""

    def __init__(self, quantity: str, matrix: LabelledMatrix, p_value: float | None) -> None:
        self.letter, self.caption = _NAMES[quantity]
        self.matrix = matrix
        self.p_value = p_value

    def _blocks(self) -> Sequence[Block]:
        letter, labels = self.letter, self.matrix.labels
        if not labels:
            return [Paragraph("No coefficient is estimated, so the matrix is empty.")]
        if isinstance(labels[0], str):
            names = [part for label in labels for part in (", ", sympy.Symbol(label))]
            caption = Paragraph(self.caption, ", in the order ", *names[1:], ":")
        else:
            caption = Paragraph(f"{self.caption}, for lags 1 to {len(labels)}:")
        rows = [(Math(letter, letter), self.matrix)]
        if letter.islower():
            lefts = (Math(f"{letter}_{{{k}}}", f"{letter}_{k}") for k in labels)
            rows = list(zip(lefts, self.matrix, strict=True))
        blocks: list[Block] = [caption, Equations(rows, share_denominators=True)]
        if self.p_value is not None:
            blocks.append(Paragraph(f"The p-value is {self.p_value:.8g}."))
        return blocks
