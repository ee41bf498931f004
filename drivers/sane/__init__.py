"""Scanners through SANE. python-sane is imported only when one is listed or opened."""
