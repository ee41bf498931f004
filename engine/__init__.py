"""The OCR engine."""
