"""Opens a trained network with onnxruntime, and checks that this release knows its format."""

import os
from pathlib import Path
from typing import Any

from scanwright.engine.errors import TrainedFileError


def open_session(path: Path, threads: int, kind: str, latest_format: int) -> tuple[Any, dict[str, str]]:
    """Return the session and its metadata. `kind` names the network; files that name none are line networks."""
    # Some releases of onnxruntime report to their maker from the moment they are imported.
    os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
    import onnxruntime

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = threads
    options.inter_op_num_threads = 1
    options.enable_mem_pattern = False  # It would keep a plan for every width that it has met.
    options.log_severity_level = 4
    options.add_session_config_entry("session.intra_op.allow_spinning", "0")
    try:
        session = onnxruntime.InferenceSession(Path(path).read_bytes(), options, ["CPUExecutionProvider"])
        metadata = session.get_modelmeta().custom_metadata_map
        version = int(metadata["format"])
    except Exception as error:  # onnxruntime's errors share no narrower base.
        raise TrainedFileError(f"{path} is missing or is not a {kind}: {error}") from error
    if (found := metadata.get("kind", "line network")) != kind:
        raise TrainedFileError(f"{path} is not a {kind} but a {found}.")
    if version > latest_format:
        raise TrainedFileError(
            f"{path} has format {version}; this release reads up to {latest_format}. Upgrade Scanwright."
        )
    return session, metadata
