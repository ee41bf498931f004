"""The station as a systemd service: installing it, and running it."""
