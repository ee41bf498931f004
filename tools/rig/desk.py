"""A desk with simulated scanners, and the environment in which Debian's real backends find those and no others."""

from pathlib import Path

from tools.rig.printer import Printer
from tools.rig.scanner import compile_library
from tools.rig.usb_bus import UsbBus


class Desk:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        folder.mkdir(parents=True, exist_ok=True)
        compile_library(Path(__file__).with_name("libusb.c"), folder / "libusb-1.0.so.0")
        self.bus, self.printer = UsbBus(), Printer()
        # No backend may search the network. `escl` would ask Avahi, so it is given no D-Bus to ask through.
        (folder / "dll.conf").write_text("pixma\nfujitsu\nairscan\nescl\n")
        (folder / "pixma.conf").write_text("networking=no\n")
        (folder / "fujitsu.conf").write_text("usb 0x04c5 0x132b\n")
        (folder / "escl.conf").write_text("")
        self.list_printer(None)
        self.environment = {
            "SANE_CONFIG_DIR": str(folder),
            "LD_LIBRARY_PATH": str(folder),
            "RIG_USB": str(self.bus.folder),
            "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={folder}/no-bus",
        }

    def list_printer(self, name: str | None) -> None:
        """Have `airscan` list the printer under this name from the next search on, or not at all."""
        listed = f'"{name}" = {self.printer.url}/eSCL' if name else ""
        text = f"[options]\ndiscovery = disable\nws-discovery = off\n[devices]\n{listed}\n"
        (self.folder / "airscan.new").write_text(text)
        (self.folder / "airscan.new").rename(self.folder / "airscan.conf")

    def close(self) -> None:
        self.bus.close()
        self.printer.close()
