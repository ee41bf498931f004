"""A test rig for the station: simulated scanners, a SANE backend that scripts operate, and a running daemon."""
