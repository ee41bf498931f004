"""Training lines: synthetic ones, which are typeset, worn and scanned, and real ones, which are varied."""
