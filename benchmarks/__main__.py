import importlib
import sys

SUITES = ("headline", "rolling", "bootstrap", "portfolios", "credit", "templates", "batch", "calibration", "unbiased")

unknown = set(sys.argv[1:]) - set(SUITES)
if unknown:
    sys.exit(f"No benchmark is called {', '.join(sorted(unknown))}. Choose from: {', '.join(SUITES)}.")
missed = False
print("| What | Measured | Target |\n|---|---|---|")
for suite in sys.argv[1:] or SUITES:
    for figure in importlib.import_module(f"benchmarks.{suite}").figures():
        print(
            f"| {figure.what} | {figure.measured} | {figure.target}{'' if figure.is_met else ': MISSED'} |", flush=True
        )
        missed |= not figure.is_met
sys.exit(missed)
