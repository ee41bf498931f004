"""Decodes the ordered lines in their context, and spends a second pass on the doubtful phrases."""
