"""The arguments that the credit families share."""

from typing import Annotated

from xlrisk.cells.credit.transition_matrix import TransitionMatrix, read_transition_matrix
from xlrisk.cells.ranges.blocks import Block
from xlrisk.cells.values.bounds import FRACTION, Bounds, between
from xlrisk.core.arrays import Floats, given_or
from xlrisk.core.credit import basel
from xlrisk.functions.readers import Each, Parsed, PerRow

ASSET_CORRELATION = Bounds(
    lambda values: (values >= 0) & (values < 1),
    lambda value: "Enter a correlation below 1." if value == 1 else FRACTION.advice(value),
)
PD_HELP = "The probability of default, as a fraction: 0.02 for 2%."
LGD_HELP = "The loss given default, as a fraction: 0.45 for 45%."
CORRELATION_HELP = "The asset correlation. Without it, Basel's corporate formula gives one from the PD."

DefaultProb = Annotated[Floats, Each(PD_HELP, FRACTION)]
OneYearMatrix = Annotated[
    TransitionMatrix,
    Parsed(
        "A one-year transition matrix with its labels, in fractions or percent, with or without withdrawals.",
        read_transition_matrix,
    ),
]

# The columns of a loan book.
Exposures = Annotated[
    Block, PerRow("Each obligor's exposure at default. Add up one obligor's loans first.", between(0))
]
DefaultProbs = Annotated[Block, PerRow(PD_HELP, FRACTION)]
Lgds = Annotated[Block, PerRow(LGD_HELP, FRACTION)]
AssetCorrelations = Annotated[Block | None, PerRow(CORRELATION_HELP, ASSET_CORRELATION)]


def or_basels(correlation: Floats | None, default_prob: Floats) -> Floats:
    return given_or(correlation, basel.corporate_correlation(default_prob))
