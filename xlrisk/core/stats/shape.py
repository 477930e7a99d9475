"""The shape of one series: normality, density and autocorrelation."""

import math
import warnings
from dataclasses import dataclass

import numpy as np
import scipy

from xlrisk.core.arrays import Floats
from xlrisk.core.samples import require_length, standardised
from xlrisk.core.stats.moments import moments_of

NORMAL_95 = 1.959963984540054  # the half-width, in standard errors, of a 95% band


@dataclass(frozen=True)
class Normality:
    jarque_bera: float
    jarque_bera_p: float
    shapiro_wilk: float
    shapiro_wilk_p: float
    qq_correlation: float


@dataclass(frozen=True)
class Density:
    centre: Floats
    histogram: Floats
    normal: Floats
    kernel: Floats
    count: Floats


@dataclass(frozen=True)
class Correlogram:
    lag: Floats
    acf: Floats
    band: Floats
    ljung_box: Floats
    ljung_box_p: Floats


def plotting_positions(count: int) -> Floats:
    return (np.arange(count) + 0.5) / count


def normality(values: Floats) -> Normality:
    require_length(values, 4, "a normality test")
    standard = standardised(values)[0]
    moments = moments_of(standard)
    jarque_bera = len(values) / 6 * (moments.skewness**2 + (moments.kurtosis - 3) ** 2 / 4)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that its p-value is extrapolated past 5,000, which the help says
        shapiro = scipy.stats.shapiro(standard)
    correlation = np.corrcoef(np.sort(standard), scipy.special.ndtri(plotting_positions(len(values))))[0, 1]
    return Normality(jarque_bera, math.exp(-jarque_bera / 2), shapiro.statistic, shapiro.pvalue, correlation)


def density(values: Floats, bins: int | None) -> Density:
    """Without `bins`, Freedman and Diaconis' width. The kernel is Gaussian, with Silverman's bandwidth."""
    standard, mean, scale = standardised(values)
    size = len(values)
    stdev, quartile_range = standard.std(ddof=1), np.ptp(np.quantile(standard, [0.25, 0.75]))
    if bins is None:
        bins = int(np.clip(np.ceil(np.ptp(standard) * size ** (1 / 3) / (2 * (quartile_range or stdev))), 5, 200))
    counts, edges = np.histogram(standard, bins)
    centres = (edges[1:] + edges[:-1]) / 2
    bandwidth = 0.9 * min(stdev, quartile_range / 1.34 or stdev) * size**-0.2
    ordered = np.sort(standard)
    reach = np.searchsorted(ordered, [centres - 9 * bandwidth, centres + 9 * bandwidth]).T
    kernel = [normal_density((ordered[a:b] - x) / bandwidth).sum() for x, (a, b) in zip(centres, reach, strict=True)]
    return Density(
        centre=mean + scale * centres,
        histogram=counts / (size * np.diff(edges)) / scale,
        normal=normal_density(centres / stdev) / stdev / scale,
        kernel=np.array(kernel) / (size * bandwidth) / scale,
        count=counts.astype(float),
    )


def correlogram(values: Floats, lags: int) -> Correlogram:
    """The band is ±1.96/√n, within which 95% of the autocorrelations of independent data fall."""
    require_length(values, lags + 2, f"a correlogram of {lags:,} lags")
    standard, size, lag = standardised(values)[0], len(values), np.arange(1.0, lags + 1)
    acf = np.fft.irfft(np.abs(np.fft.rfft(standard, 2 * size)) ** 2)[1 : lags + 1] / size
    ljung_box = size * (size + 2) * np.cumsum(acf**2 / (size - lag))
    band = np.full(lags, NORMAL_95 / math.sqrt(size))
    return Correlogram(lag, acf, band, ljung_box, scipy.special.chdtrc(lag, ljung_box))


def normal_density(standard: Floats) -> Floats:
    return np.exp(-(standard**2) / 2) / math.sqrt(2 * math.pi)
