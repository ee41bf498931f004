"""A test rig for the station: a SANE backend that scripts can operate, and a running daemon to go with it."""
