"""Checks that USB scanners may be opened. SANE hides those that may not, so this looks at the kernel's own list."""

from collections.abc import Iterator
from pathlib import Path

from scanwright.daemon.doctor.finding import Finding
from scanwright.daemon.errors import ExitCode
from scanwright.daemon.service.user import holds
from scanwright.daemon.settings.schema import UsbSettings


def check_usb(named: UsbSettings, user: str | None, root: Path = Path("/")) -> Iterator[Finding]:
    for device in sorted(root.glob("sys/bus/usb/devices/*")):
        vendor, product, model = (_text(device / name) for name in ("idVendor", "idProduct", "product"))
        known_to_sane = "libsane_matched=yes" in _text(root / f"run/udev/data/c{_text(device / 'dev')}")
        in_settings = vendor == named.vendor and named.product in (None, product)
        if not (known_to_sane or in_settings or "scan" in model.lower()):
            continue
        node = root / "dev/bus/usb" / _text(device / "busnum").zfill(3) / _text(device / "devnum").zfill(3)
        label = f"{model} ({vendor}:{product})".strip()
        if holds("-r", node, user) and holds("-w", node, user):
            yield Finding("USB", f"{label} may be opened")
            continue
        if not holds("-e", node):
            remedy = "in a container, pass /dev/bus/usb through"
        elif known_to_sane and not user:
            remedy = "run `sudo adduser $USER scanner`, log in again, and plug the scanner in again"
        else:
            ids = "" if known_to_sane else f"put `usb: {{vendor: {vendor}, product: {product}}}` in the settings, then "
            remedy = f"{ids}run `sudo scanwright install-service`, which writes the udev rule"
        yield Finding("USB", f"{label} is attached, but {node} may not be opened", remedy, ExitCode.SCANNER)


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="replace").strip()
    except OSError:
        return ""
