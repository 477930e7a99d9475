import contextvars
import sys

import pytest

from xlrisk import cli


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """The command, in a scratch folder. Gives what it printed, or its error."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["xlrisk", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            contextvars.copy_context().run(cli.main)
        printed = capsys.readouterr().out
        return ended.value.code or printed

    return run
