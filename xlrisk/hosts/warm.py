"""Compiling the kernels ahead of time, so that no cell waits for them."""

import numpy as np

from xlrisk.functions import CATALOGUE
from xlrisk.functions.evaluation import evaluate

_COMPILED_FUNCTIONS = ("GARCH_FORECAST", "ES_GPD")


def warm_compiled_code() -> None:
    simulated = np.random.default_rng(0).standard_t(5, 500)
    for name in _COMPILED_FUNCTIONS:
        evaluate(CATALOGUE[name], [simulated])
