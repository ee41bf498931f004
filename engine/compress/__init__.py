"""A page as an ink mask in JBIG2 over a residual picture."""
