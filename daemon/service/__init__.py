"""Setting the station up as a systemd service."""
