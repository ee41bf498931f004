"""Fits the search's weights, the confidences and the classic reader's tables."""
