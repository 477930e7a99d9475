"""Installing and removing the add-in."""

import re
import tempfile
from pathlib import Path
from urllib.parse import unquote

from xlrisk.hosts.calc.extension import IDENTIFIER, PYTHON_NOTE, build_extension
from xlrisk.hosts.calc.office import PACKAGES_HINT, Office
from xlrisk.hosts.errors import HostError


def install(office: Office) -> None:
    """Point LibreOffice at this Python. An earlier installation is replaced."""
    with tempfile.TemporaryDirectory(prefix="xlrisk-") as folder:
        extension = Path(folder, "xlrisk.oxt")
        build_extension(extension)
        status, output = office.unopkg("add", "--force", str(extension))
    if status:
        raise HostError(
            f"LibreOffice did not take the add-in. Close it and try again. {PACKAGES_HINT} It said: {output}"
        )


def installed_python(office: Office) -> str | None:
    """The Python that the installed add-in calculates with, which its description names."""
    status, listing = office.unopkg("list", IDENTIFIER)
    named = re.search(rf"{re.escape(PYTHON_NOTE)}<(.*?)>", listing)
    return None if status else unquote(named[1]) if named else "an unknown Python"


def uninstall(office: Office) -> bool:
    """Whether there was anything to remove."""
    if installed_python(office) is None:
        return False
    status, output = office.unopkg("remove", IDENTIFIER)
    if status:
        raise HostError(f"LibreOffice did not remove the add-in. Close it and try again. It said: {output}")
    return True
