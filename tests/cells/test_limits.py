import numpy as np
import pandas as pd
import pytest

import udfs
from xlrisk.cells import intake


@pytest.mark.parametrize(
    ("make", "part"),
    [
        (lambda: [[0.1]] * 1_048_577, "larger than a sheet"),
        (lambda: range(10**12), "larger than a sheet"),
        (lambda: [[0.1] * 16_385], "larger than a sheet"),
        (lambda: [[0.1] * 5] * 1_000_001, "more than 5,000,000 filled cells"),
        (lambda: [[0.1] * 16_384] * 1_048_576, "more than 5,000,000 filled cells"),
        (lambda: np.zeros((5001, 1000)), "more than 5,000,000 filled cells"),
        (lambda: pd.DataFrame(np.zeros((5001, 1000))), "more than 5,000,000 filled cells"),
        (lambda: np.broadcast_to(0.0, (10**6, 10**4)), "span more than 50,000,000 cells"),
        (lambda: [[None] * 16_384] * 1_000_000 + [[0.1] * 16_384], "span more than 50,000,000 cells"),
    ],
)
def test_oversized_input_is_refused_before_it_is_read(make, part, monkeypatch):
    monkeypatch.setattr(intake, "_classify", None)
    assert part in udfs.VAR_HIST(make())


def test_the_limits_themselves_are_allowed():
    returns = np.random.default_rng(0).standard_normal((1_000_000, 5))
    assert udfs.VAR_HIST(returns) == [pytest.approx([2.326] * 5, abs=0.02)]
    assert len(udfs.VAR_HIST(returns[:200, :1].repeat(26, axis=1).tolist() + [[None] * 26] * 1_048_376)[0]) == 26


def test_a_result_too_large_for_a_sheet_is_refused():
    assert "3,000 rows by 3,000 columns is too large" in udfs.MERTON_PD([[12]] * 3000, 0.2, [[10] * 3000], 0.05)
