import numpy as np
import pytest
from statsmodels.tools.numdiff import approx_fprime

from tests.arch_oracle import arch_model_of, arch_optimum
from tests.support import printed, simulate_garch
from xlrisk.core.volatility import likelihood_kernel as kernel
from xlrisk.core.volatility.garch import fit_garch
from xlrisk.core.volatility.model import GarchModel, Recursion

MEANS = ("constant", "zero", "ar", "ar-zero")


def in_data_units(fit):
    log_likelihood = fit.log_likelihood - len(fit.shocks) * np.log(fit.scale)
    return [fit.mu * fit.scale, fit.omega * fit.scale**2, *fit.alpha, *fit.beta, log_likelihood]


def test_the_benchmark_of_fiorentini_calzolari_and_panattoni(data):
    fit = fit_garch(data("dem2gbp").return_pct.to_numpy(), GarchModel())
    mu, omega, *rest = in_data_units(fit)
    assert [mu, *rest] == [printed(figure) for figure in ("-0.00619041", "0.153134", "0.805974", "-1106.60788")]
    assert omega == printed("0.010761")  # printed as 0.0107613; the optimum is 0.01076140


def test_sp500_matches_r_fgarch(sp500):
    fit = fit_garch(sp500.to_numpy(), GarchModel())
    figures = ("5.2399e-4", "1.7747e-6", "0.102006", "0.88520", "16222.2756")
    assert in_data_units(fit) == [printed(figure) for figure in figures]
    # fGarch's sixth digits of ω and β (1.77471e-6, 0.885197) differ from ours: it stops just short of the optimum.
    theirs = [5.2399e-4 / fit.scale, 1.77471e-6 / fit.scale**2, 0.102006, 0.885197]
    assert (
        0 < fit.log_likelihood - arch_model_of(sp500.to_numpy() / fit.scale, fit.model).fix(theirs).loglikelihood < 1e-6
    )


def test_sp500_with_t_innovations_matches_r_fgarch(sp500):
    fit = fit_garch(sp500.to_numpy(), GarchModel(innovations="t"))
    assert [*fit.alpha, *fit.beta, *fit.shape] == [printed("0.09972"), printed("0.89997"), printed("6.514")]


@pytest.mark.parametrize("asymmetric", [False, True])
def test_derivatives_match_finite_differences(asymmetric):
    returns = simulate_garch(1, 301)
    y, lagged, work = returns[1:], returns[:-1], kernel.new_workspace(300)
    point = np.array([0.1, 0.05, 0.07, 0.04, 0.08 * asymmetric, 0.8, 0.0])

    def derivatives(at):
        gradient, hessian = np.zeros(7), np.zeros((7, 7))
        kernel.cost(y, lagged, asymmetric, at, work)
        kernel.derivatives(lagged, asymmetric, at, work, gradient, hessian)
        return gradient, hessian

    gradient, hessian = derivatives(point)
    by_cost = approx_fprime(point, lambda at: kernel.cost(y, lagged, asymmetric, at, work), 1e-6, centered=True)
    by_gradient = approx_fprime(point, lambda at: derivatives(at)[0], 1e-6, centered=True)
    # Central differences with this step are good to about 1e-7.
    np.testing.assert_allclose(gradient, by_cost, rtol=1e-6, atol=1e-6)
    np.testing.assert_allclose(hessian, by_gradient, rtol=1e-6, atol=1e-5)


@pytest.mark.parametrize("family", ["garch", "gjr"])
@pytest.mark.parametrize("mean", MEANS)
def test_arch_from_the_same_start_up_finds_the_same_optimum(sp500, family, mean):
    model = GarchModel(Recursion(family), mean=mean)
    fit = fit_garch(sp500.to_numpy(), model)
    oracle = arch_model_of(sp500.to_numpy() / fit.scale, model).fit(disp="off", tol=1e-10)
    ours = [fit.mu] * model.has_constant + [fit.phi] * model.has_lag + [fit.omega, *fit.alpha, *fit.gamma, *fit.beta]
    np.testing.assert_allclose(ours, oracle.params, atol=1e-5)  # arch's gradients are numerical
    assert fit.log_likelihood == pytest.approx(oracle.loglikelihood, abs=1e-6)


@pytest.mark.parametrize("seed", range(30))
def test_never_at_a_worse_optimum_than_arch(seed):
    random = np.random.default_rng(seed)
    alpha = random.choice([0, 0.03, 0.1, 0.4])
    returns = simulate_garch(
        seed, random.choice([60, 250, 1000]), alpha=alpha, beta=random.uniform(0, 0.99 - alpha), df=4
    )
    model = GarchModel(Recursion(random.choice(["garch", "gjr"])), mean=MEANS[seed % 4])
    fit = fit_garch(returns, model)
    assert fit.log_likelihood >= arch_optimum(returns / fit.scale, model) - 1e-6


@pytest.mark.parametrize("family", ["garch", "gjr", "egarch"])
@pytest.mark.parametrize("innovations", ["t", "skew-t", "ged"])
def test_the_other_models_reach_archs_optimum(sp500, family, innovations):
    returns, model = sp500.to_numpy()[-2000:], GarchModel(Recursion(family), innovations, "ar")
    fit = fit_garch(returns, model)
    assert -1e-5 < fit.log_likelihood - arch_optimum(returns / fit.scale, model) < 1e-3


def test_recovers_simulated_parameters():
    returns = simulate_garch(3, 200_000, omega=0.05, alpha=0.04, gamma=0.12, beta=0.85, mu=0.03, phi=0.1)
    fit = fit_garch(returns, GarchModel(Recursion("gjr"), mean="ar"))
    found = [fit.mu * fit.scale, fit.phi, fit.omega * fit.scale**2, *fit.alpha, *fit.gamma, *fit.beta]
    np.testing.assert_allclose(found, [0.03, 0.1, 0.05, 0.04, 0.12, 0.85], atol=0.008)  # over three standard errors


@pytest.mark.parametrize("innovations", ["normal", "t"])
def test_persistence_stays_below_one_on_growing_variance(innovations):
    returns = np.random.default_rng(0).standard_normal(1000) * np.exp(np.arange(1000) / 250)
    fit = fit_garch(returns, GarchModel(innovations=innovations))
    assert 1 - 1e-6 < fit.alpha[0] + fit.beta[0] < 1
