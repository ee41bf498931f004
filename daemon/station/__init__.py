"""The running station: buttons, scan jobs, the spool, the reading worker and delivery."""
