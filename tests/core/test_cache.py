from dataclasses import dataclass

import numpy as np
import pytest

from xlrisk.core import cache
from xlrisk.core.errors import NoAnswer


@dataclass(frozen=True)
class Fit:
    payload: np.ndarray


def counting_fit(payload_bytes=8):
    calls = []

    @cache.shared_fit
    def fit(data, option):
        calls.append(option)
        if option == "refuse":
            raise NoAnswer("returns", "no.")
        return Fit(np.empty(payload_bytes, np.uint8))

    return fit, calls


def test_equal_data_and_options_share_one_fit():
    fit, calls = counting_fit()
    assert fit(np.arange(5.0), "a") is fit(np.arange(5.0), "a")
    fit(np.arange(5.0), "b")
    fit(np.array([0, 1, 2, 3, np.nextafter(4, 5)]), "a")
    assert calls == ["a", "b", "a"]


def test_a_failed_fit_is_not_repeated():
    fit, calls = counting_fit()
    for _ in range(2):
        with pytest.raises(NoAnswer, match="returns: no"):
            fit(np.zeros(3), "refuse")
    assert calls == ["refuse"]


def test_the_oldest_fit_makes_room():
    fit, calls = counting_fit(cache.MAX_BYTES // 3)
    for option in (1, 2, 3, 3, 1):
        fit(np.zeros(3), option)
    assert calls == [1, 2, 3, 1]


def test_a_fit_larger_than_the_cache_is_still_returned():
    fit, _ = counting_fit(cache.MAX_BYTES + 1)
    assert len(fit(np.zeros(3), 1).payload) == cache.MAX_BYTES + 1
