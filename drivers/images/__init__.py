"""Pages from image files and scanned PDFs."""
