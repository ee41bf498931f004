"""The page's files, and the checks that every request passes before it reaches the API."""

from flask import Flask, Response, abort, jsonify, request
from werkzeug.exceptions import HTTPException

from scanwright.daemon.errors import RefusedError
from scanwright.daemon.settings.schema import WebSettings
from scanwright.daemon.station.oversight.view import StationView
from scanwright.daemon.web.access import Access
from scanwright.daemon.web.api import api, text_field

_COOKIE = "scanwright"
_COOKIE_SECONDS = 365 * 86_400
_WITHOUT_TOKEN = ("page", "static", "login")
"""These hold nothing of the user's."""
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' blob:; base-uri 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def create_app(station: StationView, settings: WebSettings) -> Flask:
    access = Access(settings)
    app = Flask(__name__)
    app.register_blueprint(api(station))
    app.before_request(lambda: _check(access))
    app.after_request(_with_headers)
    app.register_error_handler(HTTPException, lambda error: (jsonify(error=error.description), error.code))
    app.register_error_handler(RefusedError, lambda error: (jsonify(error=str(error)), 409))

    @app.get("/")
    def page() -> Response:
        return app.send_static_file("index.html")

    @app.post("/login")
    def login() -> Response:
        if not access.is_token(text_field("token", "")):
            abort(401, "That is not the token in the station's settings.")
        response = Response(status=204)
        response.set_cookie(_COOKIE, access.cookie, max_age=_COOKIE_SECONDS, httponly=True, samesite="Strict")
        return response

    return app


def _check(access: Access) -> None:
    if not access.knows_host(request.headers.get("Host", "")):
        abort(403, "The station does not answer to this host name. Add it to web.hosts in the settings.")
    follows_link = request.endpoint == "page" and request.headers.get("Sec-Fetch-Dest") == "document"
    if access.is_cross_site(dict(request.headers)) and not follows_link:
        abort(403, "Requests from other sites are refused.")
    authorization, cookie = request.headers.get("Authorization", ""), request.cookies.get(_COOKIE, "")
    if request.endpoint not in _WITHOUT_TOKEN and not access.admits(authorization, cookie):
        abort(401, "Send the station's token as `Authorization: Bearer TOKEN`.")


def _with_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    response.headers.setdefault("Cache-Control", "no-store")
    if response.status_code == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response
