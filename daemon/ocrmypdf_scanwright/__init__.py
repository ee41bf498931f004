"""The engine as a plugin of OCRmyPDF 16 and 17: `ocrmypdf --plugin ocrmypdf_scanwright in.pdf out.pdf`.

This folder is also installed under its own name, which is how OCRmyPDF finds it. It has no entry point, since that
would replace Tesseract for everyone who installs both.
"""

import inspect
from types import SimpleNamespace
from typing import Any

from ocrmypdf import hookimpl, pluginspec
from ocrmypdf.builtin_plugins import tesseract_ocr

from scanwright.daemon.ocrmypdf_scanwright.ocr_engine import ScanwrightEngine, check_reading


def _is_chosen(options: Any) -> bool:
    return getattr(options, "ocr_engine", "auto") == "auto"


@hookimpl
def initialize(plugin_manager: Any) -> None:
    """Tesseract need not be installed. The rest of its plugin stays, because OCRmyPDF itself reads its options."""
    if plugin_manager.is_registered(tesseract_ocr):
        hooks = {name: value for name, value in vars(tesseract_ocr).items() if hasattr(value, "ocrmypdf_impl")}
        del hooks["check_options"]
        plugin_manager.unregister(tesseract_ocr)
        plugin_manager.register(SimpleNamespace(**hooks), "tesseract without its check")


@hookimpl
def check_options(options: Any) -> None:
    if _is_chosen(options):
        check_reading(options)
        if options.pdf_renderer == "auto":  # our own text layer is faster to make, and searches well on skewed pages
            options.pdf_renderer = "sandwich"
    elif options.ocr_engine == "tesseract":
        tesseract_ocr.check_options(options)


if "options" in inspect.signature(pluginspec.get_ocr_engine).parameters:

    @hookimpl(tryfirst=True, specname="get_ocr_engine")
    def engine_if_chosen(options: Any) -> ScanwrightEngine | None:
        return ScanwrightEngine() if _is_chosen(options) else None

else:  # version 16 has no --ocr-engine

    @hookimpl(tryfirst=True)
    def get_ocr_engine() -> ScanwrightEngine:
        return ScanwrightEngine()
