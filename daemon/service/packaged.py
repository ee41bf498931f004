"""The part of `install-service` that the Debian package runs. It leaves the starting to dpkg's helpers."""

import os
import sys
from pathlib import Path

from scanwright.daemon.errors import report
from scanwright.daemon.service.installing import prepare_service, write_files

if __name__ == "__main__":
    os.umask(0o022)
    try:
        settings = write_files(Path("/"), None, print)
        prepare_service(settings, print)
    except Exception as error:
        sys.exit(report(error))
    print(f"scanwright: documents go to {settings.output.folder}; `sudo scanwright doctor` checks the station")
