"""Finds the preprocessor that lets the engine read a user's samples best, with the engine as a black box."""
