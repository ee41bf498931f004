"""Finished documents: their list, their search, and the scans and files that are kept of them."""
