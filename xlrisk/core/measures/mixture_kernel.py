"""Compiled maximum likelihood for a mixture of two normals.

A point is (logit of the first weight, first mean, first log deviation, second mean, second log deviation),
for data that are standardised.
"""

import math

import numpy as np

from xlrisk.core.arrays import Floats
from xlrisk.core.compiled import kernel
from xlrisk.core.newton_kernel import newton_step

# The likelihood is unbounded as a component shrinks onto one value, so no deviation may be smaller than this.
MIN_DEVIATION = 0.02
_MAX_LOGIT = 12.0


@kernel
def fit_rows(samples: Floats, starts: Floats, parent: Floats, fits: Floats) -> None:
    """See `fit_mixtures`. `starts` are in standard units, and `parent` is empty or in the samples' own."""
    count = samples.shape[1]
    standard, point = np.empty(count), np.empty(5)
    for row in range(len(samples)):
        fits[row] = math.nan
        mean, scale, lowest = samples[row].mean(), samples[row].std(), math.inf
        for index in range(count):
            standard[index] = (samples[row, index] - mean) / scale
        for start in range(-1 if len(parent) else 0, len(starts)):
            given, shift, unit = (parent, mean, scale) if start < 0 else (starts[start], 0.0, 1.0)
            point[0] = math.log(given[0] / (1 - given[0]))
            for index in (1, 3):
                point[index], point[index + 1] = (given[index] - shift) / unit, math.log(given[index + 1] / unit)
            reached = _descend(standard, point)
            if reached < lowest - 1e-7 and min(point[2], point[4]) > math.log(MIN_DEVIATION):
                lowest, calmer = reached, 1 if point[2] <= point[4] else 3
                fits[row, 0] = 1 / (1 + math.exp(-point[0] if calmer == 1 else point[0]))
                for index, source in ((1, calmer), (3, 4 - calmer)):
                    fits[row, index], fits[row, index + 1] = (
                        mean + scale * point[source],
                        scale * math.exp(point[source + 1]),
                    )
                fits[row, 5] = -reached - count * (math.log(2 * math.pi) / 2 + math.log(scale))
                if start < 0:
                    break


@kernel
def fill_quantiles(mixtures: Floats, tails: Floats, scores: Floats, losses: Floats) -> None:
    """Newton's method inside a shrinking bracket. `scores` are the tails' normal quantiles."""
    for row in range(len(tails)):
        weight, first_mean, first = mixtures[row, 0], mixtures[row, 1], mixtures[row, 2]
        second_mean, second = mixtures[row, 3], mixtures[row, 4]
        # The mixture's quantile lies between its components'.
        one, other = first_mean + first * scores[row], second_mean + second * scores[row]
        low, high = min(one, other), max(one, other)
        loss = (low + high) / 2
        for _ in range(200):
            u, v = (loss - first_mean) / first, (loss - second_mean) / second
            beyond = (weight * math.erfc(u / math.sqrt(2)) + (1 - weight) * math.erfc(v / math.sqrt(2))) / 2
            density = weight * math.exp(-u * u / 2) / first + (1 - weight) * math.exp(-v * v / 2) / second
            low, high = (loss, high) if beyond > tails[row] else (low, loss)
            moved = loss + math.log(beyond / tails[row]) * beyond * math.sqrt(2 * math.pi) / density
            previous, loss = loss, moved if low <= moved <= high else (low + high) / 2
            if abs(loss - previous) <= 1e-13 * (first + second):
                break
        losses[row] = loss


