"""/health and /metrics."""

import typing
from typing import Any

from flask import Blueprint, Response

from scanwright.daemon.station.controls import Controls
from scanwright.daemon.station.view import ScannerState


def monitoring(controls: Controls) -> Blueprint:
    routes = Blueprint("monitoring", __name__)

    @routes.get("/health")
    def health() -> tuple[dict[str, Any], int]:
        status = controls.status()
        answer = {"healthy": not status.problems, "problems": status.problems, "notices": status.notices}
        return answer, 503 if status.problems else 200

    @routes.get("/metrics")
    def metrics() -> Response:
        return Response(_metrics(controls), content_type="text/plain; version=0.0.4; charset=utf-8")

    return routes


def _metrics(controls: Controls) -> str:
    status = controls.status()
    values = {f'state{{state="{state}"}}': float(state == status.state) for state in typing.get_args(ScannerState)}
    values |= {"healthy": float(not status.problems), **controls.counters()}
    lines, family = [], ""
    for name, value in sorted(values.items()):
        if family != name.partition("{")[0]:
            family = name.partition("{")[0]
            lines.append(f"# TYPE scanwright_{family} {'counter' if family.endswith('_total') else 'gauge'}")
        lines.append(f"scanwright_{name} {value:.15g}")
    return "\n".join(lines) + "\n"
