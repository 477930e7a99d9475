import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from oletools.olevba import VBA_Parser

from tests.hosts.excel.vba_machine import PYTHON
from xlrisk.hosts.excel.addin import build_addin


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


@pytest.fixture(scope="package")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "xlrisk.xlam"
    build_addin(path, PYTHON)
    return path


@pytest.fixture(scope="package")
def modules(addin):
    """The add-in's VBA as oletools, an independent reader, finds it."""
    parser = VBA_Parser(str(addin))
    found = {name.rpartition(".")[0]: code for _, _, name, code in parser.extract_macros()}
    parser.close()
    return found
