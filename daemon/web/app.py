"""The page's files, and the checks that every request passes before it reaches the API."""

import math
from typing import cast

from flask import Flask, Response, abort, g, jsonify, request
from werkzeug.exceptions import HTTPException
from werkzeug.local import LocalProxy

from scanwright.daemon.errors import GoneError, InputError, NotFoundError, ScanwrightError, UsageError, explain
from scanwright.daemon.station.controls import Controls
from scanwright.daemon.station.events.kinds import sentence
from scanwright.daemon.station.personal import PersonalControls
from scanwright.daemon.station.station import Station
from scanwright.daemon.web.access import COOKIE, Access, NotAdmittedError
from scanwright.daemon.web.bodies import json_fields
from scanwright.daemon.web.documents_api import documents_api
from scanwright.daemon.web.monitoring import monitoring
from scanwright.daemon.web.station_api import station_api
from scanwright.engine.language.catalogue import LANGUAGES

_COOKIE_SECONDS = 365 * 86_400
_WITHOUT_TOKEN = ("page", "static", "login")
"""These hold nothing of the user's."""
_CODES = {UsageError: 400, InputError: 400, NotFoundError: 404, GoneError: 410}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' blob:; base-uri 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def create_app(station: Station, access: Access) -> Flask:
    by_profiles = {own: PersonalControls(station, own) for own in access.tokens.values() if own}
    of_all = Controls(station)
    controls = cast(Controls, LocalProxy(lambda: of_all if g.profiles is None else by_profiles[g.profiles]))
    app = Flask(__name__)
    for routes in (station_api, documents_api, monitoring):
        app.register_blueprint(routes(controls))
    app.before_request(lambda: _check(access))
    app.after_request(_with_headers)
    app.register_error_handler(HTTPException, lambda error: (jsonify(error=error.description), error.code))
    app.register_error_handler(ScanwrightError, lambda error: _failure(error, _CODES.get(type(error), 409)))
    app.register_error_handler(OSError, lambda error: _failure(error, 507))
    app.register_error_handler(NotAdmittedError, _refusal)

    @app.get("/")
    def page() -> Response:
        return app.send_static_file("index.html")

    @app.post("/login")
    def login() -> Response:
        cookie = access.log_in(request.remote_addr or "", json_fields(token=str).get("token", ""))
        response = Response(status=204)
        response.set_cookie(COOKIE, cookie, max_age=_COOKIE_SECONDS, httponly=True, samesite="Strict")
        return response

    @app.get("/languages")
    def languages() -> dict[str, str]:
        """Name the languages for the page's menu. This is no part of the API."""
        return {code: language.name for code, language in LANGUAGES.items()}

    return app


def _failure(error: Exception, code: int) -> tuple[Response, int]:
    return jsonify(error=sentence(explain(error)[1])), code


def _refusal(error: NotAdmittedError) -> tuple[Response, int, dict[str, str]]:
    if error.wait_seconds:
        seconds = math.ceil(error.wait_seconds)
        message = f"Too many wrong tokens have come from this address. Wait {seconds} s, and try again."
        return jsonify(error=message), 429, {"Retry-After": str(seconds)}
    if request.endpoint == "login":
        return jsonify(error="That is not the token in the station's settings."), 401, {}
    return jsonify(error="Send the station's token as `Authorization: Bearer TOKEN`."), 401, {}


def _check(access: Access) -> None:
    if not access.knows_host(request.headers.get("Host", "")):
        abort(403, "The station does not answer to this host name. Add it to web.hosts in the settings.")
    follows_link = request.endpoint == "page" and request.headers.get("Sec-Fetch-Dest") == "document"
    if access.is_cross_site(dict(request.headers)) and not follows_link:
        abort(403, "Requests from other sites are refused.")
    if request.endpoint not in _WITHOUT_TOKEN:
        authorization, cookie = request.headers.get("Authorization", ""), request.cookies.get(COOKIE, "")
        g.profiles = access.admit(request.remote_addr or "", authorization, cookie)


def _with_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    response.headers.setdefault("Cache-Control", "no-store")
    if response.status_code == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response
