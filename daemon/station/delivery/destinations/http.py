"""HTTP for paperless-ngx and WebDAV. No redirect is followed, so a secret goes to the host in the settings alone."""

import httpx

from scanwright.daemon.station.delivery.destinations.destination import RejectedError, SendError, UnavailableError


def failure_of(response: httpx.Response, secret_name: str) -> SendError:
    """Return what an unwanted answer means. `secret_name` is "token" or "password"."""
    code, answered = response.status_code, f"it answered {response.status_code} {response.reason_phrase}".strip()
    if response.has_redirect_location:
        target = response.url.join(response.headers["Location"]).copy_with(query=None, userinfo=b"")
        return UnavailableError(f"it redirects to {target}, which is not followed", "put the final address into `url`")
    if code == httpx.codes.UNAUTHORIZED:
        return UnavailableError(f"it refused the {secret_name}", f"check what is in `{secret_name}_file`")
    if code == httpx.codes.FORBIDDEN:
        return UnavailableError("its user lacks the permission", "give that user the right to add files there")
    if code in (httpx.codes.NOT_FOUND, httpx.codes.METHOD_NOT_ALLOWED):
        return UnavailableError(answered, "check the path in `url`")
    if code == httpx.codes.REQUEST_ENTITY_TOO_LARGE:
        remedy = "raise the limit of the server or its proxy, or make the document again with `compact`"
        return RejectedError("the document is too large for it", remedy)
    if code == httpx.codes.INSUFFICIENT_STORAGE:
        return UnavailableError("it has no room", "make room there")
    if code in (httpx.codes.BAD_REQUEST, httpx.codes.UNSUPPORTED_MEDIA_TYPE, httpx.codes.UNPROCESSABLE_ENTITY):
        is_json = "json" in response.headers.get("Content-Type", "")
        return RejectedError(f"{answered}: {response.text}" if is_json else answered, "see the server's log")
    return UnavailableError(answered, "see the server's log if that lasts")
