"""Orients the lines of both finders, routes them to their recognisers, and selects those that stay."""
