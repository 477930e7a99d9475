import pickle
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture(scope="package")
def through_xlwings():
    """Send {label: (module, function, arguments)} through xlwings' CallUDF. {"range": value} is a range."""

    def send(calls):
        process = subprocess.run(
            [sys.executable, "-m", "tests.hosts.excel.windows_stand_in"],
            input=pickle.dumps(list(calls.values())),
            capture_output=True,
            cwd=Path(__file__).parents[3],
        )
        assert process.returncode == 0, process.stderr.decode()
        return dict(zip(calls, pickle.loads(process.stdout), strict=True))

    return send
