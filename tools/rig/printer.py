"""A printer that scans by eSCL, on loopback, for the backends `airscan` and `escl`. Its feeder claims three metres."""

import io
import threading
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from xml.etree import ElementTree

from tools.rig.paper import PaperPath

UNITS_PER_INCH = 300
_NAMESPACES = (
    'xmlns:pwg="http://www.pwg.org/schemas/2010/12/sm" xmlns:scan="http://schemas.hp.com/imaging/escl/2011/05/03"'
)


def _element(path: str, *content: object) -> str:
    """`a/b` nests b in a. A name without a prefix is eSCL's own."""
    text = "".join(map(str, content))
    for name in reversed(path.split("/")):
        tag = name if ":" in name else f"scan:{name}"
        text = f"<{tag}>{text}</{tag}>"
    return text


def _document(root: str, *content: str) -> bytes:
    body = _element("pwg:Version", "2.6") + "".join(content)
    return f'<?xml version="1.0" encoding="UTF-8"?><scan:{root} {_NAMESPACES}>{body}</scan:{root}>'.encode()


def _source(path: str, longest: int) -> str:
    limits = {"MinWidth": 32, "MaxWidth": 2550, "MinHeight": 32, "MaxHeight": longest}
    resolutions = (
        _element("DiscreteResolution", _element("XResolution", dpi), _element("YResolution", dpi))
        for dpi in (75, 150, 300)
    )
    profile = _element(
        "SettingProfiles/SettingProfile",
        _element("ColorModes", _element("ColorMode", "Grayscale8"), _element("ColorMode", "RGB24")),
        _element("DocumentFormats/pwg:DocumentFormat", "image/jpeg"),
        _element("SupportedResolutions/DiscreteResolutions", *resolutions),
    )
    return _element(path, *(_element(name, value) for name, value in limits.items()), profile)


class Printer(ThreadingHTTPServer):
    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), _Requests)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.paper = PaperPath()
        self.job: dict[str, str] = {}
        """The settings of the job that has pages left."""
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def close(self) -> None:
        self.shutdown()
        self.server_close()

    def capabilities(self) -> bytes:
        sources = _source("Platen/PlatenInputCaps", 3508), _source("Adf/AdfSimplexInputCaps", 35433)
        return _document("ScannerCapabilities", _element("pwg:MakeAndModel", "Rig Printer"), *sources)

    def status(self) -> bytes:
        state = _element("pwg:JobState", "Processing" if self.job else "Completed")
        return _document(
            "ScannerStatus",
            _element("pwg:State", "Idle"),
            _element("AdfState", "ScannerAdfLoaded" if self.paper.feeder else "ScannerAdfEmpty"),
            _element("Jobs/JobInfo", _element("pwg:JobUri", "/eSCL/ScanJobs/1"), state),
        )

    def next_page(self) -> bytes:
        job, jpeg = self.job, io.BytesIO()
        feeder, dpi = job["InputSource"] == "Feeder", int(job["XResolution"])
        width, height = (int(job[name]) * dpi // UNITS_PER_INCH for name in ("Width", "Height"))
        self.paper.scan(feeder, width, height, dpi, job["ColorMode"] == "RGB24").save(jpeg, "JPEG", quality=90)
        if not (feeder and self.paper.feeder):
            self.job = {}
        return jpeg.getvalue()


class _Requests(BaseHTTPRequestHandler):
    server: Printer

    def do_GET(self) -> None:
        printer = self.server
        if self.path.endswith("/ScannerCapabilities"):
            self._reply(HTTPStatus.OK, printer.capabilities())
        elif self.path.endswith("/ScannerStatus"):
            self._reply(HTTPStatus.OK, printer.status())
        elif self.path.endswith("/NextDocument") and printer.job:
            self._reply(HTTPStatus.OK, printer.next_page(), "image/jpeg")
        else:
            self._reply(HTTPStatus.NOT_FOUND)

    def do_POST(self) -> None:
        settings = ElementTree.fromstring(self.rfile.read(int(self.headers["Content-Length"])))
        job = {element.tag.rpartition("}")[2]: (element.text or "").strip() for element in settings.iter()}
        if job["InputSource"] == "Feeder" and not self.server.paper.feeder:
            self._reply(HTTPStatus.CONFLICT)
        else:
            self.server.job = job
            self._reply(HTTPStatus.CREATED)

    def do_DELETE(self) -> None:
        self._reply(HTTPStatus.OK)

    def _reply(self, status: HTTPStatus, body: bytes = b"", kind: str = "text/xml") -> None:
        self.send_response(status)
        if status == HTTPStatus.CREATED:
            self.send_header("Location", f"{self.server.url}/eSCL/ScanJobs/1")
        self.send_header("Content-Type", kind)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_: object) -> None:
        """Requests are not worth a line."""
