"""Runs a line network on lines, for one group of languages, and rates how well they read."""
