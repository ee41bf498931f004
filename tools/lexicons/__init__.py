"""Builds the shipped lexicons from public word lists."""
