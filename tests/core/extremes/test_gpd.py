import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from tests.support import printed
from xlrisk.core.extremes.gpd import GpdTail, fit_tail
from xlrisk.core.extremes.gpd_kernel import fit_excesses


def test_sp500_matches_r_evd(sp500):
    tail = fit_tail(-sp500.to_numpy(), 0.1)
    assert tail.exceedances == 503
    found = [tail.threshold, tail.xi, tail.beta, tail.var(0.99), tail.es(0.99)]
    assert found == [printed(x) for x in ("0.013196724501", "0.155205", "0.00779577", "0.0347735", "0.0479656")]


def test_danish_fire_matches_r_evd(data):
    tail = fit_tail(data("danish_fire").loss_mdkk.to_numpy(), 0.1, threshold=10)
    assert tail.exceedances == 109
    found = [tail.xi, tail.beta, tail.var(0.99), tail.es(0.99)]
    assert found == [printed(x) for x in ("0.49699", "6.9755", "27.290", "58.240")]


@given(st.integers(0, 10**6), st.floats(-0.45, 3), st.sampled_from([100, 400, 3000]))
def test_reaches_at_least_scipys_likelihood(seed, shape, count):
    excesses = stats.genpareto.rvs(shape, size=count, random_state=seed)
    xi, beta, log_likelihood = fit_excesses(excesses)
    assert log_likelihood == pytest.approx(stats.genpareto.logpdf(excesses, xi, scale=beta).sum())
    assert log_likelihood >= stats.genpareto.logpdf(excesses, *stats.genpareto.fit(excesses, floc=0)).sum() - 1e-8


def test_an_exactly_exponential_sample_gives_xi_zero():
    # The score at ξ = 0 vanishes when the second moment is twice the squared mean: solve for the last value.
    rest = stats.expon.ppf((np.arange(99) + 0.5) / 100)
    last = max(np.roots([0.98, -0.04 * rest.sum(), (rest**2).sum() - 0.02 * rest.sum() ** 2]))
    excesses = np.append(rest, last)
    xi, beta, _ = fit_excesses(excesses)
    assert xi == pytest.approx(0, abs=1e-9)
    assert beta == pytest.approx(excesses.mean(), rel=1e-9)


@pytest.mark.parametrize("xi", [-0.3, 0.0, 1e-12, 0.4])
def test_es_is_the_mean_of_the_quantiles_beyond_var(xi):
    tail = GpdTail(xi, beta=2.0, threshold=1.0, exceedances=100, observations=1000, log_likelihood=0.0)
    excess = stats.genpareto(xi, loc=1, scale=2)
    assert tail.var(0.99) == pytest.approx(excess.isf(0.1))
    assert tail.es(0.99) == pytest.approx(integrate.quad(excess.isf, 0, 0.1)[0] / 0.1)


def test_a_loss_tied_with_the_threshold_is_no_exceedance():
    losses = np.round(stats.genpareto.rvs(0.2, size=1000, random_state=0), 1)
    tail = fit_tail(losses, 100)
    assert tail.exceedances == np.sum(losses > np.sort(losses)[-101]) < 100
