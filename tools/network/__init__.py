"""Trains, validates and exports the shipped line network."""
