"""Installing and removing the add-in."""

import tempfile
from pathlib import Path

from xlrisk.hosts.calc.extension import IDENTIFIER, build_extension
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


def is_installed(office: Office) -> bool:
    return office.unopkg("list", IDENTIFIER)[0] == 0


def uninstall(office: Office) -> bool:
    """Whether there was anything to remove."""
    if not is_installed(office):
        return False
    status, output = office.unopkg("remove", IDENTIFIER)
    if status:
        raise HostError(f"LibreOffice did not remove the add-in. Close it and try again. It said: {output}")
    return True
