"""The checks of `scanwright doctor`. They change nothing."""
