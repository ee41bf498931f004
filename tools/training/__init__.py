"""Trains and ships the networks: the line networks and the line finder."""