@kernel
def _descend(sample: Floats, point: Floats) -> float:
    """Move `point` to a local optimum and return minus its log-likelihood, less a constant; infinite on failure."""
    floor = math.log(MIN_DEVIATION)
    gradient, hessian, moving = np.empty(5), np.empty((5, 5)), np.ones(5, np.bool_)
    direction, trial = np.empty(5), np.empty(5)
    # A few EM steps, which cannot overshoot, choose the basin. Newton's then converge where EM would crawl.
    for _ in range(4):
        _em_step(sample, point)
    current = _cost(sample, point, gradient, hessian)
    for _ in range(300):
        moving[0] = abs(point[0]) < _MAX_LOGIT
        for index in (2, 4):
            moving[index] = point[index] > floor or gradient[index] < 0
        if not newton_step(hessian, gradient, moving, direction):
            return math.inf
        for index in (2, 4):
            if point[index] <= floor and direction[index] < 0:
                moving[index] = False
                newton_step(hessian, gradient, moving, direction)
        gain, longest = 0.0, 0.5
        for index in range(5):
            gain -= gradient[index] * direction[index]
            longest = max(longest, abs(direction[index]))
        length = 0.5 / longest
        while True:
            for index in range(5):
                trial[index] = point[index] + length * direction[index]
            trial[2], trial[4] = max(trial[2], floor), max(trial[4], floor)
            reached = _cost(sample, trial, gradient, hessian)
            if reached <= current + 1e-13 * len(sample):  # the allowance is for rounding
                break
            length *= 0.3
            if length < 1e-12:
                return math.inf
        for index in range(5):
            point[index] = trial[index]
        current = reached
        if gain < 1e-9:
            return current
    return math.inf


@kernel
def _em_step(sample: Floats, point: Floats) -> None:
    sums = np.full((2, 3), 1e-12)
    first_unit, second_unit = math.exp(-point[2]), math.exp(-point[4])
    for value in sample:
        first, second = (value - point[1]) * first_unit, (value - point[3]) * second_unit
        share = 1 / (1 + math.exp((first**2 - second**2) / 2 + point[2] - point[4] - point[0]))
        for component in range(2):
            weight = 1 - share if component else share
            sums[component, 0] += weight
            sums[component, 1] += weight * value
            sums[component, 2] += weight * value**2
    point[0] = math.log(sums[0, 0] / sums[1, 0])
    for component in range(2):
        mean = sums[component, 1] / sums[component, 0]
        point[1 + 2 * component] = mean
        point[2 + 2 * component] = (
            math.log(max(sums[component, 2] / sums[component, 0] - mean**2, MIN_DEVIATION**2)) / 2
        )


@kernel
def _cost(sample: Floats, point: Floats, gradient: Floats, hessian: Floats) -> float:
    """Fills the gradient, and the Hessian by Louis' identity: complete information less missing information."""
    gradient[:] = 0.0
    hessian[:] = 0.0
    count, weight = len(sample), 1 / (1 + math.exp(-point[0]))
    first_unit, second_unit = math.exp(-point[2]), math.exp(-point[4])
    contrast = np.ones(5)  # the first component's score less the second's
    total, product = count * math.log1p(math.exp(point[0])), 1.0
    for value in sample:
        first, second = (value - point[1]) * first_unit, (value - point[3]) * second_unit
        log_first, log_second = point[0] - point[2] - first**2 / 2, -point[4] - second**2 / 2
        ratio = math.exp(-abs(log_first - log_second))
        share = (1.0 if log_first > log_second else ratio) / (1 + ratio)
        total -= max(log_first, log_second)
        product *= 1 + ratio
        if product > 1e150:  # one logarithm serves many terms
            total, product = total - math.log(product), 1.0
        contrast[1], contrast[2] = first * first_unit, first**2 - 1
        contrast[3], contrast[4] = -second * second_unit, 1 - second**2
        gradient[0] += weight - share
        gradient[1] -= share * contrast[1]
        gradient[2] -= share * contrast[2]
        gradient[3] += (1 - share) * contrast[3]
        gradient[4] += (1 - share) * contrast[4]
        for row in range(5):
            missing = share * (1 - share) * contrast[row]
            for column in range(5):
                hessian[row, column] -= missing * contrast[column]
    in_first = count * weight - gradient[0]
    hessian[0, 0] += count * weight * (1 - weight)
    for mean, members, unit in ((1, in_first, first_unit), (3, count - in_first, second_unit)):
        hessian[mean, mean] += members * unit**2
        hessian[mean, mean + 1] -= 2 * gradient[mean]
        hessian[mean + 1, mean] -= 2 * gradient[mean]
        hessian[mean + 1, mean + 1] += 2 * (members - gradient[mean + 1])
    return total - math.log(product)
