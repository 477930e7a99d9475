"""The arguments that the credit families share."""

from typing import Annotated

from xlrisk.cells.bounds import FRACTION, Bounds
from xlrisk.cells.transition_matrix import TransitionMatrix, read_transition_matrix
from xlrisk.core.arrays import Floats
from xlrisk.functions.readers import Each, Parsed

ASSET_CORRELATION = Bounds(
    lambda values: (values >= 0) & (values < 1),
    lambda value: "Enter a correlation below 1." if value == 1 else FRACTION.advice(value),
)
PD_HELP = "The probability of default, as a fraction: 0.02 for 2%."
DefaultProb = Annotated[Floats, Each(PD_HELP, FRACTION)]
OneYearMatrix = Annotated[
    TransitionMatrix,
    Parsed(
        "A one-year transition matrix with its labels, in fractions or percent, with or without withdrawals.",
        read_transition_matrix,
    ),
]
