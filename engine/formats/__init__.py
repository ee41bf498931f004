"""Documents on disk: PDF/A, plain text, Markdown, CSV, hOCR, ALTO and JSON."""
