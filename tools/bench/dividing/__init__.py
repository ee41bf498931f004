"""Synthetic glasses and open books, and how well they are divided."""
