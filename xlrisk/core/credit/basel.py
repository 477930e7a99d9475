"""The Basel Committee's risk-weight functions for the internal ratings-based approach (CRE31)."""

import numpy as np

from xlrisk.core.arrays import Floats
from xlrisk.core.credit import vasicek

CORPORATE, FINANCIAL, MORTGAGE, REVOLVING, RETAIL = 0.0, 1.0, 2.0, 3.0, 4.0
# The maturity adjustment has a pole at a PD of 2.9e-6, and below this the weight rises as the PD falls.
LOWEST_ADJUSTED_PD = 1e-5


def corporate_correlation(default_prob: Floats) -> Floats:
    return 0.24 - 0.12 * np.expm1(-50 * default_prob) / np.expm1(-50)


def risk_weight(default_prob: Floats, lgd: Floats, maturity: Floats, asset_class: Floats, turnover: Floats) -> Floats:
    """NaN where the PD is too low for the maturity adjustment. A turnover of NaN is a large firm."""
    corporate = corporate_correlation(default_prob)
    smallness = (50 - np.clip(np.nan_to_num(turnover, nan=50), 5, 50)) / 45
    correlation = np.select(
        [asset_class == one for one in (CORPORATE, FINANCIAL, MORTGAGE, REVOLVING)],
        [corporate - 0.04 * smallness, 1.25 * corporate, 0.15, 0.04],
        0.16 - 0.13 * np.expm1(-35 * default_prob) / np.expm1(-35),
    )
    capital = lgd * np.maximum(vasicek.quantile(0.999, default_prob, correlation) - default_prob, 0)
    slope = (0.11852 - 0.05478 * np.log(np.where(default_prob < LOWEST_ADJUSTED_PD, np.nan, default_prob))) ** 2
    adjustment = (1 + (np.minimum(maturity, 5) - 2.5) * slope) / (1 - 1.5 * slope)
    is_adjusted = np.isin(asset_class, (CORPORATE, FINANCIAL)) & (default_prob > 0) & (maturity > 1)
    return 12.5 * capital * np.where(is_adjusted, adjustment, 1)
