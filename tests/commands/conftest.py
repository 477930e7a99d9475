import pytest

from tests.support import run_command


@pytest.fixture
def run(tmp_path, monkeypatch):
    """The command, in a scratch folder."""
    monkeypatch.chdir(tmp_path)
    return run_command
