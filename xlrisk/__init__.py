"""Market and credit risk. Each worksheet function is here under its name in lower case."""

from xlrisk.api import *  # noqa: F403
from xlrisk.core.errors import RiskError as RiskError
from xlrisk.version import VERSION

__version__ = VERSION
