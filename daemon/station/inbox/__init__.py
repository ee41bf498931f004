"""The folder in which other programs leave files to be converted."""
