"""The station: command line, settings, buttons, jobs, spool, delivery and web page."""
