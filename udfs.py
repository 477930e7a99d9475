"""The module to name in xlwings' "UDF Modules" when working from this folder. Installed, it is `xlrisk.udfs`."""

from xlrisk.udfs import *  # noqa: F403
