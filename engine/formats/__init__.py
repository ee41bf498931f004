"""Documents on disk: PDF/A, plain text, hOCR, ALTO and JSON."""
